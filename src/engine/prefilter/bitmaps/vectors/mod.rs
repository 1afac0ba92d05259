//! The ways from bytes to bitmaps, of which the best that the CPU has is chosen at run time.

mod portable;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod simd;

use std::ops::Range;

use super::bits::{Bits, Block, WORD_BYTES};
use crate::engine::prefilter::bytes::ByteSet;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vectors(Choice);

#[derive(Clone, Copy, Debug)]
enum Choice {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Narrow(fearless_simd::Sse4_2),
    #[cfg(target_arch = "aarch64")]
    Narrow(fearless_simd::Neon),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
}

impl Default for Vectors {
    fn default() -> Self {
        Self::available().last().unwrap_or(Self(Choice::Portable))
    }
}

impl Vectors {
    const NAMES: [&str; 3] = ["portable", "128", "avx2"];

    /// All that this CPU has, the best last.
    pub fn available() -> impl Iterator<Item = Self> {
        let choices = std::iter::once(Choice::Portable);
        #[cfg(target_arch = "x86_64")]
        let choices = {
            let level = fearless_simd::Level::new();
            choices.chain(level.as_sse4_2().map(Choice::Narrow)).chain(level.as_avx2().map(Choice::Avx2))
        };
        #[cfg(target_arch = "aarch64")]
        let choices = choices.chain(fearless_simd::Level::new().as_neon().map(Choice::Narrow));
        choices.map(Self)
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
        best.ok_or_else(|| Error::invalid(format!("MTGREP_VECTORS must be one of {}", Self::NAMES.join(", "))))
    }

    #[inline(never)]
    pub(in crate::engine::prefilter) fn run<J: KernelJob>(
        self,
        job: &J,
        state: &mut J::State,
        text: &[u8],
        starts: Range<usize>,
    ) {
        match self.0 {
            Choice::Portable => portable::run(job, state, text, starts),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Choice::Narrow(level) => simd::run(level, job, state, text, starts),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(level) => simd::run(level, job, state, text, starts),
        }
    }
}

/// Work on a text that is compiled once for each kernel, with that kernel's instructions.
pub trait KernelJob {
    /// It is an argument of its own, so that the compiler knows that writing to it changes neither job nor text.
    type State;

    /// Must be `#[inline(always)]`, like all that it calls, or it is compiled for the plainest CPU.
    fn run(&self, kernel: impl Kernel, state: &mut Self::State, text: &[u8], starts: Range<usize>);
}

/// The steps that read bytes, in one CPU's instructions.
pub trait Kernel: Copy {
    fn is_ascii(self, block: &Block) -> bool;

    /// Sets just the bits of the bytes in the set.
    fn members(self, block: &Block, members: &ByteLookup, bits: &mut Bits);

    /// The same for 64 bytes from any position of a block of ASCII.
    fn ascii_members_at(self, block: &Block, members: &ByteLookup, at: usize) -> u64;

    /// Clears bits where no bucket allows the bytes in all the columns, or some of those.
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits, nonzero_words: u64);
}

/// A set that one comparison checks, such as a byte or the two cases of a letter: `byte | ignored == value`.
#[derive(Clone, Copy, Debug)]
struct Masked {
    ignored: u8,
    value: u8,
}

impl Masked {
    fn of(set: ByteSet) -> Option<Self> {
        let first = set.bytes().next().filter(|_| set.count().is_power_of_two())?;
        let ignored = set.bytes().fold(0, |differing, byte| differing | (byte ^ first));
        (set.count() == 1 << ignored.count_ones()).then_some(Self { ignored, value: first | ignored })
    }
}

/// A set of bytes, as each kernel looks it up.
#[derive(Clone, Debug)]
pub struct ByteLookup {
    pub set: ByteSet,
    contains: [bool; 256],
    masked: Option<Masked>,
    /// By the low four bits: a bit for each value of the next three, for ASCII and for the rest.
    by_nibble: [[u8; 16]; 2],
}

impl ByteLookup {
    pub fn new(set: ByteSet) -> Self {
        Self {
            set,
            masked: Masked::of(set),
            contains: std::array::from_fn(|byte| set.contains(byte as u8)),
            by_nibble: set.bytes().fold([[0; 16]; 2], |mut rows, byte| {
                rows[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
                rows
            }),
        }
    }
}

/// The buckets that allow each byte at one offset, as each kernel looks them up.
#[derive(Clone, Debug)]
pub struct Column {
    offset: u8,
    by_byte: [u8; 256],
    /// Only if there is one bucket.
    masked: Option<Masked>,
    /// By the low four bits, and by the high four.
    by_nibble: [[u8; 16]; 2],
    /// Whether the low four bits are enough to look at, because a later pass will look at the rest.
    is_coarse: bool,
}

impl Column {
    pub fn new(offset: usize, buckets: impl ExactSizeIterator<Item = ByteSet> + Clone) -> Self {
        debug_assert!(offset < WORD_BYTES && buckets.len() <= u8::BITS as usize);
        let masked = buckets.clone().next().filter(|_| buckets.len() == 1).and_then(Masked::of);
        let mut by_byte = [0; 256];
        buckets
            .enumerate()
            .for_each(|(bucket, set)| set.bytes().for_each(|byte| by_byte[usize::from(byte)] |= 1 << bucket));
        Self {
            offset: offset as u8,
            masked,
            by_nibble: [(1, 16), (16, 1)].map(|(own, other)| {
                std::array::from_fn(|nibble| {
                    (0..16).fold(0, |buckets, rest| buckets | by_byte[nibble * own + rest * other])
                })
            }),
            by_byte,
            is_coarse: false,
        }
    }

    /// Whether one comparison checks it.
    pub fn is_masked(&self) -> bool {
        self.masked.is_some()
    }

    pub fn coarse(&self) -> Self {
        Self { is_coarse: true, ..self.clone() }
    }

    /// Small enough that a vector read from any position of a block lies within its margin.
    #[inline(always)]
    fn offset(&self) -> usize {
        usize::from(self.offset % 64)
    }
}
