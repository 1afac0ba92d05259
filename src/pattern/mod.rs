//! From the text of patterns and tapes to an [`Expr`] and an [`Alphabet`].
//!
//! [`parse`] hands a pattern to the reader of its [`notation`]: [`regex`] or [`paper`]. A regex that regex-syntax refuses
//! is first respelt by [`gnu`]. [`posix`] has grep's bracket expressions, and [`doubts`] the warnings.

mod alphabet;
mod doubts;
mod expr;
mod glob;
mod gnu;
mod lengths;
mod letter_set;
mod lower;
mod notation;
mod paper;
mod parse;
mod posix;
mod regex;
mod tapes;
mod words;

pub(crate) use alphabet::{Alphabet, Class};
pub(crate) use doubts::Advice;
pub(crate) use expr::{Edges, Expr};
pub(crate) use glob::Glob;
pub(crate) use lengths::Lengths;
pub(crate) use letter_set::LetterSet;
pub(crate) use notation::Notation;
pub use notation::Syntax;
pub(crate) use regex::hir;
pub(crate) use tapes::{Declarations, TapeId, TapeSet, Tapes};
pub(crate) use words::Words;
