//! Tests that drive the binary, as users do.

mod automaton;
mod lex;
mod support;
