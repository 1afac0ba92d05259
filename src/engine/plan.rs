//! A compiled pattern: its automaton, its prefilter and the choice of engine.

use std::sync::Arc;

use super::prefilter::{Prefilter, Vectors};
use super::{Machine, Size};
use crate::automata::{self, ErrorMetric, Flow, Tolerance};
use crate::error::Result;
use crate::pattern::{Alphabet, Expr, Tapes};
use crate::text::{Boundaries, LONGEST_LETTER};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Engine {
    /// The prefilter, then the lazy DFA, then MATCH_WORD.
    #[default]
    Auto,
    /// MATCH_WORD alone, from every letter.
    MatchWord,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PlanOptions {
    pub tapes: Tapes,
    pub multi_line: bool,
    pub tolerance: Option<Tolerance>,
    pub engine: Engine,
    pub vectors: Vectors,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub machine: Arc<Machine>,
    pub engine: Engine,
    /// The boundaries at which the empty word matches.
    pub empty: Boundaries,
    /// The most bytes in a match, if there is a bound.
    pub longest_bytes: Option<usize>,
    pub(super) has_assertions: bool,
    /// The one word that matches, if it has but one spelling.
    pub(super) literal: Option<Vec<u8>>,
    pub(super) prefilter: Option<Arc<Prefilter>>,
}

impl Plan {
    pub fn new(expr: &Expr, options: &PlanOptions) -> Result<Self> {
        let alphabet = Alphabet::new(&[expr], &options.tapes, options.multi_line)?;
        let machine = Arc::new(machine(expr, alphabet, options.tolerance)?);
        let extra = options.tolerance.map_or(Some(0), |tolerance| tolerance.most_edits(tolerance.costs.insertion));
        let longest = expr.lengths().most.zip(extra).map(|(letters, more)| letters.saturating_add(more));
        Ok(Self {
            engine: options.engine,
            empty: machine.nfa.accepts_empty(),
            longest_bytes: longest.and_then(|letters| letters.checked_mul(LONGEST_LETTER)),
            has_assertions: machine.nfa.has_assertions(),
            literal: literal(expr)
                .filter(|_| options.engine == Engine::Auto && options.tolerance.is_none() && !machine.commutes()),
            prefilter: (options.engine == Engine::Auto && !expr.has_forks())
                .then(|| Prefilter::new(expr, &machine, options.tolerance, options.vectors))
                .flatten()
                .map(Arc::new),
            machine,
        })
    }

    /// What the prefilter looks for, a line for each of its sieves.
    pub fn describe_prefilter(&self) -> Vec<String> {
        self.prefilter.as_deref().map(Prefilter::describe).unwrap_or_default()
    }
}

fn literal(expr: &Expr) -> Option<Vec<u8>> {
    let byte = |part: &Expr| {
        let Expr::Letter(set) = part else { return None };
        let only = set.first().filter(|_| set.letters().nth(1).is_none())?;
        (only == ' ' || only.is_ascii_graphic()).then_some(only as u8)
    };
    if let Expr::Concat(parts) = expr { parts.iter().map(byte).collect() } else { None }
}

/// Over several tapes the lazy DFA has to see all of an automaton, so a flow with no more states is written out.
const SMALL_FLOW_STATES: Size = Size { usual: 2000, tiny: 0 };

fn machine(expr: &Expr, alphabet: Alphabet, tolerance: Option<Tolerance>) -> Result<Machine> {
    if expr.has_forks() && tolerance.is_none_or(|tolerance| tolerance.metric == ErrorMetric::Levenshtein) {
        let flow = Flow::new(expr, &alphabet, tolerance)?;
        let most_states = if alphabet.tapes().are_several() { SMALL_FLOW_STATES.get() } else { 0 };
        return match flow.clone().write_out(most_states)? {
            Some(nfa) => automata::simplify(nfa, &alphabet).map(|nfa| Machine::new(alphabet, nfa)),
            None => Machine::of_flow(alphabet, flow),
        };
    }
    let mut nfa = automata::compile(expr, &alphabet)?;
    if let Some(tolerance) = tolerance {
        nfa = automata::simplify(automata::neighbourhood(&nfa, &alphabet, tolerance)?.0, &alphabet)?;
    }
    Ok(Machine::new(alphabet, nfa))
}
