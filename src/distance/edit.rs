//! The edit distance: the least ED between a word of one language and a word of the other.
//!
//! On one tape an [alignment](super::alignment) of the two automata gives it. On several, even whether it is 0 cannot
//! be decided. Aligning each tape by itself then gives a floor, any pair of words a ceiling, and the two often meet.

use std::ops::ControlFlow;

use super::alignment::align;
use super::answer::{Finding, Outcome, Precision, Relation};
use super::deepen::{Next, deepen};
use super::letters::Letter;
use super::levenshtein::{EditRuler, share_out, squared};
use super::nearest::{Nearest, Ruler, Wanted};
use super::words::Words;
use super::work::{LOOKUP, Work, if_affordable};
use super::{Pair, bodnarchuk};
use crate::automata::Nfa;
use crate::error::Result;

pub(super) fn upper_bound(pair: &Pair, suspects: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let mut outcome = closest_words(pair, work)?;
    if outcome.finding.value > 0.0 && outcome.precision == Precision::Exact {
        return Ok(Outcome { relation: Relation::Different, ..outcome });
    }
    // Neither a word in common nor a bound says whether the languages are the same.
    let difference = bodnarchuk::upper_bound(pair, suspects, work)?;
    if outcome.finding.value == 0.0 {
        outcome.finding.words.truncate(1);
        outcome.finding.words.extend(difference.finding.words);
    }
    Ok(match difference.relation {
        Relation::Equal => outcome.proved_equal(),
        relation => Outcome { relation, ..outcome },
    })
}

fn closest_words(pair: &Pair, work: &mut Work) -> Result<Outcome> {
    let (letters, nfas) = (&pair.letters, pair.languages.each_ref().map(|language| &language.nfa));
    let no_pair = Finding { value: f64::INFINITY, words: Vec::new() };
    if nfas.iter().any(|nfa| nfa.state_count() == 0) {
        return Ok(Outcome { finding: no_pair, precision: Precision::Exact, ..Outcome::default() });
    }
    work.grant_share(if letters.tapes().count() > 1 { 4 } else { 1 });
    let aligned = if_affordable(align(nfas, None, &letters.alphabet, work))?.flatten();
    let (floor, aligned) = match (aligned, &letters.tapes().collect::<Vec<_>>()[..]) {
        (Some((edits, words)), [tape]) => {
            let cost = squared(edits, tape.index(), letters);
            (cost, Some((cost, words)))
        }
        (aligned, _) => {
            let measured = |words: [Vec<Letter>; 2]| (EditRuler::new(&words[0], letters).measure(&words[1]), words);
            (floor(pair, work)?, aligned.map(|(_, words)| measured(words)))
        }
    };
    match aligned {
        Some((cost, words)) if cost == floor => {
            Ok(Outcome { finding: finding(cost, words, pair), precision: Precision::Exact, ..Outcome::default() })
        }
        // A depth that the user set is also a bound on the words.
        Some((cost, words)) if work.allowance.depth.is_none() => {
            by_levels(pair, floor, cost, finding(cost, words, pair), work)
        }
        _ => by_levels(pair, floor, u64::MAX, no_pair, work),
    }
}

/// No pair of words can do better on a tape than the best pair for that tape alone.
fn floor(pair: &Pair, work: &mut Work) -> Result<u64> {
    let (letters, nfas) = (&pair.letters, pair.languages.each_ref().map(|language| &language.nfa));
    work.grant_share(4);
    let on_tape = |tape| {
        let aligned = if_affordable(align(nfas, Some(tape), &letters.alphabet, work))?.flatten();
        Ok(aligned.map_or(0, |(edits, _)| squared(edits, tape.index(), letters)))
    };
    letters.tapes().map(on_tape).sum()
}

/// Tries each word of a level against the other language's words so far, for a pair that costs less than `best`.
/// If a language is finite, its words alone are tried, against all of the other's, and that settles it.
fn by_levels(pair: &Pair, floor: u64, mut best: u64, so_far: Finding, work: &mut Work) -> Result<Outcome> {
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
                let wanted = Wanted { near_enough: floor, cheaper_than: best, most_letters };
                if let Some((near, cost)) = nearest[1 - side].find(&mut EditRuler::new(&word, letters), wanted, work)? {
                    (best, *closest) = (cost, finding(cost, if side == 0 { [word, near] } else { [near, word] }, pair));
                }
                Ok(if best == floor { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
            if flow.is_break() || !words[side].any_longer_than(length, work)? {
                return Ok(Next::Settled);
            }
        }
        Ok(Next::Deeper)
    })
}

fn finding(cost: u64, mut words: [Vec<Letter>; 2], pair: &Pair) -> Finding {
    share_out(&mut words, &pair.letters);
    Finding { value: (cost as f64).sqrt(), words: words.into() }
}
