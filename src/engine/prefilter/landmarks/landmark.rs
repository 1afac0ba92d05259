//! A few bytes that every match holds, and what may stand between the start of a match and them.

use std::ops::Range;

use crate::engine::prefilter::bitmaps::Column;
use crate::engine::prefilter::bytes::{ByteSet, Shape};
use crate::engine::prefilter::checks::deal_into_buckets;
use crate::pattern::Lengths;

/// The bytes of a landmark that are looked at: sixteen Russian letters, or ten Chinese ones.
pub(in crate::engine::prefilter) const MOST_BYTES: usize = 32;

/// A part of a pattern, with all that may come before it in a match.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// One of these starts there.
    pub choices: Vec<Shape>,
    pub before_bytes: ByteSet,
    pub before_lengths: Lengths,
}

#[derive(Debug)]
pub(super) struct Landmark {
    /// One for each offset that says something.
    pub columns: Vec<Column>,
    /// For each of those, the guessed share of a text's bytes that each bucket allows.
    pub rates: Vec<Vec<f64>>,
    may_precede: [bool; 256],
    before: Lengths,
}

impl Landmark {
    /// `None` if one of its choices may be anything.
    pub fn new(part: &Part) -> Option<Self> {
        let buckets = deal_into_buckets(&part.choices, MOST_BYTES);
        if buckets.iter().any(|bucket| bucket.iter().all(|&set| set == ByteSet::ALL)) {
            return None;
        }
        let mut columns = Vec::new();
        let mut rates = Vec::new();
        for offset in 0..MOST_BYTES {
            let sets: Vec<ByteSet> = buckets.iter().map(|bucket| bucket[offset]).collect();
            if sets.iter().any(|&set| set != ByteSet::ALL) {
                columns.push(Column::new(offset, &sets));
                rates.push(sets.iter().map(|set| set.rate()).collect());
            }
        }
        let may_precede = std::array::from_fn(|byte| part.before_bytes.contains(byte as u8));
        (!columns.is_empty()).then_some(Self { columns, rates, may_precede, before: part.before_lengths })
    }

    /// The fewest and the most bytes that a match has before it.
    #[inline(always)]
    pub fn distance(&self) -> Lengths {
        self.before
    }

    #[inline(always)]
    pub fn stands_at(&self, text: &[u8], at: usize) -> bool {
        let mut buckets = u8::MAX;
        for column in &self.columns {
            buckets &= column.buckets_at(text, at);
            if buckets == 0 {
                return false;
            }
        }
        true
    }

    /// The starts from `floor` on of the matches that have this landmark at `at`, which is far enough past `floor`.
    ///
    /// A match that has it later, and starts before the end of these, is among them too: all of its bytes up to `at`
    /// are such as may precede the landmark.
    #[inline(always)]
    pub fn starts_for(&self, text: &[u8], at: usize, floor: usize) -> Range<usize> {
        let end = at - self.before.least + 1;
        let floor = self.before.most.map_or(floor, |most| floor.max(at.saturating_sub(most)));
        let run = text[floor..at].iter().rev().take_while(|&&byte| self.may_precede[usize::from(byte)]).count();
        (at - run).min(end)..end
    }
}
