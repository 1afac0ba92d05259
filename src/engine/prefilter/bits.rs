//! One bit for each byte of a block. These are plain loops, which the compiler turns into the vector code of whichever
//! [kernel](super::vectors) they are inlined into.

use std::ops::{BitAnd, BitOr, BitXor, Not};

pub(super) const WORD_BYTES: usize = 64;
pub(super) const WORDS: usize = 64;
pub(super) const BLOCK_BYTES: usize = WORDS * WORD_BYTES;

/// A block, and a little of what follows it.
pub(super) type Block = [u8; BLOCK_BYTES + WORD_BYTES];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(super) struct Bits(pub [u64; WORDS]);

impl Default for Bits {
    fn default() -> Self {
        Self::NONE
    }
}

impl Bits {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> u64) -> Self {
        let mut bits = Self::NONE;
        for index in 0..WORDS {
            bits.0[index] = word(index);
        }
        bits
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() as usize
    }

    #[inline(always)]
    pub fn words_where(&self, test: impl Fn(u64) -> bool) -> u64 {
        (0..WORDS).fold(0, |found, index| found | u64::from(test(self.0[index])) << index)
    }

    /// `busy_words` has a bit for each word that is not zero.
    #[inline(always)]
    pub fn first_from(&self, at: usize, busy_words: u64) -> Option<usize> {
        let (index, bit) = (at / WORD_BYTES, at % WORD_BYTES);
        let here = self.0[index % WORDS] >> bit;
        if here != 0 {
            return Some(at + here.trailing_zeros() as usize);
        }
        let next = (busy_words & (u64::MAX << 1) << index).trailing_zeros() as usize;
        self.0.get(next).map(|word| next * WORD_BYTES + word.trailing_zeros() as usize)
    }

    /// The bits of the first `count` positions, which fill whole words.
    #[inline(always)]
    pub fn below(count: usize) -> Self {
        Self::from_words(|index| if index < count / WORD_BYTES { u64::MAX } else { 0 })
    }

    /// At each position, the bit that lies `distance` further on. Past the block all bits are those of `beyond`.
    #[inline(always)]
    pub fn ahead(mut self, mut distance: usize, beyond: u64) -> Self {
        while distance > 0 {
            let step = distance.min(WORD_BYTES - 1);
            let mut next = [beyond; WORDS];
            next[..WORDS - 1].copy_from_slice(&self.0[1..]);
            self = Self::from_words(|index| self.0[index] >> step | next[index] << (WORD_BYTES - step));
            distance -= step;
        }
        self
    }

    /// At each position, the bit just before it.
    #[inline(always)]
    pub fn behind(self, first: bool) -> Self {
        let mut previous = [u64::from(first) << (WORD_BYTES - 1); WORDS];
        previous[1..].copy_from_slice(&self.0[..WORDS - 1]);
        Self::from_words(|index| self.0[index] << 1 | previous[index] >> (WORD_BYTES - 1))
    }

    /// The positions from which `length` bits in a row are set.
    #[inline(always)]
    pub fn runs(mut self, length: usize, beyond: u64) -> Self {
        let mut covered = 1;
        while covered < length {
            let step = covered.min(length - covered);
            (self, covered) = (self & self.ahead(step, beyond), covered + step);
        }
        self
    }

    /// The positions from which any number of `steps` in a row leads to one of these.
    #[inline(always)]
    pub fn reached_over(self, steps: &Self, beyond: u64) -> Self {
        let within = Self::from_words(|index| spread(self.0[index], steps.0[index]));
        // The same problem once more, with a bit for each word: which words are entered from the next one?
        let (reached, passable) =
            (within.words_where(|word| word & 1 == 1), steps.words_where(|word| word == u64::MAX));
        let entered = spread(reached >> 1 | beyond << (WORDS - 1), passable >> 1);
        Self::from_words(|index| {
            let last_run = !spread(!steps.0[index], u64::MAX);
            within.0[index] | if entered >> index & 1 == 1 { last_run } else { 0 }
        })
    }
}

/// Lets the bits of `word` run down over the bits of `steps`, twice as far each time.
#[inline(always)]
fn spread(mut word: u64, mut steps: u64) -> u64 {
    for distance in [1, 2, 4, 8, 16, 32] {
        word |= word >> distance & steps;
        steps &= steps >> distance;
    }
    word
}

macro_rules! word_by_word {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Bits {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_words(|index| self.0[index].$method(other.0[index]))
            }
        }
    )*};
}
word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Bits {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}
