//! The end of the pipeline: events in input order join their sequences, and what is selected goes to the printer.

use std::io::Write;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::classify::{Event, Events};
use super::judge::Judge;
use super::print::{Origin, Printer, Selection};
use super::sequence::{Place, Sequence};
use super::table::{ENTRY_BYTES, Table};
use super::{Names, Presentation, Shown, names, why};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::interner::Interner;
use crate::limits::Limit;
use crate::output::{Screen, Statistics};
use crate::pipeline::{Flow, Sink};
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

pub(crate) struct Follower<'a> {
    table: Table,
    selector: Selector<'a>,
    complain: &'a mut dyn FnMut(&Source, &Error),
    memory: usize,
    /// Lines are counted on through the inputs, for `--idle`: those of earlier inputs, and of this one so far.
    lines: (u64, u64),
    /// For each event, whether a line was one: with a key, and with none.
    seen: Vec<(bool, bool)>,
    statistics: Statistics,
}

struct Selector<'a> {
    following: &'a Following,
    judge: Judge,
    printer: Printer<'a>,
    hits: Vec<Hit>,
    selected_keys: [Interner<u8>; 2],
    /// The selections since the last summary.
    count: u64,
}

impl<'a> Follower<'a> {
    pub fn new(
        following: &'a Following,
        presentation: &'a Presentation,
        screen: &'a mut Screen,
        complain: &'a mut dyn FnMut(&Source, &Error),
    ) -> Self {
        let printer = Printer::new(presentation, &following.names, &following.query.plan.machine.alphabet, screen);
        let (hits, selected_keys, statistics) = Default::default();
        let selector =
            Selector { following, judge: Judge::new(&following.query), printer, hits, selected_keys, count: 0 };
        let seen = vec![(false, false); following.names.iter().count()];
        Self { table: Table::new(following.idle), selector, complain, memory: 0, lines: (0, 0), seen, statistics }
    }

    /// Ends the sequences that are still open.
    pub fn finish(&mut self) -> Result<Statistics> {
        if self.spans_inputs() {
            self.summarise()?;
        }
        self.rest()?;
        Ok(Statistics { bytes_printed: self.selector.printer.bytes_printed, ..self.statistics })
    }

    /// The events that never joined a sequence, each with whether it had lines that lacked a key.
    pub fn unseen(&self) -> impl Iterator<Item = (&str, bool)> {
        let events = self.selector.following.names.iter().zip(&self.seen);
        events.filter(|(_, seen)| !seen.0).map(|((_, name), seen)| (name, seen.1))
    }

    /// A key's sequence runs on from one input into the next, unless the question is about each file.
    fn spans_inputs(&self) -> bool {
        self.selector.following.has_keys
            && !matches!(self.selector.printer.presentation.shown, Shown::NamesWith | Shown::NamesWithout)
    }

    fn summarise(&mut self) -> Result<()> {
        while let Some(sequence) = self.table.take_first() {
            self.close(sequence)?;
        }
        let (is_of_one_input, count) = (!self.spans_inputs(), std::mem::take(&mut self.selector.count));
        let Printer { presentation: Presentation { shown, layout, .. }, origins, out, .. } = &mut self.selector.printer;
        let name = origins.last().map_or(&[][..], |origin| origin.source.name.as_bytes());
        match shown {
            Shown::Count if is_of_one_input => layout.write_count(out, name, count)?,
            Shown::Count => writeln!(out, "{count}")?,
            Shown::NamesWith if count > 0 => layout.write_name(out, name, b'\n')?,
            Shown::NamesWithout if count == 0 => layout.write_name(out, name, b'\n')?,
            _ => {}
        }
        self.statistics.tally.matches += count;
        self.statistics.inputs_with_match += u64::from(count > 0);
        self.selector.selected_keys = Default::default();
        self.selector.printer.hand_on()?;
        self.selector.printer.origins.iter_mut().rev().take(1).for_each(|origin| origin.mapped = None);
        Ok(())
    }

    fn close(&mut self, mut sequence: Sequence) -> Result<()> {
        self.memory -= ENTRY_BYTES + sequence.memory();
        if sequence.is_decided || self.selector.has_enough() { Ok(()) } else { self.selector.end(&mut sequence) }
    }

    fn pass_line(&mut self, line: u64) -> Result<()> {
        while let Some(sequence) = self.table.take_idle(self.lines.0 + line) {
            self.close(sequence)?;
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, events: &Events, event: &Event) -> Result<()> {
        self.pass_line(event.line.saturating_sub(1))?;
        self.seen[names::index(event.letter)].0 = true;
        let (sequence, is_new) =
            self.table.touch(&events.keys[event.key.clone()], event.key_hash, self.lines.0 + event.line);
        self.memory = if is_new { self.memory + ENTRY_BYTES } else { self.memory - sequence.memory() };
        if !sequence.is_decided {
            self.selector.keep_line(sequence, events, event);
            self.selector.add(sequence, event.letter)?;
        }
        self.memory += sequence.memory();
        Ok(self.selector.following.memory.check(self.memory)?)
    }
}

impl Selector<'_> {
    fn has_enough(&self) -> bool {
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
        let shows_lines = self.printer.presentation.shown == Shown::Lines;
        if shows_lines || self.following.explains {
            let (lines, input) = (sequence.lines.get_or_insert_default(), self.printer.origins.len() as u32 - 1);
            let (offset, length) = (events.chunk.base + event.unit.start as u64, event.unit.len());
            lines.places.push(Place { letter: event.letter, input, line: event.line, offset, length });
            if shows_lines && !events.chunk.is_mapped() {
                lines.copies.extend_from_slice(&events.chunk.text()[event.unit.clone()]);
            }
        }
    }

    #[inline]
    fn add(&mut self, sequence: &mut Sequence, letter: char) -> Result<()> {
        if !self.judges_whole() {
            let settled = self.judge.matches_after(sequence, letter, &mut self.hits)?;
            return if settled > 0 { self.select_hits(sequence, settled) } else { Ok(()) };
        }
        match self.judge.has_match_after(sequence, letter)? {
            // A sequence is printed whole, so it has to end first.
            Some(false) if self.following.query.is_inverted && sequence.lines.is_some() => Ok(()),
            Some(has_match) => self.decide(sequence, has_match),
            None => Ok(()),
        }
    }

    fn end(&mut self, sequence: &mut Sequence) -> Result<()> {
        if self.judges_whole() {
            let has_match = self.judge.has_match_at_end(sequence)?;
            return self.decide(sequence, has_match);
        }
        let settled = self.judge.matches_at_end(sequence, &mut self.hits)?;
        self.select_hits(sequence, settled)
    }

    fn decide(&mut self, sequence: &mut Sequence, has_match: bool) -> Result<()> {
        let Following { query, names, .. } = self.following;
        sequence.is_decided = true;
        let lines = sequence.lines.take().map(|lines| *lines).unwrap_or_default();
        if has_match == query.is_inverted || self.has_enough() || self.was_selected(sequence.key()) {
            return Ok(());
        }
        let letters = || lines.places.iter().map(|place| place.letter).collect::<Vec<_>>();
        let why = self.following.explains.then(|| why::why(&query.plan.machine, names, &letters())).transpose()?;
        self.count += 1;
        let key = self.following.has_keys.then(|| sequence.key());
        self.printer.print(&Selection { key, places: &lines.places, copies: &lines.copies, cost: None, why })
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

impl Sink<Events> for Follower<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.selector.printer.origins.push(Origin { source: source.clone(), mapped: None });
        self.lines = (self.lines.0 + self.lines.1, 0);
        self.statistics.inputs += 1;
        Ok(())
    }

    fn take(&mut self, events: Events) -> Result<Flow> {
        if let Err(cause) = events.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        if let Some(origin) = self
            .selector
            .printer
            .origins
            .last_mut()
            .filter(|_| self.selector.printer.presentation.shown == Shown::Lines)
        {
            origin.mapped = events.chunk.is_mapped().then(|| events.chunk.clone());
        }
        events.keyless.iter().for_each(|&letter| self.seen[names::index(letter)].1 = true);
        for event in &events.list {
            self.add(&events, event)?;
        }
        self.statistics.tally.units += events.list.len() as u64;
        self.lines.1 = events.last_line.or(events.list.last().map(|event| event.line)).unwrap_or(self.lines.1);
        self.pass_line(self.lines.1)?;
        Ok(match self.selector.has_enough() {
            true if self.spans_inputs() || self.selector.printer.presentation.shown == Shown::Nothing => Flow::Stop,
            true => Flow::NextInput,
            false => Flow::Continue,
        })
    }

    fn advance(&mut self, bytes: u64) {
        self.statistics.bytes_searched += bytes;
        self.selector.printer.screen.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        if let Some((error, origin)) = failure.zip(self.selector.printer.origins.last()) {
            self.selector.printer.screen.clear()?;
            (self.complain)(&origin.source, &error);
        }
        if self.spans_inputs() { Ok(()) } else { self.summarise() }
    }

    fn rest(&mut self) -> Result<()> {
        self.selector.printer.hand_on()?;
        Ok(self.selector.printer.screen.flush()?)
    }
}
