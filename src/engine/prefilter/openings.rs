//! One pass over a text for many patterns: where one of them may start, and which.
//!
//! A pattern's *opening* is the bytes that may stand at its first few offsets. All openings share one probe, and a table
//! for each offset then names the patterns that allow the byte there.

use std::ops::Range;

use super::bitmaps::ByteClasses;
use super::bytes::{ByteSet, Shape, Spelling};
use super::checks::{Chain, Check, Probe};
use super::choose::{SELECTIVE, choices};
use super::sieve::Sieves;
use super::{Candidates, Prefilter, Vectors};
use crate::pattern::Expr;
use crate::text::{Text, TextId, letter_start};

const PROBED_BYTES: usize = 8;
const NAMED_BYTES: usize = 12;
/// Fewer patterns are found as fast one by one, and more words would blunt the probe.
const FEWEST_PATTERNS: usize = 3;
const MOST_WORDS: usize = 96;

/// A bit for each place in a list of patterns.
pub(crate) type PatternSet = u64;

#[derive(Debug)]
pub(crate) struct Openings {
    prefilter: Prefilter,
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
        let (mut words, mut members, mut allowing) = (Vec::new(), 0, Box::new([[0; 256]; NAMED_BYTES]));
        let spelling = Spelling { is_wide: true, has_strays: true, multi_line: false };
        let probed = |columns: &Vec<ByteSet>| Shape::row(columns[..PROBED_BYTES].iter().copied().map(Shape::Byte));
        for (place, pattern) in patterns.iter().enumerate().take(PatternSet::BITS as usize) {
            let choices = choices(pattern);
            if words.len() + choices.len() > MOST_WORDS {
                continue;
            }
            let columns = |choice| Shape::new(choice, &|set| spelling.letter(set)).columns(NAMED_BYTES);
            let own: Vec<Vec<ByteSet>> = choices.into_iter().map(columns).collect();
            if own.iter().all(|word| Probe::new(&[probed(word)]).is_some_and(|probe| probe.rate < SELECTIVE)) {
                for (table, set) in own.iter().flat_map(|word| (0..).zip(word)) {
                    set.bytes().for_each(|byte| allowing[table][usize::from(byte)] |= 1 << place);
                }
                words.extend(own.iter().map(probed));
                members |= 1 << place;
            }
        }
        (PatternSet::count_ones(members) as usize >= FEWEST_PATTERNS).then_some(())?;
        let mut classes = ByteClasses::default();
        let check = Check::Chain(Chain::new(Shape::choice(words), &mut classes)?);
        let prefilter = Prefilter::of(Sieves::new(vec![vec![check]], classes, ByteSet::NONE), vectors);
        Some(Self { prefilter, allowing, members })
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
        if std::mem::replace(&mut cursor.text, text.id()) != text.id() {
            cursor.candidates.clear();
        }
        loop {
            let start = cursor.candidates.first(&self.prefilter, &text, starts.clone())?;
            let allowed = text[start..].first_chunk::<NAMED_BYTES>().map_or(wanted, |bytes| {
                self.allowing.iter().zip(bytes).fold(wanted, |set, (table, &byte)| set & table[usize::from(byte)])
            });
            if allowed != 0 && letter_start(&text, start) == start {
                return Some((start, allowed));
            }
            starts.start = start + 1;
        }
    }
}
