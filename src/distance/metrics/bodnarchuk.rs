//! Bodnarchuk's distance: 2^−n, where n is the length of the shortest word that just one language has.

use std::ops::ControlFlow;

use super::deepen::{Next, deepen};
use crate::automata::Nfa;
use crate::distance::answer::{Outcome, Precision, WitnessedValue};
use crate::distance::pair::{Pair, first_spelling};
use crate::distance::words::WordsByLength;
use crate::distance::work::Work;
use crate::error::Result;

/// 2^−1074 is the least positive `f64`.
const MOST_HALVINGS: usize = 1074;

pub(in crate::distance) fn upper_bound(pair: &Pair, candidates: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let mut words = candidates.each_ref().map(|candidates| WordsByLength::new(candidates, &pair.letters.alphabet));
    let mut matchers = pair.languages.each_ref().map(|language| language.matcher());
    // On one tape the candidates are as a rule just the difference, so the first of them ends the search.
    let will_end = !pair.commutes() || words.iter().all(WordsByLength::are_finite);

    // When a level begins, no shorter word tells the languages apart, and the value is already 2^−length.
    let try_length = |length: usize, witnessed: &mut WitnessedValue, work: &mut Work| {
        for (ours, theirs) in [(0, 1), (1, 0)] {
            let flow = words[ours].each(length, work, |word, work| {
                if matchers[theirs].accepts_classes(word, work)? {
                    return Ok(ControlFlow::Continue(()));
                }
                witnessed.words.push(first_spelling(word));
                Ok(ControlFlow::Break(()))
            })?;
            if flow.is_break() {
                return Ok(Next::Settled);
            }
        }
        if words[0].any_longer_than(length, work)? || words[1].any_longer_than(length, work)? {
            witnessed.value = half_to_the(length + 1);
            Ok(Next::Deeper)
        } else {
            witnessed.value = 0.0;
            Ok(Next::Settled)
        }
    };
    let at_first = WitnessedValue { value: half_to_the(0), words: Vec::new() };
    Ok(deepen(at_first, Precision::AtMost, will_end, work, try_length)?.with_relation())
}

/// Never 0, which would say that the languages are equal.
fn half_to_the(power: usize) -> f64 {
    0.5_f64.powi(power.min(MOST_HALVINGS) as i32)
}
