//! What a scanner is asked, and what it answers.

use std::ops::Range;

/// Where to search in a text.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    /// All that assertions can see: a record, or any number of whole lines.
    pub unit: Range<usize>,
    /// Where a match may start.
    pub starts: Range<usize>,
    /// Matches end here at the latest. It is the start of a letter.
    pub limit: usize,
    /// Whether matches really may go on past the limit, so that those which try to are undecided.
    pub is_cut: bool,
}

impl Window {
    pub fn whole(unit: Range<usize>) -> Self {
        Self { starts: unit.clone(), limit: unit.end, unit, is_cut: false }
    }

    /// Moves on past the match `found`, and by at least a byte if that is empty.
    #[inline]
    pub fn pass(&mut self, found: &Range<usize>) {
        self.starts.start = found.end.max(found.start + 1);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Match(Range<usize>),
    Nothing,
    /// Nothing starts before this position, and what starts there depends on text past the limit.
    Undecided(usize),
}
