//! The neighbourhood of a language: every word within some number of errors of one of its words.
//!
//! A state is a state of the exact automaton with the cost spent so far. A letter is only ever replaced by one of its
//! own tape, so the edits of the word are edits of its projections, and their costs add up over the tapes.

use super::forecast::Forecast;
use crate::automata::{ErrorMetric, Exploration, Nfa, StateId, Tolerance};
use crate::error::Result;
use crate::pattern::{Alphabet, Class, TapeSet};

/// What a state of the neighbourhood stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub state: StateId,
    pub spent: u32,
    /// For the prefix-Hamming metric: the tapes on which the text has ended, so that all else there is missing.
    pub text_ended: TapeSet,
    /// For the prefix-Hamming metric: the word has ended, so that all else in the text is extra.
    pub word_ended: bool,
}

impl Position {
    fn at_start(state: StateId) -> Self {
        Self { state, spent: 0, text_ended: TapeSet::NONE, word_ended: false }
    }
}

/// The automaton, in which a missing letter is an ε move, and the position of each of its states.
/// `exact` has no ε moves. It is refused if it would be too large once its own are removed.
pub(crate) fn neighbourhood(exact: &Nfa, alphabet: &Alphabet, tolerance: Tolerance) -> Result<(Nfa, Vec<Position>)> {
    let classes: Vec<Class> = alphabet.classes().collect();
    let forecast = Forecast::new(exact, alphabet, tolerance, &classes);
    forecast.check()?;
    forecast.check_without_epsilons()?;
    build(exact, alphabet, tolerance, &classes)
}

/// The same for a caller that keeps the ε moves. Only `error_classes` may be extra or replace another letter, so the
/// caller can let one class stand for all.
pub(crate) fn neighbourhood_with(
    exact: &Nfa,
    alphabet: &Alphabet,
    tolerance: Tolerance,
    error_classes: &[Class],
) -> Result<(Nfa, Vec<Position>)> {
    Forecast::new(exact, alphabet, tolerance, error_classes).check()?;
    build(exact, alphabet, tolerance, error_classes)
}

fn build(
    exact: &Nfa,
    alphabet: &Alphabet,
    tolerance: Tolerance,
    error_classes: &[Class],
) -> Result<(Nfa, Vec<Position>)> {
    debug_assert!(!exact.has_epsilons());
    let costs = tolerance.costs;
    let anywhere = tolerance.metric == ErrorMetric::Levenshtein;
    let mut near = Exploration::new();
    for start in exact.starts() {
        let state = near.state_for(Position::at_start(start.state))?;
        near.nfa.start(state, start.when);
    }
    while let Some((from, here)) = near.next_unexplored() {
        near.nfa.accept(from, exact.accepts(here.state));
        let text_goes_on = |class: Class| !here.text_ended.contains(alphabet.tape(class));

        // The text has a letter too many.
        if (anywhere || exact.is_final(here.state))
            && let Some(spent) = tolerance.pay(here.spent, costs.insertion)
        {
            let to = near.state_for(Position { spent, word_ended: !anywhere, ..here })?;
            for &class in error_classes {
                if text_goes_on(class) {
                    near.nfa.add_move(from, class, to)?;
                }
            }
        }
        if here.word_ended {
            continue;
        }

        // The text has the word's next letter.
        for step in exact.moves(here.state) {
            if text_goes_on(step.on) {
                let to = near.state_for(Position { state: step.to, ..here })?;
                near.nfa.add_move(from, step.on, to)?;
            }
        }

        for (tape, state) in exact.moves_by_tape(here.state, alphabet) {
            // The text has another letter of the same tape in its place.
            if let Some(spent) = tolerance.pay(here.spent, costs.substitution) {
                let to = near.state_for(Position { state, spent, ..here })?;
                for &class in error_classes {
                    if text_goes_on(class) && alphabet.tape(class) == tape {
                        near.nfa.add_move(from, class, to)?;
                    }
                }
            }
            // The text lacks it.
            if let Some(spent) = tolerance.pay(here.spent, costs.deletion) {
                let text_ended = if anywhere { TapeSet::NONE } else { here.text_ended.with(tape) };
                let to = near.state_for(Position { state, spent, text_ended, ..here })?;
                near.nfa.add_epsilon(from, to)?;
            }
        }
    }
    Ok(near.finish())
}
