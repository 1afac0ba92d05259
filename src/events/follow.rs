//! The end of the pipeline: events, in input order, join the sequences of their keys, and sequences end.

use std::io::Write;
use std::sync::Arc;

use super::classify::{Event, Events};
use super::print::Printer;
use super::select::Selector;
use super::sequence::Sequence;
use super::table::{ENTRY_BYTES, Table};
use super::{Following, Presentation, Shown, names};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::output::{Screen, Statistics};
use crate::pipeline::{Flow, Sink};

/// Whether any line was a certain event.
#[derive(Clone, Copy, Default)]
struct Seen {
    with_key: bool,
    without_key: bool,
}

pub(crate) struct Follower<'a> {
    following: &'a Following,
    shown: Shown,
    table: Table,
    selector: Selector<'a>,
    complain: &'a mut dyn FnMut(&Source, &Error),
    memory: usize,
    /// `--idle` counts lines on through the inputs.
    earlier_lines: u64,
    lines_of_this_input: u64,
    seen: Vec<Seen>,
    has_read_all: bool,
    statistics: Statistics,
}

impl<'a> Follower<'a> {
    pub fn new(
        following: &'a Following,
        presentation: &'a Presentation,
        screen: &'a mut Screen,
        complain: &'a mut dyn FnMut(&Source, &Error),
    ) -> Self {
        let printer = Printer::new(presentation, &following.names, &following.query.plan.machine.alphabet, screen);
        Self {
            following,
            shown: presentation.shown,
            table: Table::new(following.idle),
            selector: Selector::new(following, printer),
            complain,
            memory: 0,
            earlier_lines: 0,
            lines_of_this_input: 0,
            seen: vec![Seen::default(); following.names.iter().count()],
            has_read_all: true,
            statistics: Statistics::default(),
        }
    }

    /// Ends the sequences that are still open.
    pub fn finish(&mut self) -> Result<Statistics> {
        if self.spans_inputs() {
            self.summarise()?;
        }
        self.rest()?;
        Ok(Statistics { bytes_printed: self.selector.printer.bytes_printed, ..self.statistics })
    }

    /// The events that are known to be in no sequence, each with whether it had lines that lacked a key.
    pub fn unseen(&self) -> impl Iterator<Item = (&str, bool)> {
        let events = self.following.names.iter().zip(&self.seen).filter(|_| self.has_read_all);
        events.filter(|(_, seen)| !seen.with_key).map(|((_, name), seen)| (name, seen.without_key))
    }

    /// A key's sequence runs on from one input into the next, unless the question is about each file.
    fn spans_inputs(&self) -> bool {
        self.following.has_keys && !matches!(self.shown, Shown::NamesWith | Shown::NamesWithout)
    }

    fn summarise(&mut self) -> Result<()> {
        while let Some(sequence) = self.table.take_first() {
            self.close(sequence)?;
        }
        let count = self.selector.take_count();
        self.statistics.tally.matches += count;
        self.statistics.inputs_with_match += u64::from(count > 0);
        self.selector.printer.summarise(count, !self.spans_inputs())
    }

    fn close(&mut self, mut sequence: Sequence) -> Result<()> {
        self.memory -= ENTRY_BYTES + sequence.memory();
        self.selector.end(&mut sequence)
    }

    fn pass_line(&mut self, line: u64) -> Result<()> {
        while let Some(sequence) = self.table.take_idle(self.earlier_lines + line) {
            self.close(sequence)?;
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, events: &Events, event: &Event) -> Result<()> {
        self.seen[names::index(event.letter)].with_key = true;
        self.statistics.tally.units += 1;
        self.lines_of_this_input = event.last_line;
        let key = &events.keys[event.key.clone()];
        let (sequence, is_new) = self.table.touch(key, event.key_hash, self.earlier_lines + event.last_line);
        self.memory = if is_new { self.memory + ENTRY_BYTES } else { self.memory - sequence.memory() };
        self.selector.add(sequence, events, event)?;
        self.memory += sequence.memory();
        Ok(self.following.memory.check(self.memory)?)
    }
}

impl Sink<Events> for Follower<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.selector.printer.begin(source);
        self.earlier_lines += std::mem::take(&mut self.lines_of_this_input);
        self.statistics.inputs += 1;
        Ok(())
    }

    fn take(&mut self, events: Events) -> Result<Flow> {
        if let Err(cause) = events.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        self.selector.printer.read_through(&events.chunk);
        events.keyless.iter().for_each(|&letter| self.seen[names::index(letter)].without_key = true);
        for event in &events.list {
            self.pass_line(event.line.saturating_sub(1))?;
            // The rest of the chunk must not meet a limit, or the size of chunks would show.
            if self.selector.has_enough() {
                break;
            }
            self.add(&events, event)?;
        }
        self.lines_of_this_input = events.last_line.unwrap_or(self.lines_of_this_input);
        self.pass_line(self.lines_of_this_input)?;
        Ok(match self.selector.has_enough() {
            true if self.spans_inputs() || self.shown == Shown::Nothing => Flow::Stop,
            true => Flow::NextInput,
            false => Flow::Continue,
        })
    }

    fn advance(&mut self, bytes: u64) {
        self.statistics.bytes_searched += bytes;
        self.selector.printer.screen.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        if let Some(error) = failure {
            self.has_read_all = false;
            self.selector.printer.screen.clear()?;
            if let Some(source) = self.selector.printer.source() {
                (self.complain)(source, &error);
            }
        }
        if self.spans_inputs() { Ok(()) } else { self.summarise() }
    }

    fn rest(&mut self) -> Result<()> {
        self.selector.printer.hand_on()?;
        Ok(self.selector.printer.screen.flush()?)
    }
}
