//! A word with errors allowed: the edit-distance recurrence, for every position of a block at once.

use std::fmt;

use super::bits::Bits;
use super::sieve::{Class, PASS_COST, Sifting};
use super::vectors::Kernel;

pub(super) const MOST_EDITS: usize = 7;
pub(super) const LONGEST_WORD: usize = 24;

/// Holds only where each letter is one byte.
#[derive(Clone, Debug)]
pub(super) struct Near {
    pub word: Vec<Class>,
    pub edits: usize,
}

impl Near {
    pub fn cost(&self) -> usize {
        self.word.len().min(self.edits + 6) * (self.edits + 2) * PASS_COST / 4
    }

    #[inline(always)]
    pub fn starts(&self, sifting: &mut Sifting<impl Kernel>) -> Bits {
        // For each number of edits, where the part of the word that has been read, from its end, starts.
        let mut within = [Bits::ALL; MOST_EDITS + 1];
        for &letter in self.word.iter().rev() {
            let members = sifting.members(letter);
            // What one more edit reaches: this letter left out or replaced, or a stray one before it.
            let mut by_edit = Bits::NONE;
            for row in &mut within[..=self.edits] {
                let (rest, rest_after_one) = (*row, row.ahead(1, 0));
                *row = (*members & rest_after_one) | by_edit;
                by_edit = rest | rest_after_one | row.ahead(1, 0);
            }
            if within[self.edits].is_empty() {
                break;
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
