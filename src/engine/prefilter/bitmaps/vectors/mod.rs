//! The ways from bytes to bitmaps, of which the best that the CPU has is chosen at run time.

mod portable;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod prefetch;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod simd;

use std::ops::Range;

use super::bits::{Bits, Block, WORD_BYTES};
use crate::engine::prefilter::bytes::ByteSet;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vectors(InstructionSet);

#[derive(Clone, Copy, Debug)]
enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Bits128(fearless_simd::Sse4_2),
    #[cfg(target_arch = "aarch64")]
    Bits128(fearless_simd::Neon),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
}

impl Default for Vectors {
    fn default() -> Self {
        Self::available().take(Self::USED_UNASKED).last().unwrap_or(Self(InstructionSet::Portable))
    }
}

impl Vectors {
    /// The values of `MTGREP_VECTORS`, in the order of [`Self::available`].
    const NAMES: [&str; 4] = ["portable", "128", "avx2", "avx512"];
    /// AVX-512 slows some processors down, and has not been timed here on any. So it is used only if it is asked for.
    const USED_UNASKED: usize = 3;

    /// All that this CPU has, the widest last.
    pub fn available() -> impl Iterator<Item = Self> {
        let choices = std::iter::once(InstructionSet::Portable);
        #[cfg(target_arch = "x86_64")]
        let choices = {
            let level = fearless_simd::Level::new();
            choices
                .chain(level.as_sse4_2().map(InstructionSet::Bits128))
                .chain(level.as_avx2().map(InstructionSet::Avx2))
                .chain(level.as_avx512().map(InstructionSet::Avx512))
        };
        #[cfg(target_arch = "aarch64")]
        let choices = choices.chain(fearless_simd::Level::new().as_neon().map(InstructionSet::Bits128));
        choices.map(Self)
    }

    /// The best that is no better than `MTGREP_VECTORS` allows.
    pub fn from_environment() -> Result<Self> {
        let Some(name) = std::env::var_os("MTGREP_VECTORS").filter(|name| !name.is_empty()) else {
            return Ok(Self::default());
        };
        let rank = Self::NAMES.iter().position(|known| name == *known);
        let best = rank.and_then(|rank| Self::available().take(rank + 1).last());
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
            InstructionSet::Portable => portable::run(job, state, text, starts),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            InstructionSet::Bits128(level) => simd::run(level, job, state, text, starts),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(level) => simd::run(level, job, state, text, starts),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(level) => simd::run(level, job, state, text, starts),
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

    /// Clears the bits of positions where no bucket allows the bytes in all the columns. It may leave some of those,
    /// and looks only at `nonzero_words`.
    fn probe<const N: usize>(self, block: &Block, columns: [&Column; N], bits: &mut Bits, nonzero_words: u64);

    /// Shows `ends_search` each of `places` at which some bucket may allow the bytes in all the columns, in order, until
    /// it says yes. Past the end of the text, the columns see line breaks.
    fn find<const N: usize>(
        self,
        text: &[u8],
        places: Range<usize>,
        columns: [&Column; N],
        ends_search: impl FnMut(usize) -> bool,
    );
}

/// A set that one comparison checks, such as a byte or the two cases of a letter: `byte | ignored == value`.
#[derive(Clone, Copy, Debug)]
struct Masked {
    ignored: u8,
    value: u8,
}

impl Masked {
    fn of(set: ByteSet) -> Option<Self> {
        if !set.count().is_power_of_two() {
            return None;
        }
        let first = set.bytes().next()?;
        let ignored = set.bytes().fold(0, |differing, byte| differing | (byte ^ first));
        // The set must have every combination of the bits in which its bytes differ.
        (set.count() == 1 << ignored.count_ones()).then_some(Self { ignored, value: first | ignored })
    }
}

/// A set of bytes, as each kernel looks it up.
#[derive(Clone, Debug)]
pub struct ByteLookup {
    pub set: ByteSet,
    contains: [bool; 256],
    masked: Option<Masked>,
    /// By the low four bits of a byte of ASCII: a bit for each value of the next three that makes it a member.
    ascii_by_nibble: [u8; 16],
    /// The same for the bytes past ASCII.
    high_by_nibble: [u8; 16],
}

impl ByteLookup {
    pub fn new(set: ByteSet) -> Self {
        let mut ascii_by_nibble = [0; 16];
        let mut high_by_nibble = [0; 16];
        for byte in set.bytes() {
            let table = if byte.is_ascii() { &mut ascii_by_nibble } else { &mut high_by_nibble };
            table[usize::from(byte & 0x0F)] |= 1 << ((byte >> 4) & 0b111);
        }
        let contains = std::array::from_fn(|byte| set.contains(byte as u8));
        Self { set, contains, masked: Masked::of(set), ascii_by_nibble, high_by_nibble }
    }
}

/// The buckets that allow each byte at one offset, as each kernel looks them up.
#[derive(Clone, Debug)]
pub struct Column {
    offset: u8,
    by_byte: [u8; 256],
    /// Only if there is one bucket.
    masked: Option<Masked>,
    /// The buckets that allow some byte with these low four bits.
    by_low_nibble: [u8; 16],
    by_high_nibble: [u8; 16],
    /// Whether the low four bits are enough to look at, because a later pass will look at the rest.
    is_coarse: bool,
}

impl Column {
    /// `buckets` has the bytes that each allows at `offset`.
    pub fn new(offset: usize, buckets: &[ByteSet]) -> Self {
        debug_assert!(offset < WORD_BYTES && buckets.len() <= u8::BITS as usize);
        let masked = match buckets {
            [only] => Masked::of(*only),
            _ => None,
        };
        let mut by_byte = [0; 256];
        let mut by_low_nibble = [0; 16];
        let mut by_high_nibble = [0; 16];
        for (bucket, set) in buckets.iter().enumerate() {
            for byte in set.bytes().map(usize::from) {
                by_byte[byte] |= 1 << bucket;
                by_low_nibble[byte & 0x0F] |= 1 << bucket;
                by_high_nibble[byte >> 4] |= 1 << bucket;
            }
        }
        Self { offset: offset as u8, by_byte, masked, by_low_nibble, by_high_nibble, is_coarse: false }
    }

    /// Whether one comparison checks it.
    pub fn is_masked(&self) -> bool {
        self.masked.is_some()
    }

    /// The buckets that allow the byte of this column, for the position `at`. Past the end stands a line break.
    #[inline(always)]
    pub fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        self.by_byte[usize::from(text.get(at + self.offset()).copied().unwrap_or(b'\n'))]
    }

    /// How many bytes of a text with these `frequencies` it allows, summed over the buckets.
    pub fn weight(&self, frequencies: &[usize; 256]) -> usize {
        self.by_byte.iter().zip(frequencies).map(|(buckets, count)| buckets.count_ones() as usize * count).sum()
    }

    pub fn coarse(&self) -> Self {
        Self { is_coarse: true, ..self.clone() }
    }

    /// The remainder changes nothing. It shows the compiler that a read from any position of a block lies within the
    /// margin, and needs no bounds check.
    #[inline(always)]
    fn offset(&self) -> usize {
        usize::from(self.offset % 64)
    }
}
