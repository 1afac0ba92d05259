//! Where a match may start, worked out for thousands of positions at once.
//!
//! A block of text becomes bitmaps, one bit a byte, and the pattern becomes shifts and masks on those (as in Parabix:
//! Cameron et al., PACT 2014). Every step may let too much through and never too little, so what is left is a
//! superset of the starts, which the engines then try.
//!
//! [`choose`] turns a pattern into [`checks`], [`sieve`] runs them on one block and says why no match is lost at its
//! edge, and [`Candidates`] goes from block to block.

mod bitmaps;
mod bytes;
mod checks;
mod choose;
mod sieve;

use std::ops::Range;

pub(crate) use bitmaps::Vectors;

use super::Machine;
use crate::automata::Tolerance;
use crate::pattern::Expr;
use bitmaps::{BLOCK_BYTES, Bits, Block, Kernel, KernelJob, WORD_BYTES};
use bytes::Spelling;
use sieve::{Scratch, Sieves};

/// With fewer bytes left than this, trying every start is cheaper than making a block of them.
const SHORTEST_TEXT: usize = 16;

#[derive(Debug)]
pub(super) struct Prefilter {
    /// For any block.
    wide: Sieves,
    /// For a block of ASCII, where each letter is one byte, if that makes a difference.
    ascii: Option<Sieves>,
    vectors: Vectors,
}

impl Prefilter {
    pub fn new(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, vectors: Vectors) -> Option<Self> {
        let multi_line = machine.alphabet.is_multi_line();
        let sieves = |is_wide| choose::sieves(expr, machine, tolerance, Spelling { is_wide, multi_line });
        let is_all_ascii = expr.letter_sets().iter().all(|set| set.ranges().all(|range| range.end().is_ascii()));
        let differs = !is_all_ascii || tolerance.is_some() || machine.commutes();
        let (wide, ascii) = (sieves(true), differs.then(|| sieves(false)));
        (!ascii.as_ref().unwrap_or(&wide).is_empty()).then_some(Self { wide, ascii, vectors })
    }

    pub fn describe(&self) -> Vec<String> {
        self.ascii.as_ref().unwrap_or(&self.wide).describe()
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
            let sieves = match &prefilter.ascii {
                Some(ascii) if kernel.is_ascii(block) => ascii,
                _ => &prefilter.wide,
            };
            let previous = start.checked_sub(1).map_or(b'\n', |before| text[before]);
            let (length, nonzero_words) =
                sieves.mark_starts(kernel, block, previous, &mut self.scratch, &mut self.bits);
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

impl KernelJob for Prefilter {
    type State = Candidates;

    #[inline(always)]
    fn run(&self, kernel: impl Kernel, candidates: &mut Candidates, text: &[u8], starts: Range<usize>) {
        candidates.advance(kernel, self, text, starts);
    }
}
