//! From a chunk to its events and their keys.
//!
//! Each event is searched for across the whole chunk, behind its own prefilter, so lines that are no event are never
//! looked at one by one. An event's search is taken up again only when no earlier event has claimed the next line.

use std::ops::Range;
use std::sync::Arc;

use regex_automata::meta::{BuildError, Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;

use super::table::hash_key;
use crate::error::{Error, Result};
use crate::input::{Chunk, LineCounter, Source};
use crate::pattern::hir;
use crate::pipeline::Stage;
use crate::search::{Matcher, Query};
use crate::text::{Text, decode, without_ending};

const EVENTS_PER_LIST: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct Rules {
    /// Each with its letter. The first that selects a unit names it.
    pub events: Vec<(char, Arc<Query>)>,
    /// The engines here find no groups, so keys are left to regex-automata.
    key: Option<Regex>,
    pub counts_lines: bool,
    pub has_records: bool,
}

impl Rules {
    pub fn key_by(&mut self, regex: &str, ignore_case: bool) -> Result<()> {
        let built =
            Regex::builder().configure(Regex::config().utf8_empty(false)).build_from_hir(&hir(regex, ignore_case)?);
        let refusal = |cause: BuildError| match cause.size_limit() {
            Some(most) => Error::conflict(format!("the regex needs over {most} bytes; use smaller repetition counts")),
            None => Error::conflict(cause),
        };
        self.key = Some(built.map_err(refusal)?);
        Ok(())
    }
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
}

/// Some or all of a chunk's events, in order.
pub(crate) struct Events {
    pub chunk: Chunk,
    pub(super) list: Vec<Event>,
    pub(super) keys: Vec<u8>,
    /// The events that named a line which had no key.
    pub(super) keyless: Vec<char>,
    /// The chunk's last line, if this is its last list and lines are counted.
    pub(super) last_line: Option<u64>,
}

impl Events {
    fn new(chunk: &Chunk) -> Self {
        Self { chunk: chunk.clone(), list: Vec::new(), keys: Vec::new(), keyless: Vec::new(), last_line: None }
    }
}

pub(crate) struct Classifier<'a> {
    rules: &'a Rules,
    /// Each with the next unit that it selects, once that has been searched for.
    matchers: Vec<(Matcher, Option<Range<usize>>)>,
    key_finder: Option<(&'a Regex, Cache, Vec<Option<NonMaxUsize>>)>,
}

impl<'a> Classifier<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self {
            rules,
            matchers: rules.events.iter().map(|(_, query)| (Matcher::new(query.clone()), None)).collect(),
            key_finder: rules
                .key
                .as_ref()
                .map(|regex| (regex, regex.create_cache(), vec![None; regex.group_info().slot_len()])),
        }
    }

    /// The first unit from `at` on that is an event.
    fn next_event(&mut self, text: Text, at: usize) -> Result<Option<(char, Range<usize>)>> {
        let (mut first, mut nearest) = (0, text.len()..text.len());
        for (index, (matcher, known)) in self.matchers.iter_mut().enumerate() {
            let next = match known {
                Some(next) if next.start >= at => next,
                _ => {
                    known.insert(matcher.next_selected(text, &mut (at..text.len()))?.unwrap_or(text.len()..text.len()))
                }
            };
            if next.start < nearest.start {
                (first, nearest) = (index, next.clone());
            }
            if nearest.start == at {
                break;
            }
        }
        Ok((!nearest.is_empty()).then(|| (self.rules.events[first].0, nearest)))
    }

    /// Appends the key of `unit`, and says whether it has one. With no rule for keys, all have the empty key.
    fn add_key(&mut self, unit: &[u8], keys: &mut Vec<u8>) -> bool {
        let Some((regex, cache, slots)) = &mut self.key_finder else { return true };
        let (content, decoded);
        content = without_ending(unit);
        let text = if content.is_ascii() {
            content
        } else {
            decoded = decode(content);
            decoded.as_bytes()
        };
        let key = regex.search_slots_with(cache, &regex_automata::Input::new(text), slots).and_then(|_| {
            let mut groups = slots.chunks(2).skip(usize::from(slots.len() > 2));
            groups.find_map(|group| Some(group[0]?.get()..group[1]?.get()))
        });
        key.map(|key| keys.extend_from_slice(&text[key])).is_some()
    }

    pub fn classify(&mut self, chunk: &Chunk, emit: &mut dyn FnMut(Events) -> Result<()>) -> Result<()> {
        for (_, known) in &mut self.matchers {
            *known = None;
        }
        let (text, mut at, mut events) = (chunk.text(), chunk.range.start, Events::new(chunk));
        let mut lines = self.rules.counts_lines.then(|| LineCounter::new(chunk));
        while let Some((letter, unit)) = self.next_event(text, at)? {
            at = unit.end;
            let key_start = events.keys.len();
            if self.add_key(&text[unit.clone()], &mut events.keys) {
                let mut line_of = |at| lines.as_mut().map_or(0, |lines| lines.line_of(&text, at));
                let line = line_of(unit.start);
                let last_line = if self.rules.has_records { line_of(unit.end - 1) } else { line };
                let key_hash = hash_key(&events.keys[key_start..]);
                events.list.push(Event { letter, unit, line, last_line, key: key_start..events.keys.len(), key_hash });
            } else if !events.keyless.contains(&letter) {
                events.keyless.push(letter);
            }
            if events.list.len() == EVENTS_PER_LIST {
                emit(std::mem::replace(&mut events, Events::new(chunk)))?;
            }
        }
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
