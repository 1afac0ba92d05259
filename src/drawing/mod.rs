//! Showing an automaton or a flow as a table, a picture or JSON.
//!
//! What is shown is first put in the user's terms, as a [`Diagram`] of an [`automaton`] or as a [`Flow`]. Each of those
//! folders has a writer for every [`Format`]. The writers take any `Write`, and know nothing of standard output.
//!
//! The other files serve both: [`spelling`] and [`labels`] say what is written on a move or a step, and [`style`] how
//! it looks. [`columns`], [`dot`] and [`svg`] hold what the writers of one format share.

pub(crate) mod automaton;
pub(crate) mod columns;
mod dot;
pub(crate) mod flow;
mod format;
mod labels;
mod spelling;
mod style;
mod svg;

pub(crate) use automaton::{Diagram, Epsilons, Minimality, Table};
pub(crate) use flow::Flow;
pub(crate) use format::Format;
pub(crate) use labels::assertion_text;
pub(crate) use spelling::Spelling;
