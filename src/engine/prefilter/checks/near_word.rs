//! A word with errors allowed: the edit-distance recurrence, for 64 bytes of text at once.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, BlockView, ByteClass, Kernel, WORD_BYTES, ones};

pub const MOST_EDITS: usize = 7;
pub const LONGEST_WORD: usize = 24;
// With its edits, a word that starts in the first half of a window ends inside it.
const _: () = assert!(LONGEST_WORD + MOST_EDITS <= WORD_BYTES / 2);

/// Holds only where each letter is one byte.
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
                let covered = u64::MAX >> HALF << first;
                bits.0[index] |= self.starts_in_window(view, index * WORD_BYTES + first) << first & covered;
                rest &= !covered;
            }
        }
    }

    #[inline(always)]
    fn starts_in_window(&self, view: &BlockView<impl Kernel>, at: usize) -> u64 {
        // For each number of edits, where the part of the word that has been read, from its end, starts.
        let mut within = [u64::MAX; MOST_EDITS + 1];
        let within = &mut within[..=self.edits];
        for &letter in self.word.iter().rev() {
            let members = view.ascii_members_at(letter, at);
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

impl fmt::Display for NearWord {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.word.iter().try_for_each(|letter| write!(out, "{}", letter.set))?;
        write!(out, " within edit distance {}", self.edits)
    }
}
