//! A grep for large logs and streams in which one pattern matches every interleaving.
//!
//! The alphabet is split into *tapes*. Letters on one tape keep their order, and letters on different tapes may pass
//! each other. [`PatternOptions`] compiles a [`Pattern`], which tests words, finds matches and searches readers.
//! [`EventOptions`] compiles an [`EventPattern`], for which whole lines are the letters.
//! [`LearnOptions`] finds the kinds of line in a log, its usual flow and the keys that stray from that.
//! [`DistanceOptions`] measures how far apart two patterns are. Nothing here prints or exits.
//!
//! ```
//! let opened = mtgrep::PatternOptions::new().tape(" _-").build("sessionopened[ _-]*")?;
//! let log = "session opened\nsession closed\nsess-ion_opened\n";
//! let numbers = opened.search(log.as_bytes()).map(|line| Ok(line?.number()));
//! assert_eq!(numbers.collect::<Result<Vec<_>, mtgrep::Error>>()?, [1, 3]);
//! # Ok::<(), mtgrep::Error>(())
//! ```
//!
//! With `default-features = false` the command line and its dependencies are left out.

// Much of the crate serves only the command line. Dead code is found in the build that has it.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod automata;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod commands;
mod conditions;
mod distance;
#[cfg(feature = "cli")]
mod drawing;
mod engine;
mod error;
mod events;
mod fields;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod grep;
mod input;
mod interner;
mod learn;
mod lex;
mod limits;
#[cfg(feature = "cli")]
mod output;
mod pattern;
mod pipeline;
mod search;
mod tables;
mod text;
mod time;

pub use api::{Event, EventOptions, EventPattern, Feed, Ranked, Selection, Selections};
pub use api::{Kind, LearnOptions, Rule, Stray};
pub use api::{Line, Lines, Match, Matches, Pattern, PatternOptions};
pub use api::{Row, TableOptions};
pub use automata::ErrorMetric;
pub use distance::{Distance, DistanceOptions, Metric, Witness};
pub use error::Error;
pub use events::Reason;
pub use pattern::Syntax;

/// The examples of the library's page run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
