//! Tests that drive the binary, as users do.

mod automaton;
mod cases;
mod distance;
mod docs;
mod lex;
mod limits;
mod properties;
mod support;
