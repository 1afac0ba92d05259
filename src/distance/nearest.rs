//! The word of a language that is nearest to a given word: A* over the prefixes of the language's words.
//!
//! Costs are squared distances, so they are whole numbers. Prefixes that lead to one state and leave the [`Ruler`] with
//! the same memo have the same future, and only the cheapest is kept. The search ends even in an infinite language,
//! because the cost of a prefix grows without bound with its length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::letters::Letter;
use super::rests::{Rest, Rests};
use super::work::{LOOKUP, Work};
use crate::automata::{Nfa, StateId};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::{Alphabet, Class};

/// Measures from one fixed word to another that it is shown letter by letter. A memo is all it keeps of a prefix.
pub(super) trait Ruler {
    /// The memo of the empty prefix.
    fn origin(&self) -> Vec<u32>;

    /// How many letters of `class` are worth trying next.
    fn choices(&self, memo: &[u32], class: Class) -> u32;

    /// Brings `memo` past `letter`, and returns the cost that this settles.
    fn read(&self, memo: &mut Vec<u32>, letter: Letter) -> u64;

    /// At most the cost that is not settled yet, and exactly that for [`Rest::Nothing`]. Adds its work to `steps`.
    fn outlook(&mut self, memo: &[u32], rest: Rest, steps: &mut usize) -> u64;

    /// The squared distance to the whole of `word`.
    fn measure(&mut self, word: &[Letter]) -> u64 {
        let mut memo = self.origin();
        let settled: u64 = word.iter().map(|&letter| self.read(&mut memo, letter)).sum();
        settled + self.outlook(&memo, Rest::Nothing, &mut 0)
    }
}

/// The least sum of the squares of `parts` whole numbers that add up to `total`.
#[inline]
pub(super) fn spread(total: u64, parts: u64) -> u64 {
    if total <= parts {
        return total;
    }
    let (each, over) = (total / parts, total % parts);
    parts * each * each + over * (2 * each + 1)
}

/// Which words the caller has a use for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    /// Any word that costs no more than this will do as well as the nearest.
    pub near_enough: u64,
    pub cheaper_than: u64,
    pub most_letters: usize,
}

impl Wanted {
    pub const NEAREST: Self = Self { near_enough: 0, cheaper_than: u64::MAX, most_letters: usize::MAX };
}

#[derive(Clone, Copy, Debug)]
struct Prefix {
    paid: u64,
    length: u32,
    /// The prefix that is one letter shorter, and that letter.
    last: Option<(u32, Letter)>,
}

/// The order of the fields is the order of the search. Among prefixes that may be near enough it goes depth first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    rank: Reverse<u64>,
    is_whole: bool,
    length: u32,
    cost: Reverse<u64>,
    prefix: Reverse<u32>,
    paid: u64,
}

pub(super) struct Nearest<'a> {
    nfa: &'a Nfa,
    pub rests: Rests,
    /// No word costs less than this, if it is more than was near enough. It stands even if the work ran out.
    pub floor: u64,
    /// For each prefix, its memo and then its state.
    keys: Interner<u32>,
    prefixes: Vec<Prefix>,
    leads: BinaryHeap<Lead>,
}

impl<'a> Nearest<'a> {
    /// `nfa` has no useless states.
    pub fn new(nfa: &'a Nfa, alphabet: &Alphabet) -> Self {
        let (keys, prefixes, leads) = Default::default();
        Self { nfa, rests: Rests::new(nfa, alphabet), floor: 0, keys, prefixes, leads }
    }

    /// The word and its cost, unless no word is as `wanted`.
    pub fn find(
        &mut self,
        ruler: &mut impl Ruler,
        wanted: Wanted,
        work: &mut Work,
    ) -> Result<Option<(Vec<Letter>, u64)>> {
        self.keys.clear();
        self.prefixes.clear();
        self.leads.clear();
        self.floor = 0;
        let nfa = self.nfa;
        let (mut memo, mut next) = (ruler.origin(), Vec::new());
        for start in nfa.starts() {
            work.spend(self.offer(ruler, wanted, &mut memo, start.state, Prefix { paid: 0, length: 0, last: None }))?;
        }
        while let Some(Lead { rank, is_whole, length, cost, prefix: Reverse(number), paid }) = self.leads.pop() {
            self.floor = self.floor.max(rank.0);
            if is_whole {
                return Ok(Some((self.word(number), cost.0)));
            }
            if paid > self.prefixes[number as usize].paid || length as usize >= wanted.most_letters {
                continue;
            }
            memo.clear();
            memo.extend_from_slice(self.keys.get(number));
            let state = StateId(memo.pop().unwrap_or_default());
            for step in nfa.moves(state) {
                for letter in (0..ruler.choices(&memo, step.on)).map(|nth| Letter { class: step.on, nth }) {
                    next.clone_from(&memo);
                    let paid = paid + ruler.read(&mut next, letter);
                    let prefix = Prefix { paid, length: length + 1, last: Some((number, letter)) };
                    work.spend(self.offer(ruler, wanted, &mut next, step.to, prefix))?;
                }
            }
            let held = size_of_val(self.prefixes.as_slice()) + size_of_val(self.leads.as_slice());
            limits::DISTANCE_BYTES.check(self.keys.memory() + held)?;
        }
        Ok(None)
    }

    /// Files a prefix unless it is hopeless or known, and returns the steps that this took.
    fn offer(
        &mut self,
        ruler: &mut impl Ruler,
        wanted: Wanted,
        memo: &mut Vec<u32>,
        state: StateId,
        prefix: Prefix,
    ) -> usize {
        let Prefix { paid, length, .. } = prefix;
        let mut steps = LOOKUP + memo.len() / 2;
        let at_best = paid + ruler.outlook(memo, Rest::After(&self.rests, state), &mut steps);
        if at_best >= wanted.cheaper_than {
            return steps;
        }
        memo.push(state.0);
        let (number, is_new) = self.keys.intern(memo);
        memo.pop();
        if is_new {
            self.prefixes.push(prefix);
        } else if paid < self.prefixes[number as usize].paid {
            self.prefixes[number as usize] = prefix;
        } else {
            return steps;
        }
        let if_whole = self.nfa.is_final(state).then(|| paid + ruler.outlook(memo, Rest::Nothing, &mut steps));
        let if_whole = if_whole.filter(|&cost| cost < wanted.cheaper_than).map(|cost| (cost, true));
        for (cost, is_whole) in if_whole.into_iter().chain([(at_best, false)]) {
            let rank = Reverse(cost.max(wanted.near_enough));
            self.leads.push(Lead { rank, is_whole, length, cost: Reverse(cost), prefix: Reverse(number), paid });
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
