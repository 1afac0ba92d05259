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
use crate::distance::pair::{Letter, Letters, Pair};
use crate::distance::words::{Words, respell};
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::pattern::Class;

pub(in crate::distance) fn lower_bound(pair: &Pair, candidates: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let letters = &pair.letters;
    letters.check_width()?;
    let mut words = candidates.each_ref().map(|candidates| Words::new(candidates, &letters.alphabet));
    let mut matchers = pair.languages.each_ref().map(|language| language.matcher());
    let mut nearest = pair.languages.each_ref().map(|language| Nearest::new(&language.nfa, &letters.alphabet));
    let unbounded = unbounded(pair, &nearest);
    let will_end = words.iter().all(Words::are_finite);

    let outcome = deepen(WitnessedValue::default(), Precision::AtLeast, will_end, work, |length, farthest, work| {
        for side in [0, 1] {
            let flow = words[side].each(length, work, |word, work| {
                if !matchers[1 - side].accepts_classes(word, work)? {
                    raise_farthest(farthest, word, &mut nearest[1 - side], letters, work)?;
                }
                Ok(if farthest.value.is_finite() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
            if flow.is_break() {
                return Ok(Next::Settled);
            }
        }
        Ok(if !(words[0].any_longer_than(length, work)? || words[1].any_longer_than(length, work)?) {
            Next::Settled
        } else if unbounded.is_some() && !farthest.words.is_empty() {
            Next::Enough
        } else {
            Next::Deeper
        })
    })?;
    if unbounded.is_none() || outcome.witnessed.value.is_infinite() {
        return Ok(outcome.with_relation());
    }
    let witnessed = WitnessedValue { value: f64::INFINITY, ..outcome.witnessed };
    let (precision, relation) = (Precision::Exact, Relation::Different);
    Ok(Outcome { witnessed, precision, relation, unbounded, cut_short: None, ..outcome })
}

/// Raises `farthest` to the distance from any spelling of `word` to the language of `others`, which lacks the word.
pub(in crate::distance) fn raise_farthest(
    farthest: &mut WitnessedValue,
    word: &[Class],
    others: &mut Nearest,
    letters: &Letters,
    work: &mut Work,
) -> Result<()> {
    let mut word: Vec<Letter> = word.iter().copied().map(Letter::from).collect();
    loop {
        // A word with some neighbour within the bound cannot raise it, so its nearest one need not be found.
        let bound = farthest.value.powi(2).round() as u64;
        let mut distance = OccurrenceDistance::new(&word, letters);
        let found = others.find(&mut distance, Criteria { near_enough: bound, ..Criteria::NEAREST }, work);
        let (cost, near) = match &found {
            Ok(Some((near, cost))) => (*cost as f64, Some(near)),
            Ok(None) => (f64::INFINITY, None),
            // Different words are at least 1 apart.
            Err(_) => (others.least_cost.max(1) as f64, None),
        };
        if cost > bound as f64 {
            *farthest =
                WitnessedValue { value: cost.sqrt(), words: [&word].into_iter().chain(near).cloned().collect() };
        }
        let Some((near, _)) = found? else { return Ok(()) };
        work.spend(LOOKUP * (8 + 2 * letters.tape_count()) + 10 * word.len())?;
        if !respell(&mut word, &near, letters) {
            return Ok(());
        }
    }
}

/// Words that differ by n in their count of some letters are at least √n apart. So if only one language has a bound on
/// that count, d_H is infinite.
fn unbounded(pair: &Pair, nearest: &[Nearest; 2]) -> Option<UnboundedLetters> {
    pair.letters.alphabet.classes().find_map(|class| {
        let most = [0, 1].map(|side| nearest[side].suffix_counts.most_in_a_word(&pair.languages[side].nfa, class));
        let side = (0..2).find(|&side| most[side] == UNBOUNDED && most[1 - side] != UNBOUNDED)?;
        Some(UnboundedLetters { side, letters: pair.letters.members(class).clone(), most_in_other: most[1 - side] })
    })
}
