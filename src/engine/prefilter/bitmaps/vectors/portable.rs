//! For any CPU: table look-ups, and memchr where a column allows one byte.

use std::ops::Range;

use super::super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES, ones};
use super::{ByteLookup, Column, Kernel, KernelJob, Masked};

#[derive(Clone, Copy, Debug)]
struct Portable;

#[inline(never)]
pub(super) fn run<J: KernelJob>(job: &J, state: &mut J::State, text: &[u8], starts: Range<usize>) {
    job.run(Portable, state, text, starts);
}

impl Kernel for Portable {
    fn is_ascii(self, block: &Block) -> bool {
        block.is_ascii()
    }

    fn members(self, block: &Block, members: &ByteLookup, bits: &mut Bits) {
        bits.update(|index, _| members_at(block, members, index * WORD_BYTES));
    }

    fn ascii_members_at(self, block: &Block, members: &ByteLookup, at: usize) -> u64 {
        members_at(block, members, at)
    }

    #[inline(never)]
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits, nonzero_words: u64) {
        let buckets = |at: usize, column: &Column| column.by_byte[usize::from(block[at + column.offset()])];
        let passes = |at| u64::from(columns.iter().fold(u8::MAX, |left, column| left & buckets(at, column)) != 0);
        let mut passed = Bits::NONE;
        let mut test = |at: usize| passed.0[at / WORD_BYTES] |= passes(at) << (at % WORD_BYTES);
        match columns[0].masked {
            Some(Masked { ignored: 0, value }) if nonzero_words == u64::MAX => {
                memchr::memchr_iter(value, &block[columns[0].offset()..][..BLOCK_BYTES]).for_each(test);
            }
            _ => {
                for index in ones(nonzero_words) {
                    for bit in ones(bits.0[index]) {
                        test(index * WORD_BYTES + bit);
                    }
                }
            }
        }
        bits.update(|index, word| word & passed.0[index]);
    }

    fn find<const N: usize>(
        self,
        text: &[u8],
        mut places: Range<usize>,
        columns: [&Column; N],
        mut ends_search: impl FnMut(usize) -> bool,
    ) {
        let passes = |at| columns.iter().fold(u8::MAX, |left, column| left & column.buckets_at(text, at)) != 0;
        let mut test = |at| passes(at) && ends_search(at);
        match columns[0].masked {
            Some(Masked { ignored: 0, value }) if value != b'\n' => {
                let shifted = |at: usize| (at + columns[0].offset()).min(text.len());
                let bytes = &text[shifted(places.start)..shifted(places.end)];
                memchr::memchr_iter(value, bytes).any(|found| test(places.start + found))
            }
            _ => places.any(test),
        };
    }
}

#[inline(never)]
fn members_at(block: &Block, members: &ByteLookup, at: usize) -> u64 {
    let is_member = |byte: u8| u64::from(members.contains[usize::from(byte)]);
    block[at..at + WORD_BYTES].iter().rev().fold(0, |word, &byte| (word << 1) | is_member(byte))
}
