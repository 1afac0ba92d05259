//! 64 bytes at a time. A permutation looks up seven bits of each, and a test gives the bitmap's word outright.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::super::bits::{Bits, Block, WORD_BYTES, WORDS};
use super::avx2::{Avx2, NIBBLE_BITS, prefetch, table};
use super::{Candidates, Column, Kernel, Members, Prefilter};

/// Proof that the CPU has the features that the functions here are compiled for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("avx512vpopcntdq")
            && is_x86_feature_detected!("avx512dq");
        Avx2::detect().filter(|_| has_all).map(|_| Self(()))
    }

    pub fn sift(self, candidates: &mut Candidates, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vpopcntdq,avx512dq,bmi2,popcnt")]
        fn sift(kernel: Avx512, candidates: &mut Candidates, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
            candidates.sift(kernel, prefilter, text, starts);
        }
        // SAFETY: `self` is only made by `detect`.
        unsafe { sift(self, candidates, prefilter, text, starts) }
    }
}

impl Kernel for Avx512 {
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

#[inline]
#[target_feature(enable = "avx512vbmi")]
fn load(bytes: &[u8], at: usize) -> __m512i {
    // SAFETY: the slice is 64 bytes long, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes[at..at + 64].as_ptr().cast()) }
}

#[target_feature(enable = "avx512vbmi")]
fn is_ascii(block: &Block) -> bool {
    let mut any = _mm512_setzero_si512();
    for at in (0..=WORDS).map(|index| index * WORD_BYTES) {
        prefetch(block, at);
        any = _mm512_or_si512(any, load(block, at));
    }
    _mm512_movepi8_mask(any) == 0
}

#[target_feature(enable = "avx512vbmi")]
fn members(block: &Block, Members { by_nibble, .. }: &Members, bits: &mut Bits) {
    let [ascii, high, nibble_bits] =
        [&by_nibble[0], &by_nibble[1], &NIBBLE_BITS].map(|entries| _mm512_broadcast_i32x4(table(entries)));
    for (index, word) in bits.0.iter_mut().enumerate() {
        prefetch(block, index * WORD_BYTES);
        let bytes = load(block, index * WORD_BYTES);
        // A shuffle gives zero for a byte with its top bit set, so each table answers for its own half.
        let flipped = _mm512_xor_si512(bytes, _mm512_set1_epi8(i8::MIN));
        let row = _mm512_or_si512(_mm512_shuffle_epi8(ascii, bytes), _mm512_shuffle_epi8(high, flipped));
        *word = _mm512_test_epi8_mask(row, _mm512_permutexvar_epi8(_mm512_srli_epi16::<4>(bytes), nibble_bits));
    }
}

#[target_feature(enable = "avx512vbmi")]
fn probe<const N: usize>(block: &Block, columns: [&Column; N], bits: &mut Bits) {
    let columns =
        columns.map(|column| (column.offset(), load(&column.by_seven_bits, 0), load(&column.by_seven_bits, 64)));
    for (index, word) in bits.0.iter_mut().enumerate() {
        prefetch(block, index * WORD_BYTES);
        let mut buckets = _mm512_set1_epi8(-1);
        for &(offset, low, high) in &columns {
            buckets = _mm512_and_si512(
                buckets,
                _mm512_permutex2var_epi8(low, load(block, index * WORD_BYTES + offset), high),
            );
        }
        *word &= _mm512_test_epi8_mask(buckets, buckets);
    }
}
