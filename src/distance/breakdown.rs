//! Witnesses taken apart as the paper does: their projections, their coding K and their vectors C_y.

use super::nearest::occurrence_vector;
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

/// The tapes on which any of the words has a letter.
pub(crate) fn breakdown(witnesses: &[Witness], pair: &Pair) -> Vec<TapeBreakdown> {
    let (letters, alphabet) = (&pair.letters, &pair.letters.alphabet);
    // Under `--any-order` each letter of a class has a tape to itself.
    let tape_of = |letter: char| {
        let tape = letters.tape(alphabet.class_of(letter));
        (tape, (letters.copies(tape) > 1).then_some(letter))
    };
    let mut occurring: Vec<char> = witnesses.iter().flat_map(|witness| witness.word().chars()).collect();
    occurring.sort_unstable_by_key(|&letter| (tape_of(letter), letter));
    occurring.dedup();

    let one_tape = |on_tape: &[char]| {
        let (tape, own_letter) = tape_of(on_tape[0]);
        let project =
            |witness: &Witness| witness.word().chars().filter_map(|x| on_tape.binary_search(&x).ok()).collect();
        let projections: Vec<Vec<usize>> = witnesses.iter().map(project).collect();
        let coding = Coding::new(vec![tape; on_tape.len()]);
        let codes: Vec<Vec<String>> = projections.iter().map(|projection| coding.written(projection)).collect();
        let one_letter = |(generator, &letter): (usize, &char)| LetterBreakdown {
            letter,
            codes: codes.iter().map(|code| code[generator].clone()).collect(),
            vectors: projections.iter().map(|projection| occurrence_vector(projection, &generator).collect()).collect(),
        };
        let set = match own_letter {
            Some(letter) => LetterSet::single(letter),
            None => alphabet.letters(|class| letters.tape(class) == tape && letters.choices(class) > 0),
        };
        TapeBreakdown {
            name: set.to_string(),
            projections: projections.iter().map(|word| word.iter().map(|&at| on_tape[at]).collect()).collect(),
            letters: on_tape.iter().enumerate().map(one_letter).collect(),
            absent: letters.width(tape) as usize - on_tape.len(),
        }
    };
    occurring.chunk_by(|&a, &b| tape_of(a) == tape_of(b)).map(one_tape).collect()
}
