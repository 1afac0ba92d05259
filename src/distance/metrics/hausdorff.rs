//! d_H from below: the largest distance from a word of at most N letters to the whole of the other language.
//!
//! Only one language is cut short, so every value is the true distance of some word, and none can overshoot. Words
//! that both languages have are at distance 0, so only the candidates for their difference are tried; if those run out,
//! the bound is d_H.

use std::ops::ControlFlow;

use super::deepen::{Next, deepen};
use crate::automata::Nfa;
use crate::distance::answer::{Outcome, Precision, Relation, UnboundedLetters, WitnessedValue};
use crate::distance::nearest::{Criteria, Nearest, OccurrenceDistance, UNBOUNDED};
use crate::distance::pair::{Letter, Letters, Pair, first_spelling};
use crate::distance::words::{WordsByLength, respell};
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::pattern::Class;

// What it costs to set up the search for one spelling of a word, and to step to the next.
const STEPS_PER_SPELLING: usize = 8 * LOOKUP;
const STEPS_PER_TAPE: usize = 2 * LOOKUP;
const STEPS_PER_LETTER: usize = 10;

pub(in crate::distance) fn lower_bound(pair: &Pair, candidates: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let letters = &pair.letters;
    letters.check_width()?;
    let mut words = candidates.each_ref().map(|candidates| WordsByLength::new(candidates, &letters.alphabet));
    let mut matchers = pair.languages.each_ref().map(|language| language.matcher());
    let mut nearest = pair.languages.each_ref().map(|language| Nearest::new(&language.nfa, &letters.alphabet));
    let unbounded = unbounded(pair, &nearest);
    let will_end = words.iter().all(WordsByLength::are_finite);

    let try_length = |length: usize, farthest: &mut WitnessedValue, work: &mut Work| {
        for (ours, theirs) in [(0, 1), (1, 0)] {
            let flow = words[ours].each(length, work, |word, work| {
                if !matchers[theirs].accepts_classes(word, work)? {
                    raise_farthest(farthest, word, &mut nearest[theirs], letters, work)?;
                }
                // A word is infinitely far only from a language that has no words.
                Ok(if farthest.value.is_finite() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
            if flow.is_break() {
                return Ok(Next::Settled);
            }
        }
        let has_longer_words = words[0].any_longer_than(length, work)? || words[1].any_longer_than(length, work)?;
        if !has_longer_words {
            Ok(Next::Settled)
        } else if unbounded.is_some() && !farthest.words.is_empty() {
            // The distance is known to be infinite, and the search was only for a word to show.
            Ok(Next::Enough)
        } else {
            Ok(Next::Deeper)
        }
    };
    let mut outcome = deepen(WitnessedValue::default(), Precision::AtLeast, will_end, work, try_length)?;
    if unbounded.is_none() || outcome.witnessed.value.is_infinite() {
        return Ok(outcome.with_relation());
    }
    outcome.witnessed.value = f64::INFINITY;
    Ok(Outcome { precision: Precision::Exact, relation: Relation::Different, unbounded, cut_short: None, ..outcome })
}

/// Raises `farthest` to the distance from any spelling of `word` to the language of `others`, which lacks the word.
pub(in crate::distance) fn raise_farthest(
    farthest: &mut WitnessedValue,
    word: &[Class],
    others: &mut Nearest,
    letters: &Letters,
    work: &mut Work,
) -> Result<()> {
    let mut word = first_spelling(word);
    loop {
        // A word with some neighbour within the bound cannot raise it, so its nearest one need not be found.
        let bound = farthest.value.powi(2).round() as u64;
        let mut raise = |cost: f64, words: &[&[Letter]]| {
            if cost > bound as f64 {
                let words = words.iter().map(|word| word.to_vec()).collect();
                *farthest = WitnessedValue { value: cost.sqrt(), words };
            }
        };
        let mut distance = OccurrenceDistance::new(&word, letters);
        let near = match others.find(&mut distance, Criteria { near_enough: bound, ..Criteria::NEAREST }, work) {
            Ok(Some(near)) => near,
            Ok(None) => {
                raise(f64::INFINITY, &[&word]);
                return Ok(());
            }
            Err(limit) => {
                // The search has still shown that no word is nearer than this. Different words are at least 1 apart.
                raise(others.least_cost.max(1) as f64, &[&word]);
                return Err(limit);
            }
        };
        raise(near.cost as f64, &[&word, &near.word]);
        work.spend(STEPS_PER_SPELLING + STEPS_PER_TAPE * letters.tape_count() + STEPS_PER_LETTER * word.len())?;
        if !respell(&mut word, &near.word, letters) {
            return Ok(());
        }
    }
}

/// Words that differ by n in their count of some letters are at least √n apart. So if only one language has a bound on
/// that count, as with `a*` and `a{0,9}`, d_H is infinite.
fn unbounded(pair: &Pair, nearest: &[Nearest; 2]) -> Option<UnboundedLetters> {
    for class in pair.letters.alphabet.classes() {
        for (side, other) in [(0, 1), (1, 0)] {
            let most_in_other = nearest[other].most_in_a_word(class);
            if nearest[side].most_in_a_word(class) == UNBOUNDED && most_in_other != UNBOUNDED {
                return Some(UnboundedLetters { side, letters: pair.letters.members(class).clone(), most_in_other });
            }
        }
    }
    None
}
