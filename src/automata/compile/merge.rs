//! Merging of twins: states with the same acceptance and the same moves.
//!
//! This is far cheaper than minimisation and keeps the automaton nondeterministic. It turns `(a|b)*` into one state
//! with two loops, and the lazy DFA stays finite on tapes only if it sees such loops as loops.

use rustc_hash::FxHashMap;

use crate::automata::{Move, Nfa, StateId};
use crate::error::Result;

/// Larger automata are word lists or long counts, where merging costs more than it saves.
const MOST_MOVES: usize = 50_000;
/// One round's merging can make new twins for the next. Stopping early only leaves the automaton a little larger.
const MOST_ROUNDS: usize = 8;

pub(super) fn merge_twins(mut nfa: Nfa) -> Result<Nfa> {
    debug_assert!(!nfa.has_epsilons(), "twins are told by their moves on letters alone");
    if nfa.move_count() > MOST_MOVES {
        return Ok(nfa);
    }
    for _ in 0..MOST_ROUNDS {
        let last_twin = last_twins(&nfa);
        let mut numbers = FxHashMap::default();
        for &kept in &last_twin {
            let next = StateId(numbers.len() as u32);
            numbers.entry(kept).or_insert(next);
        }
        if numbers.len() == nfa.state_count() {
            break;
        }
        nfa = nfa.renamed(numbers.len(), |state| Some(numbers[&last_twin[state.index()]]))?;
    }
    Ok(nfa)
}

/// For each state, the last of its twins, which may be itself.
fn last_twins(nfa: &Nfa) -> Vec<StateId> {
    let mut last_twin: Vec<StateId> = nfa.states().collect();
    let mut by_behaviour = FxHashMap::default();
    // Moves mostly lead to later states, so going backwards merges a whole shared suffix in one round.
    for state in nfa.states().rev() {
        let redirected = |step: &Move| Move { on: step.on, to: last_twin[step.to.index()] };
        let mut moves: Vec<Move> = nfa.moves(state).iter().map(redirected).collect();
        moves.sort_unstable();
        moves.dedup();
        last_twin[state.index()] = *by_behaviour.entry((nfa.accepts(state), moves)).or_insert(state);
    }
    last_twin
}
