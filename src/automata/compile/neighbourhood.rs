//! The neighbourhood of a language: every word within some number of errors of one of its words.
//!
//! A state is a state of the exact automaton with the cost spent so far. A letter is only ever replaced by one of its
//! own tape, so the edits of the word are edits of its projections, and their costs add up over the tapes.

use rustc_hash::FxHashMap;

use super::forecast::Forecast;
use crate::automata::{Builder, Nfa, StateId};
use crate::error::Result;
use crate::pattern::{Alphabet, Class, TapeSet};

/// How the errors between a stretch of text and a word of the pattern are counted, on each tape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorMetric {
    /// Letters may be added, left out or replaced anywhere.
    #[default]
    Levenshtein,
    /// Letters may be replaced anywhere, but added or left out only at the end.
    PrefixHamming,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Costs {
    /// A letter too many in the text.
    pub insertion: u32,
    /// A letter missing from the text.
    pub deletion: u32,
    pub substitution: u32,
}

impl Default for Costs {
    fn default() -> Self {
        Self { insertion: 1, deletion: 1, substitution: 1 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tolerance {
    pub radius: u32,
    pub costs: Costs,
    pub metric: ErrorMetric,
}

impl Tolerance {
    /// The most edits of the given cost that fit; `None` if they are free.
    pub fn most_edits(self, cost: u32) -> Option<usize> {
        self.radius.checked_div(cost).map(|count| count as usize)
    }
}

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

/// The automaton, in which a missing letter is an ε move, and the position of each of its states.
/// `exact` has no ε moves. It is refused if it would be too large once its own are removed.
pub(crate) fn neighbourhood(exact: &Nfa, alphabet: &Alphabet, tolerance: Tolerance) -> Result<(Nfa, Vec<Position>)> {
    let classes: Vec<Class> = alphabet.classes().collect();
    let forecast = Forecast::new(exact, alphabet, tolerance, &classes);
    forecast.check()?;
    forecast.check_without_epsilons()?;
    build(exact, alphabet, tolerance, &classes)
}

/// The same for a user that keeps the ε moves, where only `error_classes` may be extra or replace another letter.
/// One of them can then stand for all.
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
    let Tolerance { radius, costs, metric } = tolerance;
    let anywhere = metric == ErrorMetric::Levenshtein;
    let mut near = Numbered::default();
    for start in exact.starts() {
        let state =
            near.number(Position { state: start.state, spent: 0, text_ended: TapeSet::NONE, word_ended: false })?;
        near.nfa.start(state, start.when);
    }
    let mut from = StateId(0);
    while let Some(&here) = near.positions.get(from.index()) {
        let paying = |cost: u32| {
            here.spent.checked_add(cost).filter(|&spent| spent <= radius).map(|spent| Position { spent, ..here })
        };
        let in_text = error_classes.iter().copied().filter(|&class| !here.text_ended.contains(alphabet.tape(class)));
        near.nfa.accept(from, exact.accepts(here.state));

        if let Some(paid) = paying(costs.insertion).filter(|_| anywhere || exact.is_final(here.state)) {
            let to = near.number(Position { word_ended: !anywhere, ..paid })?;
            in_text.clone().try_for_each(|class| near.nfa.add_move(from, class, to))?;
        }
        let moves = if here.word_ended { &[] } else { exact.moves(here.state) };
        let mut edited = Vec::with_capacity(moves.len());
        for step in moves {
            let tape = alphabet.tape(step.on);
            if !here.text_ended.contains(tape) {
                let to = near.number(Position { state: step.to, ..here })?;
                near.nfa.add_move(from, step.on, to)?;
            }
            edited.push((tape, step.to));
        }
        edited.sort_unstable();
        edited.dedup();
        for (tape, state) in edited {
            if let Some(paid) = paying(costs.substitution) {
                let to = near.number(Position { state, ..paid })?;
                let mut same_tape = in_text.clone().filter(|&class| alphabet.tape(class) == tape);
                same_tape.try_for_each(|class| near.nfa.add_move(from, class, to))?;
            }
            if let Some(paid) = paying(costs.deletion) {
                let text_ended = if anywhere { TapeSet::NONE } else { here.text_ended.with(tape) };
                let to = near.number(Position { state, text_ended, ..paid })?;
                near.nfa.add_epsilon(from, to)?;
            }
        }
        from.0 += 1;
    }
    Ok((near.nfa.finish(), near.positions))
}

#[derive(Default)]
struct Numbered {
    nfa: Builder,
    numbers: FxHashMap<Position, StateId>,
    positions: Vec<Position>,
}

impl Numbered {
    fn number(&mut self, position: Position) -> Result<StateId> {
        if let Some(&known) = self.numbers.get(&position) {
            return Ok(known);
        }
        let state = self.nfa.add_state()?;
        self.numbers.insert(position, state);
        self.positions.push(position);
        Ok(state)
    }
}
