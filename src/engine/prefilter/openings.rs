//! One pass over a text for many patterns: where one of them may start, and which.
//!
//! A pattern's *opening* is the bytes that may stand at its first few offsets. All openings share one probe, and a table
//! for each offset then names the patterns that allow the byte there. With the events `Accepted \w+`, `Failed \w+` and
//! `session closed`, the probe stops at `Failed password`, and the tables leave only the second event to be tried there.

use std::ops::Range;

use super::bitmaps::ByteClasses;
use super::bytes::{ByteSet, Encoding, Shape, Spelling};
use super::checks::{Chain, Check};
use super::choose::{choices, is_selective};
use super::sieve::Sieves;
use super::{Candidates, Prefilter, Vectors};
use crate::pattern::Expr;
use crate::text::{Text, TextId, letter_start};

/// The bytes of an opening that the probe tests.
const PROBED_BYTES: usize = 8;
/// The bytes of an opening that the tables test, to tell which patterns may start there.
const NAMED_BYTES: usize = 12;
/// Fewer patterns are found as fast one by one.
const FEWEST_PATTERNS: usize = 3;
/// With more alternatives in all, the probe would let too much through.
const MOST_WORDS: usize = 96;

/// A bit for each place in a list of patterns.
pub(crate) type PatternSet = u64;

#[derive(Debug)]
pub(crate) struct Openings {
    prefilter: Prefilter,
    /// For each offset and byte, the patterns that allow it there.
    allowing: Box<[[PatternSet; 256]; NAMED_BYTES]>,
    /// The patterns that open with something rare. The others are not looked for.
    pub members: PatternSet,
}

/// One thread's place in a text.
#[derive(Debug, Default)]
pub(crate) struct OpeningCursor {
    candidates: Candidates,
    text: TextId,
}

impl Openings {
    /// The patterns are on one tape, allow no errors and stay within a line. `None` if too few would gain.
    pub fn new(patterns: &[Expr], vectors: Vectors) -> Option<Self> {
        let spelling = Spelling { encoding: Encoding::Any, multi_line: false };
        let probed = |columns: &Vec<ByteSet>| Shape::of_columns(&columns[..PROBED_BYTES]);
        let mut words = Vec::new();
        let mut members: PatternSet = 0;
        let mut allowing = Box::new([[0; 256]; NAMED_BYTES]);
        for (place, pattern) in patterns.iter().enumerate().take(PatternSet::BITS as usize) {
            let choices = choices(pattern);
            if words.len() + choices.len() > MOST_WORDS {
                continue;
            }
            let openings: Vec<_> = choices.iter().map(|choice| spelling.shape(choice).columns(NAMED_BYTES)).collect();
            if !openings.iter().all(|opening| is_selective(&probed(opening))) {
                continue;
            }
            for opening in &openings {
                for (table, column) in allowing.iter_mut().zip(opening) {
                    for byte in column.bytes() {
                        table[usize::from(byte)] |= 1 << place;
                    }
                }
                words.push(probed(opening));
            }
            members |= 1 << place;
        }
        if (members.count_ones() as usize) < FEWEST_PATTERNS {
            return None;
        }
        let mut classes = ByteClasses::default();
        let check = Check::Chain(Chain::new(Shape::choice(words), &mut classes)?);
        let prefilter = Prefilter::of(Sieves::new(vec![vec![check]], classes, ByteSet::NONE), vectors);
        Some(Self { prefilter, allowing, members })
    }

    /// Whether the pattern at `place` is among the [members](Self::members).
    pub fn has_member(&self, place: usize) -> bool {
        self.members.unbounded_shr(place as u32) & 1 == 1
    }

    /// The first of `starts` at which one of `wanted` may have a match, and which of them may.
    #[inline]
    pub fn first(
        &self,
        cursor: &mut OpeningCursor,
        text: Text,
        mut starts: Range<usize>,
        wanted: PatternSet,
    ) -> Option<(usize, PatternSet)> {
        if cursor.text != text.id() {
            cursor.text = text.id();
            cursor.candidates.clear();
        }
        loop {
            let start = cursor.candidates.first(&self.prefilter, &text, starts.clone())?;
            let mut allowed = wanted;
            // Too near the end of the text, every pattern is tried.
            if let Some(bytes) = text[start..].first_chunk::<NAMED_BYTES>() {
                for (table, &byte) in self.allowing.iter().zip(bytes) {
                    allowed &= table[usize::from(byte)];
                }
            }
            if allowed != 0 && letter_start(&text, start) == start {
                return Some((start, allowed));
            }
            starts.start = start + 1;
        }
    }
}
