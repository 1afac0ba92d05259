//! A grep for large logs and streams in which one pattern matches every interleaving.

mod automata;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod error;
mod input;
mod interner;
mod limits;
mod pattern;
mod pipeline;
mod text;

pub use automata::ErrorMetric;
pub use error::Error;
pub use pattern::Syntax;
