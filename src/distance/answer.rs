//! What was measured, what was found, and how sure that is.

use super::pair::{Letter, Pair};
use crate::error::Result;
use crate::pattern::LetterSet;

/// What is measured between two patterns. `docs/distance.md` has the definitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// How far a word of one pattern can be from every word of the other. If not exact, a lower bound.
    #[default]
    Hausdorff,
    /// The same by the paper's Algorithm 2. If not exact, an estimate that can err either way.
    HausdorffPaper,
    /// The edit distance of the two closest words. If not exact, an upper bound.
    Edit,
    /// 2^−n, where n is the length of the shortest word that just one pattern accepts. If not exact, an upper bound.
    Bodnarchuk,
}

/// How the value stands to the true distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Precision {
    Exact,
    #[default]
    AtLeast,
    AtMost,
    Estimate,
}

/// What is known of the two languages, whatever the metric. Different ones can be 0 edits apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Different,
    #[default]
    Undecided,
}

/// A value, with the words that attain it.
#[derive(Clone, Debug, Default)]
pub(super) struct WitnessedValue {
    pub value: f64,
    pub words: Vec<Vec<Letter>>,
}

/// Why a Hausdorff distance is infinite: one pattern repeats some letters without end, and the other does not.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line words the reason"))]
pub(crate) struct UnboundedLetters {
    /// 0 for the first pattern, 1 for the second.
    pub side: usize,
    pub letters: LetterSet,
    pub most_in_other: u32,
}

/// What a metric hands back.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    pub(super) witnessed: WitnessedValue,
    pub precision: Precision,
    pub relation: Relation,
    /// The deepest level that was finished.
    pub depth: usize,
    /// The value from each depth on at which it changed.
    pub by_depth: Vec<(usize, f64)>,
    /// The limit that kept the search from the depth asked for, or from the end of finite languages.
    pub cut_short: Option<String>,
    pub unbounded: Option<UnboundedLetters>,
}

impl Outcome {
    pub(super) fn exact(witnessed: WitnessedValue) -> Self {
        Self { witnessed, precision: Precision::Exact, ..Self::default() }
    }

    /// The distance is 0. Only the record of the search is kept.
    pub(super) fn proved_equal(self) -> Self {
        let zero = Self::exact(WitnessedValue::default());
        Self { relation: Relation::Equal, depth: self.depth, by_depth: self.by_depth, ..zero }
    }

    /// For a metric that is 0 only between equal languages, and has witnesses only if they differ.
    pub(super) fn with_relation(self) -> Self {
        if !self.witnessed.words.is_empty() {
            Self { relation: Relation::Different, ..self }
        } else if self.precision == Precision::Exact {
            self.proved_equal()
        } else {
            self
        }
    }
}

/// The answer of [`DistanceOptions::between`](super::DistanceOptions::between).
#[derive(Clone, Debug)]
pub struct Distance {
    metric: Metric,
    witnesses: Vec<Witness>,
    pub(crate) outcome: Outcome,
}

impl Distance {
    pub(super) fn new(metric: Metric, outcome: Outcome, pair: &Pair) -> Result<Self> {
        let [first, second] = &pair.languages;
        let mut witnesses = Vec::new();
        for word in &outcome.witnessed.words {
            let word = pair.letters.spell(word);
            let accepted = [first.matcher().accepts(&word)?, second.matcher().accepts(&word)?];
            witnesses.push(Witness { word, accepted });
        }
        Ok(Self { metric, witnesses, outcome })
    }

    /// What was measured.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// The distance, which may be infinite; or, unless [`Self::is_exact`], the bound that the [`Metric`] describes.
    pub fn value(&self) -> f64 {
        self.outcome.witnessed.value
    }

    /// Whether [`Self::value`] is the true distance.
    pub fn is_exact(&self) -> bool {
        self.outcome.precision == Precision::Exact
    }

    /// Whether the patterns are proved to accept the same words.
    pub fn is_equal(&self) -> bool {
        self.outcome.relation == Relation::Equal
    }

    /// Every word of up to this many letters was examined. For [`Metric::HausdorffPaper`] it counts stages.
    pub fn depth(&self) -> usize {
        self.outcome.depth
    }

    /// The words that attain the value.
    ///
    /// | Metric | Words |
    /// | --- | --- |
    /// | Hausdorff | The farthest word; then the nearest one of the other pattern, if that was found. |
    /// | Edit | The closest word of each pattern. At 0: a word of both; then a word of just one, if any was found. |
    /// | Bodnarchuk | The shortest word of just one pattern. |
    pub fn witnesses(&self) -> &[Witness] {
        &self.witnesses
    }
}

/// A word that shows a distance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    word: String,
    accepted: [bool; 2],
}

impl Witness {
    /// The word, in one of its orders.
    pub fn word(&self) -> &str {
        &self.word
    }

    /// Whether the first pattern accepts it.
    pub fn in_first(&self) -> bool {
        self.accepted[0]
    }

    /// Whether the second pattern accepts it.
    pub fn in_second(&self) -> bool {
        self.accepted[1]
    }
}
