//! The steps that every search takes from a pattern to the automaton that the engines run.
//!
//! [Thompson's construction](mod@thompson) comes first. Then go the [ε moves](epsilon), the [useless states](mod@trim)
//! and the [twins](merge). With `-k`, the result's [neighbourhood](mod@neighbourhood) is simplified in the same way.

mod epsilon;
mod forecast;
mod merge;
mod neighbourhood;
mod thompson;
mod trim;

pub(super) use epsilon::remove_epsilon;
pub(crate) use neighbourhood::{neighbourhood, neighbourhood_with};
pub(crate) use thompson::thompson;
pub(crate) use trim::{is_trim, trim, useful};

use super::Nfa;
use crate::error::Result;
use crate::pattern::{Alphabet, Expr};

/// The NMFA-MSM of `expr` that the engines run: no ε moves, no useless states, and twins merged.
pub(crate) fn compile(expr: &Expr, alphabet: &Alphabet) -> Result<Nfa> {
    simplify(thompson(expr, alphabet)?, alphabet)
}

/// Makes any automaton fit for the engines.
pub(crate) fn simplify(nfa: Nfa, alphabet: &Alphabet) -> Result<Nfa> {
    let (without_epsilon, _) = remove_epsilon(&nfa, alphabet)?;
    // It may take hundreds of megabytes, which the next steps can use.
    drop(nfa);
    merge::merge_twins(trim(without_epsilon)?)
}
