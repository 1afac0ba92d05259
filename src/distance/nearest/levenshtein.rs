//! The paper's ED between words: the Euclidean norm of the Levenshtein distances on the tapes.
//!
//! Letters of one class count as the same, because a closest pair of words can always choose them so.

use super::prefix_distance::{PrefixDistance, even_split_cost};
use super::suffix_counts::Suffix;
use crate::distance::pair::{Letter, Letters};
use crate::pattern::Class;

/// What `edits` on one tape add to ED². A class under `--any-order` shares them out among its letters' own tapes.
pub(in crate::distance) fn squared(edits: u32, tape: usize, letters: &Letters) -> u64 {
    even_split_cost(edits.into(), letters.copies(tape).into())
}

/// A summary holds the last row of each tape's Levenshtein table, one after the other. Cell i of a row has the edits
/// between what was read on the tape and the first i letters of the fixed word there.
pub(in crate::distance) struct EditDistance<'a> {
    letters: &'a Letters,
    tapes: Vec<TapeRow>,
}

#[derive(Clone, Default)]
struct TapeRow {
    /// Where the row starts in a summary.
    start: usize,
    /// The fixed word's letters on the tape.
    projection: Vec<Class>,
}

impl TapeRow {
    fn places(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.projection.len() + 1
    }
}

impl<'a> EditDistance<'a> {
    pub fn new(word: &[Letter], letters: &'a Letters) -> Self {
        let mut tapes = vec![TapeRow::default(); letters.tape_count()];
        for letter in word {
            tapes[letters.tape(letter.class)].projection.push(letter.class);
        }
        let mut start = 0;
        for tape in &mut tapes {
            tape.start = start;
            start = tape.places().end;
        }
        Self { letters, tapes }
    }
}

impl PrefixDistance for EditDistance<'_> {
    fn empty_summary(&self) -> Vec<u32> {
        self.tapes.iter().flat_map(|tape| 0..=tape.projection.len() as u32).collect()
    }

    fn choices(&self, _: &[u32], _: Class) -> u32 {
        1
    }

    /// Turns the row into the next one, in place. No cost is settled before the word ends.
    fn read(&self, summary: &mut Vec<u32>, letter: Letter) -> u64 {
        let tape = &self.tapes[self.letters.tape(letter.class)];
        let row = &mut summary[tape.places()];
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, &class) in tape.projection.iter().enumerate() {
            let substitution = diagonal + u32::from(class != letter.class);
            let deletion = row[at] + 1;
            let insertion = row[at + 1] + 1;
            diagonal = row[at + 1];
            row[at + 1] = substitution.min(deletion).min(insertion);
        }
        0
    }

    /// From each cell, what is left of the two words takes at least as many edits as their lengths differ.
    fn least_remaining_cost(&mut self, summary: &[u32], suffix: Suffix, steps: &mut usize) -> u64 {
        *steps += summary.len();
        let mut cost = 0;
        for (number, tape) in self.tapes.iter().enumerate() {
            let to_come = suffix.on_tape(number);
            let mut fewest_edits = u32::MAX;
            for (left_in_fixed_word, &cell) in summary[tape.places()].iter().rev().enumerate() {
                let left = left_in_fixed_word as i64;
                let length_difference = left.abs_diff(to_come.nearest_to(left)) as u32;
                fewest_edits = fewest_edits.min(cell + length_difference);
            }
            cost += squared(fewest_edits, number, self.letters);
        }
        cost
    }
}

/// Spells a pair of words as [`squared`] counts them: what one has too many of in a class with a tape for each letter
/// is shared out among those letters. Under `--any-order`, `[ab]{4}` is nearest to the empty word as `abab`.
pub(in crate::distance) fn share_out(words: &mut [Vec<Letter>; 2], letters: &Letters) {
    for tape in 0..letters.tape_count() {
        let copies = letters.copies(tape);
        if copies <= 1 {
            continue;
        }
        let is_on_tape = |letter: &Letter| letters.tape(letter.class) == tape;
        let count = |word: &[Letter]| word.iter().filter(|letter| is_on_tape(letter)).count();
        let common = count(&words[0]).min(count(&words[1]));
        for word in words.iter_mut() {
            let surplus = word.iter_mut().filter(|letter| is_on_tape(letter)).skip(common);
            for (place, letter) in surplus.enumerate() {
                letter.nth = place as u32 % copies;
            }
        }
    }
}
