//! 32 bytes at a time. A comparison checks for a byte or its cases; a shuffle looks up four bits in a table.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES, WORDS, ones};
use super::{ByteLookup, Column, Kernel, KernelJob, Masked};

/// Proof that the CPU has the features that the functions here are compiled for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("popcnt"))
            .then_some(Self(()))
    }

    pub fn run<J: KernelJob>(self, job: &J, state: &mut J::State, text: &[u8], starts: Range<usize>) {
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        fn run<J: KernelJob>(kernel: Avx2, job: &J, state: &mut J::State, text: &[u8], starts: Range<usize>) {
            job.run(kernel, state, text, starts);
        }
        // SAFETY: `self` is only made by `detect`.
        unsafe { run(self, job, state, text, starts) }
    }
}

impl Kernel for Avx2 {
    #[inline(always)]
    fn is_ascii(self, block: &Block) -> bool {
        // SAFETY: `self` is only made by `detect`.
        unsafe { is_ascii(block) }
    }

    #[inline(always)]
    fn members(self, block: &Block, set: &ByteLookup, bits: &mut Bits) {
        // SAFETY: `self` is only made by `detect`.
        unsafe { members(block, set, bits) }
    }

    #[inline(always)]
    fn members_at(self, block: &Block, set: &ByteLookup, at: usize) -> u64 {
        // SAFETY: `self` is only made by `detect`.
        unsafe { members_at(block, set, at) }
    }

    #[inline(always)]
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits, nonzero_words: u64) -> bool {
        // SAFETY: `self` is only made by `detect`.
        unsafe { probe(block, columns, bits, nonzero_words) }
    }
}

/// Asks for the same place in the next block. The CPU does not do so by itself across the end of a page.
#[inline]
#[target_feature(enable = "sse")]
fn prefetch(block: &Block, at: usize) {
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
fn table(entries: &[u8; 16]) -> __m256i {
    // SAFETY: the array is 16 bytes long, and the load needs no alignment.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(entries.as_ptr().cast()) })
}

/// For the high four bits of a byte, the bit that stands for them in [`ByteLookup::by_nibble`].
const NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[inline]
#[target_feature(enable = "avx2")]
fn look_up(table: __m256i, nibbles: __m256i) -> __m256i {
    _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(Masked { ignored, value }: Masked) -> [__m256i; 2] {
    [_mm256_set1_epi8(ignored.cast_signed()), _mm256_set1_epi8(value.cast_signed())]
}

#[inline]
#[target_feature(enable = "avx2")]
fn equal([ignored, value]: [__m256i; 2], bytes: __m256i) -> __m256i {
    _mm256_cmpeq_epi8(_mm256_or_si256(bytes, ignored), value)
}

/// Whether `row` has the bit for the high four bits of each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn has_nibble_bit(row: __m256i, bytes: __m256i) -> __m256i {
    let bit = look_up(table(&NIBBLE_BITS), _mm256_srli_epi16::<4>(bytes));
    _mm256_cmpeq_epi8(_mm256_and_si256(row, bit), bit)
}

/// The top bits of what `test` makes of the 32 bytes from `at`, and of the next 32.
#[inline]
#[target_feature(enable = "avx2")]
fn word_at(at: usize, test: &impl Fn(usize) -> __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(test(at)).cast_unsigned())
        | u64::from(_mm256_movemask_epi8(test(at + 32)).cast_unsigned()) << 32
}

#[inline]
#[target_feature(enable = "avx2")]
fn fill(block: &Block, bits: &mut Bits, test: impl Fn(usize) -> __m256i) {
    for index in 0..WORDS {
        prefetch(block, index * WORD_BYTES);
        bits.0[index] = word_at(index * WORD_BYTES, &test);
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn narrow(block: &Block, bits: &mut Bits, nonzero_words: u64, test: impl Fn(usize) -> __m256i) -> bool {
    if nonzero_words == u64::MAX {
        for index in 0..WORDS {
            prefetch(block, index * WORD_BYTES);
            bits.0[index] &= word_at(index * WORD_BYTES, &test);
        }
        return true;
    }
    let mut cleared = 0;
    for index in ones(nonzero_words) {
        let failed = bits.0[index] & !word_at(index * WORD_BYTES, &test);
        (bits.0[index], cleared) = (bits.0[index] ^ failed, cleared | failed);
    }
    cleared != 0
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

#[inline]
#[target_feature(enable = "avx2")]
fn is_member([ascii, high]: [__m256i; 2], bytes: __m256i) -> __m256i {
    has_nibble_bit(_mm256_blendv_epi8(look_up(ascii, bytes), look_up(high, bytes), bytes), bytes)
}

#[target_feature(enable = "avx2")]
fn members(block: &Block, set: &ByteLookup, bits: &mut Bits) {
    let tables = [table(&set.by_nibble[0]), table(&set.by_nibble[1])];
    if let Some(masked) = set.masked {
        let masked = splat(masked);
        fill(block, bits, |at| equal(masked, load(block, at)));
    } else if set.by_nibble[1] == [0; 16] {
        // A shuffle gives zero for a byte past ASCII, as this set needs.
        fill(block, bits, |at| has_nibble_bit(_mm256_shuffle_epi8(tables[0], load(block, at)), load(block, at)));
    } else {
        fill(block, bits, |at| is_member(tables, load(block, at)));
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn members_at(block: &Block, set: &ByteLookup, at: usize) -> u64 {
    match set.masked {
        Some(masked) => word_at(at, &|at| equal(splat(masked), load(block, at))),
        None => word_at(at, &|at| is_member([table(&set.by_nibble[0]), table(&set.by_nibble[1])], load(block, at))),
    }
}

#[target_feature(enable = "avx2,bmi2")]
fn probe<const N: usize>(block: &Block, columns: [&Column; N], bits: &mut Bits, nonzero_words: u64) -> bool {
    let (zero, all) = (_mm256_setzero_si256(), _mm256_set1_epi8(-1));
    let (mut checks, is_masked) = ([(0, [zero; 2]); N], columns.iter().all(|column| column.masked.is_some()));
    for (test, column) in checks.iter_mut().zip(columns) {
        *test = match column.masked {
            Some(masked) if is_masked => (column.offset(), splat(masked)),
            _ => (column.offset(), [table(&column.by_nibble[0]), table(&column.by_nibble[1])]),
        };
    }
    if is_masked {
        return narrow(block, bits, nonzero_words, |at| {
            let mut passes = all;
            for (offset, masked) in &checks {
                passes = _mm256_and_si256(passes, equal(*masked, load(block, at + offset % WORD_BYTES)));
            }
            passes
        });
    }
    narrow(block, bits, nonzero_words, |at| {
        let mut buckets = all;
        for (offset, [low, high]) in &checks {
            let bytes = load(block, at + offset % WORD_BYTES);
            buckets = _mm256_and_si256(
                buckets,
                _mm256_and_si256(look_up(*low, bytes), look_up(*high, _mm256_srli_epi16::<4>(bytes))),
            );
        }
        _mm256_xor_si256(_mm256_cmpeq_epi8(buckets, zero), all)
    })
}
