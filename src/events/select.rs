//! What each event makes of its sequence: the judge says what is certain, and what is selected goes to the printer.

use std::ops::Range;

use super::classify::{Event, Events};
use super::judge::Judge;
use super::print::{Printer, Selection};
use super::sequence::{Place, Sequence};
use super::why::{self, Why};
use super::{Names, Shown};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::Limit;
use crate::search::{Hit, Query};

/// Under `--idle` a key may come back, and is not selected again while it is among this many latest, or twice as many.
const REMEMBERED_KEYS: usize = 20_000;

/// What is asked of the sequences.
#[derive(Debug)]
pub(crate) struct Following {
    pub names: Names,
    /// Over the events' letters. If it is inverted, whole sequences are selected.
    pub query: Query,
    pub has_keys: bool,
    pub selects_keys: bool,
    pub explains: bool,
    pub idle: Option<u64>,
    pub most_selected: Option<u64>,
    pub memory: Limit,
}

pub(super) struct Selector<'a> {
    following: &'a Following,
    judge: Judge,
    pub printer: Printer<'a>,
    hits: Vec<Hit>,
    selected_keys: [Interner<u8>; 2],
    /// The selections since the last summary.
    count: u64,
}

impl<'a> Selector<'a> {
    pub fn new(following: &'a Following, printer: Printer<'a>) -> Self {
        let (hits, selected_keys) = Default::default();
        Self { following, judge: Judge::new(&following.query), printer, hits, selected_keys, count: 0 }
    }

    /// Starts afresh, and says how many selections there were.
    pub fn take_count(&mut self) -> u64 {
        self.selected_keys = Default::default();
        std::mem::take(&mut self.count)
    }

    #[inline]
    pub fn has_enough(&self) -> bool {
        let one_will_do = !matches!(self.printer.presentation.shown, Shown::Lines | Shown::Keys | Shown::Count);
        self.following.most_selected.is_some_and(|most| self.count >= most) || (one_will_do && self.count > 0)
    }

    /// Whether it only matters that a sequence has a match, and not where.
    fn judges_whole(&self) -> bool {
        let Following { query, selects_keys, .. } = self.following;
        query.is_inverted || *selects_keys || !matches!(self.printer.presentation.shown, Shown::Lines | Shown::Count)
    }

    #[inline]
    fn keep_line(&self, sequence: &mut Sequence, events: &Events, event: &Event) {
        let shows_lines = self.printer.shows_lines();
        if shows_lines || self.following.explains {
            let (lines, input) = (sequence.lines.get_or_insert_default(), self.printer.current_input());
            let (offset, length) = (events.chunk.base + event.unit.start as u64, event.unit.len());
            lines.places.push(Place { letter: event.letter, input, line: event.line, offset, length });
            if shows_lines && !events.chunk.is_mapped() {
                lines.copies.extend_from_slice(&events.chunk.text()[event.unit.clone()]);
            }
        }
    }

    #[inline]
    pub fn add(&mut self, sequence: &mut Sequence, events: &Events, event: &Event) -> Result<()> {
        if sequence.is_decided {
            return Ok(());
        }
        self.keep_line(sequence, events, event);
        if !self.judges_whole() {
            let settled = self.judge.matches_after(sequence, event.letter, &mut self.hits)?;
            return if settled > 0 { self.select_hits(sequence, settled) } else { Ok(()) };
        }
        match self.judge.has_match_after(sequence, event.letter)? {
            // A sequence is printed whole, so it has to end first.
            Some(false) if self.following.query.is_inverted && self.printer.shows_lines() => Ok(()),
            Some(has_match) => self.decide(sequence, has_match),
            None => Ok(()),
        }
    }

    pub fn end(&mut self, sequence: &mut Sequence) -> Result<()> {
        if sequence.is_decided || self.has_enough() {
            return Ok(());
        }
        if self.judges_whole() {
            let has_match = self.judge.has_match_at_end(sequence)?;
            return self.decide(sequence, has_match);
        }
        let settled = self.judge.matches_at_end(sequence, &mut self.hits)?;
        self.select_hits(sequence, settled)
    }

    fn decide(&mut self, sequence: &mut Sequence, has_match: bool) -> Result<()> {
        sequence.is_decided = true;
        let lines = sequence.lines.take().map(|lines| *lines).unwrap_or_default();
        if has_match == self.following.query.is_inverted || self.has_enough() || self.was_selected(sequence.key()) {
            return Ok(());
        }
        let why = self.following.explains.then(|| self.why(&lines.places)).transpose()?;
        self.count += 1;
        let key = self.following.has_keys.then(|| sequence.key());
        self.printer.print(&Selection { key, places: &lines.places, copies: &lines.copies, cost: None, why })
    }

    fn why(&mut self, places: &[Place]) -> Result<Why> {
        let mut letters: Vec<char> = places.iter().map(|place| place.letter).collect();
        letters.truncate(self.judge.hopeless_after(&letters).unwrap_or(letters.len()));
        why::why(&self.following.query.plan.machine, &self.following.names, &letters)
    }

    fn was_selected(&mut self, key: &[u8]) -> bool {
        let [latest, earlier] = &mut self.selected_keys;
        if !self.following.selects_keys || self.following.idle.is_none() {
            return false;
        }
        if latest.len() == REMEMBERED_KEYS {
            std::mem::swap(latest, earlier);
            latest.clear();
        }
        !latest.intern(key).1 || earlier.find(key).is_some()
    }

    /// Prints the hits, and lets go of the first `settled` events, among which they lie.
    fn select_hits(&mut self, sequence: &mut Sequence, settled: usize) -> Result<()> {
        let (places, copies) =
            sequence.lines.as_ref().map_or((&[][..], &[][..]), |lines| (&lines.places, &lines.copies));
        let among = |events: Range<usize>| places.get(events).unwrap_or_default();
        let (mut passed, mut copied) = (0, 0);
        let mut hits = std::mem::take(&mut self.hits);
        for Hit { range, cost } in hits.drain(..) {
            if !self.has_enough() {
                copied += self.printer.copied_bytes(among(std::mem::replace(&mut passed, range.start)..range.start));
                self.count += 1;
                let key = self.following.has_keys.then(|| sequence.key());
                self.printer.print(&Selection {
                    key,
                    places: among(range),
                    copies: &copies[copied..],
                    cost: Some(cost),
                    why: None,
                })?;
            }
        }
        self.hits = hits;
        copied += self.printer.copied_bytes(among(passed..settled));
        if let Some(lines) = &mut sequence.lines {
            lines.places.drain(..settled);
            lines.copies.drain(..copied);
        }
        sequence.lines.take_if(|lines| lines.places.is_empty());
        Ok(())
    }
}
