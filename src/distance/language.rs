//! The whole words that a pattern accepts: the lines that `mtgrep -x` would select.

use std::sync::Arc;

use super::work::{LOOKUP, Work, if_affordable};
use crate::automata::{self, Builder, Nfa};
use crate::engine::{Attempt, Machine, MatchWord};
use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr};
use crate::text::{Boundaries, Boundary, Kind};

#[derive(Debug)]
pub(super) struct Language {
    /// The automaton as the engines have it, but with no assertions.
    pub machine: Arc<Machine>,
    /// The automaton that the searches walk: the minimal deterministic one, if that can be had.
    pub nfa: Nfa,
}

impl Language {
    pub fn new(expr: &Expr, alphabet: &Alphabet) -> Result<Self> {
        let mut machine = Machine::new(alphabet.clone(), automata::compile(expr, alphabet)?);
        if machine.nfa.has_assertions() {
            machine = Machine::new(alphabet.clone(), automata::simplify(whole_words(&machine)?, alphabet)?);
        }
        limits::DISTANCE_CELLS.check(machine.nfa.state_count() * alphabet.class_count())?;
        let most_states = limits::DETERMINISTIC_STATES.most.min(limits::DISTANCE_CELLS.most / alphabet.class_count());
        let nfa = match if_affordable(automata::subset(&machine.nfa, limits::DETERMINISTIC_STATES.at(most_states)))? {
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
pub(super) struct Matcher<'a> {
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
        let attempt = Attempt { text, start: 0, boundary: Boundary::at(text, 0), limit: text.len(), any_end: false };
        self.engine.forget_text();
        let outcome = self.engine.run(&attempt)?;
        work.spend(word.len() + (2 + outcome.steps) * lanes * LOOKUP)?;
        Ok(outcome.end == Some(text.len()))
    }
}

/// Settles the assertions for words that have nothing before or after them.
fn whole_words(machine: &Machine) -> Result<Nfa> {
    let Machine { nfa, alphabet, .. } = machine;
    let opens = |when: Boundaries, class| when.contains(Boundary { before: Kind::Edge, after: alphabet.kind(class) });
    let closes = |when: Boundaries, class| when.contains(Boundary { before: alphabet.kind(class), after: Kind::Edge });
    let read: Vec<Class> = alphabet.classes().filter(|&class| machine.lane(class).is_some()).collect();
    let is_uniform = |holds: &dyn Fn(Class) -> bool| read.iter().all(|&class| holds(class) == holds(read[0]));
    if machine.commutes()
        && !(nfa.starts().iter().all(|start| is_uniform(&|class| opens(start.when, class)))
            && nfa.states().all(|state| is_uniform(&|class| closes(nfa.accepts(state), class))))
    {
        return Err(Error::conflict(
            "with several tapes, \\b would accept some orders of a word and not others, and a distance is between \
             words in any order; leave it out",
        ));
    }

    let mut whole = Builder::with_states(nfa.state_count())?;
    let (first, last) = (whole.add_state()?, whole.add_state()?);
    whole.start(first, Boundaries::ALL);
    whole.accept(last, Boundaries::ALL);
    if nfa.accepts_empty().contains(Boundary { before: Kind::Edge, after: Kind::Edge }) {
        whole.accept(first, Boundaries::ALL);
    }
    let opening = nfa.starts().iter().flat_map(|start| {
        nfa.moves(start.state).iter().filter(move |step| opens(start.when, step.on)).map(move |step| (first, step))
    });
    let inner = nfa.states().flat_map(|from| nfa.moves(from).iter().map(move |step| (from, step)));
    for (from, step) in opening.chain(inner) {
        whole.add_move(from, step.on, step.to)?;
        if closes(nfa.accepts(step.to), step.on) {
            whole.add_move(from, step.on, last)?;
        }
    }
    Ok(whole.finish())
}
