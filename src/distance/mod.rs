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
//! - [`measure`](mod@measure): runs the metric that was asked for.

mod answer;
#[cfg(feature = "cli")]
mod breakdown;
mod measure;
mod metrics;
mod nearest;
mod options;
mod pair;
mod paper;
#[cfg(test)]
mod tests;
mod words;
mod work;

pub use answer::{Distance, Metric, Witness};
#[cfg(feature = "cli")]
pub(crate) use answer::{Precision, Relation};
#[cfg(feature = "cli")]
pub(crate) use breakdown::{TapeBreakdown, breakdown};
pub(crate) use measure::measure;
pub use options::DistanceOptions;
pub(crate) use pair::Pair;
pub(crate) use work::{Allowance, Progress};
