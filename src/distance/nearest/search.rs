//! The word of a language that is nearest to a given word: A* over the prefixes of the language's words.
//!
//! Costs are squared distances, so they are whole numbers. Prefixes that lead to one state and have the same summary
//! under the [`PrefixDistance`] have the same future, and only the cheapest is kept. The search ends even in an
//! infinite language, because the cost of a prefix grows without bound with its length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::prefix_distance::PrefixDistance;
use super::suffix_counts::{Suffix, SuffixCounts};
use crate::automata::{Nfa, StateId};
use crate::distance::pair::Letter;
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::Alphabet;

/// Which words the caller has a use for.
#[derive(Clone, Copy, Debug)]
pub(in crate::distance) struct Criteria {
    /// Any word that costs no more than this will do as well as the nearest.
    pub near_enough: u64,
    pub cheaper_than: u64,
    pub most_letters: usize,
}

impl Criteria {
    pub const NEAREST: Self = Self { near_enough: 0, cheaper_than: u64::MAX, most_letters: usize::MAX };
}

#[derive(Clone, Copy, Debug)]
struct Prefix {
    settled_cost: u64,
    length: u32,
    /// The prefix that is one letter shorter, and that letter.
    last: Option<(u32, Letter)>,
}

/// The order of the fields is the order of the search. Among prefixes that may be near enough it goes depth first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct QueueEntry {
    rank: Reverse<u64>,
    is_whole: bool,
    length: u32,
    cost: Reverse<u64>,
    prefix: Reverse<u32>,
    settled_cost: u64,
}

pub(in crate::distance) struct Nearest<'a> {
    nfa: &'a Nfa,
    pub suffix_counts: SuffixCounts,
    /// No word costs less than this, if it is more than was near enough. It stands even if the work ran out.
    pub least_cost: u64,
    /// For each prefix, its summary and then its state.
    keys: Interner<u32>,
    prefixes: Vec<Prefix>,
    queue: BinaryHeap<QueueEntry>,
}

impl<'a> Nearest<'a> {
    /// `nfa` has no useless states.
    pub fn new(nfa: &'a Nfa, alphabet: &Alphabet) -> Self {
        let (keys, prefixes, queue) = Default::default();
        Self { nfa, suffix_counts: SuffixCounts::new(nfa, alphabet), least_cost: 0, keys, prefixes, queue }
    }

    /// The word and its cost, unless no word is as the `criteria` ask.
    pub fn find(
        &mut self,
        distance: &mut impl PrefixDistance,
        criteria: Criteria,
        work: &mut Work,
    ) -> Result<Option<(Vec<Letter>, u64)>> {
        self.keys.clear();
        self.prefixes.clear();
        self.queue.clear();
        self.least_cost = 0;
        let nfa = self.nfa;
        let (mut summary, mut next) = (distance.empty_summary(), Vec::new());
        for start in nfa.starts() {
            let empty = Prefix { settled_cost: 0, length: 0, last: None };
            work.spend(self.enqueue(distance, criteria, &mut summary, start.state, empty))?;
        }
        while let Some(entry) = self.queue.pop() {
            let QueueEntry { rank, is_whole, length, cost, prefix: Reverse(number), settled_cost } = entry;
            self.least_cost = self.least_cost.max(rank.0);
            if is_whole {
                return Ok(Some((self.word(number), cost.0)));
            }
            if settled_cost > self.prefixes[number as usize].settled_cost || length as usize >= criteria.most_letters {
                continue;
            }
            summary.clear();
            summary.extend_from_slice(self.keys.get(number));
            let state = StateId(summary.pop().unwrap_or_default());
            for step in nfa.moves(state) {
                for letter in (0..distance.choices(&summary, step.on)).map(|nth| Letter { class: step.on, nth }) {
                    next.clone_from(&summary);
                    let settled_cost = settled_cost + distance.read(&mut next, letter);
                    let prefix = Prefix { settled_cost, length: length + 1, last: Some((number, letter)) };
                    work.spend(self.enqueue(distance, criteria, &mut next, step.to, prefix))?;
                }
            }
            let held = size_of_val(self.prefixes.as_slice()) + size_of_val(self.queue.as_slice());
            limits::DISTANCE_BYTES.check(self.keys.memory() + held)?;
        }
        Ok(None)
    }

    /// Queues a prefix unless it is hopeless or known, and returns the steps that this took.
    fn enqueue(
        &mut self,
        distance: &mut impl PrefixDistance,
        criteria: Criteria,
        summary: &mut Vec<u32>,
        state: StateId,
        prefix: Prefix,
    ) -> usize {
        let Prefix { settled_cost, length, .. } = prefix;
        let mut steps = LOOKUP + summary.len() / 2;
        let at_best = settled_cost
            + distance.least_remaining_cost(summary, Suffix::After(&self.suffix_counts, state), &mut steps);
        if at_best >= criteria.cheaper_than {
            return steps;
        }
        summary.push(state.0);
        let (number, is_new) = self.keys.intern(summary);
        summary.pop();
        if is_new {
            self.prefixes.push(prefix);
        } else if settled_cost < self.prefixes[number as usize].settled_cost {
            self.prefixes[number as usize] = prefix;
        } else {
            return steps;
        }
        let if_whole = self
            .nfa
            .is_final(state)
            .then(|| settled_cost + distance.least_remaining_cost(summary, Suffix::Empty, &mut steps));
        debug_assert!(if_whole.is_none_or(|cost| at_best <= cost), "a lower bound overshot");
        let if_whole = if_whole.filter(|&cost| cost < criteria.cheaper_than).map(|cost| (cost, true));
        for (cost, is_whole) in if_whole.into_iter().chain([(at_best, false)]) {
            let rank = Reverse(cost.max(criteria.near_enough));
            self.queue.push(QueueEntry {
                rank,
                is_whole,
                length,
                cost: Reverse(cost),
                prefix: Reverse(number),
                settled_cost,
            });
        }
        steps + LOOKUP
    }

    fn word(&self, prefix: u32) -> Vec<Letter> {
        let last_of = |number: u32| self.prefixes[number as usize].last;
        let backwards = std::iter::successors(last_of(prefix), |&(shorter, _)| last_of(shorter));
        let mut word: Vec<Letter> = backwards.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }
}
