//! A grep for large logs and streams in which one pattern matches every interleaving.

// Much of the crate serves only the command line. Dead code is found in the build that has it.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod automata;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod distance;
mod engine;
mod error;
#[cfg(feature = "cli")]
mod events;
#[cfg(feature = "cli")]
mod grep;
mod input;
mod interner;
mod lex;
mod limits;
#[cfg(feature = "cli")]
mod output;
mod pattern;
mod pipeline;
mod search;
mod text;

pub use automata::ErrorMetric;
pub use distance::{Distance, DistanceOptions, Metric, Witness};
pub use error::Error;
pub use pattern::Syntax;
