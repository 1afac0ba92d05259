//! A compiled pattern: its automaton, its prefilter and the choice of engine.

use std::sync::Arc;

use super::literal::Literal;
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
    /// The same without the prefilter, which takes longer to build than a few lines take to search.
    Unfiltered,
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
    pub(super) literal: Option<Literal>,
    pub(super) prefilter: Option<Arc<Prefilter>>,
}

impl Plan {
    pub fn new(expr: &Expr, options: &PlanOptions) -> Result<Self> {
        let alphabet = Alphabet::new(&[expr], &options.tapes, options.multi_line)?;
        let machine = Arc::new(machine(expr, alphabet, options.tolerance)?);
        let takes_short_cuts = options.engine == Engine::Auto;
        let matches_as_written = options.tolerance.is_none() && !machine.commutes();
        let literal = if takes_short_cuts && matches_as_written { Literal::new(expr) } else { None };
        let prefilter = if takes_short_cuts && !expr.has_forks() {
            Prefilter::new(expr, &machine, options.tolerance, options.vectors)
        } else {
            None
        };
        Ok(Self {
            engine: options.engine,
            empty: machine.nfa.accepts_empty(),
            longest_bytes: longest_bytes(expr, options.tolerance),
            has_assertions: machine.nfa.has_assertions(),
            literal,
            prefilter: prefilter.map(Arc::new),
            machine,
        })
    }

    /// What the prefilter looks for, a line for each of its sieves.
    pub fn describe_prefilter(&self) -> Vec<String> {
        self.prefilter.as_deref().map(Prefilter::describe).unwrap_or_default()
    }
}

/// The most bytes in a match, if there is a bound.
fn longest_bytes(expr: &Expr, tolerance: Option<Tolerance>) -> Option<usize> {
    let inserted = match tolerance {
        Some(tolerance) => tolerance.most_edits(tolerance.costs.insertion)?,
        None => 0,
    };
    expr.lengths().most?.saturating_add(inserted).checked_mul(LONGEST_LETTER)
}

/// The states of a flow are usually made as they are reached. Over several tapes the lazy DFA needs them all at once,
/// so there a flow with at most this many is written out as an ordinary automaton.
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
        let (with_errors, _) = automata::neighbourhood(&nfa, &alphabet, tolerance)?;
        nfa = automata::simplify(with_errors, &alphabet)?;
    }
    Ok(Machine::new(alphabet, nfa))
}
