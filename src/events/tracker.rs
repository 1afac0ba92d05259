//! Events, in input order, join the sequences of their keys, and sequences end.

use std::sync::Arc;

use super::classify::{Event, Events};
use super::select::Selector;
use super::sequence::Sequence;
use super::table::{ENTRY_BYTES, Table};
use super::{Question, Receiver, Seen};
use crate::error::Result;
use crate::input::Source;

pub(crate) struct Tracker<'a> {
    question: &'a Question,
    table: Table,
    selector: Selector<'a>,
    memory: usize,
    /// `--idle` counts lines on through the inputs.
    earlier_lines: u64,
    lines_of_this_input: u64,
    seen: Vec<Seen>,
    /// Whether a regex for the key has matched with a further group.
    pub has_dropped_group: bool,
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
            has_dropped_group: false,
        }
    }

    /// The sequences that are open run on into this input.
    pub fn begin_input(&mut self, source: Arc<Source>) {
        self.selector.inputs.begin(source);
        self.earlier_lines += std::mem::take(&mut self.lines_of_this_input);
    }

    /// Says how many of the events were needed.
    pub fn take(&mut self, events: &Events, receive: Receiver) -> Result<u64> {
        if let Some(member) = events.chunk.member.as_ref().filter(|member| !self.selector.inputs.is_current(member)) {
            self.begin_input(member.clone());
        }
        if self.question.keeps_text {
            self.selector.inputs.read_through(&events.chunk);
        }
        for (total, more) in self.seen.iter_mut().zip(&events.seen) {
            *total =
                Seen { with_key: total.with_key + more.with_key, without_key: total.without_key + more.without_key };
        }
        self.has_dropped_group |= events.has_dropped_group;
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

    /// For each event, in the order of their definitions.
    pub fn seen(&self) -> &[Seen] {
        &self.seen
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
        self.lines_of_this_input = event.last_line;
        let key = events.key(event);
        let (sequence, is_new) = self.table.touch(key, event.key_hash, self.earlier_lines + event.last_line);
        self.memory = if is_new { self.memory + ENTRY_BYTES } else { self.memory - sequence.memory() };
        self.selector.add(sequence, events, event, receive)?;
        self.memory += sequence.memory();
        Ok(self.question.memory.check(self.memory)?)
    }
}
