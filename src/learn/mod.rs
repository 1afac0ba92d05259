//! What a log that nobody has described holds: its kinds of line, its key, and the usual life of a key.
//!
//! One reading reduces each line to its shape and its key ([`digest`]), and [`summary`] adds those up. Everything else
//! works on the summary: [`kinds`] groups the shapes, [`lives`] has each key's sequence, [`flow`] finds the pattern that
//! most of them follow, and [`rule`] puts that together. [`key`] looks at the first lines only. A rule can be written as
//! a [`config`] file, or be searched for [`strays`]. Nothing here prints.

mod config;
mod digest;
mod flow;
mod key;
mod kinds;
mod lives;
mod rule;
mod settings;
mod strays;
mod summary;

pub(crate) use digest::{Digest, Digester, Reading};
pub(crate) use flow::Rarity;
pub(crate) use kinds::Kind;
pub(crate) use rule::Rule;
pub(crate) use settings::{LearnSettings, LineChoice};
pub(crate) use strays::StrayTally;
pub(crate) use summary::Summary;
