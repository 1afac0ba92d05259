//! The command that runs when no subcommand is named: the search.

mod args;
mod event_args;
mod event_notes;
mod events;
mod explain;
mod generate;
mod grep_flags;
mod learning;
mod learnt_config;
mod letters;
mod time_args;
mod walk;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use clap::{Command, CommandFactory, FromArgMatches};

use super::own_output::OwnOutput;
use super::report::{remark, warning};
use super::warnings::Warnings;
use super::{SUBCOMMANDS, Status, Subcommand, config, flags};
use crate::engine::{Engine, Plan, PlanOptions, Vectors};
use crate::error::{Error, Result};
use crate::input::{Cutting, OnQuiet, Source, Splitting, TimeSettings, Unit};
use crate::limits::{self, Limit};
use crate::output::{Complain, Layout, Listing, Painter, Screen, Style};
use crate::pattern::{Edges, Notation, Syntax};
use crate::pipeline::{Pipeline, default_threads};
use crate::search::records_starting_with;
use crate::text;
use args::{EngineName, SearchArgs, When};
use walk::Walk;

/// One call, with what the search for letters and the search for events both need.
struct Search<'a> {
    args: &'a SearchArgs,
    patterns: Vec<String>,
    time: TimeSettings,
    walk: Walk,
    screen: Screen,
    complain: Complain<'a>,
}

pub(super) fn command() -> Command {
    SearchArgs::command().arg(config::option())
}

pub(super) fn run(args: Vec<OsString>) -> Result<Status> {
    let (mut command, mut screen) = (command(), Screen::new()?);
    if args.len() == 2 && args[1] == "-h" {
        command.print_help()?;
        return Ok(Status::Yes);
    }
    let args = grep_flags::translate(flags::attach_values(config::expand(args, &command)?, &command))?;
    let matches = super::parse(command, args)?;
    let args = SearchArgs::from_arg_matches(&matches).map_err(Error::conflict)?;
    if let Some(what) = args.running.generate {
        generate::write(&mut screen, what, self::command(), SUBCOMMANDS.iter().map(Subcommand::command).collect())?;
        return screen.flush().map(|()| Status::Yes).map_err(Error::from);
    }
    let (patterns, files) = patterns_and_files(&args)?;
    if args.selection.max_count == Some(0) && !args.output.files_without_match {
        return Ok(Status::No);
    }

    let output = &args.output;
    let (has_trouble, mut complaints) = (Cell::new(false), BTreeSet::new());
    let mut complain = |source: &Source, error: &Error| {
        has_trouble.set(true);
        // An input that is read twice fails twice.
        let is_news = !args.learning.is_asked_for() || complaints.insert(error.about(&source.name));
        if is_news && !(output.no_messages && matches!(error, Error::Io(_))) {
            remark(error.about(&source.name));
        }
    };
    // A count, a name or a single result cannot feed the search that prints it.
    let can_feed = output.listing() == Listing::Results && args.selection.max_count != Some(1);
    let walk =
        Walk::new(files, &args.files, &matches, if can_feed { OwnOutput::find() } else { OwnOutput::default() })?;
    screen.track(|| walk.total_size());
    let time = args.time.settings()?;
    if time.range.is_empty() {
        remark("--until is not after --since, so no line is in range");
    }
    let mut search = Search { args: &args, patterns, time, walk, screen, complain: &mut complain };
    let warnings = search.warn_of_patterns();
    let is_selected = match () {
        () if args.learning.is_asked_for() => learning::run(&mut search),
        () if args.events.has_sequences() => events::run(&mut search),
        () => letters::run(&mut search),
    }?;
    search.screen.clear()?;
    if !is_selected && !args.selection.invert_match {
        warnings.explain_no_match();
    }
    Ok(match (is_selected, has_trouble.get()) {
        (true, has_trouble) if output.quiet || !has_trouble => Status::Yes,
        (_, true) => Status::Trouble,
        _ => Status::No,
    })
}

fn patterns_and_files(args: &SearchArgs) -> Result<(Vec<String>, &[OsString])> {
    let selection = &args.selection;
    if selection.patterns.is_empty() && selection.pattern_files.is_empty() && !args.learning.is_asked_for() {
        let missing =
            || Error::conflict("no pattern is given\nusage: mtgrep [OPTIONS] PATTERN [FILE]...; mtgrep -h tells more");
        let (pattern, files) = args.operands.split_first().ok_or_else(missing)?;
        return Ok((vec![decode(pattern)], files));
    }
    let mut patterns: Vec<String> = selection.patterns.iter().map(decode).collect();
    for file in &selection.pattern_files {
        let mut lines = config::read_lines(file)?;
        if let Some(blank) = lines.iter().position(|line| line.trim().is_empty()) {
            let is_anywhere = lines[blank].is_empty() && !selection.line_regexp && !selection.word_regexp;
            let effect = if is_anywhere { "so it matches every line" } else { "and is a pattern all the same" };
            warning(format_args!("{}: line {} is blank, {effect}", file.display(), blank + 1));
        }
        patterns.append(&mut lines);
    }
    Ok((patterns, &args.operands))
}

/// A pattern's bytes are read as letters just as the text's are.
fn decode(pattern: &OsString) -> String {
    text::decode(pattern.as_bytes()).into_owned()
}

impl Search<'_> {
    fn warn_of_patterns(&self) -> Warnings {
        let (args, selection) = (self.args, &self.args.selection);
        let multi_line = selection.multiline || selection.record.is_some();
        let notation = Notation { multi_line, ..self.notation(&Unit::Line) };
        // With events, the pattern and the tapes are written in names.
        let has_events = !args.events.events.is_empty();
        let mut warnings = if has_events { Warnings::default() } else { args.pattern.warnings() };
        warnings.check(notation, self.patterns.iter().filter(|_| !has_events));
        warnings.check_named(notation, &args.events.events);
        warnings.check(notation, selection.and.iter().chain(&selection.not).map(decode));
        warnings.check(Notation::default(), selection.record.iter().chain(&args.events.by).chain(&args.events.and_by));
        warnings
    }

    /// For a pattern with one tape and no errors.
    fn plan_options(&self) -> Result<PlanOptions> {
        let engine = match self.args.running.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::MatchWord => Engine::MatchWord,
        };
        Ok(PlanOptions { engine, vectors: Vectors::from_environment()?, ..PlanOptions::default() })
    }

    fn unit(&self) -> Result<Unit> {
        Ok(match &self.args.selection.record {
            Some(regex) => records_starting_with(Plan::new(&Notation::default().parse(regex)?, &self.plan_options()?)?),
            None if self.args.selection.multiline => Unit::Whole,
            None => Unit::Line,
        })
    }

    fn notation(&self, unit: &Unit) -> Notation {
        let given = self.args.pattern.notation();
        let syntax = if self.args.selection.fixed_strings { Syntax::Fixed } else { given.syntax };
        Notation { syntax, multi_line: unit.is_multi_line(), ..given }
    }

    fn word_edges(&self) -> Edges {
        Edges::of(false, self.args.selection.word_regexp)
    }

    /// `--and` and `--not`, each with whether a unit must match it.
    fn conditions(&self, notation: Notation, options: &PlanOptions) -> Result<Vec<(Arc<Plan>, bool)>> {
        let (and, not) = (self.args.selection.and.iter(), self.args.selection.not.iter());
        let condition = |(pattern, wanted)| {
            let expr = notation.parse_any(&[decode(pattern)])?.within(self.word_edges());
            Ok((Arc::new(Plan::new(&expr, options)?), wanted))
        };
        and.map(|pattern| (pattern, true)).chain(not.map(|pattern| (pattern, false))).map(condition).collect()
    }

    fn moved_by_unit_size(&self, limit: Limit) -> Limit {
        self.args.running.max_unit_size.map_or(limit, |most| limit.at(most.get()))
    }

    fn pipeline(&self, unit: Unit, splitting: Splitting, counts_lines: bool) -> Pipeline {
        let (running, listing) = (&self.args.running, self.args.output.listing());
        // What is said of each file by itself does not depend on the others.
        let is_of_each_file = matches!(listing, Listing::NamesWith | Listing::NamesWithout)
            || (listing != Listing::Results && !self.args.events.has_sequences() && !self.args.learning.is_asked_for());
        let merges = self.args.time.merge && !is_of_each_file;
        let time = (merges || self.time.range.is_bounded()).then(|| Arc::new(self.time.clone()));
        let splitting = if time.is_some() { Splitting::Never } else { splitting };
        let cutting = Cutting {
            unit,
            splitting,
            chunk_bytes: running.chunk_size.map(NonZeroUsize::get),
            unit_limit: self.moved_by_unit_size(limits::UNIT_BYTES),
            skips_binary: self.args.files.skip_binary,
            strips_colors: self.args.files.strip_colors,
            on_quiet: OnQuiet::Wait,
        };
        let threads = running.threads.filter(|&threads| threads > 0).map_or_else(default_threads, usize::from);
        let tell: fn(&str) = if self.args.output.no_messages { |_| {} } else { |note| remark(note) };
        Pipeline { cutting, counts_lines, time, merges, tells_of_silence: false, threads, tell }
    }

    fn style(&self) -> Style {
        let (output, is_terminal) = (&self.args.output, io::stdout().is_terminal());
        let is_set = |name, wanted: fn(&OsString) -> bool| std::env::var_os(name).as_ref().is_some_and(wanted);
        let has_colours = match output.color {
            When::Auto => {
                is_terminal && !is_set("NO_COLOR", |value| !value.is_empty()) && !is_set("TERM", |name| name == "dumb")
            }
            when => when == When::Always,
        };
        let layout = Layout {
            painter: Painter { has_colours, escapes: is_terminal },
            shows_name: output.with_filename || (!output.no_filename && self.walk.may_be_several()),
            shows_members: !output.no_filename,
            shows_line: output.line_number,
            shows_offset: output.byte_offset,
            ends_name_with_nul: output.null,
            max_columns: output.max_columns.filter(|&most| most > 0),
        };
        Style {
            listing: output.listing(),
            layout,
            shows_statistics: output.stats,
            flushes_each_line: output.line_buffered,
        }
    }

    fn separator(&self) -> Option<String> {
        (!self.args.output.no_group_separator).then(|| self.args.output.group_separator.clone())
    }
}
