//! The matches in a text.

use std::ops::Range;

use super::pattern::PooledMatcher;
use crate::error::Error;
use crate::text::Text;

/// An accepted stretch of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match<'t> {
    start: usize,
    bytes: &'t [u8],
    cost: u32,
}

impl<'t> Match<'t> {
    /// Its place in the text, in bytes.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.bytes.len()
    }

    /// The stretch itself.
    pub fn as_bytes(&self) -> &'t [u8] {
        self.bytes
    }

    /// What its errors cost; 0 if it is exact.
    pub fn cost(&self) -> u32 {
        self.cost
    }
}

/// The iterator of [`Pattern::find_iter`](crate::Pattern::find_iter). It ends after an error.
#[derive(Debug)]
#[must_use]
pub struct Matches<'p, 't> {
    pooled: PooledMatcher<'p>,
    text: Text<'t>,
}

impl<'p, 't> Matches<'p, 't> {
    pub(super) fn new(mut pooled: PooledMatcher<'p>, text: &'t [u8]) -> Self {
        let text = Text::new(text);
        pooled.matcher().hits(text, 0..text.len());
        Self { pooled, text }
    }
}

impl<'t> Iterator for Matches<'_, 't> {
    type Item = Result<Match<'t>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let hit = self.pooled.matcher().further_hits(self.text).next()?;
        Some(hit.map(|hit| Match { start: hit.range.start, bytes: &self.text.bytes()[hit.range], cost: hit.cost }))
    }
}
