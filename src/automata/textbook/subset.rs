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
    let (mut dfa, mut sets) = (Builder::default(), Interner::default());
    let number = |dfa: &mut Builder, sets: &mut Interner<StateId>, set: &[StateId]| -> Result<StateId> {
        let (number, is_new) = sets.intern(set);
        most_states.check(sets.len())?;
        if is_new { dfa.add_state() } else { Ok(StateId(number)) }
    };
    for (when, set) in start_sets(nfa) {
        let state = number(&mut dfa, &mut sets, &set)?;
        dfa.start(state, when);
    }

    let (mut moves, mut targets, mut budget) = (Vec::<Move>::new(), Vec::new(), Budget::new(limits::SUBSET_STEPS));
    let mut from = StateId(0);
    while from.index() < sets.len() {
        moves.clear();
        for &member in sets.get(from.0) {
            dfa.accept(from, nfa.accepts(member));
            moves.extend(nfa.moves(member));
        }
        budget.spend(moves.len())?;
        moves.sort_unstable();
        moves.dedup();
        for same_class in moves.chunk_by(|a, b| a.on == b.on) {
            targets.clear();
            targets.extend(same_class.iter().map(|step| step.to));
            let to = number(&mut dfa, &mut sets, &targets)?;
            dfa.add_move(from, same_class[0].on, to)?;
        }
        from.0 += 1;
    }
    Ok((dfa.finish(), sets))
}

/// Each set of starts that hold together, with the boundaries at which they do.
fn start_sets(nfa: &Nfa) -> Vec<(Boundaries, Vec<StateId>)> {
    let mut found: Vec<(Boundaries, Vec<StateId>)> = Vec::new();
    for boundary in Boundary::all() {
        let mut set: Vec<_> = nfa.starts().iter().filter(|s| s.when.contains(boundary)).map(|s| s.state).collect();
        set.sort_unstable();
        set.dedup();
        let here = Boundaries::when(|before, after| Boundary { before, after } == boundary);
        match found.iter_mut().find(|(_, known)| *known == set) {
            Some((when, _)) => *when = *when | here,
            None if set.is_empty() => {}
            None => found.push((here, set)),
        }
    }
    found
}
