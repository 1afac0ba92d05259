//! The words that one word over classes stands for, as far as d can tell them apart: the ways in which the letters of
//! each class can be the same or different.
//!
//! `[a-z]{3}` has 17,576 words, and five spellings: `aaa`, `baa`, `aba`, `bba` and `cba`.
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
        // A letter that does not come again is already the first that its class has not shown.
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
    // For each class, the first place on its tape at which one word has a letter of it that the other has not.
    let mut first_disagreement = vec![usize::MAX; letters.alphabet.class_count()];
    for (ours, theirs) in letters.projections(word).iter().zip(&letters.projections(near)) {
        for place in (0..ours.len().max(theirs.len())).rev() {
            if ours.get(place) != theirs.get(place) {
                for letter in [ours.get(place), theirs.get(place)].into_iter().flatten() {
                    first_disagreement[letter.class.index()] = place;
                }
            }
        }
    }
    let mut place_on_tape = vec![0; letters.tape_count()];
    for (at, letter) in word.iter().enumerate() {
        let tape = letters.tape(letter.class);
        if letters.choices(letter.class) > 1 && place_on_tape[tape] >= first_disagreement[letter.class.index()] {
            return at;
        }
        place_on_tape[tape] += 1;
    }
    word.len()
}
