//! What a pattern of events selects, as values that the caller may keep.

use std::collections::VecDeque;
use std::time::Duration;

use crate::error::Result;
use crate::events::{self, Figure, Reason, printed_key};
use crate::text::{decode, without_ending};
use crate::time::to_duration;

/// One match of an [`EventPattern`](crate::EventPattern), or one whole sequence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    key: Option<String>,
    events: Vec<Event>,
    cost: Option<u32>,
    duration: Option<Duration>,
    reason: Option<Reason>,
}

impl Selection {
    /// Its parts have spaces between them. `None` if no key was asked for.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// In the order of their lines.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The errors in a match; `None` for a sequence that is selected for having no match.
    pub fn cost(&self) -> Option<u32> {
        self.cost
    }

    /// From its first event to its last, if `durations`, `longer_than` or `within` was set.
    pub fn duration(&self) -> Option<Duration> {
        self.duration
    }

    /// Where it went astray, if [`EventOptions::strays`](crate::EventOptions::strays) was set.
    pub fn reason(&self) -> Option<&Reason> {
        self.reason.as_ref()
    }

    /// A receiver that copies each selection into `kept`.
    pub(super) fn keep_in(kept: &mut VecDeque<Self>) -> impl FnMut(&events::Selection) -> Result<()> {
        |selection| {
            let event = |event: events::SelectedEvent| Event {
                name: event.name.to_owned(),
                input: event.input,
                line_number: event.line,
                bytes: without_ending(event.text).to_vec(),
            };
            kept.push_back(Self {
                key: selection.key.map(|key| decode(&printed_key(key)).into_owned()),
                events: selection.events().map(event).collect(),
                cost: selection.cost,
                duration: selection.duration.map(to_duration),
                reason: selection.reason.clone(),
            });
            Ok(())
        }
    }
}

/// A line that is one of the events.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    name: String,
    input: usize,
    line_number: u64,
    bytes: Vec<u8>,
}

impl Event {
    /// The name that it was defined with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The place of its reader among those that are merged, counted from 0.
    pub fn input(&self) -> usize {
        self.input
    }

    /// Counted from 1.
    pub fn line_number(&self) -> u64 {
        self.line_number
    }

    /// The line, without its ending.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// One row of [`EventPattern::top`](crate::EventPattern::top).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranked {
    key: String,
    count: u64,
    duration: Option<Duration>,
}

impl Ranked {
    pub(super) fn new(key: &[u8], figure: Figure, amount: i64) -> Self {
        let key = decode(key).into_owned();
        match figure {
            Figure::Count => Self { key, count: amount.unsigned_abs(), duration: None },
            Figure::Duration => Self { key, count: 1, duration: Some(to_duration(amount)) },
        }
    }

    /// Its parts have spaces between them.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The selections of the key. Where durations are ranked, each row is one selection.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How long the selection lasted, where durations are ranked.
    pub fn duration(&self) -> Option<Duration> {
        self.duration
    }
}
