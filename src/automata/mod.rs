//! The [one automaton type](nfa), the steps that [compile](mod@compile) a pattern for a search, and the [textbook]
//! constructions that the other commands add.

mod compile;
mod exploration;
mod flow;
mod nfa;
mod rows;
#[cfg(test)]
mod tests;
mod textbook;
mod tolerance;

pub(crate) use compile::{compile, is_trim, neighbourhood, neighbourhood_with, simplify, thompson, trim, useful};
pub(crate) use exploration::Exploration;
pub(crate) use flow::Flow;
pub(crate) use nfa::{Builder, Move, Nfa};
pub(crate) use rows::{Rows, StateId};
pub(crate) use textbook::{
    Block, Relation, Smallest, Symbol, Synthesis, covering_automaton, dmfa, minimal, minimal_by, minimal_nfa, one_pass,
    subset, tape_read, whole_word,
};
pub use tolerance::ErrorMetric;
pub(crate) use tolerance::{Costs, Tolerance};
