//! A long list of words: the hashes of their first bytes, as bits of one table.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, Block, WORD_BYTES, ones};
use crate::pattern::Words;

const WIDEST: usize = 16;
/// The bit that tells the cases of ASCII apart. It is set in every byte, so one table serves `-i` too.
const CASE_BITS: u128 = u128::from_le_bytes([0x20; WIDEST]);
const HIGH_BITS: u128 = u128::from_le_bytes([0x80; WIDEST]);

#[derive(Clone, Debug)]
pub struct WordHashes {
    /// Ascending. Each word is entered by the widest that it fills, so a few short words do not weaken the rest.
    masks: Vec<u128>,
    table: Vec<u64>,
    shift: u32,
    word_count: usize,
}

impl WordHashes {
    pub fn new(words: &Words) -> Self {
        let mut lengths: Vec<usize> = words.iter().map(|word| word.chars().count().min(WIDEST)).collect();
        lengths.sort_unstable();
        let mut widths = vec![lengths[0], lengths[lengths.len() / 32], lengths[lengths.len() / 2]];
        widths.dedup_by(|wider, width| *wider == *width || (*width >= 8 && *wider < *width + 4));
        let bits = (128 * lengths.len()).next_power_of_two().min(1 << 22);
        let masks = widths.iter().map(|width| u128::MAX >> (8 * (WIDEST - width))).collect();
        let mut hashes = Self { masks, table: vec![0; bits / 64], shift: 64 - bits.ilog2(), word_count: lengths.len() };
        for word in words.iter() {
            let (mut head, length) = ([0; WIDEST], word.chars().count());
            head.iter_mut().zip(word.bytes()).for_each(|(place, byte)| *place = byte);
            let widest = widths.partition_point(|&width| width <= length) - 1;
            let hash = hashes.hash(u128::from_le_bytes(head), hashes.masks[widest]);
            hashes.table[hash / 64] |= 1 << (hash % 64);
        }
        hashes
    }

    #[inline(always)]
    fn hash(&self, head: u128, mask: u128) -> usize {
        let prefix = (head | CASE_BITS) & mask;
        let mixed =
            (prefix as u64).wrapping_add(((prefix >> 64) as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93).rotate_left(32));
        (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// Which of `among` may start a word. A wide letter has several spellings, so all that holds one passes.
    #[inline(always)]
    pub fn mark_starts_among(&self, block: &Block, among: &Bits, bits: &mut Bits) {
        *bits = Bits::NONE;
        for &mask in &self.masks {
            bits.update(|index, passed| {
                ones(among.0[index]).fold(passed, |passed, bit| {
                    let head = block[index * WORD_BYTES + bit..]
                        .first_chunk()
                        .map_or(HIGH_BITS, |head| u128::from_le_bytes(*head));
                    let hash = self.hash(head, mask);
                    passed | (self.table[hash / 64] >> (hash % 64) & 1 | u64::from(head & mask & HIGH_BITS != 0)) << bit
                })
            });
        }
    }
}

impl fmt::Display for WordHashes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the first bytes of one of {} words, by hash", self.word_count)
    }
}
