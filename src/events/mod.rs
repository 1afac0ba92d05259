//! Lines as letters. Each event is given a letter, so a key's sequence is a short text for the ordinary engines.
//!
//! A [`Classifier`] on each thread turns lines into events with keys. The [`Follower`] takes them in order and finds
//! each one's sequence. The selector adds it there, has the judge say what is now certain, and has that printed.

mod classify;
mod follow;
mod judge;
mod names;
mod notation;
mod print;
mod select;
mod sequence;
mod table;
mod why;

pub(crate) use classify::{Classifier, Rules};
pub(crate) use follow::Follower;
pub(crate) use names::Names;
pub(crate) use notation::parse;
pub(crate) use print::{Presentation, Shown};
pub(crate) use select::Following;
