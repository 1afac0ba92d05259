//! The one automaton type, and its constructions and transformations, one to a file.

mod dmfa;
mod epsilon;
mod merge;
mod minimal;
mod minimal_nfa;
mod neighbourhood;
mod nfa;
mod one_pass;
mod relation;
mod subset;
mod thompson;
mod trim;
mod universal;
mod whole_word;

pub(crate) use dmfa::{dmfa, tape_read};
pub(crate) use epsilon::remove_epsilon;
pub(crate) use minimal::{minimal, minimal_by};
pub(crate) use minimal_nfa::{Smallest, minimal_nfa};
pub use neighbourhood::ErrorMetric;
pub(crate) use neighbourhood::{Costs, Tolerance, neighbourhood, neighbourhood_with};
pub(crate) use nfa::{Builder, Move, Nfa, Rows, StateId};
pub(crate) use one_pass::{Symbol, Synthesis, one_pass};
pub(crate) use relation::{Block, Relation};
pub(crate) use subset::subset;
pub(crate) use thompson::thompson;
pub(crate) use trim::{trim, useful};
pub(crate) use universal::covering_automaton;
pub(crate) use whole_word::whole_word;

use crate::error::Result;
use crate::pattern::{Alphabet, Expr};

/// The NMFA-MSM of `expr` that the engines run: no ε moves, no useless states, and twins merged.
pub(crate) fn compile(expr: &Expr, alphabet: &Alphabet) -> Result<Nfa> {
    simplify(thompson(expr, alphabet)?, alphabet)
}

/// Makes any automaton fit for the engines.
pub(crate) fn simplify(nfa: Nfa, alphabet: &Alphabet) -> Result<Nfa> {
    let without_epsilon = remove_epsilon(&nfa, alphabet)?;
    drop(nfa);
    merge::merge_twins(trim(without_epsilon)?)
}

#[cfg(test)]
mod tests;
