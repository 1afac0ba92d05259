//! The three ways from bytes to bitmaps, of which the best that the CPU has is chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use std::ops::Range;

use super::bits::{Bits, Block};
use super::byte_set::ByteSet;
use super::{Candidates, Prefilter};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vectors(Choice);

#[derive(Clone, Copy, Debug)]
enum Choice {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Default for Vectors {
    fn default() -> Self {
        Self::available().last().unwrap_or(Self(Choice::Portable))
    }
}

impl Vectors {
    const NAMES: [&str; 3] = ["portable", "avx2", "avx512"];

    /// All that this CPU has, the best last.
    pub fn available() -> impl Iterator<Item = Self> {
        let mut choices = vec![Choice::Portable];
        #[cfg(target_arch = "x86_64")]
        choices.extend(
            avx2::Avx2::detect().map(Choice::Avx2).into_iter().chain(avx512::Avx512::detect().map(Choice::Avx512)),
        );
        choices.into_iter().map(Self)
    }

    /// The best that is no better than `MTGREP_VECTORS` allows.
    pub fn from_environment() -> Result<Self> {
        let Some(name) = std::env::var_os("MTGREP_VECTORS").filter(|name| !name.is_empty()) else {
            return Ok(Self::default());
        };
        let best = Self::NAMES
            .iter()
            .position(|known| name == *known)
            .and_then(|rank| Self::available().take(rank + 1).last());
        best.ok_or_else(|| Error::conflict(format!("MTGREP_VECTORS must be one of {}", Self::NAMES.join(", "))))
    }

    #[inline(never)]
    pub(super) fn sift(self, candidates: &mut Candidates, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        match self.0 {
            Choice::Portable => portable::sift(candidates, prefilter, text, starts),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(kernel) => kernel.sift(candidates, prefilter, text, starts),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(kernel) => kernel.sift(candidates, prefilter, text, starts),
        }
    }
}

pub(super) trait Kernel: Copy {
    fn is_ascii(self, block: &Block) -> bool;

    /// Sets just the bits of the bytes in the set.
    fn members(self, block: &Block, members: &Members, bits: &mut Bits);

    /// Clears bits where no bucket allows the bytes in all the columns. It may leave some of those.
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits);
}

/// A set of bytes, as each kernel looks it up.
#[derive(Clone, Debug)]
pub(super) struct Members {
    pub set: ByteSet,
    contains: [bool; 256],
    /// By the low four bits: a bit for each value of the next three, for ASCII and for the rest.
    #[cfg(target_arch = "x86_64")]
    by_nibble: [[u8; 16]; 2],
}

impl Members {
    pub fn new(set: ByteSet) -> Self {
        Self {
            set,
            contains: std::array::from_fn(|byte| set.contains(byte as u8)),
            #[cfg(target_arch = "x86_64")]
            by_nibble: set.bytes().fold([[0; 16]; 2], |mut rows, byte| {
                rows[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
                rows
            }),
        }
    }
}

/// The buckets that allow each byte at one offset, as each kernel looks them up.
#[derive(Clone, Debug)]
pub(super) struct Column {
    offset: u8,
    by_byte: [u8; 256],
    /// The one byte that any bucket allows, if there is just one.
    only_byte: Option<u8>,
    #[cfg(target_arch = "x86_64")]
    by_seven_bits: [u8; 128],
    /// By the low four bits, and by the high four.
    #[cfg(target_arch = "x86_64")]
    by_nibble: [[u8; 16]; 2],
}

impl Column {
    pub fn new(offset: usize, buckets: impl Iterator<Item = ByteSet>) -> Self {
        let mut by_byte = [0; 256];
        buckets
            .enumerate()
            .for_each(|(bucket, set)| set.bytes().for_each(|byte| by_byte[usize::from(byte)] |= 1 << bucket));
        let mut allowed = (0..=u8::MAX).filter(|&byte| by_byte[usize::from(byte)] != 0);
        Self {
            offset: offset as u8,
            only_byte: allowed.next().filter(|_| allowed.next().is_none()),
            #[cfg(target_arch = "x86_64")]
            by_seven_bits: std::array::from_fn(|low| by_byte[low] | by_byte[low + 128]),
            #[cfg(target_arch = "x86_64")]
            by_nibble: [(1, 16), (16, 1)].map(|(own, other)| {
                std::array::from_fn(|nibble| {
                    (0..16).fold(0, |buckets, rest| buckets | by_byte[nibble * own + rest * other])
                })
            }),
            by_byte,
        }
    }

    /// Small enough that a vector read from any position of a block lies within its margin.
    #[inline(always)]
    fn offset(&self) -> usize {
        usize::from(self.offset % 64)
    }
}
