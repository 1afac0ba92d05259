//! Tests that drive the binary, as users do.

mod automaton;
mod distance;
mod lex;
mod support;
