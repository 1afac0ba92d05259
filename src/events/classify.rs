//! From a chunk to its events and their keys.
//!
//! The events are searched for across the whole chunk, so lines that are no event are never looked at one by one.

use std::ops::Range;
use std::sync::Arc;

use super::keys::{KeyFinder, KeyRule};
use super::names;
use super::table::hash_key;
use crate::engine::Openings;
use crate::error::Result;
use crate::input::{Chunk, LineCounter, LineTimes, Source};
use crate::interner::Interner;
use crate::pipeline::Stage;
use crate::search::{FirstOf, Query};
use crate::time::Micros;

/// Longer lists cost memory while they wait for their turn; shorter ones slow a search on several threads.
const EVENTS_PER_LIST: usize = 2048;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    /// Each with its letter. The first that selects a unit names it.
    pub events: Vec<(char, Arc<Query>)>,
    pub(super) openings: Option<Arc<Openings>>,
    pub(super) key: KeyRule,
    /// Some keys, and whether only they are followed, or only the others.
    pub(super) key_filter: Option<(Interner<u8>, bool)>,
    pub counts_lines: bool,
    pub(super) has_records: bool,
    /// Whether the stamps of events are read, and whether those of all other lines are.
    pub(super) reads_times: bool,
    pub(super) reads_every_time: bool,
}

/// How many lines were a certain event.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Seen {
    pub with_key: u64,
    pub without_key: u64,
}

pub(crate) struct Event {
    pub letter: char,
    pub unit: Range<usize>,
    /// The numbers of its first and last lines, if lines are counted.
    pub line: u64,
    pub last_line: u64,
    /// Its place in [`Events::keys`].
    pub key: Range<usize>,
    pub key_hash: u64,
    /// If times are read.
    pub time: Micros,
    /// If every time is read: the latest among the lines after the event before it, up to its own.
    pub latest: Option<Micros>,
}

/// Some or all of a chunk's events, in order.
pub(crate) struct Events {
    pub chunk: Chunk,
    pub(super) list: Vec<Event>,
    pub(super) keys: Vec<u8>,
    /// For each event, in the order of their definitions.
    pub(super) seen: Vec<Seen>,
    pub(super) has_dropped_group: bool,
    /// The chunk's last line, if this is its last list and lines are counted.
    pub(super) last_line: Option<u64>,
    /// [`Event::latest`] for the lines after the chunk's last event.
    pub(super) latest: Option<Micros>,
}

impl Events {
    fn new(chunk: &Chunk, rules: &Rules) -> Self {
        let (list, keys, seen) = (Vec::new(), Vec::new(), vec![Seen::default(); rules.events.len()]);
        Self { chunk: chunk.clone(), list, keys, seen, has_dropped_group: false, last_line: None, latest: None }
    }

    /// Where each event's unit starts, and the place of the event among the definitions.
    pub fn starts_and_places(&self) -> impl Iterator<Item = (usize, usize)> {
        self.list.iter().map(|event| (event.unit.start, names::index(event.letter)))
    }

    pub(super) fn key(&self, event: &Event) -> &[u8] {
        &self.keys[event.key.clone()]
    }
}

pub(crate) struct Classifier<'a> {
    rules: &'a Rules,
    first_of: FirstOf<'a>,
    key_finder: KeyFinder<'a>,
}

impl<'a> Classifier<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self {
            rules,
            first_of: FirstOf::new(rules.events.iter().map(|(_, query)| query.clone()), rules.openings.as_deref()),
            key_finder: KeyFinder::new(&rules.key),
        }
    }

    pub fn classify(&mut self, chunk: &Chunk, emit: &mut dyn FnMut(Events) -> Result<()>) -> Result<()> {
        let (rules, text, mut at) = (self.rules, chunk.text(), chunk.range.start);
        self.first_of.begin(text, at);
        let (mut events, mut lines) = (Events::new(chunk, rules), rules.counts_lines.then(|| LineCounter::new(chunk)));
        let (mut times, mut latest) = (LineTimes::new(chunk), None);
        // Lines before the first stamp are taken to have its time.
        let first_time = chunk.first_and_last_time().map_or(0, |(first, _)| first);
        while let Some((rule, unit)) = self.first_of.next(text, at)? {
            at = unit.end;
            if rules.reads_every_time {
                latest = latest.max(times.latest_up_to(unit.start + 1));
            }
            if !times.admits(unit.start) {
                continue;
            }
            let time =
                rules.reads_times.then(|| times.time_of(unit.start)).flatten().map_or(first_time, |time| time.instant);
            let (keys, seen) = (self.key_finder.keys(&text[unit.clone()])?, &mut events.seen[rule]);
            *if keys.is_empty() { &mut seen.without_key } else { &mut seen.with_key } += 1;
            let mut line_of = |at| lines.as_mut().map_or(0, |lines| lines.line_of(&text, at));
            let line = line_of(unit.start);
            let last_line = if rules.has_records { line_of(unit.end - 1) } else { line };
            let is_followed =
                |key: &&[u8]| rules.key_filter.as_ref().is_none_or(|(known, only)| known.find(key).is_some() == *only);
            for key in keys.iter().filter(is_followed) {
                let (letter, key_hash, place) = (rules.events[rule].0, hash_key(key), events.keys.len());
                events.keys.extend_from_slice(key);
                let key = place..events.keys.len();
                events.list.push(Event {
                    letter,
                    unit: unit.clone(),
                    line,
                    last_line,
                    key,
                    key_hash,
                    time,
                    latest: latest.take(),
                });
            }
            if events.list.len() >= EVENTS_PER_LIST {
                emit(std::mem::replace(&mut events, Events::new(chunk, rules)))?;
            }
        }
        events.latest = latest.max(rules.reads_every_time.then(|| times.latest_up_to(text.len())).flatten());
        events.has_dropped_group = self.key_finder.has_dropped_group;
        events.last_line = lines.map(|mut lines| lines.line_of(&text, text.len() - 1));
        emit(events)
    }
}

impl Stage for Classifier<'_> {
    type Finding = Events;

    fn work(&mut self, _: &Source, chunk: &Chunk, emit: &mut dyn FnMut(Events) -> Result<()>) -> Result<()> {
        self.classify(chunk, emit)
    }
}
