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

/// The fewest and the most letters that may still come.
#[derive(Clone, Copy)]
pub(in crate::distance) struct ToCome {
    fewest: i64,
    most: i64,
}

impl ToCome {
    #[inline]
    pub fn contains(self, count: i64) -> bool {
        (self.fewest..=self.most).contains(&count)
    }

    #[inline]
    pub fn nearest_to(self, count: i64) -> i64 {
        count.clamp(self.fewest, self.most)
    }
}

impl Suffix<'_> {
    #[inline]
    pub fn on_tape(self, tape: usize) -> ToCome {
        match self {
            Self::Empty => ToCome { fewest: 0, most: 0 },
            Self::After(counts, state) => ToCome {
                fewest: counts.fewest_on_tape[tape][state.index()].into(),
                most: counts.most_on_tape[tape][state.index()].into(),
            },
        }
    }

    #[inline]
    pub fn most_of(self, class: Class) -> u32 {
        match self {
            Self::Empty => 0,
            Self::After(counts, state) => counts.most_of_class[class.index()][state.index()],
        }
    }
}

impl SuffixCounts {
    /// `nfa` has no useless states.
    pub fn new(nfa: &Nfa, alphabet: &Alphabet) -> Self {
        debug_assert!(is_trim(nfa));
        let incoming = nfa.reversed_moves();
        let components = Components::new(nfa, &incoming);
        let mut counts = Self { fewest_on_tape: Vec::new(), most_on_tape: Vec::new(), most_of_class: Vec::new() };
        for tape in 0..alphabet.tape_count() {
            let is_on_tape = |class: Class| alphabet.tape(class).index() == tape;
            counts.fewest_on_tape.push(fewest(nfa, &incoming, is_on_tape));
            counts.most_on_tape.push(components.most(nfa, is_on_tape));
        }
        for counted in alphabet.all_classes() {
            counts.most_of_class.push(components.most(nfa, |class| class == counted));
        }
        counts
    }
}

/// For each state, the fewest letters that `count` on a way to a final state: breadth first, backwards.
fn fewest(nfa: &Nfa, incoming: &Rows<Move>, counts: impl Fn(Class) -> bool) -> Vec<u32> {
    let mut fewest = vec![UNBOUNDED; nfa.state_count()];
    let mut waiting: VecDeque<_> = nfa.finals().map(|state| (state, 0)).collect();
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
    /// For each state, the number of its component.
    component_of: Vec<usize>,
}

impl Components {
    /// The second pass: a component is all that leads to its root and is in no earlier one.
    fn new(nfa: &Nfa, incoming: &Rows<Move>) -> Self {
        const UNASSIGNED: usize = usize::MAX;
        let mut states = Vec::new();
        let mut component_of = vec![UNASSIGNED; nfa.state_count()];
        let mut waiting = Vec::new();
        for (component, root) in postorder(nfa).into_iter().rev().enumerate() {
            waiting.push(root);
            while let Some(state) = waiting.pop() {
                if component_of[state.index()] == UNASSIGNED {
                    component_of[state.index()] = component;
                    states.push(state);
                    waiting.extend(incoming.row(state).iter().map(|step| step.to));
                }
            }
        }
        let component = |state: StateId| component_of[state.index()];
        debug_assert!(nfa.states().all(|from| nfa.successors(from).all(|to| component(from) <= component(to))));
        Self { states, component_of }
    }

    fn are_together(&self, one: StateId, other: StateId) -> bool {
        self.component_of[one.index()] == self.component_of[other.index()]
    }

    /// For each state, the most letters that `count` on any path from it.
    fn most(&self, nfa: &Nfa, counts: impl Fn(Class) -> bool) -> Vec<u32> {
        let mut most = vec![0_u32; nfa.state_count()];
        for component in self.states.chunk_by(|&a, &b| self.are_together(a, b)).rev() {
            let mut most_here = 0;
            for step in component.iter().flat_map(|&state| nfa.moves(state)) {
                let by_this_move = if !counts(step.on) {
                    most[step.to.index()]
                } else if self.are_together(component[0], step.to) {
                    // A move within a component lies on a cycle.
                    UNBOUNDED
                } else {
                    most[step.to.index()].saturating_add(1)
                };
                most_here = most_here.max(by_this_move);
            }
            for state in component {
                most[state.index()] = most_here;
            }
        }
        most
    }
}

/// Kosaraju's first pass: the states in the order in which a depth-first search leaves them.
fn postorder(nfa: &Nfa) -> Vec<StateId> {
    enum Visit {
        Enter(StateId),
        Leave(StateId),
    }
    let mut order = Vec::new();
    let mut is_entered = vec![false; nfa.state_count()];
    let mut stack: Vec<Visit> = nfa.states().map(Visit::Enter).collect();
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Enter(state) if is_entered[state.index()] => {}
            Visit::Enter(state) => {
                is_entered[state.index()] = true;
                stack.push(Visit::Leave(state));
                stack.extend(nfa.successors(state).map(Visit::Enter));
            }
            Visit::Leave(state) => order.push(state),
        }
    }
    order
}
