//! The options that every benchmark takes.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None)]
pub struct Options {
    /// Run only the rows that have TEXT in their label or in their section's title
    #[arg(long, value_name = "TEXT")]
    pub filter: Vec<String>,

    /// Use small inputs, to try the harness
    #[arg(long)]
    pub quick: bool,

    /// Write the reports into docs/benchmarks/, not under target/
    #[arg(long, conflicts_with = "quick")]
    pub publish: bool,

    /// The most runs of each command
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    pub runs: u16,

    /// The time that a command gets for all its runs; a single run that takes longer is stopped
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub cap: Option<Duration>,

    /// Measure this mtgrep, not the one that Cargo built
    #[arg(long, value_name = "PATH")]
    pub binary: Option<PathBuf>,

    /// Passed by `cargo bench`, and not by `cargo test --all-targets`.
    #[arg(long, hide = true)]
    pub bench: bool,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or("write a positive number of seconds")
}
