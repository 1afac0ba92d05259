//! The subset construction. Read over tapes, its result is the paper's NMFA-MSM: a state has one move for a letter,
//! but may still choose between tapes.

use crate::automata::{Builder, Move, Nfa, StateId};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget, Limit};
use crate::text::{Boundaries, Boundary};

/// The deterministic automaton, and the sorted set that each of its states stands for. The empty set is left out.
/// `nfa` has no ε moves. If its starts have conditions, at most one start of the result holds at each boundary.
pub(crate) fn subset(nfa: &Nfa, most_states: Limit) -> Result<(Nfa, Interner<StateId>)> {
    debug_assert!(!nfa.has_epsilons());
    let mut dfa = Subsets { builder: Builder::default(), sets: Interner::default(), most_states };
    for start in start_sets(nfa) {
        let state = dfa.state_for(&start.states)?;
        dfa.builder.start(state, start.when);
    }

    let mut budget = Budget::new(limits::SUBSET_STEPS);
    let mut moves: Vec<Move> = Vec::new();
    let mut targets = Vec::new();
    let mut from = StateId(0);
    while from.index() < dfa.sets.len() {
        moves.clear();
        for &member in dfa.sets.get(from.0) {
            dfa.builder.accept(from, nfa.accepts(member));
            moves.extend(nfa.moves(member));
        }
        budget.spend(moves.len())?;
        moves.sort_unstable();
        moves.dedup();
        for same_class in moves.chunk_by(|a, b| a.on == b.on) {
            targets.clear();
            targets.extend(same_class.iter().map(|step| step.to));
            let to = dfa.state_for(&targets)?;
            dfa.builder.add_move(from, same_class[0].on, to)?;
        }
        from.0 += 1;
    }
    Ok((dfa.builder.finish(), dfa.sets))
}

/// The automaton so far. A state has the number of its set.
struct Subsets {
    builder: Builder,
    sets: Interner<StateId>,
    most_states: Limit,
}

impl Subsets {
    fn state_for(&mut self, set: &[StateId]) -> Result<StateId> {
        let (number, is_new) = self.sets.intern(set);
        if is_new {
            self.most_states.check(self.sets.len())?;
            self.builder.add_state()?;
        }
        Ok(StateId(number))
    }
}

/// Starts that hold together, with the boundaries at which just they do.
struct StartSet {
    states: Vec<StateId>,
    when: Boundaries,
}

/// `^ab|ac` has two: both of its starts at the start of a line, and only the second elsewhere.
fn start_sets(nfa: &Nfa) -> Vec<StartSet> {
    let mut found: Vec<StartSet> = Vec::new();
    for boundary in Boundary::all() {
        let holding = nfa.starts().iter().filter(|start| start.when.contains(boundary));
        let mut states: Vec<StateId> = holding.map(|start| start.state).collect();
        if states.is_empty() {
            continue;
        }
        states.sort_unstable();
        states.dedup();
        let here = Boundaries::when(|before, after| Boundary { before, after } == boundary);
        match found.iter_mut().find(|known| known.states == states) {
            Some(known) => known.when = known.when | here,
            None => found.push(StartSet { states, when: here }),
        }
    }
    found
}
