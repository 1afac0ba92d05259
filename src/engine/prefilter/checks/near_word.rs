//! A word with errors allowed: the edit-distance recurrence, for 64 bytes of text at once.
//!
//! With `timeout` and one edit, it marks the `t` of `timout` and not that of `time limit`. The word is taken from its
//! last letter to its first. For each number of edits, one machine word says at which positions the part that has
//! been taken starts.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, BlockView, ByteClass, Kernel, WORD_BYTES, ones};

pub const MOST_EDITS: usize = 7;
pub const LONGEST_WORD: usize = 24;
// With its edits, a word that starts in the first half of a window ends inside it.
const _: () = assert!(LONGEST_WORD + MOST_EDITS <= WORD_BYTES / 2);

/// A stretch within `edits` of `word` starts here. It holds only where each letter is one byte.
#[derive(Clone, Debug)]
pub struct NearWord {
    pub word: Vec<ByteClass>,
    pub edits: usize,
}

impl NearWord {
    #[inline(always)]
    pub fn mark_starts_among(&self, view: &BlockView<impl Kernel>, among: &Bits, bits: &mut Bits) {
        const HALF: usize = WORD_BYTES / 2;
        debug_assert!(self.word.len() <= LONGEST_WORD && view.block.is_ascii());
        *bits = Bits::NONE;
        for index in ones(among.nonzero_words()) {
            let mut rest = among.0[index];
            while rest != 0 {
                let first = rest.trailing_zeros() as usize;
                // A window begins at the next start, and settles the starts in its own first half.
                let covered = (u64::MAX >> HALF) << first;
                let starts = self.starts_in_window(view, index * WORD_BYTES + first);
                bits.0[index] |= (starts << first) & covered;
                rest &= !covered;
            }
        }
    }

    #[inline(always)]
    fn starts_in_window(&self, view: &BlockView<impl Kernel>, at: usize) -> u64 {
        // The empty end of the word starts everywhere.
        let mut within = [u64::MAX; MOST_EDITS + 1];
        let within = &mut within[..=self.edits];
        for &letter in self.word.iter().rev() {
            let members = view.ascii_members_at(letter, at);
            // What the row before reaches with one more edit.
            let mut by_edit = 0;
            for row in within.iter_mut() {
                let without_letter = *row;
                let matched = members & (without_letter >> 1);
                *row = matched | by_edit;
                let deleted = without_letter;
                let substituted = without_letter >> 1;
                let inserted = *row >> 1;
                by_edit = deleted | substituted | inserted;
            }
        }
        within[self.edits]
    }
}

impl fmt::Display for NearWord {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for letter in &self.word {
            write!(out, "{}", letter.set)?;
        }
        write!(out, " within edit distance {}", self.edits)
    }
}
