//! The whole words that a pattern accepts: the lines that `mtgrep -x` would select.

use std::sync::Arc;

use crate::automata::{self, Builder, Nfa, StateId};
use crate::distance::work::{LOOKUP, Work, unless_over_limit};
use crate::engine::{Machine, MatchWord};
use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr};
use crate::text::{Boundaries, Boundary, Kind};

#[derive(Debug)]
pub(in crate::distance) struct Language {
    /// The automaton as the engines have it, but with no assertions.
    pub machine: Arc<Machine>,
    /// The automaton that the searches walk: the minimal deterministic one, if that can be had.
    pub nfa: Nfa,
}

impl Language {
    pub fn new(expr: &Expr, alphabet: &Alphabet) -> Result<Self> {
        let mut machine = Machine::new(alphabet.clone(), automata::compile(expr, alphabet)?);
        if machine.nfa.has_assertions() {
            machine = Machine::new(alphabet.clone(), without_assertions(&machine)?);
        }
        limits::DISTANCE_CELLS.check(machine.nfa.state_count() * alphabet.class_count())?;
        let most_states = limits::DETERMINISTIC_STATES.most.min(limits::DISTANCE_CELLS.most / alphabet.class_count());
        let nfa = match unless_over_limit(automata::subset(&machine.nfa, limits::DETERMINISTIC_STATES.at(most_states)))?
        {
            Some((dfa, _)) => automata::minimal(dfa)?,
            None => machine.nfa.clone(),
        };
        Ok(Self { machine: Arc::new(machine), nfa })
    }

    pub fn matcher(&self) -> Matcher<'_> {
        Matcher { machine: &self.machine, engine: MatchWord::new(self.machine.clone()) }
    }
}

/// MATCH_WORD, asked about whole words.
pub(in crate::distance) struct Matcher<'a> {
    machine: &'a Machine,
    engine: MatchWord,
}

impl Matcher<'_> {
    pub fn accepts(&mut self, word: &str) -> Result<bool> {
        self.engine.accepts(word.as_bytes())
    }

    /// The same for a word over classes, with the work counted.
    pub fn accepts_classes(&mut self, word: &[Class], work: &mut Work) -> Result<bool> {
        if word.is_empty() {
            return self.accepts("");
        }
        let text: String = word.iter().map(|&class| self.machine.alphabet.first_letter(class)).collect();
        let (text, lanes) = (text.as_bytes(), self.machine.lane_count());
        let outcome = self.engine.longest_prefix(text)?;
        work.spend(word.len() + (2 + outcome.steps) * lanes * LOOKUP)?;
        Ok(outcome.end == Some(text.len()))
    }
}

/// The automaton of `machine` for words that have nothing before or after them, with no assertions left.
fn without_assertions(machine: &Machine) -> Result<Nfa> {
    let Machine { nfa, alphabet, .. } = machine;
    if machine.commutes() && edges_depend_on_letters(machine) {
        return Err(Error::conflict(
            "with several tapes, \\b would accept some orders of a word and not others, and a distance is between \
             words in any order; leave it out",
        ));
    }
    let (settled, origins) = automata::whole_word(nfa, alphabet)?;
    automata::simplify(merge_copies(&settled, &origins, nfa.state_count())?, alphabet)
}

/// Whether it matters to some assertion which letter comes first or last.
fn edges_depend_on_letters(machine: &Machine) -> bool {
    let Machine { nfa, alphabet, .. } = machine;
    let read = alphabet.classes().filter(|&class| machine.lane(class).is_some());
    let kinds: Vec<Kind> = read.map(|class| alphabet.kind(class)).collect();
    let varies = |when: Boundaries, edge: fn(Kind) -> Boundary| {
        kinds.iter().any(|&kind| when.contains(edge(kind)) != when.contains(edge(kinds[0])))
    };
    nfa.starts().iter().any(|start| varies(start.when, |after| Boundary { before: Kind::Edge, after }))
        || nfa.states().any(|state| varies(nfa.accepts(state), |before| Boundary { before, after: Kind::Edge }))
}

/// Settling copies states, and the copies differ only in how a word may begin or end there. This leaves that to one new
/// start and one new final state, and makes the copies one again. The shape shows in answers: Algorithm 2 runs a stage
/// for each state that it gives rise to.
fn merge_copies(settled: &Nfa, origins: &[StateId], origin_count: usize) -> Result<Nfa> {
    let mut merged = Builder::with_states(origin_count)?;
    let (first, last) = (merged.add_state()?, merged.add_state()?);
    merged.start(first, Boundaries::ALL);
    merged.accept(first, settled.accepts_empty());
    merged.accept(last, Boundaries::ALL);
    let starts = settled.starts().iter().map(|start| (start.state, first));
    for (state, from) in starts.chain(settled.states().zip(origins.iter().copied())) {
        for step in settled.moves(state) {
            merged.add_move(from, step.on, origins[step.to.index()])?;
            if settled.is_final(step.to) {
                merged.add_move(from, step.on, last)?;
            }
        }
    }
    Ok(merged.finish())
}
