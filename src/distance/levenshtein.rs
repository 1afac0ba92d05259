//! The paper's ED between words: the Euclidean norm of the Levenshtein distances on the tapes.
//!
//! Letters of one class count as the same, because a closest pair of words can always choose them so.

use super::letters::{Letter, Letters};
use super::nearest::{Ruler, spread};
use super::rests::Rest;
use crate::pattern::Class;

/// What `edits` on one tape add to ED². A class under `--any-order` shares them out among its letters' own tapes.
pub(super) fn squared(edits: u32, tape: usize, letters: &Letters) -> u64 {
    spread(edits.into(), letters.copies(tape).into())
}

/// A memo holds the last row of each tape's Levenshtein table.
pub(super) struct EditRuler<'a> {
    letters: &'a Letters,
    /// For each tape, where its row starts in a memo, and the fixed word's projection.
    tapes: Vec<(usize, Vec<Class>)>,
}

impl<'a> EditRuler<'a> {
    pub fn new(word: &[Letter], letters: &'a Letters) -> Self {
        let mut tapes = vec![(0, Vec::new()); letters.tape_count()];
        word.iter().for_each(|letter| tapes[letters.tape(letter.class)].1.push(letter.class));
        (1..tapes.len()).for_each(|tape| tapes[tape].0 = tapes[tape - 1].0 + tapes[tape - 1].1.len() + 1);
        Self { letters, tapes }
    }
}

impl Ruler for EditRuler<'_> {
    fn origin(&self) -> Vec<u32> {
        self.tapes.iter().flat_map(|(_, projection)| 0..=projection.len() as u32).collect()
    }

    fn choices(&self, _: &[u32], _: Class) -> u32 {
        1
    }

    fn read(&self, memo: &mut Vec<u32>, letter: Letter) -> u64 {
        let (start, projection) = &self.tapes[self.letters.tape(letter.class)];
        let row = &mut memo[*start..];
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, &class) in projection.iter().enumerate() {
            let cell = (diagonal + u32::from(class != letter.class)).min(row[at] + 1).min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], cell);
        }
        0
    }

    /// From each cell, what is left of the two words takes at least as many edits as their lengths differ.
    fn outlook(&mut self, memo: &[u32], rest: Rest, steps: &mut usize) -> u64 {
        *steps += memo.len();
        let on_tape = |(tape, (start, projection)): (usize, &(usize, Vec<Class>))| {
            let (fewest, most) = rest.on_tape(tape);
            let cells = memo[*start..=start + projection.len()].iter().rev().zip(0_i64..);
            let edits = cells.map(|(&cell, left)| cell + left.abs_diff(left.clamp(fewest, most)) as u32).min();
            squared(edits.unwrap_or(0), tape, self.letters)
        };
        self.tapes.iter().enumerate().map(on_tape).sum()
    }
}

/// Spells a pair of words as [`squared`] counts them: what one has too many of in a loose class is shared out.
pub(super) fn share_out(words: &mut [Vec<Letter>; 2], letters: &Letters) {
    for tape in (0..letters.tape_count()).filter(|&tape| letters.copies(tape) > 1) {
        let on_tape = |letter: &Letter| letters.tape(letter.class) == tape;
        let common = words.iter().map(|word| word.iter().filter(|letter| on_tape(letter)).count()).min().unwrap_or(0);
        for word in words.iter_mut() {
            let surplus = word.iter_mut().filter(|letter| on_tape(letter)).skip(common);
            surplus.zip((0..letters.copies(tape)).cycle()).for_each(|(letter, nth)| letter.nth = nth);
        }
    }
}
