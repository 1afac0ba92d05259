//! The edit distance: the least ED between a word of one language and a word of the other.
//!
//! On one tape an [alignment](super::alignment) of the two automata gives it. On several, even whether it is 0 cannot
//! be decided. Aligning each tape by itself then gives a lower bound, any pair of words an upper one, and the two often
//! meet.

use std::ops::ControlFlow;

use super::alignment::{Alignment, align};
use super::bodnarchuk;
use super::deepen::{Next, deepen};
use crate::automata::Nfa;
use crate::distance::answer::{Outcome, Precision, Relation, WitnessedValue};
use crate::distance::nearest::{Criteria, EditDistance, Nearest, PrefixDistance, share_out, squared};
use crate::distance::pair::{Letter, Pair, first_spelling};
use crate::distance::words::WordsByLength;
use crate::distance::work::{LOOKUP, Phase, Work, unless_over_limit};
use crate::error::Result;
use crate::pattern::TapeId;

/// What setting up the search for one word's nearest costs, besides a lookup for each tape.
const STEPS_PER_WORD: usize = 4 * LOOKUP;
const STEPS_PER_LETTER: usize = 2;

/// A word of each language, and the square of their distance.
struct WordPair {
    words: [Vec<Letter>; 2],
    cost: u64,
}

impl WordPair {
    fn witnessed(mut self, pair: &Pair) -> WitnessedValue {
        share_out(&mut self.words, &pair.letters);
        WitnessedValue { value: (self.cost as f64).sqrt(), words: self.words.into() }
    }
}

fn no_pair() -> WitnessedValue {
    WitnessedValue { value: f64::INFINITY, words: Vec::new() }
}

pub(in crate::distance) fn upper_bound(pair: &Pair, candidates: &[Nfa; 2], work: &mut Work) -> Result<Outcome> {
    let mut outcome = closest_words(pair, work)?;
    if outcome.witnessed.value > 0.0 && outcome.precision == Precision::Exact {
        return Ok(Outcome { relation: Relation::Different, ..outcome });
    }
    // Neither a word in common nor a bound says whether the languages are the same.
    let difference = bodnarchuk::upper_bound(pair, candidates, work)?;
    if outcome.witnessed.value == 0.0 {
        // Both words of the pair are the same, so the second gives way to a word of just one language.
        outcome.witnessed.words.truncate(1);
        outcome.witnessed.words.extend(difference.witnessed.words);
    }
    Ok(match difference.relation {
        Relation::Equal => outcome.proved_equal(),
        relation => Outcome { relation, ..outcome },
    })
}

fn closest_words(pair: &Pair, work: &mut Work) -> Result<Outcome> {
    if pair.languages.iter().any(|language| language.nfa.state_count() == 0) {
        return Ok(Outcome::exact(no_pair()));
    }
    let letters = &pair.letters;
    let tapes: Vec<TapeId> = letters.tapes().collect();
    work.start_phase(if tapes.len() > 1 { Phase::AlignmentAsBound } else { Phase::Alignment });
    let alignment = try_to_align(pair, None, work)?;

    if let [tape] = tapes[..]
        && let Some(Alignment { edits, words }) = alignment
    {
        let cost = squared(edits, tape.index(), letters);
        return Ok(Outcome::exact(WordPair { words, cost }.witnessed(pair)));
    }

    let least_cost = least_cost_by_tapes(pair, work)?;
    let aligned = alignment.map(|Alignment { words, .. }| {
        let cost = EditDistance::new(&words[0], letters).measure(&words[1]);
        WordPair { words, cost }
    });
    match aligned {
        Some(aligned) if aligned.cost == least_cost => Ok(Outcome::exact(aligned.witnessed(pair))),
        // A depth that the user set also bounds the words, and the aligned ones may be longer.
        _ if work.allowance.depth.is_some() => by_levels(pair, least_cost, None, work),
        aligned => by_levels(pair, least_cost, aligned, work),
    }
}

/// `None` if the work runs out.
fn try_to_align(pair: &Pair, only: Option<TapeId>, work: &mut Work) -> Result<Option<Alignment>> {
    let [first, second] = &pair.languages;
    let attempt = align([&first.nfa, &second.nfa], only, &pair.letters.alphabet, work);
    Ok(unless_over_limit(attempt)?.flatten())
}

/// No pair of words can do better on a tape than the best pair for that tape alone.
fn least_cost_by_tapes(pair: &Pair, work: &mut Work) -> Result<u64> {
    work.start_phase(Phase::AlignmentAsBound);
    let mut cost = 0;
    for tape in pair.letters.tapes() {
        if let Some(alignment) = try_to_align(pair, Some(tape), work)? {
            cost += squared(alignment.edits, tape.index(), &pair.letters);
        }
    }
    Ok(cost)
}

/// Tries each word of a level against the other language's words so far, for a pair that is closer than `known`.
/// If a language is finite, its words alone are tried, against all of the other's, and that settles it.
fn by_levels(pair: &Pair, least_cost: u64, known: Option<WordPair>, work: &mut Work) -> Result<Outcome> {
    let letters = &pair.letters;
    let mut words = pair.languages.each_ref().map(|language| WordsByLength::new(&language.nfa, &letters.alphabet));
    let mut nearest = pair.languages.each_ref().map(|language| Nearest::new(&language.nfa, &letters.alphabet));
    // The finite language, or the smaller if both are.
    let finite_side = match (words[0].path_count(), words[1].path_count()) {
        (Some(first), Some(second)) if second < first => Some(1),
        (Some(_), _) => Some(0),
        (None, Some(_)) => Some(1),
        (None, None) => None,
    };
    let sides = match finite_side {
        Some(side) => vec![side],
        None => vec![0, 1],
    };
    let mut best_cost = known.as_ref().map_or(u64::MAX, |known| known.cost);

    let try_length = |length: usize, closest: &mut WitnessedValue, work: &mut Work| {
        let most_letters = if finite_side.is_some() { usize::MAX } else { length };
        for &ours in &sides {
            let theirs = 1 - ours;
            let flow = words[ours].each(length, work, |word, work| {
                work.spend(STEPS_PER_WORD + LOOKUP * letters.tape_count() + STEPS_PER_LETTER * length)?;
                let word = first_spelling(word);
                let criteria = Criteria { near_enough: least_cost, cheaper_than: best_cost, most_letters };
                let mut distance = EditDistance::new(&word, letters);
                if let Some(near) = nearest[theirs].find(&mut distance, criteria, work)? {
                    let words = if ours == 0 { [word, near.word] } else { [near.word, word] };
                    best_cost = near.cost;
                    *closest = WordPair { words, cost: near.cost }.witnessed(pair);
                }
                Ok(if best_cost == least_cost { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
            if flow.is_break() || !words[ours].any_longer_than(length, work)? {
                return Ok(Next::Settled);
            }
        }
        Ok(Next::Deeper)
    };
    let at_first = known.map_or_else(no_pair, |known| known.witnessed(pair));
    deepen(at_first, Precision::AtMost, finite_side.is_some(), work, try_length)
}
