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
    dfa.starts().iter().for_each(|start| result.start(start.state, start.when));
    for state in dfa.states() {
        result.accept(state, dfa.accepts(state));
        let tapes = dfa.moves(state).iter().fold(TapeSet::NONE, |tapes, step| tapes.with(alphabet.tape(step.on)));
        for tape in tapes.iter() {
            let mut reader = state;
            if tapes.len() > 1 {
                reader = result.add_state()?;
                result.add_epsilon(state, reader)?;
            }
            let mut on_tape = dfa.moves(state).iter().filter(|step| alphabet.tape(step.on) == tape);
            on_tape.try_for_each(|step| result.add_move(reader, step.on, step.to))?;
        }
    }
    Ok(result.finish())
}

/// The tape of the text that a state of a DMFA reads: none for a state of the extra tape, or one with no moves.
pub(crate) fn tape_read(dmfa: &Nfa, alphabet: &Alphabet, state: StateId) -> Option<TapeId> {
    dmfa.moves(state).first().map(|step| alphabet.tape(step.on))
}
