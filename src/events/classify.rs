//! From a chunk to its events and their keys.
//!
//! The events are searched for across the whole chunk, so lines that are no event are never looked at one by one.

use std::ops::Range;
use std::sync::Arc;

use super::keys::{KeyFinder, KeyRule};
use super::table::hash_key;
use crate::engine::Openings;
use crate::error::Result;
use crate::fields::Unusable;
use crate::input::{Chunk, LineCounter, LineTimes, Source, Unit};
use crate::interner::Interner;
use crate::pipeline::Stage;
use crate::search::{FirstOf, Query};
use crate::time::Micros;

/// Longer lists cost memory while they wait for their turn; shorter ones slow a search on several threads.
const EVENTS_PER_LIST: usize = 2048;

/// How lines become events with keys.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// The first that selects a unit names it.
    pub events: Vec<EventRule>,
    pub(super) openings: Option<Arc<Openings>>,
    pub(super) key: KeyRule,
    pub(super) key_filter: Option<KeyFilter>,
    pub unit: Unit,
    pub counts_lines: bool,
    pub(super) times_read: TimesRead,
    /// Whether the keys of events outside the range of time are wanted too.
    pub(super) notes_keys_outside: bool,
}

impl Rules {
    /// Has the time of each classified unit read, though no event needs it.
    pub fn read_times(&mut self) {
        if self.times_read == TimesRead::None {
            self.times_read = TimesRead::OfEvents;
        }
    }

    /// Whether a condition, the key or a value asks for the field `time`.
    pub fn needs_time_field(&self) -> bool {
        self.key.needs_time() || self.events.iter().any(|event| event.query.needs_time())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct EventRule {
    pub letter: char,
    pub query: Arc<Query>,
}

/// The keys that are followed.
#[derive(Clone, Debug)]
pub(super) enum KeyFilter {
    Only(Interner<u8>),
    AllBut(Interner<u8>),
}

impl KeyFilter {
    fn admits(&self, key: &[u8]) -> bool {
        match self {
            Self::Only(keys) => keys.find(key).is_some(),
            Self::AllBut(keys) => keys.find(key).is_none(),
        }
    }
}

/// Whose timestamps are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TimesRead {
    None,
    OfEvents,
    /// Any line may show that a sequence has timed out.
    OfAllLines,
}

/// How many lines were a certain event.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Seen {
    pub with_key: u64,
    pub without_key: u64,
}

/// A unit that is one of the events, as [`Classifier::each_unit`] lends it.
pub(crate) struct Classified<'a, 'rules> {
    /// The place of its event among the definitions.
    pub event: usize,
    pub unit: Range<usize>,
    text: &'a [u8],
    finder: &'a mut KeyFinder<'rules>,
    /// If times are read.
    pub time: Micros,
    /// False only if the rules ask for the keys outside the range of time.
    is_in_range: bool,
    /// If every time is read: the latest among the lines after the classified unit before it, up to its own.
    latest: Option<Micros>,
}

impl Classified<'_, '_> {
    /// There may be none, or several.
    #[inline]
    pub fn keys(&self) -> &Interner<u8> {
        self.finder.keys()
    }

    /// The text of the field at `place` in [`Settings::values`](super::Settings::values), if the unit has it.
    #[inline]
    pub fn value(&self, place: usize) -> Option<&[u8]> {
        self.finder.value(self.text, place)
    }

    /// Whether that value is a string in its line, and so no number whatever it looks like.
    pub fn is_value_quoted(&self, place: usize) -> bool {
        self.finder.is_value_quoted(place)
    }

    /// Counts that value for a note on stderr.
    pub fn note_unusable(&mut self, place: usize, why: Unusable) {
        self.finder.note_unusable(self.text, place, why);
    }
}

/// One key's share of a [`Classified`] unit, as it is sent on to the tracker.
#[derive(Clone)]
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
    pub(super) outside: Vec<Outside>,
    /// The chunk's last line, if this is its last list and lines are counted.
    pub(super) last_line: Option<u64>,
    /// [`Event::latest`] for the lines after the last event.
    pub(super) latest: Option<Micros>,
}

/// The key of an event that is not in the range of time.
pub(super) struct Outside {
    pub key: Range<usize>,
    pub key_hash: u64,
    /// How many events of the list come before it.
    pub after: usize,
}

impl Events {
    /// A list of just this one.
    pub(super) fn only(&self, event: &Event) -> Self {
        let keys = self.key(event).to_vec();
        Self {
            chunk: self.chunk.clone(),
            list: vec![Event { key: 0..keys.len(), ..event.clone() }],
            keys,
            seen: Vec::new(),
            has_dropped_group: false,
            outside: Vec::new(),
            last_line: None,
            latest: None,
        }
    }

    fn new(chunk: &Chunk, rules: &Rules) -> Self {
        Self {
            chunk: chunk.clone(),
            list: Vec::new(),
            keys: Vec::new(),
            seen: vec![Seen::default(); rules.events.len()],
            has_dropped_group: false,
            outside: Vec::new(),
            last_line: None,
            latest: None,
        }
    }

    pub(super) fn key(&self, event: &Event) -> &[u8] {
        &self.keys[event.key.clone()]
    }

    fn add_outside(&mut self, found: &Classified) {
        self.latest = self.latest.max(found.latest);
        for key in found.keys().iter() {
            let key_start = self.keys.len();
            self.keys.extend_from_slice(key);
            self.outside.push(Outside {
                key: key_start..self.keys.len(),
                key_hash: hash_key(key),
                after: self.list.len(),
            });
        }
    }

    /// Adds an event for each key of `found` that is followed.
    #[inline]
    fn add(&mut self, found: &Classified, rules: &Rules, lines: &mut Option<LineCounter>) {
        if !found.is_in_range {
            return self.add_outside(found);
        }
        let seen = &mut self.seen[found.event];
        if found.keys().is_empty() {
            seen.without_key += 1;
        } else {
            seen.with_key += 1;
        }
        self.latest = self.latest.max(found.latest);

        let text = self.chunk.text();
        let mut line_of = |at| lines.as_mut().map_or(0, |lines| lines.line_of(&text, at));
        let line = line_of(found.unit.start);
        let last_line = if matches!(rules.unit, Unit::Record(_)) { line_of(found.unit.end - 1) } else { line };
        for key in found.keys().iter() {
            if rules.key_filter.as_ref().is_some_and(|filter| !filter.admits(key)) {
                continue;
            }
            let key_start = self.keys.len();
            self.keys.extend_from_slice(key);
            self.list.push(Event {
                letter: rules.events[found.event].letter,
                unit: found.unit.clone(),
                line,
                last_line,
                key: key_start..self.keys.len(),
                key_hash: hash_key(key),
                time: found.time,
                latest: self.latest.take(),
            });
        }
    }
}

/// One thread's means of applying [`Rules`].
pub(crate) struct Classifier<'a> {
    rules: &'a Rules,
    first_of: FirstOf<'a>,
    key_finder: KeyFinder<'a>,
}

impl<'a> Classifier<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        let queries = rules.events.iter().map(|event| event.query.clone());
        Self {
            rules,
            first_of: FirstOf::new(queries, rules.openings.as_deref()),
            key_finder: KeyFinder::new(&rules.key),
        }
    }

    /// Shows `see` each unit of `chunk` that is an event and lies in the range of time. If every time is read, returns
    /// the latest among the lines after the last of them.
    #[inline]
    pub fn each_unit(
        &mut self,
        chunk: &Chunk,
        mut see: impl FnMut(&mut Classified) -> Result<()>,
    ) -> Result<Option<Micros>> {
        let times_read = self.rules.times_read;
        let text = chunk.text();
        let mut times = LineTimes::new(chunk);
        let mut latest = None;
        // Lines before the first stamp are taken to have its time.
        let first_time = chunk.first_time().map_or(0, |first| first.instant);
        let mut at = chunk.range.start;
        self.first_of.begin_chunk(chunk);
        self.first_of.begin(text, at);
        while let Some((event, unit)) = self.first_of.next(text, at)? {
            at = unit.end;
            if times_read == TimesRead::OfAllLines {
                latest = latest.max(times.latest_up_to(unit.start + 1));
            }
            let is_in_range = times.admits(unit.start);
            if !is_in_range && !self.rules.notes_keys_outside {
                continue;
            }
            let time = match times_read {
                TimesRead::None => 0,
                _ => times.time_of(unit.start).map_or(first_time, |time| time.instant),
            };
            let finder = &mut self.key_finder;
            let own_text = &text[unit.clone()];
            finder.read(own_text, &mut || times.time_of(unit.start)?.to_rfc_3339())?;
            see(&mut Classified { event, unit, text: own_text, finder, time, is_in_range, latest: latest.take() })?;
        }
        if times_read == TimesRead::OfAllLines {
            latest = latest.max(times.latest_up_to(text.len()));
        }
        Ok(latest)
    }

    /// Gives `emit` the events of `chunk`, in one list or several.
    pub fn classify(&mut self, chunk: &Chunk, emit: &mut dyn FnMut(Events) -> Result<()>) -> Result<()> {
        let rules = self.rules;
        let mut events = Events::new(chunk, rules);
        let mut lines = rules.counts_lines.then(|| LineCounter::new(chunk));
        let latest = self.each_unit(chunk, |found| {
            events.add(found, rules, &mut lines);
            if events.list.len() + events.outside.len() >= EVENTS_PER_LIST {
                emit(std::mem::replace(&mut events, Events::new(chunk, rules)))?;
            }
            Ok(())
        })?;
        let text = chunk.text();
        events.latest = events.latest.max(latest);
        events.has_dropped_group = self.key_finder.has_dropped_group();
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
