//! The command that runs when no subcommand is named: from the arguments of a search to a [`Request`].
//!
//! [`args`] and the files beside it define the options. [`job`] says which of the jobs they ask for, and refuses those
//! that have no meaning for it. [`mode`], [`inputs`] and [`style`] each make one part of the request.

mod args;
mod doubts;
mod event_args;
mod field_args;
mod generate;
mod grep_flags;
mod inputs;
mod job;
mod learning_args;
mod mode;
mod numbers;
mod operands;
mod style;
mod table_args;
mod time_args;

use std::ffi::OsString;
use std::io::Write;

use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};

use super::{config, flags};
use crate::commands::Status;
use crate::commands::search::{self, Messages, Request};
use crate::error::{Error, Result};
use crate::output::Screen;
use args::SearchArgs;
use job::Job;
use operands::Operands;

pub(super) fn command() -> Command {
    SearchArgs::command().arg(config::option())
}

/// `subcommands` are needed only for the man page and the completions.
pub(super) fn run(args: Vec<OsString>, subcommands: fn() -> Vec<Command>) -> Result<Status> {
    let mut command = command();
    if args.len() == 2 && args[1] == "-h" {
        command.print_help()?;
        return Ok(Status::Yes);
    }
    let args = config::expand(args, &command)?;
    let args = flags::attach_values(args, &command);
    let args = grep_flags::translate(args)?;
    let matches = flags::parse(command, args)?;
    let args = SearchArgs::from_arg_matches(&matches).map_err(Error::usage)?;
    if let Some(what) = args.running.generate {
        let mut screen = Screen::new()?;
        generate::write(&mut screen, what, self::command(), subcommands())?;
        screen.flush()?;
        return Ok(Status::Yes);
    }
    run_search(&args, &matches)
}

fn run_search(args: &SearchArgs, matches: &ArgMatches) -> Result<Status> {
    let job = Job::of(args);
    let Operands { patterns, files } = Operands::read(args, job)?;
    if args.selection.max_count == Some(0) && !args.output.files_without_match {
        return Ok(Status::No);
    }
    let inputs = inputs::inputs(args, matches, files, job)?;
    let warnings = doubts::warn_of_patterns(args, &patterns);
    job.check(args, &inputs.walk)?;
    doubts::remark_on_call(args, job, &patterns);

    let style = style::style(args, &inputs.walk);
    let messages = if args.output.no_messages { Messages::Few } else { Messages::All };
    let request = Request {
        mode: mode::mode(args, job, patterns, &style)?,
        inputs,
        style,
        messages,
        fields: args.fields.settings(),
    };
    let outcome = search::run(&request).map_err(|error| doubts::with_likely_cause(args, job, error))?;
    if !outcome.has_selected && !args.selection.invert_match {
        warnings.explain_no_match();
    }
    Ok(outcome.status)
}

/// For fuzzing: the arguments that a config file of `lines` stands for, if they are those of a search.
#[cfg(any(test, fuzzing))]
pub(crate) fn parse_config(lines: &[String]) -> Option<Vec<OsString>> {
    let command = command();
    let call = ["mtgrep", "--config=fuzzed"].map(OsString::from).to_vec();
    let args = config::expand_with(call, &command, |_| Ok(lines.to_vec())).ok()?;
    let args = grep_flags::translate(flags::attach_values(args, &command)).ok()?;
    let matches = command.try_get_matches_from(args.clone()).ok()?;
    SearchArgs::from_arg_matches(&matches).ok()?;
    Some(args)
}
