//! Merging of twins: states with the same acceptance and the same moves.
//!
//! This is far cheaper than minimisation and keeps the automaton nondeterministic. It turns `(a|b)*` into one state
//! with two loops, and the lazy DFA stays finite on tapes only if it sees such loops as loops.

use rustc_hash::FxHashMap;

use crate::automata::{Move, Nfa, StateId};
use crate::error::Result;

/// Larger automata are word lists or long counts, where merging costs more than it saves.
const MOST_MOVES: usize = 50_000;
const MOST_ROUNDS: usize = 8;

pub(super) fn merge_twins(mut nfa: Nfa) -> Result<Nfa> {
    debug_assert!(!nfa.has_epsilons(), "twins are told by their moves on letters alone");
    if nfa.move_count() > MOST_MOVES {
        return Ok(nfa);
    }
    for _ in 0..MOST_ROUNDS {
        // Moves mostly lead to later states, so going backwards merges a whole shared suffix in one round.
        let mut twin: Vec<StateId> = nfa.states().collect();
        let mut seen = FxHashMap::default();
        for state in nfa.states().rev() {
            let mut moves: Vec<Move> =
                nfa.moves(state).iter().map(|step| Move { to: twin[step.to.index()], ..*step }).collect();
            moves.sort_unstable();
            moves.dedup();
            twin[state.index()] = *seen.entry((nfa.accepts(state), moves)).or_insert(state);
        }
        if seen.len() == nfa.state_count() {
            break;
        }
        let mut numbers = FxHashMap::default();
        for &kept in &twin {
            let next = StateId(numbers.len() as u32);
            numbers.entry(kept).or_insert(next);
        }
        nfa = nfa.renamed(numbers.len(), |state| numbers.get(&twin[state.index()]).copied())?;
    }
    Ok(nfa)
}
