//! Events, in input order, join the sequences of their keys, and sequences end.

use std::sync::Arc;

use super::classify::{Event, Events};
use super::select::Selector;
use super::sequence::Sequence;
use super::table::{ENTRY_BYTES, Table};
use super::{Question, Receiver, names};
use crate::error::Result;
use crate::input::Source;

/// Whether any line was a certain event.
#[derive(Clone, Copy, Default)]
struct Seen {
    with_key: bool,
    without_key: bool,
}

pub(crate) struct Tracker<'a> {
    question: &'a Question,
    table: Table,
    selector: Selector<'a>,
    memory: usize,
    /// `--idle` counts lines on through the inputs.
    earlier_lines: u64,
    lines_of_this_input: u64,
    seen: Vec<Seen>,
}

impl<'a> Tracker<'a> {
    pub fn new(question: &'a Question) -> Self {
        Self {
            question,
            table: Table::new(question.idle),
            selector: Selector::new(question),
            memory: 0,
            earlier_lines: 0,
            lines_of_this_input: 0,
            seen: vec![Seen::default(); question.names.iter().count()],
        }
    }

    /// The sequences that are open run on into this input.
    pub fn begin_input(&mut self, source: Arc<Source>) {
        self.selector.inputs.begin(source);
        self.earlier_lines += std::mem::take(&mut self.lines_of_this_input);
    }

    /// Says how many of the events were needed.
    pub fn take(&mut self, events: &Events, receive: Receiver) -> Result<u64> {
        if self.question.keeps_lines {
            self.selector.inputs.read_through(&events.chunk);
        }
        events.keyless.iter().for_each(|&letter| self.seen[names::index(letter)].without_key = true);
        let mut taken = 0;
        for event in &events.list {
            self.pass_line(event.line.saturating_sub(1), receive)?;
            // The rest of the chunk must not meet a limit, or the size of chunks would show.
            if self.has_enough() {
                break;
            }
            self.add(events, event, receive)?;
            taken += 1;
        }
        self.lines_of_this_input = events.last_line.unwrap_or(self.lines_of_this_input);
        self.pass_line(self.lines_of_this_input, receive)?;
        Ok(taken)
    }

    /// Whether as many selections have been made as are wanted.
    pub fn has_enough(&self) -> bool {
        self.selector.has_enough()
    }

    /// Ends the open sequences, lets go of the inputs, and says how many selections there were since the last call.
    pub fn end_sequences(&mut self, receive: Receiver) -> Result<u64> {
        while let Some(sequence) = self.table.take_first() {
            self.close(sequence, receive)?;
        }
        Ok(self.selector.restart())
    }

    /// The events that have been in no sequence, each with whether it had lines that lacked a key.
    pub fn unseen(&self) -> impl Iterator<Item = (&str, bool)> {
        let events = self.question.names.iter().zip(&self.seen);
        events.filter(|(_, seen)| !seen.with_key).map(|((_, name), seen)| (name, seen.without_key))
    }

    fn close(&mut self, mut sequence: Sequence, receive: Receiver) -> Result<()> {
        self.memory -= ENTRY_BYTES + sequence.memory();
        self.selector.end(&mut sequence, receive)
    }

    fn pass_line(&mut self, line: u64, receive: Receiver) -> Result<()> {
        while let Some(sequence) = self.table.take_idle(self.earlier_lines + line) {
            self.close(sequence, receive)?;
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, events: &Events, event: &Event, receive: Receiver) -> Result<()> {
        self.seen[names::index(event.letter)].with_key = true;
        self.lines_of_this_input = event.last_line;
        let key = &events.keys[event.key.clone()];
        let (sequence, is_new) = self.table.touch(key, event.key_hash, self.earlier_lines + event.last_line);
        self.memory = if is_new { self.memory + ENTRY_BYTES } else { self.memory - sequence.memory() };
        self.selector.add(sequence, events, event, receive)?;
        self.memory += sequence.memory();
        Ok(self.question.memory.check(self.memory)?)
    }
}
