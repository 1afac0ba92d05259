//! Building an automaton breadth first, where each state stands for something, such as a pair of other states.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Builder, Nfa, StateId};
use crate::error::Result;

/// Gives each `Meaning` a state when it is first met, and hands every state out once to have its moves added.
pub(crate) struct Exploration<Meaning> {
    /// For starts, acceptance and moves. States come only from [`Self::state_for`].
    pub nfa: Builder,
    states: FxHashMap<Meaning, StateId>,
    meanings: Vec<Meaning>,
    explored: usize,
}

impl<Meaning: Copy + Eq + Hash> Exploration<Meaning> {
    pub fn new() -> Self {
        Self { nfa: Builder::default(), states: FxHashMap::default(), meanings: Vec::new(), explored: 0 }
    }

    pub fn state_for(&mut self, meaning: Meaning) -> Result<StateId> {
        if let Some(&known) = self.states.get(&meaning) {
            return Ok(known);
        }
        let state = self.nfa.add_state()?;
        self.states.insert(meaning, state);
        self.meanings.push(meaning);
        Ok(state)
    }

    pub fn state_count(&self) -> usize {
        self.meanings.len()
    }

    pub fn next_unexplored(&mut self) -> Option<(StateId, Meaning)> {
        let meaning = *self.meanings.get(self.explored)?;
        let state = StateId(self.explored as u32);
        self.explored += 1;
        Some((state, meaning))
    }

    /// The automaton, and the meaning of each of its states.
    pub fn finish(self) -> (Nfa, Vec<Meaning>) {
        (self.nfa.finish(), self.meanings)
    }
}
