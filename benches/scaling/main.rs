//! How mtgrep's cost grows with threads, input, tapes and patterns, and what its worst cases cost.

mod search;
mod subcommands;
#[path = "../support/mod.rs"]
pub mod support;
mod worst_cases;

use std::process::ExitCode;

use clap::Parser;

use support::{Bench, Fact, Options, Result, data, log};

/// Measures how mtgrep scales, and its worst cases
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    support::main("scaling", "How mtgrep scales", &Arguments::parse().options, run)
}

fn run(bench: &mut Bench) -> Result<()> {
    bench.allow(3.0, 1.5);
    let log = log::standard(bench)?;
    let bytes = data::size(&log)?;
    let tenth = data::head(&log, bytes / 10)?;
    bench.note(format!("The log is generated from a fixed seed, and has {}.", Fact::Bytes(bytes as f64)));

    search::threads(bench, &log)?;
    search::input_size(bench, &tenth, &log)?;
    search::tapes(bench, &tenth)?;
    search::memory(bench, &tenth, &log)?;
    search::start_up(bench, &log)?;
    worst_cases::measure(bench)?;
    subcommands::distance_by_depth(bench)?;
    subcommands::distance_by_size(bench)?;
    subcommands::lex(bench)
}
