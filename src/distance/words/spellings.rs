//! The words that one word over classes stands for, as far as d can tell them apart: the ways in which the letters of
//! each class can be the same or different.
//!
//! They are counted through like an odometer whose fastest wheel is the first letter. Read from the end, each letter is
//! one that its class has shown already, or the first that it has not.

use crate::distance::pair::{Letter, Letters};

/// Steps `word` to the next spelling that may be farther from the other language than it is from `near`, a word of that
/// language. False if there is none.
pub(in crate::distance) fn respell(word: &mut [Letter], near: &[Letter], letters: &Letters) -> bool {
    let first = first_that_matters(word, near, letters);
    for at in 0..word.len() {
        let Letter { class, nth } = word[at];
        if at >= first && nth + 1 < letters.choices(class) && word[at + 1..].contains(&word[at]) {
            word[at].nth += 1;
            return true;
        }
        word[at].nth = 0;
    }
    false
}

/// Up to the first place on its tape where the two words disagree about a class, its letters add nothing to d. They can
/// be respelled in both words at once, and the distance stays. Returns the first letter of `word` past such a place.
fn first_that_matters(word: &[Letter], near: &[Letter], letters: &Letters) -> usize {
    let (ours, theirs) = (letters.projections(word), letters.projections(near));
    let mut agree_for = vec![usize::MAX; letters.alphabet.class_count()];
    for (ours, theirs) in ours.iter().zip(&theirs) {
        for place in (0..ours.len().max(theirs.len())).rev().filter(|&place| ours.get(place) != theirs.get(place)) {
            ours.get(place).into_iter().chain(theirs.get(place)).for_each(|y| agree_for[y.class.index()] = place);
        }
    }
    let mut read = vec![0; letters.tape_count()];
    let matters = |&Letter { class, .. }: &Letter| {
        read[letters.tape(class)] += 1;
        letters.choices(class) > 1 && read[letters.tape(class)] > agree_for[class.index()]
    };
    word.iter().position(matters).unwrap_or(word.len())
}
