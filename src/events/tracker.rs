//! Events, in input order, join the sequences of their keys, and sequences end.

use std::sync::Arc;

use super::classify::{Event, Events};
use super::question::Kept;
use super::select::{Ending, Selector};
use super::sequence::Sequence;
use super::table::{ENTRY_BYTES, Table};
use super::{Idle, Question, Receiver, Seen};
use crate::error::Result;
use crate::input::Source;
use crate::time::Micros;

pub(crate) struct Tracker<'a> {
    question: &'a Question,
    table: Table,
    selector: Selector<'a>,
    memory: usize,
    /// How many have begun.
    pub sequences: u64,
    /// `--idle` counts lines on through the inputs.
    earlier_lines: u64,
    lines_of_this_input: u64,
    /// The time of the last line, once there has been one.
    now: Option<Micros>,
    has_time_of_input: bool,
    /// Whether sequences have run on into an input that starts before the last one ended.
    pub goes_backwards: bool,
    seen: Vec<Seen>,
    /// Whether a regex for the key has matched with a further group.
    pub has_dropped_group: bool,
}

impl<'a> Tracker<'a> {
    pub fn new(question: &'a Question) -> Self {
        Self {
            question,
            table: Table::new(question.timing.idle.map(|idle| match idle {
                Idle::Lines(lines) => lines.try_into().unwrap_or(i64::MAX),
                Idle::Time(most) => most.saturating_add(1),
            })),
            now: None,
            has_time_of_input: false,
            goes_backwards: false,
            selector: Selector::new(question),
            memory: 0,
            sequences: 0,
            earlier_lines: 0,
            lines_of_this_input: 0,
            seen: vec![Seen::default(); question.names.iter().count()],
            has_dropped_group: false,
        }
    }

    /// The sequences that are open run on into this input.
    pub fn begin_input(&mut self, source: Arc<Source>) {
        self.selector.inputs.begin(source);
        self.has_time_of_input = false;
        self.earlier_lines += std::mem::take(&mut self.lines_of_this_input);
    }

    /// Says how many of the events were needed.
    pub fn take(&mut self, events: &Events, receive: Receiver) -> Result<u64> {
        if let Some(member) = events.chunk.member.as_ref().filter(|member| !self.selector.inputs.is_current(member)) {
            self.begin_input(member.clone());
        }
        if self.question.kept == Kept::Text {
            self.selector.inputs.read_through(&events.chunk);
        }
        if let Some((first, last)) = events.chunk.first_and_last_time() {
            let is_first_chunk = !std::mem::replace(&mut self.has_time_of_input, true);
            self.goes_backwards |= is_first_chunk && self.now.is_some_and(|now| first < now);
            self.now = Some(last);
        }
        for (total, more) in self.seen.iter_mut().zip(&events.seen) {
            *total =
                Seen { with_key: total.with_key + more.with_key, without_key: total.without_key + more.without_key };
        }
        self.has_dropped_group |= events.has_dropped_group;
        let mut taken = 0;
        for event in &events.list {
            self.pass(event.line.saturating_sub(1), event.latest, receive)?;
            // The rest of the chunk must not meet a limit, or the size of chunks would show.
            if self.has_enough() {
                break;
            }
            self.add(events, event, receive)?;
            taken += 1;
        }
        self.lines_of_this_input = events.last_line.unwrap_or(self.lines_of_this_input);
        self.pass(self.lines_of_this_input, events.latest, receive)?;
        Ok(taken)
    }

    /// No line has come for `silence`, so the clock has run on by that much.
    pub fn wait(&mut self, silence: Micros, receive: Receiver) -> Result<()> {
        self.pass(self.lines_of_this_input, self.now.map(|now| now.saturating_add(silence)), receive)
    }

    /// How many sequences the end of an input has left with time to be completed.
    pub fn pending(&self) -> u64 {
        self.selector.pending
    }

    /// Whether as many selections have been made as are wanted.
    pub fn has_enough(&self) -> bool {
        self.selector.has_enough()
    }

    /// Ends the open sequences, lets go of the inputs, and says how many selections there were since the last call.
    pub fn end_sequences(&mut self, receive: Receiver) -> Result<u64> {
        for sequence in self.table.drain() {
            self.close(sequence, Ending::Input(self.now.unwrap_or(0)), receive)?;
        }
        self.now = None;
        Ok(self.selector.restart())
    }

    /// For each event, in the order of their definitions.
    pub fn seen(&self) -> &[Seen] {
        &self.seen
    }

    fn close(&mut self, mut sequence: Sequence, ending: Ending, receive: Receiver) -> Result<()> {
        self.memory -= ENTRY_BYTES + sequence.memory();
        self.selector.end(&mut sequence, ending, receive)
    }

    /// Ends the sequences that are idle once `line` and `time` have gone by.
    #[inline]
    fn pass(&mut self, line: u64, time: Option<Micros>, receive: Receiver) -> Result<()> {
        let Some(now) = self.idle_scale(line, time) else { return Ok(()) };
        while let Some(sequence) = self.table.take_idle(now) {
            self.close(sequence, Ending::Idle, receive)?;
        }
        Ok(())
    }

    #[inline]
    fn idle_scale(&self, line: u64, time: Option<Micros>) -> Option<i64> {
        match self.question.timing.idle? {
            Idle::Lines(_) => Some((self.earlier_lines + line) as i64),
            Idle::Time(_) => time,
        }
    }

    #[inline]
    fn add(&mut self, events: &Events, event: &Event, receive: Receiver) -> Result<()> {
        self.lines_of_this_input = event.last_line;
        let key = events.key(event);
        let now = self.idle_scale(event.last_line, Some(event.time)).unwrap_or(0);
        let (sequence, is_new) = self.table.touch(key, event.key_hash, now);
        self.sequences += u64::from(is_new);
        self.memory = if is_new { self.memory + ENTRY_BYTES } else { self.memory - sequence.memory() };
        self.selector.add(sequence, events, event, receive)?;
        self.memory += sequence.memory();
        Ok(self.question.memory.check(self.memory)?)
    }
}
