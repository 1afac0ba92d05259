//! Reading a word when its letters may pass each other. No finite table need exist then, so MATCH_WORD runs the
//! nondeterministic analyser.

use std::sync::Arc;

use super::Action;
use super::near::{Closure, NearAnalyser};
use crate::automata::{self, StateId};
use crate::engine::{Machine, MatchWord};
use crate::error::Result;
use crate::interner::Interner;

/// The words of a log repeat, so their actions are remembered, up to about this many bytes.
const CACHE_BYTES: usize = 16 << 20;

pub(super) struct OverTapes {
    near: Arc<NearAnalyser>,
    closure: Closure,
    match_word: MatchWord,
    /// The state of the analyser behind each state of the machine, which has no ε moves.
    origins: Vec<StateId>,
    /// The words that are remembered, and the action of each.
    words: Interner<u8>,
    actions: Vec<Action>,
    action_bytes: usize,
}

impl OverTapes {
    pub fn new(near: Arc<NearAnalyser>) -> Result<Self> {
        let (nfa, origins) = automata::whole_word(&near.nfa, &near.alphabet)?;
        let match_word = MatchWord::new(Arc::new(Machine::new(near.alphabet.clone(), nfa)));
        let closure = Closure::new(&near);
        let words = Interner::default();
        Ok(Self { near, closure, match_word, origins, words, actions: Vec::new(), action_bytes: 0 })
    }

    pub fn action(&mut self, word: &[u8]) -> Result<&Action> {
        if let Some(known) = self.words.find(word) {
            return Ok(&self.actions[known as usize]);
        }
        let mut states = self.match_word.ending_states(word)?;
        for state in &mut states {
            *state = self.origins[state.index()];
        }
        self.closure.close(&self.near, &mut states);
        let action = self.near.action(&states);

        if self.words.memory() + self.action_bytes > CACHE_BYTES {
            self.words = Interner::default();
            self.actions = Vec::new();
            self.action_bytes = 0;
        }
        let (number, _) = self.words.intern(word);
        self.action_bytes += action.memory();
        self.actions.push(action);
        Ok(&self.actions[number as usize])
    }
}
