//! A compiled pattern: its automaton, its prefilter and the choice of engine.

use std::sync::Arc;

use super::Machine;
use super::prefilter::{Prefilter, Vectors};
use crate::automata::{self, Tolerance};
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
    pub(super) prefilter: Option<Arc<Prefilter>>,
}

impl Plan {
    pub fn new(expr: &Expr, options: &PlanOptions) -> Result<Self> {
        let alphabet = Alphabet::new(&[expr], &options.tapes, options.multi_line)?;
        let mut nfa = automata::compile(expr, &alphabet)?;
        let mut longest = expr.lengths().most;
        if let Some(tolerance) = options.tolerance {
            nfa = automata::simplify(automata::neighbourhood(&nfa, &alphabet, tolerance)?.0, &alphabet)?;
            let insertions = tolerance.most_edits(tolerance.costs.insertion);
            longest = longest.zip(insertions).map(|(letters, more)| letters.saturating_add(more));
        }
        let machine = Arc::new(Machine::new(alphabet, nfa));
        Ok(Self {
            engine: options.engine,
            empty: machine.nfa.accepts_empty(),
            longest_bytes: longest.and_then(|letters| letters.checked_mul(LONGEST_LETTER)),
            has_assertions: machine.nfa.has_assertions(),
            prefilter: (options.engine == Engine::Auto)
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
