//! How far apart two patterns are, after Grigoryan and Hayrapetyan, "Measurement of distance between regular events
//! for multitape automata" (2021).
//!
//! With several tapes the question is undecidable, so each metric goes one letter deeper at a time within a counted
//! amount of [work], and its [answer] says whether it is the value or a bound. From the bottom up:
//!
//! - [`pair`]: the two patterns, as languages of whole words over one alphabet.
//! - [`words`]: which words to try, length by length.
//! - [`nearest`]: the word of a whole language that is nearest to a given one.
//! - [`metrics`]: the Hausdorff, edit and Bodnarchuk distances.
//! - [`paper`]: the paper's own Algorithm 2.

mod answer;
#[cfg(feature = "cli")]
mod breakdown;
mod metrics;
mod nearest;
mod options;
mod pair;
mod paper;
#[cfg(test)]
mod tests;
mod words;
mod work;

pub use answer::{Distance, Witness};
#[cfg(feature = "cli")]
pub(crate) use answer::{Precision, Relation};
#[cfg(feature = "cli")]
pub(crate) use breakdown::{TapeBreakdown, breakdown};
pub use options::{DistanceOptions, Metric};
pub(crate) use pair::Pair;
pub(crate) use work::{Allowance, Progress};

use crate::error::Result;
use answer::Outcome;
use metrics::{bodnarchuk, edit, hausdorff};
use work::Work;

/// `on_progress` is called every few milliseconds.
pub(crate) fn measure(
    pair: &Pair,
    metric: Metric,
    allowance: Allowance,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Distance> {
    let work = &mut Work::new(allowance, on_progress);
    let candidates = words::difference_candidates(pair, work)?;
    let is_proved = candidates.iter().all(|words| words.state_count() == 0);
    let mut outcome = match metric {
        // Algorithm 2 runs even then, for those who want to see what it does.
        Metric::HausdorffPaper if pair.letters.check_width().is_ok() => paper::approximate_distance(pair, work)?,
        _ if is_proved => Outcome::default(),
        Metric::Hausdorff | Metric::HausdorffPaper => hausdorff::lower_bound(pair, &candidates, work)?,
        Metric::Edit => edit::upper_bound(pair, &candidates, work)?,
        Metric::Bodnarchuk => bodnarchuk::upper_bound(pair, &candidates, work)?,
    };
    if is_proved || (outcome.relation == answer::Relation::Undecided && paper::proves_equal(pair, work)?) {
        outcome = outcome.proved_equal();
    }
    Distance::new(metric, outcome, pair)
}
