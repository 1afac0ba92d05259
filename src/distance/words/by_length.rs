//! The words of an automaton over letter classes, one length at a time.

use std::ops::ControlFlow;

use crate::automata::{Nfa, Rows, StateId, is_trim};
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Class};

pub(in crate::distance) struct Words<'a> {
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

impl<'a> Words<'a> {
    pub fn new(nfa: &'a Nfa, alphabet: &'a Alphabet) -> Self {
        debug_assert!(is_trim(nfa));
        let forks = |state| {
            nfa.moves(state).array_windows().any(|[a, b]| a.on == b.on || alphabet.tape(a.on) != alphabet.tape(b.on))
        };
        Self {
            nfa,
            alphabet,
            predecessors: nfa.predecessors(),
            layers: vec![nfa.states().filter(|&state| nfa.is_final(state)).collect()],
            layer_bytes: Budget::new(limits::DISTANCE_BYTES),
            is_ambiguous: nfa.starts().len() > 1 || nfa.states().any(forks),
        }
    }

    /// The number of accepting paths, which may be rounded, or `None` if there is no end to them.
    pub fn path_count(&self) -> Option<f64> {
        let nfa = self.nfa;
        let mut uncounted: Vec<usize> = vec![0; nfa.state_count()];
        nfa.states().flat_map(|state| self.predecessors.row(state)).for_each(|source| uncounted[source.index()] += 1);
        let mut ready: Vec<StateId> = nfa.states().filter(|state| uncounted[state.index()] == 0).collect();
        let mut paths: Vec<Option<f64>> = vec![None; nfa.state_count()];
        while let Some(state) = ready.pop() {
            let onward: Option<f64> = nfa.successors(state).map(|to| paths[to.index()]).sum();
            paths[state.index()] = onward.map(|onward| onward + f64::from(nfa.is_final(state)));
            for &source in self.predecessors.row(state) {
                uncounted[source.index()] -= 1;
                ready.extend((uncounted[source.index()] == 0).then_some(source));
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
            work.spend(LOOKUP + 4 * layer.len())?;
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
        let starts = self.nfa.starts().iter().map(|start| start.state).filter(|&state| can_finish(state, 0));
        let mut waiting: Vec<(usize, Option<Class>, StateId)> = starts.map(|state| (0, None, state)).collect();
        let (mut word, mut seen) = (Vec::new(), Seen::default());
        while let Some((before, class, state)) = waiting.pop() {
            word.truncate(before);
            word.extend(class);
            let is_whole = word.len() == length;
            let is_only_path = waiting.is_empty() && seen.keys.is_empty();
            if self.is_ambiguous && !is_only_path {
                work.spend(2 * LOOKUP + 2 * word.len())?;
                if !seen.insert(&word, (!is_whole).then_some(state), self.alphabet) {
                    continue;
                }
            }
            if !is_whole {
                work.spend(4 * self.nfa.moves(state).len())?;
                let onward = self.nfa.moves(state).iter().rev().filter(|step| can_finish(step.to, word.len() + 1));
                waiting.extend(onward.map(|step| (word.len(), Some(step.on), step.to)));
            } else if visit(&word, work)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// The prefixes met so far, up to commutation, each with the state that it led to.
#[derive(Default)]
struct Seen {
    keys: Interner<Class>,
    key: Vec<Class>,
}

impl Seen {
    fn insert(&mut self, word: &[Class], state: Option<StateId>, alphabet: &Alphabet) -> bool {
        // To forget costs only time: some words are then shown twice.
        if self.keys.memory() > limits::DISTANCE_BYTES.most / 2 {
            self.keys.clear();
        }
        self.key.clear();
        self.key.extend_from_slice(word);
        self.key.sort_by_key(|&class| alphabet.tape(class));
        self.key.push(Class(state.map_or(u32::MAX, |state| state.0)));
        self.keys.intern(&self.key).1
    }
}
