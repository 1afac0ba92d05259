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

/// A summary holds the last row of each tape's Levenshtein table.
pub(in crate::distance) struct EditDistance<'a> {
    letters: &'a Letters,
    /// For each tape, where its row starts in a summary, and the fixed word's projection.
    tapes: Vec<(usize, Vec<Class>)>,
}

impl<'a> EditDistance<'a> {
    pub fn new(word: &[Letter], letters: &'a Letters) -> Self {
        let mut tapes = vec![(0, Vec::new()); letters.tape_count()];
        word.iter().for_each(|letter| tapes[letters.tape(letter.class)].1.push(letter.class));
        (1..tapes.len()).for_each(|tape| tapes[tape].0 = tapes[tape - 1].0 + tapes[tape - 1].1.len() + 1);
        Self { letters, tapes }
    }
}

impl PrefixDistance for EditDistance<'_> {
    fn empty_summary(&self) -> Vec<u32> {
        self.tapes.iter().flat_map(|(_, projection)| 0..=projection.len() as u32).collect()
    }

    fn choices(&self, _: &[u32], _: Class) -> u32 {
        1
    }

    fn read(&self, summary: &mut Vec<u32>, letter: Letter) -> u64 {
        let (start, projection) = &self.tapes[self.letters.tape(letter.class)];
        let row = &mut summary[*start..];
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, &class) in projection.iter().enumerate() {
            let cell = (diagonal + u32::from(class != letter.class)).min(row[at] + 1).min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], cell);
        }
        0
    }

    /// From each cell, what is left of the two words takes at least as many edits as their lengths differ.
    fn least_remaining_cost(&mut self, summary: &[u32], suffix: Suffix, steps: &mut usize) -> u64 {
        *steps += summary.len();
        let on_tape = |(tape, (start, projection)): (usize, &(usize, Vec<Class>))| {
            let (fewest, most) = suffix.on_tape(tape);
            let cells = summary[*start..=start + projection.len()].iter().rev().zip(0_i64..);
            let edits = cells.map(|(&cell, left)| cell + left.abs_diff(left.clamp(fewest, most)) as u32).min();
            squared(edits.unwrap_or(0), tape, self.letters)
        };
        self.tapes.iter().enumerate().map(on_tape).sum()
    }
}

/// Spells a pair of words as [`squared`] counts them: what one has too many of in a class with a tape for each letter
/// is shared out among those letters.
pub(in crate::distance) fn share_out(words: &mut [Vec<Letter>; 2], letters: &Letters) {
    for tape in (0..letters.tape_count()).filter(|&tape| letters.copies(tape) > 1) {
        let on_tape = |letter: &Letter| letters.tape(letter.class) == tape;
        let common = words.iter().map(|word| word.iter().filter(|letter| on_tape(letter)).count()).min().unwrap_or(0);
        for word in words.iter_mut() {
            let surplus = word.iter_mut().filter(|letter| on_tape(letter)).skip(common);
            surplus.zip((0..letters.copies(tape)).cycle()).for_each(|(letter, nth)| letter.nth = nth);
        }
    }
}
