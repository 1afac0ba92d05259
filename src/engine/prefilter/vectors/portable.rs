//! For any CPU: table look-ups, and memchr where a column allows one byte.

use std::ops::Range;

use super::super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES};
use super::{Candidates, Column, Kernel, Members, Prefilter};

#[derive(Clone, Copy, Debug)]
struct Portable;

#[inline(never)]
pub(super) fn sift(candidates: &mut Candidates, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
    candidates.sift(Portable, prefilter, text, starts);
}

impl Kernel for Portable {
    fn is_ascii(self, block: &Block) -> bool {
        block.is_ascii()
    }

    fn members(self, block: &Block, members: &Members, bits: &mut Bits) {
        for (word, bytes) in bits.0.iter_mut().zip(block.as_chunks::<WORD_BYTES>().0) {
            *word =
                bytes.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(members.contains[usize::from(byte)]));
        }
    }

    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits) {
        let buckets = |at: usize, column: &Column| column.by_byte[usize::from(block[at + column.offset()])];
        let passes = |at| u64::from(columns.iter().fold(u8::MAX, |left, column| left & buckets(at, column)) != 0);
        let mut passed = Bits::NONE;
        let mut test = |at: usize| passed.0[at / WORD_BYTES] |= passes(at) << (at % WORD_BYTES);
        match columns[0].only_byte {
            Some(byte) => memchr::memchr_iter(byte, &block[columns[0].offset()..][..BLOCK_BYTES]).for_each(test),
            None => (0..BLOCK_BYTES).for_each(&mut test),
        }
        *bits = *bits & passed;
    }
}
