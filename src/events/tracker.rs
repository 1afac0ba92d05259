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

use super::classify::{Event, Events, Outside, Seen};
use super::cut_keys::CutKeys;
use super::disorder::{Culprit, Disorder, harmless_step_back, is_leap};
use super::question::{Goal, Kept, Question};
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
    /// The time of this input's last event that was believed, and the latest time that was.
    last_event_time: Option<Micros>,
    latest_time: Option<Micros>,
    /// A leap among the lines since that event.
    leap_between: Option<Micros>,
    /// An event that leaps in time, and ends its list. It waits for the next, which shows whether it is wild.
    held: Option<Events>,
    /// A file's next event is at hand. That of a stream may be hours away, so there no event is held.
    can_hold: bool,

    // The rest is gathered for the notes that are printed after a search.
    /// How many sequences have begun.
    pub sequences: u64,
    /// Whether sequences have run on into an input that starts before the last one ended.
    pub goes_backwards: bool,
    /// Whether a regex for the key has matched with a further group.
    pub has_dropped_group: bool,
    pub disorder: Disorder,
    cut_keys: CutKeys,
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
            last_event_time: None,
            latest_time: None,
            leap_between: None,
            held: None,
            can_hold: false,
            disorder: Disorder::default(),
            cut_keys: CutKeys::default(),
            sequences: 0,
            goes_backwards: false,
            has_dropped_group: false,
            seen: vec![Seen::default(); question.names.iter().count()],
        }
    }

    /// The sequences that are open run on into this input.
    pub fn begin_input(&mut self, source: Arc<Source>) {
        self.can_hold = source.size.is_some();
        self.begin_text(source);
    }

    /// Lets go of what has waited for a further line of the input.
    pub fn end_input(&mut self, receive: Receiver) -> Result<()> {
        self.release_held(None, receive)?;
        // A leap in the last lines is believed, since nothing contradicts it.
        let leap = self.now.filter(|&now| self.last_event_time.is_some_and(|last| is_leap(last, now)));
        self.end_idle_sequences(self.lines_of_this_input, leap, receive)
    }

    fn begin_text(&mut self, source: Arc<Source>) {
        self.selector.inputs.begin(source);
        self.last_event_time = None;
        self.latest_time = None;
        self.this_input_has_had_time = false;
        self.lines_of_earlier_inputs += self.lines_of_this_input;
        self.lines_of_this_input = 0;
    }

    /// Takes the next events of the input. Says how many were needed, which is all unless there are enough selections.
    pub fn take(&mut self, events: &Events, receive: Receiver) -> Result<u64> {
        self.note_input(events, receive)?;
        self.note_times(events);
        self.note_counts(events);
        if let Some(first) = events.list.first() {
            self.release_held(Some(first.time), receive)?;
        }

        let mut outside = events.outside.iter().peekable();
        let mut taken = 0;
        for (place, event) in events.list.iter().enumerate() {
            while let Some(earlier) = outside.next_if(|outside| outside.after <= place) {
                self.note_outside(events, earlier);
            }
            let next_time = events.list.get(place + 1).map(|next| next.time);
            if next_time.is_none() && self.can_hold && self.leaps(event.time) {
                self.held = Some(events.only(event));
            } else if !self.take_event(events, event, next_time, receive)? {
                break;
            }
            taken += 1;
        }
        for later in outside {
            self.note_outside(events, later);
        }
        // The lines after the last event count towards `--idle` too.
        if self.held.is_none() {
            self.lines_of_this_input = events.last_line.unwrap_or(self.lines_of_this_input);
            let latest = events.latest.filter(|&latest| !self.leaps(latest));
            if latest != events.latest {
                self.leap_between = self.leap_between.or(events.latest);
            }
            self.end_idle_sequences(self.lines_of_this_input, latest, receive)?;
        }
        Ok(taken)
    }

    /// No line has come for `silence`, so the clock has run on by that much.
    pub fn wait(&mut self, silence: Micros, receive: Receiver) -> Result<()> {
        // Whether a leap in the last line is wild is not known yet, so the clock runs on from before it.
        let last_line = self.now.filter(|&now| !self.leaps(now)).or(self.last_event_time);
        let time = last_line.map(|now| now.saturating_add(silence));
        self.end_idle_sequences(self.lines_of_this_input, time, receive)
    }

    /// How many keys have events on both sides of a bound of the range of time.
    pub fn cut_keys(&self) -> usize {
        self.cut_keys.count()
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
        self.end_input(receive)?;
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

    fn note_input(&mut self, events: &Events, receive: Receiver) -> Result<()> {
        // Each member of an archive is an input of its own.
        if let Some(member) = &events.chunk.member
            && !self.selector.inputs.is_current(member)
        {
            self.end_input(receive)?;
            self.begin_text(member.clone());
        }
        if self.question.kept == Kept::Text {
            self.selector.inputs.keep_mapping(&events.chunk);
        }
        Ok(())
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

    fn note_outside(&mut self, events: &Events, outside: &Outside) {
        let is_open = self.table.holds(&events.keys[outside.key.clone()], outside.key_hash);
        self.cut_keys.note_outside(outside.key_hash, is_open);
    }

    /// Whether `time` is far from that of the last event. Where times are not read, all events have the same.
    #[inline]
    fn leaps(&self, time: Micros) -> bool {
        self.last_event_time.is_some_and(|last| is_leap(last, time))
    }

    fn release_held(&mut self, next_time: Option<Micros>, receive: Receiver) -> Result<()> {
        if let Some(held) = self.held.take() {
            self.take_event(&held, &held.list[0], next_time, receive)?;
        }
        Ok(())
    }

    /// `next_time` is that of the next event, if it is known. Says whether more selections are wanted.
    #[inline]
    fn take_event(
        &mut self,
        events: &Events,
        event: &Event,
        next_time: Option<Micros>,
        receive: Receiver,
    ) -> Result<bool> {
        let mended;
        let is_in_doubt = self.leaps(event.time) || event.latest.is_some_and(|latest| self.leaps(latest));
        let event = if is_in_doubt || self.leap_between.is_some() {
            mended = self.without_wild_times(events, event, next_time);
            &mended
        } else {
            event
        };
        self.last_event_time = Some(event.time);
        self.end_idle_sequences(event.line.saturating_sub(1), event.latest, receive)?;
        // Going on could pass the limit on memory, and whether it did would depend on where the chunk ends.
        if self.has_enough() {
            return Ok(false);
        }
        if self.question.goal == Goal::EachEvent {
            self.selector.select_key(events.key(event), receive)?;
        } else {
            self.add(events, event, receive)?;
        }
        Ok(true)
    }

    #[cold]
    fn without_wild_times(&mut self, events: &Events, event: &Event, next_time: Option<Micros>) -> Event {
        let leap_between = self.leap_between.take();
        let Some(last) = self.last_event_time else { return event.clone() };
        if !is_leap(last, event.time) {
            let wild = leap_between.or(event.latest.filter(|&latest| is_leap(last, latest)));
            self.disorder.wild = self.disorder.wild.take().or(wild.map(Culprit::Time));
            return Event {
                latest: event.latest.map(|latest| if is_leap(last, latest) { event.time } else { latest }),
                ..event.clone()
            };
        }
        if next_time.is_some_and(|next| !is_leap(last, next)) {
            self.disorder.wild.get_or_insert_with(|| Culprit::line(&events.chunk.text()[event.unit.clone()]));
            return Event { time: last, latest: event.latest.map(|_| last), ..event.clone() };
        }
        event.clone()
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
            self.cut_keys.note_new_sequence(event.key_hash);
        } else {
            self.memory -= sequence.memory();
        }
        let timing = &self.question.timing;
        let is_behind_key = sequence
            .timing
            .as_ref()
            .is_some_and(|own| own.last > event.time && own.last - event.time > harmless_step_back(timing));
        // Such an event may come after its sequence has been timed out.
        let is_behind_clock = matches!(timing.idle, Some(Idle::Time(idle)) if self.latest_time.is_some_and(|latest| latest - event.time > idle));
        self.latest_time = self.latest_time.max(event.latest);
        if is_behind_key || is_behind_clock {
            self.disorder.backwards.get_or_insert_with(|| Culprit::line(&events.chunk.text()[event.unit.clone()]));
        }
        self.selector.add(sequence, events, event, receive)?;
        // With no `--idle` to end it, a sequence that holds nothing would stay for ever.
        if timing.cooldown.is_some() && timing.idle.is_none() && sequence.is_afresh() {
            self.table.remove(events.key(event), event.key_hash);
            self.memory -= ENTRY_BYTES;
        } else {
            self.memory += sequence.memory();
        }
        Ok(self.question.memory.check(self.memory + self.selector.cooldown_memory())?)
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
