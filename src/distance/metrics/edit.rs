//! The edit distance: the least ED between a word of one language and a word of the other.
//!
//! On one tape an [alignment](super::alignment) of the two automata gives it. On several, even whether it is 0 cannot
//! be decided. Aligning each tape by itself then gives a lower bound, any pair of words an upper one, and the two often
//! meet.

use std::ops::ControlFlow;

use super::alignment::align;
use super::bodnarchuk;
use super::deepen::{Next, deepen};
use crate::automata::Nfa;
use crate::distance::answer::{Outcome, Precision, Relation, WitnessedValue};
use crate::distance::nearest::{Criteria, EditDistance, Nearest, PrefixDistance, share_out, squared};
use crate::distance::pair::{Letter, Pair};
use crate::distance::words::Words;
use crate::distance::work::{LOOKUP, Work, unless_over_limit};
use crate::error::Result;

pub(in crate::distance) fn upper_bound(pair: &Pair, candidates: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let mut outcome = closest_words(pair, work)?;
    if outcome.witnessed.value > 0.0 && outcome.precision == Precision::Exact {
        return Ok(Outcome { relation: Relation::Different, ..outcome });
    }
    // Neither a word in common nor a bound says whether the languages are the same.
    let difference = bodnarchuk::upper_bound(pair, candidates, work)?;
    if outcome.witnessed.value == 0.0 {
        outcome.witnessed.words.truncate(1);
        outcome.witnessed.words.extend(difference.witnessed.words);
    }
    Ok(match difference.relation {
        Relation::Equal => outcome.proved_equal(),
        relation => Outcome { relation, ..outcome },
    })
}

fn closest_words(pair: &Pair, work: &mut Work) -> Result<Outcome> {
    let (letters, nfas) = (&pair.letters, pair.languages.each_ref().map(|language| &language.nfa));
    let no_pair = WitnessedValue { value: f64::INFINITY, words: Vec::new() };
    if nfas.iter().any(|nfa| nfa.state_count() == 0) {
        return Ok(Outcome { witnessed: no_pair, precision: Precision::Exact, ..Outcome::default() });
    }
    work.start_phase(if letters.tapes().count() > 1 { 4 } else { 1 });
    let aligned = unless_over_limit(align(nfas, None, &letters.alphabet, work))?.flatten();
    let (least_cost, aligned) = match (aligned, &letters.tapes().collect::<Vec<_>>()[..]) {
        (Some((edits, words)), [tape]) => {
            let cost = squared(edits, tape.index(), letters);
            (cost, Some((cost, words)))
        }
        (aligned, _) => {
            let measured = |words: [Vec<Letter>; 2]| (EditDistance::new(&words[0], letters).measure(&words[1]), words);
            (least_cost_by_tapes(pair, work)?, aligned.map(|(_, words)| measured(words)))
        }
    };
    match aligned {
        Some((cost, words)) if cost == least_cost => Ok(Outcome {
            witnessed: witnessed_by(cost, words, pair),
            precision: Precision::Exact,
            ..Outcome::default()
        }),
        // A depth that the user set is also a bound on the words.
        Some((cost, words)) if work.allowance.depth.is_none() => {
            by_levels(pair, least_cost, cost, witnessed_by(cost, words, pair), work)
        }
        _ => by_levels(pair, least_cost, u64::MAX, no_pair, work),
    }
}

/// No pair of words can do better on a tape than the best pair for that tape alone.
fn least_cost_by_tapes(pair: &Pair, work: &mut Work) -> Result<u64> {
    let (letters, nfas) = (&pair.letters, pair.languages.each_ref().map(|language| &language.nfa));
    work.start_phase(4);
    let on_tape = |tape| {
        let aligned = unless_over_limit(align(nfas, Some(tape), &letters.alphabet, work))?.flatten();
        Ok(aligned.map_or(0, |(edits, _)| squared(edits, tape.index(), letters)))
    };
    letters.tapes().map(on_tape).sum()
}

/// Tries each word of a level against the other language's words so far, for a pair that costs less than `best`.
/// If a language is finite, its words alone are tried, against all of the other's, and that settles it.
fn by_levels(pair: &Pair, least_cost: u64, mut best: u64, so_far: WitnessedValue, work: &mut Work) -> Result<Outcome> {
    let letters = &pair.letters;
    let mut words = pair.languages.each_ref().map(|language| Words::new(&language.nfa, &letters.alphabet));
    let mut nearest = pair.languages.each_ref().map(|language| Nearest::new(&language.nfa, &letters.alphabet));
    let counts = [0, 1].into_iter().filter_map(|side| Some((side, words[side].path_count()?)));
    let smaller = counts.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(side, _)| side);

    deepen(so_far, Precision::AtMost, smaller.is_some(), work, |length, closest, work| {
        let most_letters = if smaller.is_some() { usize::MAX } else { length };
        for side in [0, 1].into_iter().filter(|&side| smaller.is_none_or(|smaller| smaller == side)) {
            let flow = words[side].each(length, work, |word, work| {
                work.spend(LOOKUP * (4 + letters.tape_count()) + 2 * length)?;
                let word: Vec<Letter> = word.iter().copied().map(Letter::from).collect();
                let criteria = Criteria { near_enough: least_cost, cheaper_than: best, most_letters };
                if let Some((near, cost)) =
                    nearest[1 - side].find(&mut EditDistance::new(&word, letters), criteria, work)?
                {
                    (best, *closest) =
                        (cost, witnessed_by(cost, if side == 0 { [word, near] } else { [near, word] }, pair));
                }
                Ok(if best == least_cost { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
            if flow.is_break() || !words[side].any_longer_than(length, work)? {
                return Ok(Next::Settled);
            }
        }
        Ok(Next::Deeper)
    })
}

fn witnessed_by(cost: u64, mut words: [Vec<Letter>; 2], pair: &Pair) -> WitnessedValue {
    share_out(&mut words, &pair.letters);
    WitnessedValue { value: (cost as f64).sqrt(), words: words.into() }
}
