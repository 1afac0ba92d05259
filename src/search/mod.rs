//! What is asked of each unit of a chunk, and one thread's way of answering it.

#[cfg(any(test, fuzzing))]
pub(crate) mod agreement;
mod first_of;
mod hits;
mod matcher;
mod pieces;
mod query;
mod records;
mod settings;

pub(crate) use first_of::FirstOf;
pub(crate) use hits::{CheapestFirst, Hit};
pub(crate) use matcher::Matcher;
pub(crate) use pieces::{Piece, PieceGoal, Stitcher};
pub(crate) use query::{Query, Requirement};
pub(crate) use settings::{ConditionText, Framing, QuerySettings, UnitSettings};
