//! A word with errors allowed: the edit-distance recurrence, for 64 bytes of text at once.

use std::fmt;

use super::bits::{Bits, WORD_BYTES, ones};
use super::sieve::{Class, Sifting};
use super::vectors::Kernel;

pub(super) const MOST_EDITS: usize = 7;
/// With its edits, a word that starts in the first half of a window ends inside it.
pub(super) const LONGEST_WORD: usize = 24;

/// Holds only where each letter is one byte.
#[derive(Clone, Debug)]
pub(super) struct Near {
    pub word: Vec<Class>,
    pub edits: usize,
}

impl Near {
    #[inline(always)]
    pub fn mark_starts_among(&self, sifting: &Sifting<impl Kernel>, among: &Bits, bits: &mut Bits) {
        const HALF: usize = WORD_BYTES / 2;
        *bits = Bits::NONE;
        for index in ones(among.busy_words()) {
            let mut rest = among.0[index];
            while rest != 0 {
                let first = rest.trailing_zeros() as usize;
                let covered = u64::MAX >> HALF << first;
                bits.0[index] |= self.starts_in_window(sifting, index * WORD_BYTES + first) << first & covered;
                rest &= !covered;
            }
        }
    }

    #[inline(always)]
    fn starts_in_window(&self, sifting: &Sifting<impl Kernel>, at: usize) -> u64 {
        // For each number of edits, where the part of the word that has been read, from its end, starts.
        let mut within = [u64::MAX; MOST_EDITS + 1];
        let within = &mut within[..=self.edits];
        for &letter in self.word.iter().rev() {
            let members = sifting.members_at(letter, at);
            // What one more edit reaches: this letter left out or replaced, or a stray one before it.
            let mut by_edit = 0;
            for row in within.iter_mut() {
                let rest = std::mem::replace(row, (members & *row >> 1) | by_edit);
                by_edit = rest | rest >> 1 | *row >> 1;
            }
        }
        within[self.edits]
    }
}

impl fmt::Display for Near {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.word.iter().try_for_each(|letter| write!(out, "{}", letter.set))?;
        write!(out, " within edit distance {}", self.edits)
    }
}
