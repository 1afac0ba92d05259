//! Races mtgrep against other greps, as whole processes on one large log.

mod drawn;
mod inputs;
mod queries;
#[path = "../support/mod.rs"]
pub mod support;
mod verdict;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use support::{Bench, Fact, Options, Result, data, escaped, file_name, log};

/// The pace, in bytes a second, below which a program is stopped.
const SLOWEST_PACE: f64 = 60e6;

/// Races mtgrep against ripgrep, ugrep, GNU grep, Hyperscan, agrep and tre-agrep
#[derive(Parser)]
struct Arguments {
    /// The log to search [default: a generated one]
    file: Option<PathBuf>,

    /// Draws other queries
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    let Arguments { file, seed, options } = Arguments::parse();
    support::main("race", "mtgrep against other greps", &options, |bench| run(bench, file, seed))
}

fn run(bench: &mut Bench, file: Option<PathBuf>, seed: u64) -> Result<()> {
    let (log, origin) = match file {
        Some(file) => {
            bench.name_after(&file);
            (file, "")
        }
        None => (log::standard(bench)?, ", generated from a fixed seed and written by appending"),
    };
    let bytes = data::size(&log)? as f64;
    let cap = (bytes / SLOWEST_PACE).max(2.0);
    bench.allow(cap, cap / 2.0);
    for (program, flag) in [("rg", "-V"), ("ugrep", "-V"), ("grep", "-V"), ("agrep", "-V"), ("tre-agrep", "-V")] {
        bench.peer(program, flag);
    }
    let hyperscan = inputs::hyperscan();
    bench.peer(&hyperscan, "-V");
    bench.draw_overview();
    bench.note(format!(
        "The input is {} ({}{origin}), in the page cache. mtgrep searches it on all cores, and `mtgrep -j1` and \
         the peers on one. A speed-up is the time of the fastest peer over that of mtgrep, so below 1× mtgrep loses. \
         Means are geometric.",
        escaped(&file_name(&log)),
        Fact::Bytes(bytes),
    ));
    queries::plain(bench, &log, &hyperscan)?;
    queries::drawn(bench, &log, seed)?;
    queries::other_scripts(bench)?;
    queries::pipes(bench, &log)?;
    queries::tapes(bench, &log)?;
    queries::word_lists(bench, &log)?;
    queries::rule_lists(bench, &log)?;
    queries::many_files(bench, &log)?;
    queries::fuzzy(bench, &log)?;
    queries::cold(bench, &log)
}
