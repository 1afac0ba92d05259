//! The constructions of the textbooks and papers, one to a file, for `automaton`, `lex` and `distance`.

mod dmfa;
mod minimal;
mod minimal_nfa;
mod one_pass;
mod relation;
mod subset;
mod symbols;
mod universal;
mod whole_word;

pub(crate) use dmfa::{dmfa, tape_read};
pub(crate) use minimal::{minimal, minimal_by};
pub(crate) use minimal_nfa::{Smallest, minimal_nfa};
pub(crate) use one_pass::{Synthesis, one_pass};
pub(crate) use relation::{Block, Relation};
pub(crate) use subset::subset;
pub(crate) use symbols::Symbol;
pub(crate) use universal::covering_automaton;
pub(crate) use whole_word::whole_word;
