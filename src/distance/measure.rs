//! One measurement: a first attempt to prove the patterns equal, then the metric, then a last attempt.

use super::answer::{Distance, Metric, Outcome, Relation};
use super::metrics::{bodnarchuk, edit, hausdorff};
use super::work::Work;
use super::{Allowance, Pair, Progress, paper, words};
use crate::error::Result;

/// `on_progress` is called every few milliseconds.
pub(crate) fn measure(
    pair: &Pair,
    metric: Metric,
    allowance: Allowance,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Distance> {
    let work = &mut Work::new(allowance, on_progress);
    let candidates = words::difference_candidates(pair, work)?;
    let mut is_proved_equal = candidates.iter().all(|words| words.state_count() == 0);

    // Algorithm 2 runs even on equal patterns, for those who want to see what it does.
    let mut outcome = if metric == Metric::HausdorffPaper && pair.letters.check_width().is_ok() {
        paper::calculate_approximate_distance(pair, work)?
    } else if is_proved_equal {
        Outcome::default()
    } else {
        match metric {
            // Algorithm 2 comes here only if a tape is too wide, which `lower_bound` then reports.
            Metric::Hausdorff | Metric::HausdorffPaper => hausdorff::lower_bound(pair, &candidates, work)?,
            Metric::Edit => edit::upper_bound(pair, &candidates, work)?,
            Metric::Bodnarchuk => bodnarchuk::upper_bound(pair, &candidates, work)?,
        }
    };

    if !is_proved_equal && outcome.relation == Relation::Undecided {
        is_proved_equal = paper::proves_equal(pair, work)?;
    }
    if is_proved_equal {
        outcome = outcome.proved_equal();
    }
    Distance::new(metric, outcome, pair)
}
