//! Where a match may start, worked out for thousands of positions at once.
//!
//! A block of text becomes bitmaps, one bit a byte, and the pattern becomes shifts and masks on those (as in Parabix:
//! Cameron et al., PACT 2014). Every step may let too much through and never too little, so what is left is a
//! superset of the starts, which the engines then try.
//!
//! | Files | Job |
//! | --- | --- |
//! | `shape`, `choose` | From a pattern to the sieves that suit it |
//! | `sieve` | Running them on a block, the cheapest first |
//! | `chain`, `probe`, `count`, `near`, `grams` | The kinds of test |
//! | `bits`, `byte_set`, `vectors` | Bitmaps, and the CPU's ways of making them |

mod bits;
mod byte_set;
mod chain;
mod choose;
mod count;
mod grams;
mod near;
mod probe;
mod shape;
mod sieve;
mod vectors;

use std::ops::Range;

pub(crate) use vectors::Vectors;

use super::Machine;
use crate::automata::Tolerance;
use crate::pattern::Expr;
use bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES};
use shape::Spelling;
use sieve::{Bitmaps, Program};
use vectors::Kernel;

#[derive(Debug)]
pub(super) struct Prefilter {
    /// For any block.
    wide: Program,
    /// For a block of ASCII, where each letter is one byte, if that makes a difference.
    ascii: Option<Program>,
    vectors: Vectors,
}

impl Prefilter {
    pub fn new(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, vectors: Vectors) -> Option<Self> {
        let multi_line = machine.alphabet.is_multi_line();
        let program = |is_wide| choose::program(expr, machine, tolerance, Spelling { is_wide, multi_line });
        let is_all_ascii = expr.letter_sets().iter().all(|set| set.ranges().all(|range| range.end().is_ascii()));
        let differs = !is_all_ascii || tolerance.is_some() || machine.commutes();
        let (wide, ascii) = (program(true), differs.then(|| program(false)));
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
    busy_words: u64,
    /// The positions that `bits` settles.
    settled: Range<usize>,
    bitmaps: Bitmaps,
}

impl Candidates {
    pub fn forget_text(&mut self) {
        self.settled = 0..0;
    }

    #[inline(always)]
    pub fn first(&mut self, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) -> Option<usize> {
        let mut at = starts.start;
        while at < starts.end {
            if !self.settled.contains(&at) {
                prefilter.vectors.sift(self, prefilter, text, at..starts.end);
                at = at.max(self.settled.start);
            }
            if let Some(bit) = self.bits.first_from(at - self.settled.start, self.busy_words) {
                return Some(self.settled.start + bit).filter(|&start| start < starts.end);
            }
            at = self.settled.end;
        }
        None
    }

    /// Goes on to the first block that has a candidate, or else the last that holds one of `starts`.
    #[inline(always)]
    fn sift(&mut self, kernel: impl Kernel, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        if text.len() - starts.start < WORD_BYTES / 4 {
            (self.bits, self.busy_words, self.settled) = (Bits::ALL, u64::MAX, starts.start..text.len());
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
                    padded = [b'\n'; BLOCK_BYTES + WORD_BYTES];
                    padded[..text.len() - start].copy_from_slice(&text[start..]);
                    &padded
                }
            };
            let program = match &prefilter.ascii {
                Some(ascii) if kernel.is_ascii(block) => ascii,
                _ => &prefilter.wide,
            };
            let previous = start.checked_sub(1).map_or(b'\n', |before| text[before]);
            let (length, busy_words) = program.sift(kernel, block, previous, &mut self.bitmaps, &mut self.bits);
            let end = start + length;
            if busy_words != 0 || end >= starts.end {
                (self.settled, self.busy_words) = (start..end, busy_words);
                if busy_words == 0 {
                    self.bits = Bits::NONE;
                }
                return;
            }
            start = end;
        }
    }
}
