//! The steps from a pattern to each of its automata.
//!
//! All but the one-pass method start from Thompson's automaton. Its assertions are settled and its ε moves removed,
//! the subset construction makes it deterministic, and the other constructions go on from there.

use super::explain;
use super::subject::Subject;
use crate::automata::{self, Nfa, Relation, Smallest, StateId};
use crate::drawing::{Diagram, Epsilons, Minimality, Table};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};

/// `docs/automata.md` describes each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Construction {
    Thompson,
    OnePass,
    Subset,
    Minimal,
    Dmfa,
    Universal,
    MinimalNfa,
}

impl Construction {
    /// As `--kind` takes it.
    fn name(self) -> &'static str {
        match self {
            Self::Thompson => "thompson",
            Self::OnePass => "one-pass",
            Self::Subset => "subset",
            Self::Minimal => "minimal",
            Self::Dmfa => "dmfa",
            Self::Universal => "universal",
            Self::MinimalNfa => "minimal-nfa",
        }
    }
}

pub(super) struct Builder<'a> {
    pub subject: &'a Subject,
    pub construction: Construction,
    /// Whether the diagram gets its working.
    pub explains: bool,
}

/// The subset automaton, with the way that led to it.
struct Determinised {
    /// Thompson's automaton without its assertions and ε moves.
    nfa: Nfa,
    /// The state of Thompson's automaton behind each state of `nfa`.
    origins: Vec<StateId>,
    dfa: Nfa,
    /// The states of `nfa` behind each state of `dfa`.
    sets: Interner<StateId>,
}

impl Builder<'_> {
    pub fn build(&self) -> Result<Diagram> {
        match self.construction {
            Construction::Thompson => self.draw(&self.thompson()?, || Ok(Vec::new())),
            Construction::OnePass => self.one_pass(),
            Construction::Subset => self.subset(),
            Construction::Minimal => self.minimal(),
            Construction::Dmfa => self.dmfa(),
            Construction::Universal => self.universal(),
            Construction::MinimalNfa => self.minimal_nfa(),
        }
    }

    fn one_pass(&self) -> Result<Diagram> {
        let Subject { expr, alphabet, spelling, .. } = self.subject;
        let synthesis = automata::one_pass(expr, alphabet)?;
        let (nfa, origins) = automata::whole_word(&synthesis.nfa, alphabet)?;
        let mut diagram = self.draw(&nfa, || explain::scan(&synthesis, spelling))?;
        // Settling an assertion may split a state. Primes tell the copies apart: u1, u1', u1''.
        let mut copies = vec![0; synthesis.names.len()];
        for (state, origin) in diagram.states.iter_mut().zip(origins) {
            let primes = "'".repeat(copies[origin.index()]);
            state.name = format!("{}{primes}", synthesis.names[origin.index()]);
            copies[origin.index()] += 1;
        }
        diagram.list_triples();
        Ok(diagram)
    }

    fn subset(&self) -> Result<Diagram> {
        let Determinised { origins, dfa, sets, .. } = self.determinise()?;
        self.draw(&dfa, || explain::subsets(&sets, &origins))
    }

    fn minimal(&self) -> Result<Diagram> {
        let dfa = self.determinise()?.dfa;
        let minimal = automata::minimal(dfa.clone())?;
        self.draw(&minimal, || explain::merged(&dfa, &minimal))
    }

    fn dmfa(&self) -> Result<Diagram> {
        let Determinised { origins, dfa, sets, .. } = self.determinise()?;
        let dmfa = automata::dmfa(&dfa, &self.subject.alphabet)?;
        self.draw(&dmfa, || explain::subsets(&sets, &origins))
    }

    fn universal(&self) -> Result<Diagram> {
        let dfa = self.determinise()?.dfa;
        let relation = Relation::new(automata::minimal(dfa)?)?;
        let mut budget = Budget::new(limits::BLOCK_STEPS);
        let blocks = relation.blocks(&mut budget)?;
        let universal = automata::covering_automaton(&relation, &blocks, &mut budget)?;
        self.draw(&universal, || explain::blocks(&relation, &blocks, self.subject))
    }

    fn minimal_nfa(&self) -> Result<Diagram> {
        let Determinised { nfa, dfa, .. } = self.determinise()?;
        let relation = Relation::new(automata::minimal(dfa)?)?;
        // The search starts from the pattern's own automaton, so its result is never larger than that.
        let known = automata::simplify(nfa, &self.subject.alphabet)?;
        let Smallest { nfa, blocks, lower_bound } = automata::minimal_nfa(&relation, &known, limits::COVER_STEPS)?;
        let mut diagram = self.draw(&nfa, || explain::blocks(&relation, &blocks, self.subject))?;
        let proved_minimal = lower_bound == nfa.state_count();
        diagram.minimality = Some(Minimality { proved_minimal, lower_bound });
        diagram.notes.push(if proved_minimal {
            "Proved minimal: no automaton of these words has fewer states.".to_owned()
        } else {
            format!("Not proved minimal: the search reached its limit. At least {lower_bound} states are needed.")
        });
        Ok(diagram)
    }

    fn thompson(&self) -> Result<Nfa> {
        let nfa = automata::thompson(&self.subject.expr, &self.subject.alphabet)?;
        limits::SHOWN_STATES.check(nfa.state_count())?;
        Ok(nfa)
    }

    fn determinise(&self) -> Result<Determinised> {
        let (nfa, origins) = automata::whole_word(&self.thompson()?, &self.subject.alphabet)?;
        let (dfa, sets) = automata::subset(&nfa, limits::DETERMINISTIC_STATES)?;
        Ok(Determinised { nfa, origins, dfa, sets })
    }

    /// `explanation` is called only if the working is wanted, since it can be much larger than the automaton.
    fn draw(&self, nfa: &Nfa, explanation: impl FnOnce() -> Result<Vec<Table>>) -> Result<Diagram> {
        let Subject { alphabet, spelling, .. } = self.subject;
        let epsilons = if self.construction == Construction::Dmfa { Epsilons::ChooseTapes } else { Epsilons::Plain };
        let mut diagram = Diagram::new(self.construction.name(), nfa, epsilons, alphabet, spelling)?;
        if self.explains && nfa.state_count() > 0 {
            diagram.explanation = explanation()?;
        }
        Ok(diagram)
    }
}
