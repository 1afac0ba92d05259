//! Bodnarchuk's distance: 2^−n, where n is the length of the shortest word that just one language has.

use std::ops::ControlFlow;

use super::deepen::{Next, deepen};
use crate::automata::Nfa;
use crate::distance::answer::{Outcome, Precision, WitnessedValue};
use crate::distance::pair::{Letter, Pair};
use crate::distance::words::Words;
use crate::distance::work::Work;
use crate::error::Result;

pub(in crate::distance) fn upper_bound(pair: &Pair, candidates: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let mut words = candidates.each_ref().map(|candidates| Words::new(candidates, &pair.letters.alphabet));
    let mut matchers = pair.languages.each_ref().map(|language| language.matcher());
    let will_end = !pair.commutes() || words.iter().all(Words::are_finite);
    let unknown = WitnessedValue { value: 1.0, words: Vec::new() };
    let outcome = deepen(unknown, Precision::AtMost, will_end, work, |length, witnessed, work| {
        for side in [0, 1] {
            let flow = words[side].each(length, work, |word, work| {
                if matchers[1 - side].accepts_classes(word, work)? {
                    return Ok(ControlFlow::Continue(()));
                }
                witnessed.words.push(word.iter().copied().map(Letter::from).collect());
                Ok(ControlFlow::Break(()))
            })?;
            if flow.is_break() {
                return Ok(Next::Settled);
            }
        }
        let goes_on = words[0].any_longer_than(length, work)? || words[1].any_longer_than(length, work)?;
        witnessed.value = if goes_on { half_to_the(length + 1) } else { 0.0 };
        Ok(if goes_on { Next::Deeper } else { Next::Settled })
    })?;
    Ok(outcome.with_relation())
}

/// Never 0, which would say that the languages are equal: past 2^−1074 it stays at that least positive number.
fn half_to_the(power: usize) -> f64 {
    0.5_f64.powi(power.min(1074) as i32)
}
