//! How many letters of each tape and class can still come after each state. The search for a nearest word takes its
//! lower bounds from these counts, so they are exact, where MATCH_WORD's own stop early.

use std::collections::VecDeque;

use crate::automata::{Move, Nfa, Rows, StateId, is_trim};
use crate::pattern::{Alphabet, Class};

pub(in crate::distance) const UNBOUNDED: u32 = u32::MAX;

pub(in crate::distance) struct SuffixCounts {
    /// For each tape, then for each state.
    fewest_on_tape: Vec<Vec<u32>>,
    most_on_tape: Vec<Vec<u32>>,
    /// For each class, then for each state.
    most_of_class: Vec<Vec<u32>>,
}

/// What may follow a prefix of a word.
#[derive(Clone, Copy)]
pub(in crate::distance) enum Suffix<'a> {
    Empty,
    /// Any word that the state accepts.
    After(&'a SuffixCounts, StateId),
}

impl Suffix<'_> {
    /// The fewest and the most letters.
    #[inline]
    pub fn on_tape(self, tape: usize) -> (i64, i64) {
        let Self::After(counts, state) = self else { return (0, 0) };
        (counts.fewest_on_tape[tape][state.index()].into(), counts.most_on_tape[tape][state.index()].into())
    }

    #[inline]
    pub fn most_of(self, class: Class) -> u32 {
        let Self::After(counts, state) = self else { return 0 };
        counts.most_of_class[class.index()][state.index()]
    }
}

impl SuffixCounts {
    /// `nfa` has no useless states.
    pub fn new(nfa: &Nfa, alphabet: &Alphabet) -> Self {
        debug_assert!(is_trim(nfa));
        let incoming = nfa.reversed_moves();
        let components = Components::new(nfa, &incoming);
        let on = |tape: usize| move |class: Class| alphabet.tape(class).index() == tape;
        let classes = (0..alphabet.class_count() as u32).map(Class);
        Self {
            fewest_on_tape: (0..alphabet.tape_count()).map(|tape| fewest(nfa, &incoming, on(tape))).collect(),
            most_on_tape: (0..alphabet.tape_count()).map(|tape| components.most(nfa, on(tape))).collect(),
            most_of_class: classes.map(|counted| components.most(nfa, |class| class == counted)).collect(),
        }
    }

    /// The most letters of `class` in any word of `nfa`.
    pub fn most_in_a_word(&self, nfa: &Nfa, class: Class) -> u32 {
        nfa.starts().iter().map(|start| Suffix::After(self, start.state).most_of(class)).max().unwrap_or(0)
    }
}

/// For each state, the fewest letters that `count` on a way to a final state: breadth first, backwards.
fn fewest(nfa: &Nfa, incoming: &Rows<Move>, counts: impl Fn(Class) -> bool) -> Vec<u32> {
    let mut fewest = vec![UNBOUNDED; nfa.state_count()];
    let mut waiting: VecDeque<_> = nfa.states().filter(|&state| nfa.is_final(state)).map(|state| (state, 0)).collect();
    while let Some((state, count)) = waiting.pop_front() {
        if count < fewest[state.index()] {
            fewest[state.index()] = count;
            for step in incoming.row(state) {
                if counts(step.on) {
                    waiting.push_back((step.to, count + 1));
                } else {
                    waiting.push_front((step.to, count));
                }
            }
        }
    }
    fewest
}

/// The strongly connected components, by Kosaraju's two passes. No move leads to an earlier component.
struct Components {
    /// Component by component.
    states: Vec<StateId>,
    of: Vec<usize>,
}

impl Components {
    fn new(nfa: &Nfa, incoming: &Rows<Move>) -> Self {
        let (mut finished, mut is_met) = (Vec::new(), vec![false; nfa.state_count()]);
        let mut path: Vec<(StateId, bool)> = nfa.states().map(|state| (state, false)).collect();
        while let Some((state, is_done)) = path.pop() {
            if is_done {
                finished.push(state);
            } else if !std::mem::replace(&mut is_met[state.index()], true) {
                path.push((state, true));
                path.extend(nfa.successors(state).map(|to| (to, false)));
            }
        }
        let (mut states, mut of, mut waiting) = (Vec::new(), vec![usize::MAX; nfa.state_count()], Vec::new());
        for (component, &root) in finished.iter().rev().enumerate() {
            waiting.push(root);
            while let Some(state) = waiting.pop() {
                if of[state.index()] == usize::MAX {
                    of[state.index()] = component;
                    states.push(state);
                    waiting.extend(incoming.row(state).iter().map(|step| step.to));
                }
            }
        }
        debug_assert!(nfa.states().all(|from| nfa.successors(from).all(|to| of[from.index()] <= of[to.index()])));
        Self { states, of }
    }

    /// For each state, the most letters that `count` on any path from it.
    fn most(&self, nfa: &Nfa, counts: impl Fn(Class) -> bool) -> Vec<u32> {
        let mut most = vec![0_u32; nfa.state_count()];
        let together = |a: &StateId, b: &StateId| self.of[a.index()] == self.of[b.index()];
        for component in self.states.chunk_by(together).rev() {
            let by_move = |step: &Move| match (counts(step.on), together(&component[0], &step.to)) {
                (true, true) => UNBOUNDED,
                (counted, _) => most[step.to.index()].saturating_add(counted.into()),
            };
            let count = component.iter().flat_map(|&state| nfa.moves(state)).map(by_move).max().unwrap_or(0);
            component.iter().for_each(|state| most[state.index()] = count);
        }
        most
    }
}
