//! The Rabin–Scott form, in which every state reads one tape: step 1(c) of Grigoryan and Hayrapetyan.
//!
//! A state with moves on several tapes becomes a state of the extra tape X_ε. There it reads the letter ε_i, which
//! says that tape i comes next, and goes to a copy of itself that has only the moves of tape i. The text has no such
//! letters, so they are kept as ε moves; i is the tape of the move's target.

use crate::automata::{Builder, Nfa, StateId};
use crate::error::Result;
use crate::pattern::{Alphabet, TapeId, TapeSet};

/// `dfa` comes from the subset construction. Its states keep their numbers, and the copies follow them.
pub(crate) fn dmfa(dfa: &Nfa, alphabet: &Alphabet) -> Result<Nfa> {
    debug_assert!(dfa.has_deterministic_moves());
    let mut result = Builder::with_states(dfa.state_count())?;
    for start in dfa.starts() {
        result.start(start.state, start.when);
    }
    for state in dfa.states() {
        result.accept(state, dfa.accepts(state));
        let tapes = dfa.moves(state).iter().fold(TapeSet::NONE, |tapes, step| tapes.with(alphabet.tape(step.on)));
        for tape in tapes.iter() {
            let reader = if tapes.len() == 1 {
                state
            } else {
                let copy = result.add_state()?;
                result.add_epsilon(state, copy)?;
                copy
            };
            for step in dfa.moves(state) {
                if alphabet.tape(step.on) == tape {
                    result.add_move(reader, step.on, step.to)?;
                }
            }
        }
    }
    Ok(result.finish())
}

/// The tape of the text that a state of a DMFA reads: none for a state of the extra tape, or one with no moves.
pub(crate) fn tape_read(dmfa: &Nfa, alphabet: &Alphabet, state: StateId) -> Option<TapeId> {
    dmfa.moves(state).first().map(|step| alphabet.tape(step.on))
}
