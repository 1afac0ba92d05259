//! The one kernel for all vector instructions. It works on 64 bytes, which are two registers of AVX2 and four of
//! SSE or NEON. A comparison checks for a byte or its cases; a shuffle looks up four bits in a table.
//!
//! For the set `[0-9a]`, the table says that the low four bits 1 go with the high four bits 3 (`1`) and 6 (`a`), by
//! having bits 3 and 6 set. A second shuffle turns the high four bits of each byte into such a bit, and the byte is a
//! member if the two results share one.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x64};

use super::super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES, WORDS, ones};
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
        for at in (0..WORDS).map(|index| index * WORD_BYTES) {
            prefetch(block, at);
            any |= self.load(block, at);
        }
        self.high_bytes(any) == 0
    }

    #[inline(always)]
    fn members(self, block: &Block, set: &ByteLookup, bits: &mut Bits) {
        self.0.vectorize(
            #[inline(always)]
            move || match set.masked {
                Some(masked) => self.fill(block, bits, Equal([AtOffset { offset: 0, vectors: self.splat(masked) }])),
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
                // A plain loop, since a closure of `map` might not be inlined, and would then lack the CPU's features.
                let mut tests = [AtOffset { offset: 0, vectors: [u8x64::splat(self.0, 0); 2] }; N];
                for (test, column) in tests.iter_mut().zip(columns) {
                    let vectors = match column.masked {
                        Some(masked) if is_masked => self.splat(masked),
                        _ => [self.table(&column.by_low_nibble), self.table(&column.by_high_nibble)],
                    };
                    *test = AtOffset { offset: column.offset(), vectors };
                }
                if is_masked {
                    self.narrow(block, bits, nonzero_words, Equal(tests))
                } else if columns[0].is_coarse {
                    self.narrow(block, bits, nonzero_words, InBucket::<S, N, false>(tests))
                } else {
                    self.narrow(block, bits, nonzero_words, InBucket::<S, N, true>(tests))
                }
            },
        )
    }
}

impl<S: Simd> Vectorized<S> {
    #[inline(always)]
    fn load(self, block: &Block, at: usize) -> u8x64<S> {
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
        for index in 0..WORDS {
            prefetch(block, index * WORD_BYTES);
            bits.0[index] = test.passes(self, block, index * WORD_BYTES);
        }
    }

    #[inline(always)]
    fn narrow(self, block: &Block, bits: &mut Bits, nonzero_words: u64, test: impl Test<S>) {
        if nonzero_words == u64::MAX {
            for index in 0..WORDS {
                prefetch(block, index * WORD_BYTES);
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

/// What a test compares the bytes at one offset with.
#[derive(Clone, Copy)]
struct AtOffset<S: Simd> {
    /// It is used modulo [`WORD_BYTES`], which changes nothing but spares a bounds check.
    offset: usize,
    vectors: [u8x64<S>; 2],
}

/// Whether each offset has a byte of a [`Masked`] set. The vectors are its two fields.
struct Equal<S: Simd, const N: usize>([AtOffset<S>; N]);

impl<S: Simd, const N: usize> Test<S> for Equal<S, N> {
    #[inline(always)]
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64 {
        let mut differs = u8x64::splat(kernel.0, 0);
        for &AtOffset { offset, vectors: [ignored, value] } in &self.0 {
            differs |= (kernel.load(block, at + offset % WORD_BYTES) | ignored) ^ value;
        }
        !kernel.nonzero_bytes(differs)
    }
}

/// Whether one bucket allows the bytes at all offsets. The vectors are a [`Column`]'s tables for the low and the high
/// four bits. Without `HIGH` only the first is used.
struct InBucket<S: Simd, const N: usize, const HIGH: bool>([AtOffset<S>; N]);

impl<S: Simd, const N: usize, const HIGH: bool> Test<S> for InBucket<S, N, HIGH> {
    #[inline(always)]
    fn passes(&self, kernel: Vectorized<S>, block: &Block, at: usize) -> u64 {
        let mut buckets = u8x64::splat(kernel.0, u8::MAX);
        for &AtOffset { offset, vectors: [low, high] } in &self.0 {
            let bytes = kernel.load(block, at + offset % WORD_BYTES);
            buckets &= low.swizzle_dyn_within_blocks(bytes & 0x0F);
            if HIGH {
                buckets &= high.swizzle_dyn_within_blocks(bytes >> 4);
            }
        }
        kernel.nonzero_bytes(buckets)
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

/// Asks for the same place in the next block. The CPU does not do so by itself across the end of a page.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
#[inline(always)]
fn prefetch(block: &Block, at: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 has SSE, and a prefetch of any address is harmless.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(at + BLOCK_BYTES).cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_: &Block, _: usize) {}
