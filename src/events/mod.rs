//! Lines as letters. Each event is given a letter, so a key's sequence is a short text for the ordinary engines.
//!
//! [`Settings`] compile into [`Rules`] and a [`Question`]. By the rules, a [`Classifier`] on each thread turns lines
//! into events with keys. The [`Tracker`] takes them in order and finds each one's sequence. The selector adds it
//! there, has the judge say what is now certain, and yields that as a [`Selection`]. Nothing here prints.

mod acceptor;
mod classify;
mod compile;
mod cooldown;
mod cut_keys;
mod disorder;
mod explain;
mod inputs;
mod judge;
mod key_set;
mod keys;
mod level;
mod names;
mod notation;
mod question;
mod ranking;
mod reason;
mod select;
mod selection;
mod sequence;
mod settings;
mod table;
mod tracker;
mod why;
mod within;

pub(crate) use acceptor::Acceptor;
pub(crate) use classify::{Classified, Classifier, Events, Rules, Seen};
pub(crate) use compile::Compiled;
pub(crate) use key_set::MatchedKeys;
pub(crate) use keys::{KeyFinder, KeyPart, KeyRule, KeySettings, KeysOfLine, printed as printed_key};
pub(crate) use names::Names;
pub(crate) use notation::parse;
pub(crate) use question::{Grouping, Question};
pub(crate) use ranking::Ranking;
pub use reason::Reason;
pub(crate) use selection::{Receiver, SelectedEvent, Selection};
pub(crate) use settings::{
    Definition, Detail, Explanation, Extent, Figure, Idle, Matching, Polarity, Repeats, Settings, Timing, Wanted,
};
pub(crate) use tracker::Tracker;
