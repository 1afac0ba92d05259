//! The plain automaton of the words that a pattern accepts when the word is the whole text, as under `-x`.
//!
//! With nothing on either side of the word, an assertion at an edge depends only on the first or the last letter, so
//! it can be settled like any other. What is left is an automaton as the textbooks know it.

use crate::automata::compile::remove_epsilon;
use crate::automata::{Exploration, Nfa, StateId, trim, useful};
use crate::error::Result;
use crate::pattern::Alphabet;
use crate::text::{Boundaries, Boundary, Kind};

/// An automaton with no ε moves, assertions or useless states, and the state of `nfa` that each of its states comes from.
pub(crate) fn whole_word(nfa: &Nfa, alphabet: &Alphabet) -> Result<(Nfa, Vec<StateId>)> {
    let (mut plain, mut origins) = remove_epsilon(nfa, alphabet)?;
    if plain.has_assertions() {
        let (settled, copies) = settle_edges(&plain, alphabet)?;
        plain = settled;
        origins = copies.iter().map(|copy| origins[copy.state.index()]).collect();
    }
    debug_assert!(!plain.has_assertions());
    let is_useful = useful(&plain);
    let kept = plain.states().filter(|state| is_useful[state.index()]);
    let kept_origins = kept.map(|state| origins[state.index()]).collect();
    Ok((trim(plain)?, kept_origins))
}

/// A copy of a state, with what the way into it has decided.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Settled {
    state: StateId,
    is_final: bool,
    /// The kinds of letter that may come next, which only a start restricts.
    next: Boundaries,
}

impl Settled {
    fn new(nfa: &Nfa, state: StateId, last_letter: Kind, next: Boundaries) -> Self {
        let end_of_word = Boundary { before: last_letter, after: Kind::Edge };
        let is_final = nfa.accepts(state).contains(end_of_word) && next.contains(end_of_word);
        Self { state, is_final, next }
    }
}

fn settle_edges(nfa: &Nfa, alphabet: &Alphabet) -> Result<(Nfa, Vec<Settled>)> {
    let mut result = Exploration::new();
    for start in nfa.starts() {
        let next = Boundaries::when(|_, after| start.when.contains(Boundary { before: Kind::Edge, after }));
        let state = result.state_for(Settled::new(nfa, start.state, Kind::Edge, next))?;
        result.nfa.start(state, Boundaries::ALL);
    }
    while let Some((from, here)) = result.next_unexplored() {
        if here.is_final {
            result.nfa.accept(from, Boundaries::ALL);
        }
        for step in nfa.moves(here.state) {
            let kind = alphabet.kind(step.on);
            if here.next.contains(Boundary { before: Kind::Edge, after: kind }) {
                let to = result.state_for(Settled::new(nfa, step.to, kind, Boundaries::ALL))?;
                result.nfa.add_move(from, step.on, to)?;
            }
        }
    }
    Ok(result.finish())
}
