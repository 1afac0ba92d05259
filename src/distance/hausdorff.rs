//! d_H from below: the largest distance from a word of at most N letters to the whole of the other language.
//!
//! Only one language is cut short, so every value is the true distance of some word, and none can overshoot. Words
//! that both languages have are at distance 0, so only the suspects are tried; if they run out, the bound is d_H.

use std::ops::ControlFlow;

use super::Pair;
use super::answer::{Endless, Finding, Outcome, Precision, Relation};
use super::deepen::{Next, deepen};
use super::gaps::GapRuler;
use super::letters::{Letter, Letters};
use super::nearest::{Nearest, Wanted};
use super::rests::UNBOUNDED;
use super::spellings::respell;
use super::words::Words;
use super::work::{LOOKUP, Work};
use crate::automata::Nfa;
use crate::error::Result;
use crate::pattern::Class;

pub(super) fn lower_bound(pair: &Pair, suspects: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let letters = &pair.letters;
    letters.check_width()?;
    let mut words = suspects.each_ref().map(|suspects| Words::new(suspects, &letters.alphabet));
    let mut matchers = pair.languages.each_ref().map(|language| language.matcher());
    let mut nearest = pair.languages.each_ref().map(|language| Nearest::new(&language.nfa, &letters.alphabet));
    let endless = endless(pair, &nearest);
    let will_end = words.iter().all(Words::are_finite);

    let outcome = deepen(Finding::default(), Precision::AtLeast, will_end, work, |length, farthest, work| {
        for side in [0, 1] {
            let flow = words[side].each(length, work, |word, work| {
                if !matchers[1 - side].accepts_classes(word, work)? {
                    raise(farthest, word, &mut nearest[1 - side], letters, work)?;
                }
                Ok(if farthest.value.is_finite() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
            if flow.is_break() {
                return Ok(Next::Settled);
            }
        }
        Ok(if !(words[0].any_longer_than(length, work)? || words[1].any_longer_than(length, work)?) {
            Next::Settled
        } else if endless.is_some() && !farthest.words.is_empty() {
            Next::Enough
        } else {
            Next::Deeper
        })
    })?;
    if endless.is_none() || outcome.finding.value.is_infinite() {
        return Ok(outcome.judged());
    }
    let finding = Finding { value: f64::INFINITY, ..outcome.finding };
    let (precision, relation) = (Precision::Exact, Relation::Different);
    Ok(Outcome { finding, precision, relation, endless, cut_short: None, ..outcome })
}

/// Raises `farthest` to the distance from any spelling of `word` to the language of `others`, which lacks the word.
pub(super) fn raise(
    farthest: &mut Finding,
    word: &[Class],
    others: &mut Nearest,
    letters: &Letters,
    work: &mut Work,
) -> Result<()> {
    let mut word: Vec<Letter> = word.iter().copied().map(Letter::from).collect();
    loop {
        // A word with some neighbour within the bound cannot raise it, so its nearest one need not be found.
        let bound = farthest.value.powi(2).round() as u64;
        let mut ruler = GapRuler::new(&word, letters);
        let found = others.find(&mut ruler, Wanted { near_enough: bound, ..Wanted::NEAREST }, work);
        let (cost, near) = match &found {
            Ok(Some((near, cost))) => (*cost as f64, Some(near)),
            Ok(None) => (f64::INFINITY, None),
            // Different words are at least 1 apart.
            Err(_) => (others.floor.max(1) as f64, None),
        };
        if cost > bound as f64 {
            *farthest = Finding { value: cost.sqrt(), words: [&word].into_iter().chain(near).cloned().collect() };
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
fn endless(pair: &Pair, nearest: &[Nearest; 2]) -> Option<Endless> {
    pair.letters.alphabet.classes().find_map(|class| {
        let most = [0, 1].map(|side| nearest[side].rests.most_in_a_word(&pair.languages[side].nfa, class));
        let side = (0..2).find(|&side| most[side] == UNBOUNDED && most[1 - side] != UNBOUNDED)?;
        Some(Endless { side, letters: pair.letters.members(class).clone(), most_in_other: most[1 - side] })
    })
}
