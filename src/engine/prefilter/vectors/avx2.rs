//! 32 bytes at a time. A shuffle looks up four bits of each.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES, WORDS};
use super::{Candidates, Column, Kernel, Members, Prefilter};

/// Proof that the CPU has the features that the functions here are compiled for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("popcnt"))
            .then_some(Self(()))
    }

    pub fn sift(self, candidates: &mut Candidates, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        fn sift(kernel: Avx2, candidates: &mut Candidates, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
            candidates.sift(kernel, prefilter, text, starts);
        }
        // SAFETY: `self` is only made by `detect`.
        unsafe { sift(self, candidates, prefilter, text, starts) }
    }
}

impl Kernel for Avx2 {
    #[inline(always)]
    fn is_ascii(self, block: &Block) -> bool {
        // SAFETY: `self` is only made by `detect`.
        unsafe { is_ascii(block) }
    }

    #[inline(always)]
    fn members(self, block: &Block, set: &Members, bits: &mut Bits) {
        // SAFETY: `self` is only made by `detect`.
        unsafe { members(block, set, bits) }
    }

    #[inline(always)]
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits) {
        // SAFETY: `self` is only made by `detect`.
        unsafe { probe(block, columns, bits) }
    }
}

/// Asks for the same place in the next block. The CPU does not do so by itself across the end of a page.
#[inline]
#[target_feature(enable = "sse")]
pub(super) fn prefetch(block: &Block, at: usize) {
    _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(at + BLOCK_BYTES).cast());
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(block: &Block, at: usize) -> __m256i {
    // SAFETY: the slice is 32 bytes long, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(block[at..at + 32].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn table(entries: &[u8; 16]) -> __m128i {
    // SAFETY: the array is 16 bytes long, and the load needs no alignment.
    unsafe { _mm_loadu_si128(entries.as_ptr().cast()) }
}

/// For the high four bits of a byte, the bit that stands for them in [`Members::by_nibble`].
pub(super) const NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[inline]
#[target_feature(enable = "avx2")]
fn look_up(entries: &[u8; 16], nibbles: __m256i) -> __m256i {
    _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table(entries)), _mm256_and_si256(nibbles, _mm256_set1_epi8(15)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn not_zero(bytes: __m256i) -> u64 {
    u64::from(!_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256())).cast_unsigned())
}

#[target_feature(enable = "avx2")]
fn is_ascii(block: &Block) -> bool {
    let mut any = _mm256_setzero_si256();
    for at in (0..=WORDS).map(|index| index * WORD_BYTES) {
        prefetch(block, at);
        any = _mm256_or_si256(any, _mm256_or_si256(load(block, at), load(block, at + 32)));
    }
    _mm256_movemask_epi8(any) == 0
}

#[target_feature(enable = "avx2")]
fn members(block: &Block, Members { by_nibble: [ascii, high], .. }: &Members, bits: &mut Bits) {
    for (index, word) in bits.0.iter_mut().enumerate() {
        prefetch(block, index * WORD_BYTES);
        let half = |at| {
            let bytes = load(block, index * WORD_BYTES + at);
            let row = _mm256_blendv_epi8(look_up(ascii, bytes), look_up(high, bytes), bytes);
            not_zero(_mm256_and_si256(row, look_up(&NIBBLE_BITS, _mm256_srli_epi16::<4>(bytes)))) << at
        };
        *word = half(0) | half(32);
    }
}

#[target_feature(enable = "avx2")]
fn probe<const N: usize>(block: &Block, columns: [&Column; N], bits: &mut Bits) {
    let columns = columns.map(|column| (column.offset(), column.by_nibble));
    for (index, word) in bits.0.iter_mut().enumerate() {
        prefetch(block, index * WORD_BYTES);
        let half = |at| {
            let mut buckets = _mm256_set1_epi8(-1);
            for (offset, [low, high]) in &columns {
                let bytes = load(block, index * WORD_BYTES + at + offset);
                buckets = _mm256_and_si256(
                    buckets,
                    _mm256_and_si256(look_up(low, bytes), look_up(high, _mm256_srli_epi16::<4>(bytes))),
                );
            }
            not_zero(buckets) << at
        };
        *word &= half(0) | half(32);
    }
}
