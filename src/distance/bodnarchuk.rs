//! Bodnarchuk's distance: 2^−n, where n is the length of the shortest word that just one language has.

use std::ops::ControlFlow;

use super::Pair;
use super::answer::{Finding, Outcome, Precision};
use super::deepen::{Next, deepen};
use super::letters::Letter;
use super::words::Words;
use super::work::Work;
use crate::automata::Nfa;
use crate::error::Result;

pub(super) fn upper_bound(pair: &Pair, suspects: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let mut words = suspects.each_ref().map(|suspects| Words::new(suspects, &pair.letters.alphabet));
    let mut matchers = pair.languages.each_ref().map(|language| language.matcher());
    let will_end = !pair.commutes() || words.iter().all(Words::are_finite);
    let unknown = Finding { value: 1.0, words: Vec::new() };
    let outcome = deepen(unknown, Precision::AtMost, will_end, work, |length, finding, work| {
        for side in [0, 1] {
            let flow = words[side].each(length, work, |word, work| {
                if matchers[1 - side].accepts_classes(word, work)? {
                    return Ok(ControlFlow::Continue(()));
                }
                finding.words.push(word.iter().copied().map(Letter::from).collect());
                Ok(ControlFlow::Break(()))
            })?;
            if flow.is_break() {
                return Ok(Next::Settled);
            }
        }
        let goes_on = words[0].any_longer_than(length, work)? || words[1].any_longer_than(length, work)?;
        finding.value = if goes_on { half_to_the(length + 1) } else { 0.0 };
        Ok(if goes_on { Next::Deeper } else { Next::Settled })
    })?;
    Ok(outcome.judged())
}

/// Never 0, which would say that the languages are equal: past 2^−1074 it stays at that least positive number.
fn half_to_the(power: usize) -> f64 {
    0.5_f64.powi(power.min(1074) as i32)
}
