//! The pattern that most keys follow, mined from their traces. A trace is the list of one key's events.
//!
//! From many traces like `placed charged reserved shipped` and `placed reserved charged shipped`, and one that is only
//! `placed shipped`, comes `placed (charged & reserved) shipped`.
//!
//! [`miner`] sets the rare traces aside and builds a [`tree`] from the rest. It asks [`relations`] how the events can
//! be divided, and [`times`] how often a step comes. [`rarity`] is the one test of what is too rare to count.

mod graph;
mod miner;
mod rarity;
mod relations;
mod times;
mod traces;
mod tree;

pub(super) use miner::mine;
pub(crate) use rarity::Rarity;
pub(super) use traces::{Event, Traces};
