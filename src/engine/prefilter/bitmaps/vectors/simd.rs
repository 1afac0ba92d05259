//! The one kernel for all vector instructions. It works on 64 bytes, which are one register of AVX-512, two of AVX2
//! and four of SSE or NEON. A comparison checks for a byte or its cases; a shuffle looks up four bits in a table.
//!
//! For the set `[0-9a]`, the table says that the low four bits 1 go with the high four bits 3 (`1`) and 6 (`a`), by
//! having bits 3 and 6 set. A second shuffle turns the high four bits of each byte into such a bit, and the byte is a
//! member if the two results share one.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{mask8x64, u8x16, u8x64};

use super::super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES, WORDS, ones};
use super::prefetch::Prefetch;
use super::{ByteLookup, Column, Kernel, KernelJob, Masked};

/// For the high four bits of a byte, the bit that stands for them in [`ByteLookup::ascii_by_nibble`].
const NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
/// The same, with no bit for the bytes past ASCII.
const ASCII_NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];

#[derive(Clone, Copy)]
struct Vectorized<S>(S);

pub(super) fn run<J: KernelJob>(simd: impl Simd, job: &J, state: &mut J::State, text: &[u8], starts: Range<usize>) {
    simd.vectorize(
        #[inline(always)]
        move || job.run(Vectorized(simd), state, text, starts),
    );
}

impl<S: Simd> Kernel for Vectorized<S> {
    #[inline(always)]
    fn is_ascii(self, block: &Block) -> bool {
        // The margin goes first: in a text of another script, it saves reading the block.
        let mut any = self.load(block, BLOCK_BYTES);
        if self.high_bytes(any) != 0 {
            return false;
        }
        let prefetch = Prefetch::ahead_of(block);
        for index in 0..WORDS {
            prefetch.line(index);
            any |= self.load(block, index * WORD_BYTES);
        }
        self.high_bytes(any) == 0
    }

    #[inline(always)]
    fn members(self, block: &Block, set: &ByteLookup, bits: &mut Bits) {
        self.0.vectorize(
            #[inline(always)]
            move || match set.masked {
                Some(masked) => {
                    self.fill(block, bits, Equal::<S, 1, true>([AtOffset { offset: 0, vectors: self.splat(masked) }]))
                }
                None if set.high_by_nibble == [0; 16] => {
                    self.fill(block, bits, InAscii { by_nibble: self.table(&set.ascii_by_nibble) })
                }
                None => {
                    let ascii_by_nibble = self.table(&set.ascii_by_nibble);
                    let high_by_nibble = self.table(&set.high_by_nibble);
                    self.fill(block, bits, InSet { ascii_by_nibble, high_by_nibble })
                }
            },
        );
    }

    #[inline(always)]
    fn ascii_members_at(self, block: &Block, set: &ByteLookup, at: usize) -> u64 {
        // A branch on the kind of set here makes the compiler take the vector apart, byte by byte.
        InAscii { by_nibble: self.table(&set.ascii_by_nibble) }.passes(self, block, at)
    }

    #[inline(always)]
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits, nonzero_words: u64) {
        self.0.vectorize(
            #[inline(always)]
            move || {
                let is_masked = columns.iter().all(|column| column.masked.is_some());
                let tests = self.tests(columns, is_masked);
                if is_masked {
                    self.narrow(block, bits, nonzero_words, Equal::<S, N, true>(tests))
                } else if columns[0].is_coarse {
                    self.narrow(block, bits, nonzero_words, InBucket::<S, N, false>(tests))
                } else {
                    self.narrow(block, bits, nonzero_words, InBucket::<S, N, true>(tests))
                }
            },
        )
    }

    #[inline(always)]
    fn find<const N: usize>(
        self,
        text: &[u8],
        places: Range<usize>,
        columns: [&Column; N],
        ends_search: impl FnMut(usize) -> bool,
    ) {
        let is_masked = columns.iter().all(|column| column.masked.is_some());
        let tests = self.tests(columns, is_masked);
        if columns.iter().all(|column| matches!(column.masked, Some(Masked { ignored: 0, .. }))) {
            self.find_by(text, places, Equal::<S, N, false>(tests), ends_search)
        } else if is_masked {
            self.find_by(text, places, Equal::<S, N, true>(tests), ends_search)
        } else {
            self.find_by(text, places, InBucket::<S, N, true>(tests), ends_search)
        }
    }
}

/// The positions that one turn of [`Vectorized::find_by`] tests, and the bytes that it reads for them.
const STRIDE: usize = 2 * WORD_BYTES;
type Strip = [u8; STRIDE + WORD_BYTES];

impl<S: Simd> Vectorized<S> {
    #[inline(always)]
    fn tests<const N: usize>(self, columns: [&Column; N], is_masked: bool) -> [AtOffset<S>; N] {
        // A plain loop, since a closure of `map` might not be inlined, and would then lack the CPU's features.
        let mut tests = [AtOffset { offset: 0, vectors: [u8x64::splat(self.0, 0); 2] }; N];
        for (test, column) in tests.iter_mut().zip(columns) {
            let vectors = match column.masked {
                Some(masked) if is_masked => self.splat(masked),
                _ => [self.table(&column.by_low_nibble), self.table(&column.by_high_nibble)],
            };
            *test = AtOffset { offset: column.offset(), vectors };
        }
        tests
    }

    #[inline(always)]
    fn find_by(
        self,
        text: &[u8],
        places: Range<usize>,
        test: impl Lanes<S>,
        mut ends_search: impl FnMut(usize) -> bool,
    ) {
        let mut at = places.start;
        let whole_strips = &text[..text.len().min(places.end + size_of::<Strip>() - 1)];
        while at < places.end {
            let mut passed = 0;
            // This loop is where a search for a rare word spends its time.
            while let Some(strip) = whole_strips.get(at..).and_then(<[u8]>::first_chunk) {
                Prefetch::two_lines_ahead_of(strip);
                passed = self.test_strip(strip, &test);
                if passed != 0 {
                    break;
                }
                at += STRIDE;
            }
            if passed == 0 && at < places.end {
                let mut padded: Strip = [b'\n'; _];
                padded[..text.len() - at].copy_from_slice(&text[at..]);
                passed = self.test_strip(&padded, &test);
            }
            while passed != 0 {
                let place = at + passed.trailing_zeros() as usize;
                if place >= places.end || ends_search(place) {
                    return;
                }
                passed &= passed - 1;
            }
            at += STRIDE;
        }
    }

    /// A bit for each of the first [`STRIDE`] positions that passes.
    #[inline(always)]
    fn test_strip(self, strip: &Strip, test: &impl Lanes<S>) -> u128 {
        let first = test.lanes(self, strip, 0);
        let second = test.lanes(self, strip, WORD_BYTES);
        if !(first | second).any_true() {
            return 0;
        }
        u128::from(first.to_bitmask()) | (u128::from(second.to_bitmask()) << WORD_BYTES)
    }

    #[inline(always)]
    fn load<const LENGTH: usize>(self, block: &[u8; LENGTH], at: usize) -> u8x64<S> {
        u8x64::from_slice(self.0, &block[at..at + WORD_BYTES])
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> u8x64<S> {
        u8x64::block_splat(u8x16::from_slice(self.0, entries))
    }

    #[inline(always)]
    fn splat(self, Masked { ignored, value }: Masked) -> [u8x64<S>; 2] {
        [u8x64::splat(self.0, ignored), u8x64::splat(self.0, value)]
    }

    #[inline(always)]
    fn nonzero_bytes(self, bytes: u8x64<S>) -> u64 {
        !bytes.simd_eq(u8x64::splat(self.0, 0)).to_bitmask()
    }

    #[inline(always)]
    fn high_bytes(self, bytes: u8x64<S>) -> u64 {
        self.nonzero_bytes(bytes & 0x80)
    }

    #[inline(always)]
    fn fill(self, block: &Block, bits: &mut Bits, test: impl Test<S>) {
        let prefetch = Prefetch::ahead_of(block);
        for index in 0..WORDS {
            prefetch.line(index);
            bits.0[index] = test.passes(self, block, index * WORD_BYTES);
        }
    }

    #[inline(always)]
    fn narrow(self, block: &Block, bits: &mut Bits, nonzero_words: u64, test: impl Test<S>) {
        if nonzero_words == u64::MAX {
            let prefetch = Prefetch::ahead_of(block);
            for index in 0..WORDS {
                prefetch.line(index);
                bits.0[index] &= test.passes(self, block, index * WORD_BYTES);
            }
        } else {
            for index in ones(nonzero_words) {
                bits.0[index] &= test.passes(self, block, index * WORD_BYTES);
            }
        }
    }
}

/// A question about each of the 64 positions from `at`.
trait Test<S: Simd> {
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64;
}

/// A test whose answers can be combined while they are still vectors.
trait Lanes<S: Simd> {
    fn lanes<const LENGTH: usize>(&self, kernel: Vectorized<S>, block: &[u8; LENGTH], at: usize) -> mask8x64<S>;
}

/// What a test compares the bytes at one offset with.
#[derive(Clone, Copy)]
struct AtOffset<S: Simd> {
    /// It is used modulo [`WORD_BYTES`], which changes nothing but spares a bounds check.
    offset: usize,
    vectors: [u8x64<S>; 2],
}

/// Whether each offset has a byte of a [`Masked`] set. The vectors are its two fields. Without `IGNORES`, each set is
/// one byte, and only the second is used.
struct Equal<S: Simd, const N: usize, const IGNORES: bool>([AtOffset<S>; N]);

impl<S: Simd, const N: usize, const IGNORES: bool> Lanes<S> for Equal<S, N, IGNORES> {
    #[inline(always)]
    fn lanes<const LENGTH: usize>(&self, kernel: Vectorized<S>, block: &[u8; LENGTH], at: usize) -> mask8x64<S> {
        let mut equal = mask8x64::splat(kernel.0, true);
        for &AtOffset { offset, vectors: [ignored, value] } in &self.0 {
            let bytes = kernel.load(block, at + offset % WORD_BYTES);
            equal &= if IGNORES { bytes | ignored } else { bytes }.simd_eq(value);
        }
        equal
    }
}

impl<S: Simd, const N: usize, const IGNORES: bool> Test<S> for Equal<S, N, IGNORES> {
    #[inline(always)]
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64 {
        self.lanes(kernel, block, at).to_bitmask()
    }
}

/// Whether one bucket allows the bytes at all offsets. The vectors are a [`Column`]'s tables for the low and the high
/// four bits. Without `HIGH` only the first is used.
struct InBucket<S: Simd, const N: usize, const HIGH: bool>([AtOffset<S>; N]);

impl<S: Simd, const N: usize, const HIGH: bool> Test<S> for InBucket<S, N, HIGH> {
    #[inline(always)]
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64 {
        self.lanes(kernel, block, at).to_bitmask()
    }
}

impl<S: Simd, const N: usize, const HIGH: bool> Lanes<S> for InBucket<S, N, HIGH> {
    #[inline(always)]
    fn lanes<const LENGTH: usize>(&self, kernel: Vectorized<S>, block: &[u8; LENGTH], at: usize) -> mask8x64<S> {
        let mut buckets = u8x64::splat(kernel.0, u8::MAX);
        for &AtOffset { offset, vectors: [low, high] } in &self.0 {
            let bytes = kernel.load(block, at + offset % WORD_BYTES);
            buckets &= low.swizzle_dyn_within_blocks(bytes & 0x0F);
            if HIGH {
                buckets &= high.swizzle_dyn_within_blocks(bytes >> 4);
            }
        }
        !buckets.simd_eq(u8x64::splat(kernel.0, 0))
    }
}

/// Whether the byte is in a set that has only ASCII.
struct InAscii<S: Simd> {
    by_nibble: u8x64<S>,
}

impl<S: Simd> Test<S> for InAscii<S> {
    #[inline(always)]
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64 {
        let bytes = kernel.load(block, at);
        let bit = kernel.table(&ASCII_NIBBLE_BITS).swizzle_dyn_within_blocks(bytes >> 4);
        kernel.nonzero_bytes(self.by_nibble.swizzle_dyn_within_blocks(bytes & 0x0F) & bit)
    }
}

/// Whether the byte is in any set.
struct InSet<S: Simd> {
    ascii_by_nibble: u8x64<S>,
    high_by_nibble: u8x64<S>,
}

impl<S: Simd> Test<S> for InSet<S> {
    #[inline(always)]
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64 {
        let bytes = kernel.load(block, at);
        let ascii = self.ascii_by_nibble.swizzle_dyn_within_blocks(bytes & 0x0F);
        let high = self.high_by_nibble.swizzle_dyn_within_blocks(bytes & 0x0F);
        let row = bytes.simd_ge(u8x64::splat(kernel.0, 0x80)).select(high, ascii);
        kernel.nonzero_bytes(row & kernel.table(&NIBBLE_BITS).swizzle_dyn_within_blocks(bytes >> 4))
    }
}
