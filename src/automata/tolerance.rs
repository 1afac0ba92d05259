//! How many errors a match may have, and what each kind of error costs.

/// How the errors between a stretch of text and a word of the pattern are counted, on each tape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorMetric {
    /// Letters may be added, left out or replaced anywhere.
    #[default]
    Levenshtein,
    /// Letters may be replaced anywhere, but added or left out only at the end.
    PrefixHamming,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Costs {
    /// A letter too many in the text.
    pub insertion: u32,
    /// A letter missing from the text.
    pub deletion: u32,
    pub substitution: u32,
}

impl Default for Costs {
    fn default() -> Self {
        Self { insertion: 1, deletion: 1, substitution: 1 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tolerance {
    /// The most that the errors of one match may cost together.
    pub radius: u32,
    pub costs: Costs,
    pub metric: ErrorMetric,
}

impl Tolerance {
    /// The most edits of the given cost that fit; `None` if they are free.
    pub fn most_edits(self, cost: u32) -> Option<usize> {
        self.radius.checked_div(cost).map(|count| count as usize)
    }

    /// What is spent after one more edit of the given cost, if that is within the radius.
    pub(super) fn pay(self, spent: u32, cost: u32) -> Option<u32> {
        spent.checked_add(cost).filter(|&total| total <= self.radius)
    }
}
