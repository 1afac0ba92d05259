//! Witnesses taken apart as the paper does: their projections, their coding K and their vectors C_y.

use super::nearest::occurrence_vector;
use super::pair::Letters;
use super::paper::coding::Coding;
use super::{Pair, Witness};
use crate::pattern::LetterSet;

/// One tape of some words. Each list has an entry for each word.
#[derive(Debug)]
pub(crate) struct TapeBreakdown {
    /// A regex for the letters of the tape.
    pub name: String,
    pub projections: Vec<String>,
    /// The letters that occur in any of the words.
    pub letters: Vec<LetterBreakdown>,
    /// How many letters of the tape occur in none. Each has the length of the projection as its whole C_y.
    pub absent: usize,
}

#[derive(Debug)]
pub(crate) struct LetterBreakdown {
    pub letter: char,
    pub codes: Vec<String>,
    pub vectors: Vec<Vec<usize>>,
}

/// A tape as the paper has it. Under `--any-order` one tape of the alphabet stands for one for each letter of a class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PaperTape {
    number: usize,
    own_letter: Option<char>,
}

impl PaperTape {
    fn of(letter: char, letters: &Letters) -> Self {
        let number = letters.tape(letters.alphabet.class_of(letter));
        let own_letter = if letters.copies(number) > 1 { Some(letter) } else { None };
        Self { number, own_letter }
    }

    fn letters(self, letters: &Letters) -> LetterSet {
        match self.own_letter {
            Some(letter) => LetterSet::single(letter),
            None => letters.alphabet.letters(|class| letters.tape(class) == self.number && letters.choices(class) > 0),
        }
    }
}

/// The tapes on which any of the words has a letter.
pub(crate) fn breakdown(witnesses: &[Witness], pair: &Pair) -> Vec<TapeBreakdown> {
    let tape_of = |letter: char| PaperTape::of(letter, &pair.letters);
    let mut occurring: Vec<char> = witnesses.iter().flat_map(|witness| witness.word().chars()).collect();
    occurring.sort_unstable_by_key(|&letter| (tape_of(letter), letter));
    occurring.dedup();
    let by_tape = occurring.chunk_by(|&a, &b| tape_of(a) == tape_of(b));
    by_tape.map(|generators| one_tape(generators, witnesses, &pair.letters)).collect()
}

/// `generators` are the sorted letters of the tape that occur in any of the words.
fn one_tape(generators: &[char], witnesses: &[Witness], letters: &Letters) -> TapeBreakdown {
    let tape = PaperTape::of(generators[0], letters);
    let coding = Coding::new(vec![tape.number; generators.len()]);
    let blank = |&letter: &char| LetterBreakdown { letter, codes: Vec::new(), vectors: Vec::new() };
    let mut breakdown = TapeBreakdown {
        name: tape.letters(letters).to_string(),
        projections: Vec::new(),
        letters: generators.iter().map(blank).collect(),
        absent: letters.width(tape.number) as usize - generators.len(),
    };
    for witness in witnesses {
        let projection: Vec<usize> =
            witness.word().chars().filter_map(|letter| generators.binary_search(&letter).ok()).collect();
        breakdown.projections.push(projection.iter().map(|&generator| generators[generator]).collect());
        for (generator, code) in coding.written(&projection).into_iter().enumerate() {
            let of_letter = &mut breakdown.letters[generator];
            of_letter.codes.push(code);
            of_letter.vectors.push(occurrence_vector(&projection, &generator).collect());
        }
    }
    breakdown
}
