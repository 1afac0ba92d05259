//! `mtgrep distance`: how far apart two patterns are.

mod explain;
mod json;
mod sentence;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::time::{Duration, Instant};

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use super::pattern_args::PatternArgs;
use super::{Status, report};
use crate::distance::{self, Allowance, Distance, Metric, Pair, Progress};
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
struct DistanceArgs {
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
    pattern: PatternArgs,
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
    DistanceArgs::command()
}

pub(super) fn run(matches: &ArgMatches) -> Result<Status> {
    let args = DistanceArgs::from_arg_matches(matches).map_err(Error::conflict)?;
    args.pattern.warnings().check(args.pattern.notation(), [&args.first, &args.second]);
    let pair = Pair::new([&args.first, &args.second], args.pattern.notation(), &args.pattern.tapes()?)?;
    let allowance = Allowance { depth: args.depth, effort: args.effort };
    let answer = distance::measure(&pair, args.metric.into(), allowance, &mut progress_bar())?;
    if let Some(limit) = &answer.outcome.cut_short {
        report::remark(format_args!("stopped after depth {}, {limit}", answer.depth()));
    }

    match print(&args, &answer, &pair) {
        // A reader that has gone away must not turn "different" into status 0.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if answer.is_equal() { Status::Yes } else { Status::No }),
    }
}

fn print(args: &DistanceArgs, answer: &Distance, pair: &Pair) -> io::Result<()> {
    let tapes = args.explain.then(|| distance::breakdown(answer.witnesses(), pair));
    let mut out = BufWriter::new(io::stdout().lock());
    if args.json {
        let metric = args.metric.to_possible_value().unwrap_or_default();
        writeln!(out, "{}", json::object(metric.get_name(), answer, tapes.as_deref()))?;
    } else {
        sentence::write(&mut out, answer)?;
        tapes.map_or(Ok(()), |tapes| explain::write(&mut out, answer, &tapes))?;
    }
    out.flush()
}

/// Appears only in a long run and only on a terminal, and goes when it is dropped.
fn progress_bar() -> impl FnMut(Progress) {
    const QUIET: Duration = Duration::from_millis(1500);
    let (began, mut bar) = (Instant::now(), None);
    move |Progress { level, spent, allowed }| {
        if began.elapsed() < QUIET {
            return;
        }
        let bar = bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{bar:24} {percent:>3}% of the work allowed; {wide_msg}");
            ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        bar.set_length(allowed as u64);
        bar.set_position(spent as u64);
        bar.set_message(match level {
            Some((depth, value)) => format!("depth {depth}, so far {}", sentence::decimal(value)),
            None => "comparing the automata".to_owned(),
        });
    }
}
