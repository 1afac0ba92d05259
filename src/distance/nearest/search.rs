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
use crate::pattern::{Alphabet, Class};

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

/// A word of the language, and its squared distance from the given one.
pub(in crate::distance) struct Neighbour {
    pub word: Vec<Letter>,
    pub cost: u64,
}

#[derive(Clone, Copy, Debug)]
struct Prefix {
    settled_cost: u64,
    length: u32,
    /// The number of the prefix that is one letter shorter, and that letter.
    last: Option<(u32, Letter)>,
}

/// The greatest entry is taken first, and the order of the fields is the order of the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct QueueEntry {
    /// The cost, but no less than is near enough. Such entries tie, and the search goes depth first among them.
    rank: Reverse<u64>,
    /// Whether the prefix is offered as a whole word, or is to be extended.
    is_whole: bool,
    length: u32,
    /// Exact for a whole word, and otherwise a lower bound.
    cost: Reverse<u64>,
    prefix: Reverse<u32>,
    /// As it was when the entry was queued.
    settled_cost: u64,
}

pub(in crate::distance) struct Nearest<'a> {
    nfa: &'a Nfa,
    suffix_counts: SuffixCounts,
    /// After a search, no word costs less than this, if it is more than was near enough. That holds even if the work
    /// ran out.
    pub least_cost: u64,
    /// For each prefix, its summary and then its state.
    keys: Interner<u32>,
    prefixes: Vec<Prefix>,
    queue: BinaryHeap<QueueEntry>,
}

impl<'a> Nearest<'a> {
    /// `nfa` has no useless states.
    pub fn new(nfa: &'a Nfa, alphabet: &Alphabet) -> Self {
        Self {
            nfa,
            suffix_counts: SuffixCounts::new(nfa, alphabet),
            least_cost: 0,
            keys: Interner::default(),
            prefixes: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// The most letters of `class` in any word of the language.
    pub fn most_in_a_word(&self, class: Class) -> u32 {
        let words = self.nfa.starts().iter().map(|start| Suffix::After(&self.suffix_counts, start.state));
        words.map(|word| word.most_of(class)).max().unwrap_or(0)
    }

    /// `None` if no word is as the `criteria` ask.
    pub fn find(
        &mut self,
        distance: &mut impl PrefixDistance,
        criteria: Criteria,
        work: &mut Work,
    ) -> Result<Option<Neighbour>> {
        self.keys.clear();
        self.prefixes.clear();
        self.queue.clear();
        self.least_cost = 0;
        let nfa = self.nfa;
        let mut summary = distance.empty_summary();
        let mut longer_summary = Vec::new();
        for start in nfa.starts() {
            let empty = Prefix { settled_cost: 0, length: 0, last: None };
            let steps = self.enqueue(distance, criteria, &mut summary, start.state, empty);
            work.spend(steps)?;
        }
        while let Some(entry) = self.queue.pop() {
            let QueueEntry { rank: Reverse(rank), cost: Reverse(cost), prefix: Reverse(number), .. } = entry;
            self.least_cost = self.least_cost.max(rank);
            if entry.is_whole {
                return Ok(Some(Neighbour { word: self.word(number), cost }));
            }
            let is_superseded = entry.settled_cost > self.prefixes[number as usize].settled_cost;
            if is_superseded || entry.length as usize >= criteria.most_letters {
                continue;
            }
            let state = self.unpack_key(number, &mut summary);
            for step in nfa.moves(state) {
                for nth in 0..distance.choices(&summary, step.on) {
                    let letter = Letter { class: step.on, nth };
                    longer_summary.clone_from(&summary);
                    let settled_cost = entry.settled_cost + distance.read(&mut longer_summary, letter);
                    let longer = Prefix { settled_cost, length: entry.length + 1, last: Some((number, letter)) };
                    let steps = self.enqueue(distance, criteria, &mut longer_summary, step.to, longer);
                    work.spend(steps)?;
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
        let any_suffix = Suffix::After(&self.suffix_counts, state);
        let at_best = settled_cost + distance.least_remaining_cost(summary, any_suffix, &mut steps);
        if at_best >= criteria.cheaper_than {
            return steps;
        }
        let Some(number) = self.keep_if_cheapest(summary, state, prefix) else { return steps };

        let entry = |cost: u64| QueueEntry {
            rank: Reverse(cost.max(criteria.near_enough)),
            is_whole: false,
            length,
            cost: Reverse(cost),
            prefix: Reverse(number),
            settled_cost,
        };
        if self.nfa.is_final(state) {
            let as_word = settled_cost + distance.least_remaining_cost(summary, Suffix::Empty, &mut steps);
            debug_assert!(at_best <= as_word, "a lower bound overshot");
            if as_word < criteria.cheaper_than {
                self.queue.push(QueueEntry { is_whole: true, ..entry(as_word) });
            }
        }
        self.queue.push(entry(at_best));
        steps + LOOKUP
    }

    /// The number of the prefix, unless one with the same summary and state is known that costs no more.
    #[inline]
    fn keep_if_cheapest(&mut self, summary: &mut Vec<u32>, state: StateId, prefix: Prefix) -> Option<u32> {
        summary.push(state.0);
        let (number, is_new) = self.keys.intern(summary);
        summary.pop();
        if is_new {
            self.prefixes.push(prefix);
        } else if prefix.settled_cost < self.prefixes[number as usize].settled_cost {
            self.prefixes[number as usize] = prefix;
        } else {
            return None;
        }
        Some(number)
    }

    /// Copies the summary of a prefix to `summary`, and returns its state.
    fn unpack_key(&self, prefix: u32, summary: &mut Vec<u32>) -> StateId {
        let key = self.keys.get(prefix);
        let state_at = key.len() - 1;
        summary.clear();
        summary.extend_from_slice(&key[..state_at]);
        StateId(key[state_at])
    }

    fn word(&self, mut prefix: u32) -> Vec<Letter> {
        let mut word = Vec::new();
        while let Some((shorter, letter)) = self.prefixes[prefix as usize].last {
            word.push(letter);
            prefix = shorter;
        }
        word.reverse();
        word
    }
}
