//! Conditions on the fields of a line, as in `--where 'status>=500 and took>2s'`.
//!
//! [`syntax`] reads the text into a tree. [`filter`] compiles that, and holds it against lines. [`implied`] works out
//! some text that every line which passes must hold, so that most others need not be read.

mod filter;
mod implied;
mod network;
mod syntax;

pub(crate) use filter::{Filter, FilterSettings, Tester};
#[cfg(any(test, fuzzing))]
pub(crate) use syntax::parse;
