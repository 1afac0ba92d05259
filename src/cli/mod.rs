//! The command line: arguments in, exit status out. This module is not part of the library's interface.

mod automaton;
mod config;
mod distance;
mod flags;
mod ignored_options;
mod lex;
mod pattern_args;
mod search;
mod warnings;

#[cfg(any(test, fuzzing))]
pub(crate) use search::parse_config;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use crate::commands::{Status, report};
use crate::error::{Error, Result};

/// A subcommand counts as one only as the very first argument.
struct Subcommand {
    name: &'static str,
    command: fn() -> clap::Command,
    run: fn(&clap::ArgMatches) -> Result<Status>,
}

const SUBCOMMANDS: &[Subcommand] = &[
    // In the order of the help.
    Subcommand { name: "distance", command: distance::command, run: distance::run },
    Subcommand { name: "lex", command: lex::command, run: lex::run },
    Subcommand { name: "automaton", command: automaton::command, run: automaton::run },
];

pub fn main() -> ExitCode {
    let status = run(std::env::args_os().collect()).unwrap_or_else(|error| report::failure(&error));
    ExitCode::from(status as u8)
}

fn run(args: Vec<OsString>) -> Result<Status> {
    let Some(subcommand) =
        SUBCOMMANDS.iter().find(|subcommand| args.get(1).is_some_and(|first| first == subcommand.name))
    else {
        return search::run(args, || SUBCOMMANDS.iter().map(Subcommand::command).collect());
    };
    if args.len() > 2 && args[2..].iter().all(|arg| Path::new(arg).is_file()) {
        let (name, files) = (subcommand.name, args[2..].join(" ".as_ref()));
        let files = files.display();
        return Err(Error::usage(format!(
            "{name} is a subcommand, but this looks like a search for the word\n\
             to search:          mtgrep -e {name} {files}\n\
             for the subcommand: mtgrep {name} -- {files}"
        )));
    }
    let mut command = subcommand.command();
    if subcommand.name == "automaton" {
        // Only here, so that the completions do not offer them.
        command = automaton::with_search_options(command);
    }
    let args = flags::attach_values(config::expand(args[1..].to_vec(), &command)?, &command);
    (subcommand.run)(&flags::parse(command, args)?)
}

impl Subcommand {
    fn command(&self) -> clap::Command {
        // With a heading of its own, the option would open a second list of options in the help.
        let config = config::option().help_heading(None);
        (self.command)().name(self.name).bin_name(format!("mtgrep {}", self.name)).args_override_self(true).arg(config)
    }
}
