//! The arguments of `mtgrep distance`.

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};

use super::pattern_args::PatternArgs;
use crate::commands::Status;
use crate::commands::distance::{self, Request};
use crate::distance::{Allowance, Metric};
use crate::error::{Error, Result};

const AFTER_HELP: &str = "\
Examples:
  mtgrep distance 'colou?r' 'color|colour'       equal
  mtgrep distance '[0-9]{4}' '[0-9]{2,4}'        how far, and on which word
  mtgrep distance -t a '(ab)*' '(ba)*'           equal once a may pass b
  mtgrep distance --metric edit kitten sitting   two plain words

Exit status: 0 equal, 1 different or undecided, 2 an error.";

/// Say whether two patterns accept the same words, and if not, how far apart they are
#[derive(Debug, Parser)]
#[command(name = "distance", after_help = AFTER_HELP)]
struct Args {
    /// The first pattern; it is compared as the set of whole words that it accepts
    #[arg(value_name = "PATTERN1")]
    first: String,

    /// The second pattern
    #[arg(value_name = "PATTERN2")]
    second: String,

    /// What to measure
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    metric: MetricName,

    /// Take a bound from the words of up to N letters [default: as many as --effort allows]
    ///
    /// For hausdorff-paper, N counts the stages of the Congruence Builder. An exact answer that is within reach is
    /// given whatever N is.
    #[arg(long, value_name = "N")]
    depth: Option<usize>,

    /// Allow about N seconds of work [default: 1, or 10 with --depth]
    ///
    /// Work is counted and not timed, so the answer is the same on every machine.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    effort: Option<u32>,

    /// Add the witnesses' projections, coding K and vectors C_y, and the bound at each depth
    #[arg(long)]
    explain: bool,

    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: PatternArgs,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum MetricName {
    /// How far a word of one pattern can be from every word of the other; exact, or a lower bound
    #[default]
    Hausdorff,
    /// The same by the paper's Algorithm 2; exact, or an estimate
    HausdorffPaper,
    /// The edits between the two closest words; exact, or an upper bound
    Edit,
    /// 2^-n for the shortest word, of n letters, that just one pattern accepts; exact, or an upper bound
    Bodnarchuk,
}

impl From<MetricName> for Metric {
    fn from(name: MetricName) -> Self {
        match name {
            MetricName::Hausdorff => Self::Hausdorff,
            MetricName::HausdorffPaper => Self::HausdorffPaper,
            MetricName::Edit => Self::Edit,
            MetricName::Bodnarchuk => Self::Bodnarchuk,
        }
    }
}

pub(super) fn command() -> clap::Command {
    Args::command()
}

pub(super) fn run(matches: &ArgMatches) -> Result<Status> {
    let args = Args::from_arg_matches(matches).map_err(Error::usage)?;
    let notation = args.reading.notation();
    args.reading.warnings().check(notation, [&args.first, &args.second]);
    distance::run(&Request {
        first: args.first,
        second: args.second,
        notation,
        tapes: args.reading.tapes()?,
        metric: args.metric.into(),
        allowance: Allowance { depth: args.depth, effort: args.effort },
        explains: args.explain,
        is_json: args.json,
    })
}
