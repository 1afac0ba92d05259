//! The options of the search. Their comments are the help, the man page and the completions.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, ValueEnum};

use super::event_args::EventArgs;
use super::field_args::FieldArgs;
use super::generate::Generated;
use super::learning_args::LearningArgs;
use super::numbers::{parse_count, parse_max_count, parse_size};
use super::table_args::TableArgs;
use super::time_args::TimeArgs;
use crate::cli::pattern_args::{PatternArgs, ToleranceArgs};
use crate::limits::Limit;
use crate::output::Listing;
use crate::pattern::{Notation, Syntax};

const USAGE: &str = "mtgrep [OPTIONS] PATTERN [FILE]...
       mtgrep [OPTIONS] -e PATTERN... [FILE]...
       mtgrep [OPTIONS] --where CONDITION [FILE]...
       mtgrep [OPTIONS] --per DURATION|--summary FIELD|--fields A,B [FILE]...
       mtgrep [OPTIONS] --kinds|--strays|--learn [FILE]...
       mtgrep distance|lex|automaton --help";

const EXAMPLES: &str = "Jobs:
  Search a log, compressed or not     mtgrep -n error app.log app.log.1.gz
  Cut it by time                      mtgrep --since 10:05 --until 10:20 error app.log
  Read several logs in order of time  mtgrep --merge --since 2h '' web.log db.log
  Ask about fields                    mtgrep --where 'status>=500 and took>2s' app.log
  Chart the errors of each minute     mtgrep --per 1m --where 'level>=error' app.log.gz
  Give the percentiles of each path   mtgrep --summary took_ms --by-field path --top 10 app.log
  Follow each request with an error   mtgrep --by 'id=(\\d+)' error app.log
  Find the request that went wrong    mtgrep --strays app.log
  See what a log is made of           mtgrep --kinds app.log
  Find what never finished            mtgrep --by 'id=(\\d+)' --event 'in=GET' --event 'out=sent' \\
                                             -vx --keys 'in out' app.log
  Alert on a stream                   the same with --idle 30s, behind tail -F app.log |
  Let separators stand anywhere       mtgrep -t ' _-' 'sessionopened[ _-]*' app.log
  Allow one typing error              mtgrep -k 1 timeout app.log

The exit status is 0 if something was selected, 1 if not, and 2 after an error.";

/// A grep for large logs and streams in which one pattern matches every interleaving
#[derive(Parser, Debug)]
#[command(name = "mtgrep", version, override_usage = USAGE, after_help = EXAMPLES)]
#[command(args_override_self = true, disable_help_flag = true, disable_version_flag = true, max_term_width = 100)]
pub(super) struct SearchArgs {
    /// The pattern, unless -e or -f gives it; then the files. With none, or for -, standard input is read
    #[arg(value_name = "PATTERN] [FILE", value_hint = clap::ValueHint::AnyPath, hide_short_help = true)]
    pub operands: Vec<OsString>,

    #[command(flatten)]
    pub selection: SelectionArgs,
    #[command(flatten)]
    pub pattern: PatternArgs,
    #[command(flatten)]
    pub tolerance: ToleranceArgs,
    #[command(flatten)]
    pub fields: FieldArgs,
    #[command(flatten)]
    pub tables: TableArgs,
    #[command(flatten)]
    pub events: EventArgs,
    #[command(flatten)]
    pub time: TimeArgs,
    #[command(flatten)]
    pub learning: LearningArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub files: FileArgs,
    #[command(flatten)]
    pub running: RunningArgs,
}

impl SearchArgs {
    pub fn notation(&self) -> Notation {
        let given = self.pattern.notation();
        if self.selection.fixed_strings { Notation { syntax: Syntax::Fixed, ..given } } else { given }
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "What to find", about = None, long_about = None)]
pub(super) struct SelectionArgs {
    /// A pattern; repeat it to find any of several
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN")]
    pub patterns: Vec<OsString>,

    /// Read patterns from FILE, one a line
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pub pattern_files: Vec<PathBuf>,

    /// Take patterns as plain text
    #[arg(short = 'F', long, alias = "fixed-regexp", overrides_with = "extended_regexp")]
    pub fixed_strings: bool,

    /// Take patterns as extended regular expressions, which is the default
    #[arg(short = 'E', long, hide_short_help = true)]
    extended_regexp: bool,

    /// Tell cases apart, whatever -i came before
    #[arg(long, overrides_with = "ignore_case", hide_short_help = true)]
    no_ignore_case: bool,

    /// Match only whole words
    #[arg(short, long)]
    pub word_regexp: bool,

    /// Match only whole lines, or whole sequences of events
    #[arg(short = 'x', long)]
    pub line_regexp: bool,

    /// Select what does not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,

    /// The line or record must match this too
    ///
    /// It is read like the main pattern, with the same tapes, -i, -F and -w, but without -x and -k.
    #[arg(long, value_name = "PATTERN")]
    pub and: Vec<OsString>,

    /// The line or record must not match this
    #[arg(long, value_name = "PATTERN")]
    pub not: Vec<OsString>,

    /// Search entries of several lines, each begun by a line that matches REGEX
    #[arg(long, value_name = "REGEX")]
    pub record: Option<String>,

    /// Search the whole input at once, with line endings as letters
    #[arg(short = 'U', long, conflicts_with = "record")]
    pub multiline: bool,

    /// Stop reading an input after NUM selections
    #[arg(short, long, value_name = "NUM", value_parser = parse_max_count)]
    pub max_count: Option<u64>,
}

impl SelectionArgs {
    /// Whether -e or -f is given, so that no operand is the pattern.
    pub fn has_patterns(&self) -> bool {
        !self.patterns.is_empty() || !self.pattern_files.is_empty()
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "What to print", about = None, long_about = None)]
pub(super) struct OutputArgs {
    /// Print each line's number
    #[arg(short = 'n', long)]
    pub line_number: bool,

    /// Print the offset of each line, or with -o of each match
    #[arg(short, long, hide_short_help = true)]
    pub byte_offset: bool,

    /// Print only the matches
    #[arg(short, long)]
    pub only_matching: bool,

    /// Print how many lines were selected
    #[arg(short, long)]
    pub count: bool,

    /// Print how many matches there are
    #[arg(long, overrides_with = "count", hide_short_help = true)]
    pub count_matches: bool,

    /// Count one more match for each letter at which only the empty word matches
    #[arg(long, hide_short_help = true)]
    pub keep_empty: bool,

    /// Print only the names of the files with a selection
    #[arg(short = 'l', long)]
    pub files_with_matches: bool,

    /// Print only the names of the files with none
    #[arg(short = 'L', long, overrides_with = "files_with_matches", hide_short_help = true)]
    pub files_without_match: bool,

    /// Print nothing, and stop at the first selection
    #[arg(short, long, visible_alias = "silent", hide_short_help = true)]
    pub quiet: bool,

    /// Print NUM lines after each selected one
    #[arg(short = 'A', long, value_name = "NUM", value_parser = parse_count, hide_short_help = true)]
    pub after_context: Option<usize>,

    /// Print NUM lines before each selected one
    #[arg(short = 'B', long, value_name = "NUM", value_parser = parse_count, hide_short_help = true)]
    pub before_context: Option<usize>,

    /// Print NUM lines on both sides (-A after, -B before); -NUM does the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = parse_count)]
    pub context: Option<usize>,

    /// The line between groups of lines
    #[arg(long, value_name = "TEXT", default_value = "--", hide_short_help = true)]
    pub group_separator: String,

    /// Print no line between groups
    #[arg(long, overrides_with = "group_separator", hide_short_help = true)]
    pub no_group_separator: bool,

    /// Print the file's name with each line, as is done for several files
    #[arg(short = 'H', long, hide_short_help = true)]
    pub with_filename: bool,

    /// Print no file names with lines. By itself, -h prints the short help
    #[arg(short = 'h', long, overrides_with = "with_filename", hide_short_help = true)]
    pub no_filename: bool,

    /// End each file name with a NUL
    #[arg(short = 'Z', long, hide_short_help = true)]
    pub null: bool,

    /// Shorten longer lines to N letters around their matches
    #[arg(long, value_name = "N")]
    pub max_columns: Option<usize>,

    /// When to use colours. Inside a match each tape has its own
    #[arg(long, alias = "colour", value_name = "WHEN", value_enum, default_value_t, hide_short_help = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto", ignore_case = true)]
    pub color: When,

    /// Print JSON Lines
    #[arg(long, conflicts_with_all = ["count", "count_matches", "files_with_matches", "files_without_match"])]
    pub json: bool,

    /// Print totals at the end
    #[arg(long, hide_short_help = true)]
    pub stats: bool,

    /// Write results as they are found. Without it they are written whenever input goes quiet
    #[arg(long, hide_short_help = true)]
    pub line_buffered: bool,

    /// Print no notes on files, nor name those that cannot be read; the exit status is still 2
    #[arg(short = 's', long, hide_short_help = true)]
    pub no_messages: bool,
}

impl OutputArgs {
    /// As in grep, -q goes before -l and -L, and those before -c.
    pub fn listing(&self) -> Listing {
        if self.quiet {
            Listing::Nothing
        } else if self.files_with_matches {
            Listing::NamesWith
        } else if self.files_without_match {
            Listing::NamesWithout
        } else if self.count || self.count_matches {
            Listing::Counts
        } else {
            Listing::Results
        }
    }

    pub fn has_context(&self) -> bool {
        self.context.or(self.before_context).or(self.after_context).is_some()
    }

    pub fn separator(&self) -> Option<String> {
        (!self.no_group_separator).then(|| self.group_separator.clone())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum When {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Files", about = None, long_about = None)]
pub(super) struct FileArgs {
    /// Search all files in directories, hidden and ignored ones too
    #[arg(short, long)]
    pub recursive: bool,

    /// The same, and follow the symbolic links in them
    #[arg(short = 'R', long, hide_short_help = true)]
    pub dereference_recursive: bool,

    /// Search only files whose names match GLOB
    #[arg(long, value_name = "GLOB")]
    pub include: Vec<OsString>,

    /// Skip files whose names match GLOB
    #[arg(long, value_name = "GLOB", hide_short_help = true)]
    pub exclude: Vec<OsString>,

    /// Skip directories whose names match GLOB
    #[arg(long, value_name = "GLOB", hide_short_help = true)]
    pub exclude_dir: Vec<OsString>,

    /// Skip files with a NUL in their first 32 KiB
    #[arg(short = 'I', hide_short_help = true)]
    pub skip_binary: bool,

    /// Search binary files as text, which is the default
    #[arg(short = 'a', long, overrides_with = "skip_binary", hide_short_help = true)]
    text: bool,

    /// Remove colours and other terminal escape sequences before anything is matched
    #[arg(long, alias = "strip-colours")]
    pub strip_colors: bool,

    /// Take off the framing of Docker's and Kubernetes' logs, and join the lines that they split
    ///
    /// A line with no timestamp of its own gets that of its frame. Other lines pass unchanged. Lines and offsets are
    /// counted in the unwrapped text.
    #[arg(long)]
    pub unwrap: bool,

    /// The name to print for standard input
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    pub label: Option<OsString>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Options", about = None, long_about = None)]
pub(super) struct RunningArgs {
    /// Show the tapes, the automaton, the engine and the prefilter, and do not search
    #[arg(long)]
    pub explain: bool,

    /// The number of threads [default: one for each core, up to 8]
    #[arg(short = 'j', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=256), hide_short_help = true)]
    pub threads: Option<u16>,

    /// The size of one thread's share of an input. K, M and G may follow the number
    #[arg(long, value_name = "BYTES", value_parser = parse_size, hide_short_help = true)]
    pub chunk_size: Option<NonZeroUsize>,

    /// The longest line or record of a stream that is held in memory [default: 64M]
    #[arg(long, value_name = "BYTES", value_parser = parse_size, hide_short_help = true)]
    pub max_unit_size: Option<NonZeroUsize>,

    /// Map every plain file into memory. Without this or --no-mmap, the faster way is measured
    #[arg(long, hide_short_help = true)]
    pub mmap: bool,

    /// Map no file: read each into a small buffer. The result is the same
    #[arg(long, overrides_with = "mmap", hide_short_help = true)]
    pub no_mmap: bool,

    /// The way of matching. The result is the same
    #[arg(long, value_name = "NAME", value_enum, default_value_t, hide_short_help = true)]
    pub engine: EngineName,

    /// Print the man page, or the completions for a shell
    #[arg(long, value_name = "WHAT", value_enum, exclusive = true, hide_short_help = true)]
    pub generate: Option<Generated>,

    /// Print all options
    #[arg(long, action = ArgAction::HelpLong)]
    help: Option<bool>,

    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, hide_short_help = true)]
    version: Option<bool>,
}

impl RunningArgs {
    pub fn moved_by_unit_size(&self, limit: Limit) -> Limit {
        self.max_unit_size.map_or(limit, |most| limit.at(most.get()))
    }
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum EngineName {
    /// A prefilter, then the lazy DFA, then MATCH_WORD where the DFA gives up
    #[default]
    Auto,
    /// Memoized MATCH_WORD alone
    MatchWord,
}
