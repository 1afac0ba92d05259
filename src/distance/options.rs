//! The library's way in.

use super::{Allowance, Distance, Metric, Pair, measure};
use crate::error::Error;
use crate::pattern::{Declarations, Syntax};

/// Measures the distance between two patterns, as the sets of whole words that they accept.
///
/// ```
/// use mtgrep::{DistanceOptions, Metric};
///
/// // On one tape, ab and ba differ. Give a its own tape, and they are one word.
/// let apart = DistanceOptions::new().between("ab", "ba")?;
/// assert_eq!((apart.value(), apart.is_exact()), (2.0, true));
/// assert_eq!(apart.witnesses()[0].word(), "ab");
/// assert!(DistanceOptions::new().tape("a").between("(ab)*", "(ba)*")?.is_equal());
///
/// let edits = DistanceOptions::new().metric(Metric::Edit).between("kitten", "sitting")?;
/// assert_eq!(edits.value(), 3.0);
/// # Ok::<(), mtgrep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DistanceOptions {
    declared: Declarations,
    metric: Metric,
    allowance: Allowance,
}

impl DistanceOptions {
    /// One tape, the regex syntax, [`Metric::Hausdorff`], and about a second of work.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts the letters of `class`, the inside of a bracket expression, on a tape of their own.
    pub fn tape(mut self, class: &str) -> Self {
        self.declared.classes.push(class.to_owned());
        self
    }

    /// Gives each undeclared letter a tape of its own.
    pub fn any_order(mut self, yes: bool) -> Self {
        self.declared.any_order = yes;
        self
    }

    /// Ignores case, in the tapes too.
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.declared.notation.ignore_case = yes;
        self
    }

    /// The notation of both patterns.
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.declared.notation.syntax = syntax;
        self
    }

    /// What to measure.
    pub fn metric(mut self, metric: Metric) -> Self {
        self.metric = metric;
        self
    }

    /// Takes a bound from the words of up to `letters` letters, in place of as many as the effort allows.
    pub fn depth(mut self, letters: usize) -> Self {
        self.allowance.depth = Some(letters);
        self
    }

    /// Allows about this many seconds of counted work: 1 by default, or 10 if a depth is set.
    pub fn effort(mut self, effort: u32) -> Self {
        self.allowance.effort = Some(effort.max(1));
        self
    }

    /// The distance between the two patterns. The same call gives the same answer on every machine.
    ///
    /// # Errors
    ///
    /// A pattern or tape that is not well formed or is too large, or an alphabet too wide for the Hausdorff metrics.
    /// Running out of work is no error: the answer is then a bound.
    pub fn between(&self, first: &str, second: &str) -> Result<Distance, Error> {
        let tapes = self.declared.tapes()?;
        let pair = Pair::new([first, second], self.declared.notation, &tapes)?;
        measure(&pair, self.metric, self.allowance, &mut |_progress| {})
    }
}
