//! Events, in input order, join the sequences of their keys, and sequences end.
//!
//! Take `--by 'req=(\w+)' --idle 3`, with the events `open` and `close`:
//!
//! ```text
//! 1  open  req=a    A sequence begins for a.
//! 2  open  req=b    Another begins for b.
//! 3  close req=b    This joins it.
//! 4  heartbeat      Three lines have gone by without a, so its sequence ends.
//! 5  close req=a    A new one begins for a. The end of the input ends b's, and then this one.
//! ```
//!
//! The [`Table`] holds the open sequences, and the [`Selector`] is told of each event and each end. This file keeps the
//! clock for `--idle`, and the account of memory.

use std::sync::Arc;

use super::classify::{Event, Events, Seen};
use super::question::{Kept, Question};
use super::select::{Ending, Selector};
use super::selection::Receiver;
use super::sequence::Sequence;
use super::settings::Idle;
use super::table::{ENTRY_BYTES, Table, Touched};
use crate::error::Result;
use crate::input::Source;
use crate::time::Micros;

pub(crate) struct Tracker<'a> {
    question: &'a Question,
    table: Table,
    selector: Selector<'a>,
    /// The bytes that the open sequences take up.
    memory: usize,

    /// `--idle` counts lines on from one input into the next.
    lines_of_earlier_inputs: u64,
    lines_of_this_input: u64,
    /// The time of the last line, once there has been one.
    now: Option<Micros>,
    this_input_has_had_time: bool,

    // The rest is gathered for the notes that are printed after a search.
    /// How many sequences have begun.
    pub sequences: u64,
    /// Whether sequences have run on into an input that starts before the last one ended.
    pub goes_backwards: bool,
    /// Whether a regex for the key has matched with a further group.
    pub has_dropped_group: bool,
    seen: Vec<Seen>,
}

impl<'a> Tracker<'a> {
    pub fn new(question: &'a Question) -> Self {
        Self {
            question,
            table: Table::new(question.timing.idle.map(idle_limit)),
            selector: Selector::new(question),
            memory: 0,
            lines_of_earlier_inputs: 0,
            lines_of_this_input: 0,
            now: None,
            this_input_has_had_time: false,
            sequences: 0,
            goes_backwards: false,
            has_dropped_group: false,
            seen: vec![Seen::default(); question.names.iter().count()],
        }
    }

    /// The sequences that are open run on into this input.
    pub fn begin_input(&mut self, source: Arc<Source>) {
        self.selector.inputs.begin(source);
        self.this_input_has_had_time = false;
        self.lines_of_earlier_inputs += self.lines_of_this_input;
        self.lines_of_this_input = 0;
    }

    /// Takes the next events of the input. Says how many were needed, which is all unless there are enough selections.
    pub fn take(&mut self, events: &Events, receive: Receiver) -> Result<u64> {
        self.note_input(events);
        self.note_times(events);
        self.note_counts(events);

        let mut taken = 0;
        for event in &events.list {
            let line_before = event.line.saturating_sub(1);
            self.end_idle_sequences(line_before, event.latest, receive)?;
            // Going on could pass the limit on memory, and whether it did would depend on where the chunk ends.
            if self.has_enough() {
                break;
            }
            self.add(events, event, receive)?;
            taken += 1;
        }
        // The lines after the last event count towards `--idle` too.
        if let Some(last_line) = events.last_line {
            self.lines_of_this_input = last_line;
        }
        self.end_idle_sequences(self.lines_of_this_input, events.latest, receive)?;
        Ok(taken)
    }

    /// No line has come for `silence`, so the clock has run on by that much.
    pub fn wait(&mut self, silence: Micros, receive: Receiver) -> Result<()> {
        let time = self.now.map(|now| now.saturating_add(silence));
        self.end_idle_sequences(self.lines_of_this_input, time, receive)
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
        let ending = Ending::EndOfInput { now: self.now.unwrap_or(0) };
        for sequence in self.table.drain() {
            self.end(sequence, ending, receive)?;
        }
        self.now = None;
        Ok(self.selector.restart())
    }

    /// For each event, in the order of their definitions.
    pub fn seen(&self) -> &[Seen] {
        &self.seen
    }

    fn note_input(&mut self, events: &Events) {
        // Each member of an archive is an input of its own.
        if let Some(member) = &events.chunk.member
            && !self.selector.inputs.is_current(member)
        {
            self.begin_input(member.clone());
        }
        if self.question.kept == Kept::Text {
            self.selector.inputs.keep_mapping(&events.chunk);
        }
    }

    fn note_times(&mut self, events: &Events) {
        let Some((first, last)) = events.chunk.first_and_last_time() else { return };
        // As when `app.log` is listed before the older `app.log.1`.
        if !self.this_input_has_had_time && self.now.is_some_and(|now| first < now) {
            self.goes_backwards = true;
        }
        self.this_input_has_had_time = true;
        self.now = Some(last);
    }

    fn note_counts(&mut self, events: &Events) {
        for (total, more) in self.seen.iter_mut().zip(&events.seen) {
            total.with_key += more.with_key;
            total.without_key += more.without_key;
        }
        self.has_dropped_group |= events.has_dropped_group;
    }

    #[inline]
    fn add(&mut self, events: &Events, event: &Event, receive: Receiver) -> Result<()> {
        self.lines_of_this_input = event.last_line;
        let clock = self.idle_clock(event.last_line, Some(event.time)).unwrap_or(0);
        let Touched { sequence, is_new } = self.table.touch(events.key(event), event.key_hash, clock);
        // The event may make the sequence larger or smaller, so its memory is counted anew.
        if is_new {
            self.sequences += 1;
            self.memory += ENTRY_BYTES;
        } else {
            self.memory -= sequence.memory();
        }
        self.selector.add(sequence, events, event, receive)?;
        self.memory += sequence.memory();
        Ok(self.question.memory.check(self.memory)?)
    }

    fn end(&mut self, mut sequence: Sequence, ending: Ending, receive: Receiver) -> Result<()> {
        self.memory -= ENTRY_BYTES + sequence.memory();
        self.selector.end(&mut sequence, ending, receive)
    }

    /// Ends the sequences that are idle once `line` of this input, and `time`, have gone by.
    #[inline]
    fn end_idle_sequences(&mut self, line: u64, time: Option<Micros>, receive: Receiver) -> Result<()> {
        let Some(clock) = self.idle_clock(line, time) else { return Ok(()) };
        while let Some(sequence) = self.table.take_idle(clock) {
            self.end(sequence, Ending::Idle, receive)?;
        }
        Ok(())
    }

    /// The line or the time, whichever `--idle` counts in. `None` without `--idle`, or if the time is not known.
    #[inline]
    fn idle_clock(&self, line: u64, time: Option<Micros>) -> Option<i64> {
        match self.question.timing.idle? {
            Idle::Lines(_) => Some((self.lines_of_earlier_inputs + line) as i64),
            Idle::Time(_) => time,
        }
    }
}

/// How far the clock must run past a sequence's last event to end it.
fn idle_limit(idle: Idle) -> i64 {
    match idle {
        Idle::Lines(lines) => lines.try_into().unwrap_or(i64::MAX),
        // Under `--idle 30s`, an event after exactly 30 seconds is still in time.
        Idle::Time(allowed) => allowed.saturating_add(1),
    }
}
