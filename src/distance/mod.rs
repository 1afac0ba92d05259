//! How far apart two patterns are, after Grigoryan and Hayrapetyan, "Measurement of distance between regular events
//! for multitape automata" (2021).
//!
//! With several tapes the question is undecidable, so each metric [deepens](deepen) one letter at a time within a
//! counted amount of [work], and says whether what it has is the value or a bound. The metrics share three searches:
//!
//! - [`suspects`]: an automaton for the words of one pattern that the other may lack. If it is empty, that is a proof.
//! - [`words`]: the words of an automaton, length by length, over letter classes.
//! - [`nearest`]: the word of a whole language that is nearest to a given one, by [d](gaps) or by [edits](levenshtein).
//!
//! [`paper`] is the paper's own Algorithm 2, with the [Congruence Builder](congruence) over the [coding K](coding).

mod alignment;
mod answer;
mod bodnarchuk;
#[cfg(feature = "cli")]
mod breakdown;
mod coding;
mod congruence;
mod deepen;
mod edit;
mod gaps;
mod hausdorff;
mod language;
mod letters;
mod levenshtein;
mod nearest;
mod options;
mod pair;
mod paper;
mod rests;
mod spellings;
mod suspects;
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
use work::Work;

/// `watch` is called every few milliseconds.
pub(crate) fn measure(
    pair: &Pair,
    metric: Metric,
    allowance: Allowance,
    watch: &mut dyn FnMut(Progress),
) -> Result<Distance> {
    let work = &mut Work::new(allowance, watch);
    let suspects = suspects::both_ways(pair, work)?;
    let is_proved = suspects.iter().all(|words| words.state_count() == 0);
    let mut outcome = match metric {
        // Algorithm 2 runs even then, for those who want to see what it does.
        Metric::HausdorffPaper if pair.letters.check_width().is_ok() => paper::approximate_distance(pair, work)?,
        _ if is_proved => Outcome::default(),
        Metric::Hausdorff | Metric::HausdorffPaper => hausdorff::lower_bound(pair, &suspects, work)?,
        Metric::Edit => edit::upper_bound(pair, &suspects, work)?,
        Metric::Bodnarchuk => bodnarchuk::upper_bound(pair, &suspects, work)?,
    };
    if is_proved || (outcome.relation == answer::Relation::Undecided && paper::proves_equal(pair, work)?) {
        outcome = outcome.proved_equal();
    }
    Distance::new(metric, outcome, pair)
}
