//! Where a match may start, worked out for thousands of positions at once.
//!
//! A block of text becomes bitmaps, one bit a byte, and the pattern becomes shifts and masks on those (as in Parabix:
//! Cameron et al., PACT 2014). Every step may let too much through and never too little, so what is left is a
//! superset of the starts, which the engines then try.
//!
//! [`choose`] turns a pattern into [`checks`], [`sieve`] runs them on one block and says why no match is lost at its
//! edge, and [`Candidates`] goes from block to block, past those that lack one of the [`landmarks`].

mod bitmaps;
mod bytes;
mod checks;
mod choose;
mod landmarks;
mod openings;
mod sieve;

use std::ops::Range;

pub(crate) use bitmaps::Vectors;
pub(crate) use openings::{OpeningCursor, Openings, PatternSet};

use super::Machine;
use crate::automata::Tolerance;
use crate::pattern::{Expr, Lengths, LetterSet};
use crate::text::letter_start;
use bitmaps::{BLOCK_BYTES, Bits, Block, Kernel, KernelJob, WORD_BYTES};
use bytes::{Shape, Spelling};
use landmarks::{Experience, Landmarks};
use sieve::{Scratch, Sieves};

/// With fewer bytes left than this, trying every start is cheaper than making a block of them.
const SHORTEST_TEXT: usize = 16;

#[derive(Debug)]
pub(super) struct Prefilter {
    /// For any block.
    wide: Sieves,
    /// For a block of ASCII, where each letter is one byte, if that makes a difference.
    ascii: Option<Sieves>,
    /// For a block of valid UTF-8, likewise.
    utf8: Option<Sieves>,
    landmarks: Landmarks,
    /// The most bytes in a match, if they are few.
    short_match: Option<usize>,
    needs_wide_letter: bool,
    vectors: Vectors,
}

impl Prefilter {
    pub fn new(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, vectors: Vectors) -> Option<Self> {
        let multi_line = machine.alphabet.is_multi_line();
        let sieves = |is_wide, has_strays| {
            choose::sieves(expr, machine, tolerance, Spelling { is_wide, has_strays, multi_line })
        };
        let is_all_ascii = expr.letter_sets().iter().all(|set| set.ranges().all(|range| range.end().is_ascii()));
        let differs = !is_all_ascii || tolerance.is_some() || machine.commutes();
        let (wide, ascii) = (sieves(true, true), differs.then(|| sieves(false, false)));
        let is_list = expr.any(|part| matches!(part, Expr::Words(_)));
        let utf8 =
            (!is_list && expr.letter_sets().into_iter().any(Spelling::gains_from_utf8)).then(|| sieves(true, false));
        let (mut landmarks, mut short_match) = Default::default();
        if tolerance.is_none() && !machine.commutes() && !is_list {
            let shape = Shape::new(expr, &|set| Spelling { is_wide: true, has_strays: true, multi_line }.letter(set));
            landmarks = Landmarks::new(&shape);
            short_match = shape.lengths().most.filter(|&most| most <= 2 * WORD_BYTES);
        }
        let has_sieves = !ascii.as_ref().unwrap_or(&wide).is_empty();
        let is_wide = |set: &LetterSet| usize::from(set.first().is_some_and(|first| !first.is_ascii()));
        let needs_wide_letter = differs && expr.count(&|set| Lengths::exactly(is_wide(set))).least > 0;
        has_sieves.then_some(Self { wide, ascii, utf8, landmarks, short_match, needs_wide_letter, vectors })
    }

    fn of(wide: Sieves, vectors: Vectors) -> Self {
        let (ascii, utf8, landmarks, short_match, needs_wide_letter) = Default::default();
        Self { wide, ascii, utf8, landmarks, short_match, needs_wide_letter, vectors }
    }

    /// The length of a first part of `block` in which only matches start that lie wholly inside the block.
    #[inline(always)]
    fn enclosed_part(&self, block: &Block) -> Option<usize> {
        let end = self.short_match.map(|most| BLOCK_BYTES - most.max(1)).or_else(|| self.wide.last_stop_byte(block))?;
        Some(end / WORD_BYTES * WORD_BYTES)
    }

    /// The sieves for ASCII, unless the pattern needs another script.
    pub fn describe(&self) -> Vec<String> {
        let usual = if self.needs_wide_letter { &self.utf8 } else { &self.ascii };
        usual.as_ref().unwrap_or(&self.wide).describe()
    }
}

/// One thread's place in a text, with the starts that are left in the block there.
#[derive(Debug, Default)]
pub(super) struct Candidates {
    bits: Bits,
    /// Which words of `bits` are not zero.
    nonzero_words: u64,
    /// The positions that `bits` decides.
    decided: Range<usize>,
    scratch: Scratch,
    experience: Experience,
}

impl Candidates {
    pub fn clear(&mut self) {
        self.decided = 0..0;
    }

    /// The first of `starts` that is not ruled out. `text` is the same in all calls since [`Self::clear`].
    #[inline(always)]
    pub fn first(&mut self, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) -> Option<usize> {
        let mut at = starts.start;
        while at < starts.end {
            if !self.decided.contains(&at) {
                prefilter.vectors.run(prefilter, self, text, at..starts.end);
                debug_assert!(at < self.decided.end);
                debug_assert_eq!(self.nonzero_words, self.bits.nonzero_words());
                at = at.max(self.decided.start);
            }
            if let Some(bit) = self.bits.first_from(at - self.decided.start, self.nonzero_words) {
                return Some(self.decided.start + bit).filter(|&start| start < starts.end);
            }
            at = self.decided.end;
        }
        None
    }

    /// Goes on to the first block that has a candidate, or else the last that holds one of `starts`.
    #[inline(always)]
    fn advance(&mut self, kernel: impl Kernel, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        if text.len() - starts.start < SHORTEST_TEXT {
            (self.bits, self.nonzero_words, self.decided) = (Bits::ALL, u64::MAX, starts.start..text.len());
            return;
        }
        // Blocks start with a cache line where they can.
        let mut start =
            starts.start.checked_sub(text[starts.start..].as_ptr().addr() % WORD_BYTES).unwrap_or(starts.start);
        loop {
            let mut padded: Block;
            let block = match text[start..].first_chunk() {
                Some(block) => block,
                None => {
                    // To an assertion the end of the text looks like a line break.
                    padded = [b'\n'; BLOCK_BYTES + WORD_BYTES];
                    padded[..text.len() - start].copy_from_slice(&text[start..]);
                    &padded
                }
            };
            let (length, nonzero_words) =
                if prefilter.landmarks.rule_out(kernel, block, &mut self.experience, &mut self.bits)
                    && let Some(length) = prefilter.enclosed_part(block)
                {
                    (length, 0)
                } else {
                    let sieves = match (&prefilter.ascii, &prefilter.utf8) {
                        (Some(ascii), _) if kernel.is_ascii(block) => ascii,
                        (_, Some(utf8)) if is_utf8(text, start..start + block.len()) => utf8,
                        _ => &prefilter.wide,
                    };
                    let previous = start.checked_sub(1).map_or(b'\n', |before| text[before]);
                    sieves.mark_starts(kernel, block, previous, &mut self.scratch, &mut self.bits)
                };
            let end = start + length;
            if nonzero_words != 0 || end >= starts.end {
                (self.decided, self.nonzero_words) = (start..end, nonzero_words);
                if nonzero_words == 0 {
                    self.bits = Bits::NONE;
                }
                return;
            }
            // The undecided rest of this block is the beginning of the next.
            start = end;
        }
    }
}

/// Whether no byte of `text` in `part` is a stray one.
fn is_utf8(text: &[u8], part: Range<usize>) -> bool {
    let letters = letter_start(text, part.start)..letter_start(text, part.end.min(text.len()));
    crate::text::is_utf8(&text[letters])
}

impl KernelJob for Prefilter {
    type State = Candidates;

    #[inline(always)]
    fn run(&self, kernel: impl Kernel, candidates: &mut Candidates, text: &[u8], starts: Range<usize>) {
        candidates.advance(kernel, self, text, starts);
    }
}
