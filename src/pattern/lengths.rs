//! Bounds on the length of a pattern's words, and how they combine.

/// The fewest and the most letters in a word; `most` is `None` where there is no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub least: usize,
    pub most: Option<usize>,
}

impl Lengths {
    pub(super) const ZERO: Self = Self { least: 0, most: Some(0) };

    pub fn exactly(length: usize) -> Self {
        Self { least: length, most: Some(length) }
    }

    /// The length, if there is just one.
    pub fn only(self) -> Option<usize> {
        self.most.filter(|&most| most == self.least)
    }

    /// Of a repetition.
    pub fn times(self, count: Self) -> Self {
        let most = match (self.most, count.most) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (Some(once), Some(count)) => Some(once.saturating_mul(count)),
            (None, _) | (_, None) => None,
        };
        Self { least: self.least.saturating_mul(count.least), most }
    }

    /// Of a concatenation.
    pub fn then(self, next: Self) -> Self {
        let most = self.most.zip(next.most).map(|(a, b)| a.saturating_add(b));
        Self { least: self.least.saturating_add(next.least), most }
    }

    /// Of a union.
    pub fn either(choices: impl Iterator<Item = Self>) -> Self {
        choices.reduce(Self::or).unwrap_or(Self::ZERO)
    }

    fn or(self, other: Self) -> Self {
        let most = self.most.zip(other.most).map(|(a, b)| a.max(b));
        Self { least: self.least.min(other.least), most }
    }
}
