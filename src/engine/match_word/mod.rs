//! MATCH_WORD, memoized: right for every pattern, and the engine of last resort.
//!
//! A configuration is a state and one head for each tape. It accepts when the state is final and the heads cut the
//! text at one place. The paper's Algorithm 1 recurses over the tapes, and meets a configuration once for every order
//! of reading that leads to it. Every such order has the same length, so here the search goes level by level and
//! merges equal configurations: each is taken once, there is no stack, and only two levels are in memory.

mod balance;
mod heads;
mod packed;
mod search;
mod waste;

use std::sync::Arc;

use super::dead_ends::DeadEnds;
use super::{Attempt, Machine, Outcome, Size, States};
use crate::automata::StateId;
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::text::{Boundary, letters};
use heads::Heads;
use packed::Packed;
use search::{Search, state_of};
use waste::Waste;

/// The states of a flow are kept from one run to the next until they take this much.
const KEPT_FLOW_BYTES: Size = Size { usual: 8 << 20, tiny: 0 };

#[derive(Debug)]
pub(crate) struct MatchWord {
    machine: Arc<Machine>,
    states: States,
    targets: Vec<StateId>,
    /// The configurations that have read some number of letters, and those that have read one more.
    levels: [Interner<usize>; 2],
    /// The configuration that is being made.
    scratch: Vec<usize>,
    heads: Heads,
    dead_ends: DeadEnds<Box<[usize]>>,
    waste: Waste,
    /// `None` until the first run, and then `Some(None)` if the machine is too large to be packed.
    packed: Option<Option<Box<Packed>>>,
}

impl MatchWord {
    pub fn new(machine: Arc<Machine>) -> Self {
        Self {
            states: States::new(machine.clone()),
            machine,
            targets: Vec::new(),
            levels: Default::default(),
            scratch: Vec::new(),
            heads: Heads::default(),
            dead_ends: DeadEnds::default(),
            waste: Waste::default(),
            packed: None,
        }
    }

    pub(super) fn clear_memos(&mut self) {
        self.heads.clear();
        self.dead_ends.clear();
        self.waste.clear();
        if let Some(Some(packed)) = &mut self.packed {
            packed.clear_memos();
        }
    }

    /// Whether the whole of `word` is accepted.
    pub fn accepts(&mut self, word: &[u8]) -> Result<bool> {
        if word.is_empty() {
            return Ok(self.machine.nfa.accepts_empty().contains(Boundary::at(word, 0)));
        }
        Ok(self.longest_prefix(word)?.end == Some(word.len()))
    }

    /// The longest accepted prefix of `word` that is not empty.
    pub fn longest_prefix(&mut self, word: &[u8]) -> Result<Outcome> {
        self.clear_memos();
        let boundary = Boundary::at(word, 0);
        self.search(&Attempt { text: word, start: 0, boundary, limit: word.len(), is_cut: false, any_end: false })
    }

    /// The final states in which the whole of `word`, which is not empty, can end. The machine has no assertions.
    pub fn ending_states(&mut self, word: &[u8]) -> Result<Vec<StateId>> {
        if !self.accepts(word)? {
            return Ok(Vec::new());
        }
        // The two levels take turns, and the one that has read every letter is still there.
        let last = &self.levels[letters(word).count() % 2];
        let states = last.iter().map(state_of);
        Ok(states.filter(|&state| self.machine.nfa.is_final(state)).collect())
    }

    /// Goes on with the memos of earlier runs, which the scanner clears when they no longer hold.
    #[inline]
    pub(super) fn run(&mut self, attempt: &Attempt) -> Result<Outcome> {
        if let Some(packed) = self.packed.get_or_insert_with(|| Packed::new(&self.machine))
            && let Some(outcome) = packed.run(&self.machine, attempt)
        {
            return Ok(outcome);
        }
        let outcome = self.search(attempt)?;
        self.waste.note(&self.machine, attempt, &outcome)?;
        Ok(outcome)
    }

    /// Whether earlier runs have shown that only the empty word can match at `start`.
    #[inline]
    pub(super) fn is_hopeless(&self, start: usize) -> bool {
        self.waste.hopeless.contains(&start)
    }

    fn search(&mut self, attempt: &Attempt) -> Result<Outcome> {
        if self.states.memory() > KEPT_FLOW_BYTES.get() {
            *self = Self { waste: std::mem::take(&mut self.waste), ..Self::new(self.machine.clone()) };
        }
        let Self { machine, states, targets, levels: [level, next], scratch, heads, dead_ends, .. } = self;
        let mut level = level;
        let mut next = next;
        dead_ends.abandon_run();
        let mut search = Search {
            machine,
            states,
            attempt,
            scratch,
            heads,
            dead_ends,
            depth: 0,
            accepted_depth: 0,
            outcome: Outcome::default(),
        };
        level.clear();
        search.begin(level);
        // On one tape a level never has more configurations than there are states. Only the excess is limited.
        let mut excess = Budget::new(limits::MATCH_WORD_STEPS);
        while !level.is_empty() {
            next.clear();
            search.depth += 1;
            for configuration in level.iter() {
                search.expand(configuration, targets, next);
                if machine.flow.is_some() {
                    limits::FLOW_BYTES.check(search.states.memory() + next.memory())?;
                } else if next.len() > machine.nfa.state_count() {
                    limits::MATCH_WORD_BYTES.check(next.memory())?;
                }
            }
            if attempt.any_end && search.outcome.end.is_some() {
                return Ok(search.outcome);
            }
            search.outcome.steps += level.len();
            excess.spend(level.len().saturating_sub(machine.nfa.state_count()))?;
            std::mem::swap(&mut level, &mut next);
        }
        search.dead_ends.finish_run(attempt.start, search.accepted_depth);
        Ok(search.outcome)
    }
}
