//! The whole words that a pattern accepts: the lines that `mtgrep -x` would select.

use std::sync::Arc;

use crate::automata::{self, Builder, Nfa, StateId};
use crate::distance::work::{LOOKUP, Work, unless_over_limit};
use crate::engine::{Machine, MatchWord};
use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr};
use crate::text::{Boundaries, Boundary, Kind};

const ENGINE_STEPS_TO_START: usize = 2;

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
        let attempt = automata::subset(&machine.nfa, limits::DETERMINISTIC_STATES.at(most_states));
        let nfa = match unless_over_limit(attempt)? {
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
        let text = text.as_bytes();
        let outcome = self.engine.longest_prefix(text)?;
        // Each step of MATCH_WORD looks at every tape that it reads, and so does getting it started.
        let engine_steps = ENGINE_STEPS_TO_START + outcome.steps;
        work.spend(word.len() + engine_steps * self.machine.lane_count() * LOOKUP)?;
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
    let depends_on_kind = |holds: &dyn Fn(Kind) -> bool| kinds.iter().any(|&kind| holds(kind) != holds(kinds[0]));
    let first_letter_matters = nfa
        .starts()
        .iter()
        .any(|start| depends_on_kind(&|first| start.when.contains(Boundary { before: Kind::Edge, after: first })));
    let last_letter_matters = nfa.states().any(|state| {
        depends_on_kind(&|last| nfa.accepts(state).contains(Boundary { before: last, after: Kind::Edge }))
    });
    first_letter_matters || last_letter_matters
}

/// `whole_word` makes copies of states, which differ only in how a word may begin or end there. This merges the copies
/// again, and leaves beginning and ending to one new start and one new final state. The number of states shows in
/// answers: Algorithm 2 runs a stage for each.
fn merge_copies(settled: &Nfa, origins: &[StateId], origin_count: usize) -> Result<Nfa> {
    let mut merged = Builder::with_states(origin_count)?;
    let first = merged.add_state()?;
    let last = merged.add_state()?;
    merged.start(first, Boundaries::ALL);
    merged.accept(first, settled.accepts_empty());
    merged.accept(last, Boundaries::ALL);
    let mut give_moves = |copy: StateId, owner: StateId| -> Result<()> {
        for step in settled.moves(copy) {
            merged.add_move(owner, step.on, origins[step.to.index()])?;
            if settled.is_final(step.to) {
                merged.add_move(owner, step.on, last)?;
            }
        }
        Ok(())
    };
    for start in settled.starts() {
        give_moves(start.state, first)?;
    }
    for copy in settled.states() {
        give_moves(copy, origins[copy.index()])?;
    }
    Ok(merged.finish())
}
