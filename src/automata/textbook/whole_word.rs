//! The plain automaton of the words that a pattern accepts when the word is the whole text, as under `-x`.
//!
//! With nothing on either side of the word, an assertion at an edge depends only on the first or the last letter, so
//! it can be settled like any other. What is left is an automaton as the textbooks know it.

use crate::automata::compile::remove_epsilon_traced;
use crate::automata::{Builder, Nfa, StateId, trim, useful};
use crate::error::Result;
use crate::interner::Interner;
use crate::pattern::Alphabet;
use crate::text::{Boundaries, Boundary, Kind};

/// An automaton with no ε moves, assertions or useless states, and the state of `nfa` that each of its states comes from.
pub(crate) fn whole_word(nfa: &Nfa, alphabet: &Alphabet) -> Result<(Nfa, Vec<StateId>)> {
    let (mut plain, mut origins) = remove_epsilon_traced(nfa, alphabet)?;
    if plain.has_assertions() {
        let (settled, copied) = settle_edges(&plain, alphabet)?;
        (plain, origins) = (settled, copied.into_iter().map(|state| origins[state.index()]).collect());
    }
    debug_assert!(!plain.has_assertions());
    let kept = origins.into_iter().zip(useful(&plain)).filter_map(|(origin, is_useful)| is_useful.then_some(origin));
    Ok((trim(plain)?, kept.collect()))
}

/// A state, with what the way into it has decided.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Settled {
    state: StateId,
    is_final: bool,
    /// The kinds of letter that may come next, which only a start restricts.
    next: Boundaries,
}

fn settle_edges(nfa: &Nfa, alphabet: &Alphabet) -> Result<(Nfa, Vec<StateId>)> {
    let (mut result, mut met) = (Builder::default(), Interner::default());
    let number = |result: &mut Builder, met: &mut Interner<Settled>, state, last: Kind, next: Boundaries| {
        let is_final = (nfa.accepts(state) & next).contains(Boundary { before: last, after: Kind::Edge });
        match met.intern(&[Settled { state, is_final, next }]) {
            (_, true) => result.add_state(),
            (known, false) => Ok(StateId(known)),
        }
    };
    for start in nfa.starts() {
        let next = Boundaries::when(|_, after| start.when.contains(Boundary { before: Kind::Edge, after }));
        let state = number(&mut result, &mut met, start.state, Kind::Edge, next)?;
        result.start(state, Boundaries::ALL);
    }
    let mut from = StateId(0);
    while from.index() < met.len() {
        let Settled { state, is_final, next } = met.get(from.0)[0];
        if is_final {
            result.accept(from, Boundaries::ALL);
        }
        for step in nfa.moves(state) {
            let kind = alphabet.kind(step.on);
            if next.contains(Boundary { before: Kind::Edge, after: kind }) {
                let to = number(&mut result, &mut met, step.to, kind, Boundaries::ALL)?;
                result.add_move(from, step.on, to)?;
            }
        }
        from.0 += 1;
    }
    Ok((result.finish(), met.iter().map(|settled| settled[0].state).collect()))
}
