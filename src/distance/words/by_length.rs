//! The words of an automaton over letter classes, one length at a time.

use std::ops::ControlFlow;

use crate::automata::{Nfa, Rows, StateId, is_trim};
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Class};

/// What it costs to sort or look up one state in a layer.
const STEPS_PER_STATE: usize = 4;
/// What it costs to note a prefix as seen.
const STEPS_PER_PREFIX: usize = 2 * LOOKUP;
const STEPS_PER_LETTER: usize = 2;

pub(in crate::distance) struct WordsByLength<'a> {
    /// Has no useless states.
    nfa: &'a Nfa,
    alphabet: &'a Alphabet,
    predecessors: Rows<StateId>,
    /// For each n, the sorted states that accept some word of exactly n letters. They keep the walk out of dead ends.
    layers: Vec<Vec<StateId>>,
    layer_bytes: Budget,
    /// Whether two paths can spell one word, in the same order or another.
    is_ambiguous: bool,
}

/// A prefix that the walk has yet to visit: the first `kept` letters of the current one, and then `class`.
struct Branch {
    kept: usize,
    /// `None` for the empty prefix.
    class: Option<Class>,
    state: StateId,
}

impl<'a> WordsByLength<'a> {
    pub fn new(nfa: &'a Nfa, alphabet: &'a Alphabet) -> Self {
        debug_assert!(is_trim(nfa));
        // Two moves on one letter, or on two tapes, may be the beginnings of the same word.
        let forks = |state| {
            nfa.moves(state).array_windows().any(|[a, b]| a.on == b.on || alphabet.tape(a.on) != alphabet.tape(b.on))
        };
        Self {
            nfa,
            alphabet,
            predecessors: nfa.predecessors(),
            layers: vec![nfa.finals().collect()],
            layer_bytes: Budget::new(limits::DISTANCE_BYTES),
            is_ambiguous: nfa.starts().len() > 1 || nfa.states().any(forks),
        }
    }

    /// The number of accepting paths, which may be rounded, or `None` if there is no end to them.
    pub fn path_count(&self) -> Option<f64> {
        let nfa = self.nfa;
        // A state is counted once all its successors are. One that leads to a cycle never is, and stays `None`.
        let mut uncounted_successors = vec![0_usize; nfa.state_count()];
        for state in nfa.states() {
            for source in self.predecessors.row(state) {
                uncounted_successors[source.index()] += 1;
            }
        }
        let mut ready: Vec<StateId> = nfa.states().filter(|state| uncounted_successors[state.index()] == 0).collect();
        let mut paths: Vec<Option<f64>> = vec![None; nfa.state_count()];
        while let Some(state) = ready.pop() {
            let onward: Option<f64> = nfa.successors(state).map(|to| paths[to.index()]).sum();
            let ending_here = if nfa.is_final(state) { 1.0 } else { 0.0 };
            paths[state.index()] = onward.map(|onward| onward + ending_here);
            for &source in self.predecessors.row(state) {
                uncounted_successors[source.index()] -= 1;
                if uncounted_successors[source.index()] == 0 {
                    ready.push(source);
                }
            }
        }
        nfa.starts().iter().map(|start| paths[start.state.index()]).sum()
    }

    pub fn are_finite(&self) -> bool {
        self.path_count().is_some()
    }

    pub fn any_longer_than(&mut self, length: usize, work: &mut Work) -> Result<bool> {
        self.extend_layers(length + 1, work)?;
        Ok(!self.layers[length + 1].is_empty())
    }

    fn extend_layers(&mut self, length: usize, work: &mut Work) -> Result<()> {
        while self.layers.len() <= length {
            let last = &self.layers[self.layers.len() - 1];
            let mut layer: Vec<StateId> = last.iter().flat_map(|&to| self.predecessors.row(to)).copied().collect();
            work.spend(LOOKUP + STEPS_PER_STATE * layer.len())?;
            layer.sort_unstable();
            layer.dedup();
            self.layer_bytes.spend(size_of_val(&layer) + layer.capacity() * size_of::<StateId>())?;
            self.layers.push(layer);
        }
        Ok(())
    }

    /// Shows `visit` every word of `length` letters, as a rule in only one of its orders, until it breaks off.
    pub fn each(
        &mut self,
        length: usize,
        work: &mut Work,
        mut visit: impl FnMut(&[Class], &mut Work) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        self.extend_layers(length, work)?;
        let can_finish = |state: StateId, read: usize| self.layers[length - read].binary_search(&state).is_ok();
        let mut waiting = Vec::new();
        for start in self.nfa.starts() {
            if can_finish(start.state, 0) {
                waiting.push(Branch { kept: 0, class: None, state: start.state });
            }
        }
        let mut word = Vec::new();
        let mut seen = Seen::default();
        while let Some(Branch { kept, class, state }) = waiting.pop() {
            word.truncate(kept);
            word.extend(class);
            let is_whole = word.len() == length;

            // Until the walk has forked, no other path can spell the same prefix.
            let has_forked = !waiting.is_empty() || !seen.keys.is_empty();
            if self.is_ambiguous && has_forked {
                work.spend(STEPS_PER_PREFIX + STEPS_PER_LETTER * word.len())?;
                // A whole word is the same wherever it ends, but a prefix goes on differently from each state.
                let goes_on_from = if is_whole { None } else { Some(state) };
                if !seen.insert(&word, goes_on_from, self.alphabet) {
                    continue;
                }
            }

            if is_whole {
                if visit(&word, work)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                continue;
            }
            work.spend(STEPS_PER_STATE * self.nfa.moves(state).len())?;
            // Pushed backwards, so that the words come out in the order of their letters.
            for step in self.nfa.moves(state).iter().rev() {
                if can_finish(step.to, word.len() + 1) {
                    waiting.push(Branch { kept: word.len(), class: Some(step.on), state: step.to });
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// The prefixes met so far, up to commutation, each with the state that it led to.
#[derive(Default)]
struct Seen {
    /// A key is the classes of a prefix, tape after tape, and then the number of its state.
    keys: Interner<u32>,
    key: Vec<u32>,
}

impl Seen {
    /// Says whether the prefix is new.
    fn insert(&mut self, word: &[Class], state: Option<StateId>, alphabet: &Alphabet) -> bool {
        const NO_STATE: u32 = u32::MAX;
        // To forget costs only time: some words are then shown twice.
        if self.keys.memory() > limits::DISTANCE_BYTES.most / 2 {
            self.keys.clear();
        }
        self.key.clear();
        self.key.extend(word.iter().map(|class| class.0));
        self.key.sort_by_key(|&class| alphabet.tape(Class(class)));
        self.key.push(state.map_or(NO_STATE, |state| state.0));
        let (_, is_new) = self.keys.intern(&self.key);
        is_new
    }
}
