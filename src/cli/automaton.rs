//! The arguments of `mtgrep automaton`.

use std::path::PathBuf;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};

use super::pattern_args::PatternArgs;
use super::{config, ignored_options};
use crate::commands::Status;
use crate::commands::automaton::{self, Construction, Kind, Letters, Request, Source};
use crate::drawing::Format;
use crate::error::{Error, Result};
use crate::events::Definition;
use crate::events::Names;
use crate::pattern::Syntax;

/// Build an automaton of a pattern, and show it as a table or a picture
#[derive(Parser, Debug)]
#[command(name = "automaton", after_help = EXAMPLES)]
struct Args {
    /// The construction
    #[arg(long, value_enum, default_value_t)]
    kind: KindName,

    /// How to show the automaton
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,

    /// Add the working: what each state stands for, or the relation # and its blocks
    #[arg(long)]
    explain: bool,

    #[command(flatten)]
    subject: SubjectArgs,
}

const EXAMPLES: &str = "\
Examples:
  mtgrep automaton '(a|b)*abb'
  mtgrep automaton --kind dmfa -t c --format svg '(ab|c)*d' > dmfa.svg
  mtgrep automaton --kind universal --explain 'a*b|b*'
  mtgrep automaton --config orders.conf --kind flow --format svg > orders.svg";

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum KindName {
    /// Thompson's construction, with ε moves
    Thompson,
    /// Triples written in one scan of the pattern, with the ε triples then removed
    OnePass,
    /// The subset construction; read over tapes, an NMFA-MSM
    Subset,
    /// The smallest deterministic automaton, with no dead state
    #[default]
    Minimal,
    /// The Rabin–Scott form, in which each state reads one tape
    Dmfa,
    /// Conway's universal automaton, COM(L)
    Universal,
    /// The smallest nondeterministic automaton that the search finds
    MinimalNfa,
    /// The pattern itself, with its forks, choices and loops
    Flow,
}

impl From<KindName> for Kind {
    fn from(name: KindName) -> Self {
        match name {
            KindName::Thompson => Self::Automaton(Construction::Thompson),
            KindName::OnePass => Self::Automaton(Construction::OnePass),
            KindName::Subset => Self::Automaton(Construction::Subset),
            KindName::Minimal => Self::Automaton(Construction::Minimal),
            KindName::Dmfa => Self::Automaton(Construction::Dmfa),
            KindName::Universal => Self::Automaton(Construction::Universal),
            KindName::MinimalNfa => Self::Automaton(Construction::MinimalNfa),
            KindName::Flow => Self::Flow,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum FormatName {
    /// A transition table for the terminal
    #[default]
    Table,
    /// Input for Graphviz
    Dot,
    /// A picture, with the moves coloured by tape
    Svg,
    /// One object, for programs
    Json,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Table => Self::Table,
            FormatName::Dot => Self::Dot,
            FormatName::Svg => Self::Svg,
            FormatName::Json => Self::Json,
        }
    }
}

#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
struct SubjectArgs {
    /// The pattern; the automaton accepts the lines, or the sequences of events, that it matches whole
    #[arg(required_unless_present_any = ["patterns", "pattern_files"])]
    pattern: Option<String>,

    /// A pattern, in place of the operand; repeat it for any of several
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<String>,

    /// Read patterns from FILE, one a line
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pattern_files: Vec<PathBuf>,

    /// Name an event; the pattern and the tapes are then in names
    ///
    /// The other options of a search are then accepted and ignored, so that its config file can be given as it is.
    #[arg(long = "event", value_name = "NAME=REGEX", allow_hyphen_values = true)]
    events: Vec<String>,

    #[command(flatten)]
    reading: PatternArgs,
}

pub(super) fn command() -> clap::Command {
    Args::command()
}

/// Lets `command` take the options that only the search has, so that a search's config file can be given as it is.
pub(super) fn with_search_options(command: clap::Command) -> clap::Command {
    command.args(search_options().into_iter().map(ignored_options::hidden_copy))
}

fn search_options() -> Vec<&'static clap::Arg> {
    ignored_options::missing_from(&command().arg(config::option()))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Status> {
    let args = Args::from_arg_matches(matches).map_err(Error::usage)?;
    let format = Format::from(args.format);
    if args.explain && format.is_picture() {
        return Err(Error::conflict("--explain adds tables, which a picture cannot hold; use --format table or json"));
    }
    let mut ignored = search_options();
    ignored.retain(|option| ignored_options::is_given(option, matches));
    let source = args.subject.into_source(&ignored)?;
    automaton::run(Request { source, kind: args.kind.into(), format, explains: args.explain })
}

impl SubjectArgs {
    /// `ignored` are the options of the search that were given too.
    fn into_source(self, ignored: &[&clap::Arg]) -> Result<Source> {
        let patterns = self.patterns()?;
        let letters = if self.events.is_empty() {
            if let Some(option) = ignored.first() {
                return Err(Error::usage(format!(
                    "{option} is an option of the search, which automaton accepts only beside --event"
                )));
            }
            let notation = self.reading.notation();
            self.reading.warnings().check(notation, &patterns);
            Letters::Text(notation)
        } else {
            Letters::Events(self.event_names()?)
        };
        let allows_errors = ignored.iter().any(|option| option.get_short() == Some('k'));
        Ok(Source { patterns, tapes: self.reading.tapes, any_order: self.reading.any_order, letters, allows_errors })
    }

    fn patterns(&self) -> Result<Vec<String>> {
        let mut patterns = self.patterns.clone();
        if let Some(operand) = &self.pattern {
            if !self.patterns.is_empty() || !self.pattern_files.is_empty() {
                return Err(Error::usage(format!(
                    "'{operand}' is one argument too many: -e or -f gives the pattern, and automaton reads no log"
                )));
            }
            patterns.push(operand.clone());
        }
        for file in &self.pattern_files {
            patterns.extend(config::read_lines(file)?);
        }
        Ok(patterns)
    }

    /// No log is read, so the regexes of the events are not needed.
    fn event_names(&self) -> Result<Names> {
        if self.reading.notation().syntax == Syntax::Paper {
            return Err(Error::conflict(
                "--syntax paper has no meaning with --event, where whole lines are the letters",
            ));
        }
        let mut names = Names::default();
        for definition in &self.events {
            let name = Definition::parse(definition)?.name;
            names.add(name.trim())?;
        }
        Ok(names)
    }
}
