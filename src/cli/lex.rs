//! The arguments of `mtgrep lex`.

use std::path::PathBuf;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use super::automaton::FormatName;
use super::pattern_args::{PatternArgs, ToleranceArgs};
use crate::commands::Status;
use crate::commands::lex::{self, Lexicon, Style};
use crate::drawing::Format;
use crate::error::{Error, Result};
use crate::lex::Rule;
use crate::pattern::Notation;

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
    format: Option<FormatName>,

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
    let args = Args::from_arg_matches(matches).map_err(Error::usage)?;
    let notation = args.reading.notation();
    let mut warnings = args.reading.warnings();
    warnings.check_named(notation, &args.rules);
    let lexicon = Lexicon {
        rules: args.rules.iter().map(|rule| parse_rule(rule, notation)).collect::<Result<_>>()?,
        tapes: args.reading.tapes()?,
        tolerance: args.tolerance.tolerance().unwrap_or_default(),
    };

    if args.automaton {
        let format = if args.json { Format::Json } else { args.format.unwrap_or_default().into() };
        let sources = [args.rules, args.reading.tapes].concat();
        lex::show_analyser(&lexicon, &sources, format)?;
        return Ok(Status::Yes);
    }

    let files = if args.files.is_empty() { vec![PathBuf::from("-")] } else { args.files };
    let style = if args.json { Style::Json } else { Style::Text };
    let summary = lex::name_words(&lexicon, &files, style)?;
    if summary.nothing_matched() {
        warnings.explain_no_match();
    }
    Ok(summary.status())
}

/// Reads `NAME=REGEX`.
fn parse_rule(rule: &str, notation: Notation) -> Result<Rule> {
    let Some((name, pattern)) = rule.split_once('=').filter(|(name, _)| !name.is_empty()) else {
        let hint = "write NAME=REGEX, as in NUMBER=[0-9]+";
        return Err(Error::syntax(rule, 0..rule.len(), "this rule has no name", hint));
    };
    let looks_like_a_mark = name == "?" || name.starts_with('~');
    let has_separator = name.contains(|letter: char| letter.is_whitespace() || letter.is_control());
    if looks_like_a_mark || has_separator {
        let hint = "a name has no white space, does not start with ~, and is not ?";
        return Err(Error::syntax(rule, 0..name.len(), "this name could not be told apart in the output", hint));
    }
    let expr = notation.parse(pattern).map_err(|error| error.within(format_args!("rule {name}")))?;
    Ok(Rule { name: name.to_owned(), expr })
}
