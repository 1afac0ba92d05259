//! Tests that drive the binary, as users do.

mod automaton;
mod cases;
mod containers;
mod dirty;
mod distance;
mod docs;
mod events;
mod events_model;
mod everyday;
mod flags;
mod flows;
mod keys;
mod learning;
mod lex;
mod library;
mod limits;
mod many_files;
mod output;
mod patterns;
mod properties;
mod real_archives;
mod streams;
mod support;
mod text;
mod time;
mod time_model;
