//! What a log that nobody has described holds: its kinds of line, its key, and the usual life of a key.
//!
//! One reading on the pool reduces each line to its shape and its key ([`digest`]). Everything else works on those:
//! [`kinds`] groups the shapes, [`lives`] has each key's sequence, [`flow`] finds the pattern that most of them follow,
//! and [`rule`] puts that together. [`key`] looks at the first lines only. Nothing here prints.

mod digest;
mod flow;
mod key;
mod kinds;
mod lives;
mod rule;

pub(crate) use digest::{Digester, Given, Summary};
pub(crate) use flow::Rarity;
pub(crate) use kinds::Kind;
pub(crate) use lives::Cut;
pub(crate) use rule::Rule;
