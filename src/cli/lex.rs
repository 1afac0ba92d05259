//! `mtgrep lex`: names each word of the input by the rule that it fits, or by all those that it nearly fits.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use serde_json::json;

use super::automaton::WORDS_NOT_CLASSES;
use super::drawing::{Drawing, Epsilons, Format};
use super::own_output::OwnOutput;
use super::pattern_args::{PatternArgs, ToleranceArgs};
use super::{Status, report};
use crate::error::{Error, Result};
use crate::input::{Chunks, Cutting, Source, Stop};
use crate::lex::{self, Action, Analyser, Lexer, Rule};
use crate::limits::{self, Limit};
use crate::output::{Batch, Paint, Painter, Screen};
use crate::pattern::Notation;
use crate::text;

/// Name each word by the rule that it fits, or by the rules that it nearly fits
///
/// Prints WORD, a tab, and then the name of the first rule that accepts the word; else ~NAME for every rule within
/// -k errors; else ?. The status is 1 if a word got ?.
#[derive(Parser, Debug)]
#[command(name = "lex", after_help = EXAMPLES)]
struct Args {
    /// Files of words with white space between them; with none, or with -, standard input
    #[arg(value_name = "FILE", conflicts_with = "automaton")]
    files: Vec<PathBuf>,

    /// A rule, which must match a whole word; repeat it for more
    #[arg(long = "rule", value_name = "NAME=REGEX", required = true)]
    rules: Vec<String>,

    /// Print one JSON object for each word
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Show the minimal analyser, and read no input
    #[arg(long)]
    automaton: bool,

    /// How --automaton shows it [default: table]
    #[arg(long, value_enum, requires = "automaton")]
    format: Option<Format>,

    #[command(flatten)]
    tolerance: ToleranceArgs,

    #[command(flatten)]
    reading: PatternArgs,
}

const EXAMPLES: &str = "\
Examples:
  echo 'stop strat 42' | mtgrep lex -k 2 --rule START=start --rule STOP=stop --rule 'NUMBER=[0-9]+'
  mtgrep lex -k 1 --config commands.conf --json history.txt
  mtgrep lex -k 1 --rule A=cd --rule B=csh --rule C=ls --automaton";

pub(super) fn command() -> clap::Command {
    Args::command()
}

pub(super) fn run(matches: &ArgMatches) -> Result<Status> {
    let args = Args::from_arg_matches(matches).map_err(Error::conflict)?;
    let mut warnings = args.reading.warnings();
    warnings.check_named(args.reading.notation(), &args.rules);
    let rules = args.rules.iter().map(|rule| parse_rule(rule, args.reading.notation())).collect::<Result<Vec<_>>>()?;
    let analyser = Analyser::new(&rules, &args.reading.tapes()?, args.tolerance.tolerance().unwrap_or_default())?;
    if args.automaton {
        show(&analyser, &rules, &args)?;
        return Ok(Status::Yes);
    }

    let painter = Painter { has_colours: false, escapes: io::stdout().is_terminal() };
    let printer = Printer { rules: &rules, is_json: args.json, painter };
    let mut run =
        Run { lexer: analyser.lexer()?, printer, screen: Screen::new()?, has_unknown: false, has_known: false };
    let mut has_failed = false;
    let files = if args.files.is_empty() { vec!["-".into()] } else { args.files };
    let output = OwnOutput::find();
    for source in files.iter().map(|path| output.guard(Source::named(path))) {
        if let Err(error) = run.read(&source) {
            // A failure to write ends the run here; a failure to read ends only its input.
            run.screen.clear()?;
            report::remark(error.about(&source.name));
            has_failed = true;
        }
    }
    if run.has_unknown && !run.has_known {
        warnings.explain_no_match();
    }
    Ok(match (has_failed, run.has_unknown) {
        (true, _) => Status::Trouble,
        (false, true) => Status::No,
        (false, false) => Status::Yes,
    })
}

fn parse_rule(rule: &str, notation: Notation) -> Result<Rule> {
    let Some((name, pattern)) = rule.split_once('=').filter(|(name, _)| !name.is_empty()) else {
        return Err(Error::syntax(
            rule,
            0..rule.len(),
            "this rule has no name",
            "write NAME=REGEX, as in NUMBER=[0-9]+",
        ));
    };
    if name == "?"
        || name.starts_with('~')
        || name.contains(|letter: char| letter.is_whitespace() || letter.is_control())
    {
        let hint = "a name has no white space, does not start with ~, and is not ?";
        return Err(Error::syntax(rule, 0..name.len(), "this name could not be told apart in the output", hint));
    }
    let expr = notation.parse(pattern).map_err(|error| Error::conflict(format!("rule {name}: {error}")))?;
    Ok(Rule { name: name.to_owned(), expr })
}

fn show(analyser: &Analyser, rules: &[Rule], args: &Args) -> Result<()> {
    let format = if args.json { Format::Json } else { args.format.unwrap_or_default() };
    let (nfa, actions) = analyser.minimal()?;
    let spelling = format.spelling(args.rules.iter().chain(&args.reading.tapes));
    let mut drawing = Drawing::new("analyser", &nfa, Epsilons::Plain, analyser.alphabet(), &spelling)?;
    for (state, action) in drawing.states.iter_mut().zip(&actions) {
        state.action = (*action != Action::Unknown).then(|| Named { action, rules }.to_string());
    }
    if analyser.alphabet().tapes().are_several() {
        drawing.notes.push(WORDS_NOT_CLASSES.to_owned());
    }
    drawing.print(format)
}

struct Run<'a> {
    lexer: Lexer,
    printer: Printer<'a>,
    screen: Screen,
    has_unknown: bool,
    has_known: bool,
}

impl Run<'_> {
    fn read(&mut self, source: &Source) -> Result<()> {
        let unit_limit = Limit { hint: "put line breaks between the words", ..limits::UNIT_BYTES };
        for chunk in Chunks::new(source.open(Stop::default())?, &Cutting { unit_limit, ..Cutting::default() })? {
            let chunk = chunk?;
            let mut deliver = |bytes: Vec<u8>| Ok(self.screen.write_all(&bytes)?);
            let mut out = Batch::new(&mut deliver);
            out.depend_on(&chunk, None);
            let named = lex::words(&chunk.text()[chunk.range.clone()]).try_for_each(|word| -> Result<()> {
                let action = self.lexer.action(word)?;
                self.has_unknown |= *action == Action::Unknown;
                self.has_known |= *action != Action::Unknown;
                self.printer.write(&mut out, word, action)?;
                Ok(out.end_unit()?)
            });
            out.flush()?;
            named?;
            chunk.release();
            // A stream's chunk ends where the input went quiet, so this is when the answers are awaited.
            self.screen.flush()?;
        }
        Ok(())
    }
}

struct Printer<'a> {
    rules: &'a [Rule],
    is_json: bool,
    painter: Painter,
}

impl Printer<'_> {
    fn write(&self, out: &mut impl Write, word: &[u8], action: &Action) -> io::Result<()> {
        if !self.is_json {
            self.painter.write(out, Paint::Plain, word)?;
            return writeln!(out, "\t{}", Named { action, rules: self.rules });
        }
        let name = |rule: &u32| self.rules[*rule as usize].name.as_str();
        let (exact, near) = match action {
            Action::Unknown => (None, Vec::new()),
            Action::Exact(rule) => (Some(name(rule)), Vec::new()),
            Action::Near(rules) => (None, rules.iter().map(name).collect()),
        };
        writeln!(out, r#"{{"word":{},"exact":{},"near":{}}}"#, json!(text::decode(word)), json!(exact), json!(near))
    }
}

/// An action as it is printed: `NAME`, `~NAME ~OTHER` or `?`.
struct Named<'a> {
    action: &'a Action,
    rules: &'a [Rule],
}

impl std::fmt::Display for Named<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.action {
            Action::Unknown => out.write_str("?"),
            Action::Exact(rule) => out.write_str(&self.rules[*rule as usize].name),
            Action::Near(rules) => rules.iter().enumerate().try_for_each(|(place, &rule)| {
                out.write_str(if place == 0 { "~" } else { " ~" })?;
                out.write_str(&self.rules[rule as usize].name)
            }),
        }
    }
}
