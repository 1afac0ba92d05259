//! What each event makes of its sequence: the judge says what is certain, and what is selected goes to the receiver.
//!
//! When that is depends on the question's [`Goal`]. Take the pattern `open close`, and a key whose events are
//! `open close read open close`:
//!
//! | Options | Goal | Selected |
//! | --- | --- | --- |
//! | none | `Matches` | `open close` at the second event, and again at the fifth |
//! | `--keys` | `EarliestVerdict` | The key, at the second event. The other three are passed over. |
//! | `-vx --keys` | `EarliestVerdict` | The key, at `read`, after which the whole cannot match |
//! | `-vx` | `VerdictAtEnd` | All five lines, when the sequence ends, though that was certain at `read` |

use std::ops::Range;

use super::classify::{Event, Events};
use super::cooldown::Cooldown;
use super::explain::{Delays, explain};
use super::inputs::{Inputs, Location};
use super::judge::{EventMatch, Judge};
use super::question::{Goal, Grouping, Kept, Question};
use super::selection::{Receiver, Selection};
use super::sequence::{KeptEvent, KeptLines, LateEvent, Sequence, Status};
use super::settings::{Idle, Repeats};
use super::why;
use crate::error::Result;
use crate::interner::Interner;
use crate::text::letters;
use crate::time::Micros;

/// [`RecentKeys`] holds at least this many of the latest keys, and at most twice as many.
const REMEMBERED_KEYS: usize = 20_000;

/// Why a sequence ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// It has gone without an event for longer than `--idle` allows.
    Idle,
    EndOfInput {
        /// The time of the input's last line.
        now: Micros,
    },
}

pub(super) struct Selector<'a> {
    question: &'a Question,
    judge: Judge<'a>,
    pub inputs: Inputs,
    /// Room for the matches that one event makes certain. It is empty between events.
    matches: Vec<EventMatch>,
    selected_keys: RecentKeys,
    cooldown: Option<Cooldown>,
    /// The selections since the last restart.
    selection_count: u64,
    /// The sequences that the end of the input left with time to be completed.
    pub pending: u64,
}

impl<'a> Selector<'a> {
    pub fn new(question: &'a Question) -> Self {
        Self {
            question,
            judge: Judge::new(&question.query, question.timing.within),
            inputs: Inputs::default(),
            matches: Vec::new(),
            selected_keys: RecentKeys::default(),
            cooldown: question.timing.cooldown.map(Cooldown::new),
            selection_count: 0,
            pending: 0,
        }
    }

    /// Starts afresh, and says how many selections there were.
    pub fn restart(&mut self) -> u64 {
        self.selected_keys = RecentKeys::default();
        self.cooldown = self.question.timing.cooldown.map(Cooldown::new);
        self.inputs = Inputs::default();
        std::mem::take(&mut self.selection_count)
    }

    /// Whether as many selections have been made as are wanted.
    #[inline]
    pub fn has_enough(&self) -> bool {
        self.question.most_selected.is_some_and(|most| self.selection_count >= most)
    }

    /// Adds `event`, which is one of `events`, to its sequence.
    #[inline]
    pub fn add(&mut self, sequence: &mut Sequence, events: &Events, event: &Event, receive: Receiver) -> Result<()> {
        if sequence.status == Status::Finished {
            return Ok(());
        }
        if self.question.timing.keeps_times() {
            self.keep_time(sequence, event.time);
        }
        if self.question.kept != Kept::Nothing {
            self.keep_line(sequence, events, event);
        }

        if self.question.goal == Goal::Matches {
            let settled = self.judge.matches_after(sequence, event.letter, &mut self.matches)?;
            if settled > 0 {
                self.select_matches(sequence, settled, receive)?;
            }
            return Ok(());
        }
        if sequence.status != Status::Undecided {
            return Ok(());
        }
        let Some(has_match) = self.judge.has_match_after(sequence, event.letter)? else { return Ok(()) };
        if self.question.goal == Goal::VerdictAtEnd && self.is_wanted(has_match) {
            sequence.status = if has_match { Status::HasMatch } else { Status::CannotMatch };
            return Ok(());
        }
        self.finish_whole(sequence, has_match, None, receive)?;
        // The key's later events may make another match.
        if self.cooldown.is_some() && has_match && self.is_wanted(has_match) && !self.judge.is_anchored() {
            *sequence = Sequence::new(sequence.key());
        }
        Ok(())
    }

    /// For [`Goal::EachEvent`].
    #[inline]
    pub fn select_key(&mut self, key: &[u8], receive: Receiver) -> Result<()> {
        self.selection_count += 1;
        receive(&self.bare_selection(key, &[], &[]))
    }

    /// The bytes that the keys take up whose cooldown is not over.
    #[inline]
    pub fn cooldown_memory(&self) -> usize {
        self.cooldown.as_ref().map_or(0, Cooldown::memory)
    }

    /// Selects whatever had to wait for the end of the sequence.
    pub fn end(&mut self, sequence: &mut Sequence, ending: Ending, receive: Receiver) -> Result<()> {
        if self.has_enough() || (self.cooldown.is_some() && sequence.is_afresh()) {
            return Ok(());
        }
        let has_match = match sequence.status {
            Status::Finished => return Ok(()),
            Status::Undecided if self.question.goal == Goal::Matches => {
                let settled = self.judge.matches_at_end(sequence, &mut self.matches)?;
                return self.select_matches(sequence, settled, receive);
            }
            Status::Undecided => self.judge.has_match_at_end(sequence)?,
            Status::HasMatch => true,
            Status::CannotMatch => false,
        };

        let Some(Idle::Time(time_out)) = self.question.timing.idle else {
            return self.finish_whole(sequence, has_match, None, receive);
        };
        match ending {
            Ending::Idle => self.finish_whole(sequence, has_match, Some(time_out), receive),
            Ending::EndOfInput { now } => {
                // Under `-v --idle 30s`, a request from the log's last second has not failed: it still has time.
                if self.question.query.is_inverted && !has_match && self.could_match(sequence, now)? {
                    self.pending += 1;
                    return Ok(());
                }
                self.finish_whole(sequence, has_match, None, receive)
            }
        }
    }

    /// Call this before [`Self::keep_line`], since a late event is known by the index that its line is about to get.
    #[inline]
    fn keep_time(&self, sequence: &mut Sequence, time: Micros) {
        let index = sequence.lines.as_ref().map_or(0, |lines| lines.events.len());
        let timing = sequence.advance_to(time);
        let after = timing.duration();
        let is_late = self.question.timing.within.is_some_and(|max_duration| after > max_duration);
        if is_late && timing.first_late.is_none() {
            timing.first_late = Some(LateEvent { index, after });
        }
    }

    #[inline]
    fn keep_line(&mut self, sequence: &mut Sequence, events: &Events, event: &Event) {
        let Location { input_id, line, offset } = self.inputs.locate(&events.chunk, event.unit.start, event.line);
        let lines = sequence.lines.get_or_insert_default();
        lines.events.push(KeptEvent { letter: event.letter, input_id, line, offset, length: event.unit.len() });
        if self.question.kept == Kept::Text && !events.chunk.is_mapped() {
            lines.copies.extend_from_slice(&events.chunk.text()[event.unit.clone()]);
        }
    }

    /// Whether further events, from `now` on, could give a match to a sequence that has none.
    fn could_match(&mut self, sequence: &Sequence, now: Micros) -> Result<bool> {
        if let Some(answer) = self.judge.could_match(sequence, now) {
            return Ok(answer);
        }
        let events: Vec<char> = letters(sequence.letters()).map(|(letter, _)| letter).collect();
        Ok(why::completion(&self.question.query.plan.machine, &self.question.names, &events)?.is_some())
    }

    /// Whether the question asks for the sequences that have a match, or under `-v` for those that have none.
    #[inline]
    fn is_wanted(&self, has_match: bool) -> bool {
        has_match != self.question.query.is_inverted
    }

    fn is_long_enough(&self, duration: Option<Micros>) -> bool {
        match self.question.timing.longer_than {
            Some(least) => duration.is_some_and(|duration| duration > least),
            None => true,
        }
    }

    /// Notes that `key` is about to be selected, and says whether it may be.
    ///
    /// A finished sequence keeps its key from being selected twice, until `--idle` ends it. If the key then comes back,
    /// it has a new sequence, and only this memory tells that it has been selected before.
    /// `time` is that of the selection's last event, if times are kept.
    fn claim_key(&mut self, key: &[u8], time: Option<Micros>) -> bool {
        if let (Some(cooldown), Some(time)) = (&mut self.cooldown, time) {
            return cooldown.claim(key, time);
        }
        let needs_memory = self.question.repeats == Repeats::OncePerKey && self.question.timing.idle.is_some();
        !needs_memory || self.selected_keys.insert(key)
    }

    /// A selection of some of a sequence's events, with nothing said about them yet.
    fn bare_selection<'s>(&'s self, key: &'s [u8], kept: &'s [KeptEvent], copies: &'s [u8]) -> Selection<'s> {
        let key = match self.question.grouping {
            Grouping::ByKey => Some(key),
            Grouping::ByInput => None,
        };
        Selection {
            key,
            cost: None,
            start: None,
            duration: None,
            reason: None,
            fault: None,
            kept,
            copies,
            names: &self.question.names,
            inputs: &self.inputs,
        }
    }

    /// Selects a sequence as a whole or turns it down, and frees its lines and times. `timed_out` is the time for which
    /// it was idle, if that has ended it.
    fn finish_whole(
        &mut self,
        sequence: &mut Sequence,
        has_match: bool,
        timed_out: Option<Micros>,
        receive: Receiver,
    ) -> Result<()> {
        sequence.status = Status::Finished;
        let lines: KeptLines = sequence.lines.take().map(|lines| *lines).unwrap_or_default();
        let timing = sequence.timing.take();
        let start = timing.as_ref().map(|timing| timing.first);
        let duration = timing.as_ref().map(|timing| timing.duration());
        if !self.is_wanted(has_match) || !self.is_long_enough(duration) || self.has_enough() {
            return Ok(());
        }
        if !self.claim_key(sequence.key(), timing.as_ref().map(|timing| timing.last)) {
            return Ok(());
        }

        let mut reason = None;
        let mut fault = None;
        if self.question.explanation.is_some() {
            let delays = Delays { first_late: timing.and_then(|timing| timing.first_late), timed_out };
            let diagnosis = explain(self.question, &mut self.judge, &lines.events, delays)?;
            reason = Some(diagnosis.reason);
            fault = diagnosis.fault;
        }
        self.selection_count += 1;
        let duration = duration.filter(|_| self.question.timing.is_about_durations());
        let whole = self.bare_selection(sequence.key(), &lines.events, &lines.copies);
        receive(&Selection { start, duration, reason, fault, ..whole })
    }

    /// Selects the matches that the judge has found, and lets go of the first `settled` events, among which they lie.
    fn select_matches(&mut self, sequence: &mut Sequence, settled: usize, receive: Receiver) -> Result<()> {
        let mut cursor = LineCursor::new(sequence.lines.as_deref());
        let mut is_finished = false;
        let mut matches = std::mem::take(&mut self.matches);
        for EventMatch { events, cost, start, duration } in matches.drain(..) {
            if is_finished || self.has_enough() {
                break;
            }
            if !self.is_long_enough(duration) {
                continue;
            }
            is_finished = self.question.repeats == Repeats::OncePerKey && self.cooldown.is_none();
            let end = start.zip(duration).map(|(start, duration)| start + duration);
            if self.claim_key(sequence.key(), end) {
                self.selection_count += 1;
                cursor.advance_to(events.start, &self.inputs);
                let matched = self.bare_selection(sequence.key(), cursor.events(events), cursor.remaining_copies());
                receive(&Selection { cost: Some(cost), start, duration, ..matched })?;
            }
        }
        self.matches = matches;

        cursor.advance_to(settled, &self.inputs);
        let settled_copy_bytes = cursor.copy_offset;
        if let Some(lines) = &mut sequence.lines {
            lines.events.drain(..settled);
            lines.copies.drain(..settled_copy_bytes);
            if lines.events.is_empty() {
                sequence.lines = None;
            }
        }
        if is_finished {
            sequence.status = Status::Finished;
        }
        Ok(())
    }
}

/// A position among a sequence's kept lines. Only some lines are copied, so where an event's copy starts is found by
/// walking forwards. If no lines are kept, as under `-c`, all that it returns is empty.
struct LineCursor<'a> {
    events: &'a [KeptEvent],
    copies: &'a [u8],
    index: usize,
    /// The bytes that the events before `index` take up in `copies`.
    copy_offset: usize,
}

impl<'a> LineCursor<'a> {
    fn new(lines: Option<&'a KeptLines>) -> Self {
        match lines {
            Some(lines) => Self { events: &lines.events, copies: &lines.copies, index: 0, copy_offset: 0 },
            None => Self { events: &[], copies: &[], index: 0, copy_offset: 0 },
        }
    }

    fn advance_to(&mut self, index: usize, inputs: &Inputs) {
        self.copy_offset += inputs.copied_bytes(self.events(self.index..index));
        self.index = index;
    }

    fn events(&self, indices: Range<usize>) -> &'a [KeptEvent] {
        self.events.get(indices).unwrap_or_default()
    }

    fn remaining_copies(&self) -> &'a [u8] {
        &self.copies[self.copy_offset..]
    }
}

/// A set that forgets its oldest keys, so that an endless stream does not fill the memory.
#[derive(Default)]
struct RecentKeys {
    newer: Interner<u8>,
    /// What `newer` held when it was last full.
    older: Interner<u8>,
}

impl RecentKeys {
    /// Says whether the key is new.
    fn insert(&mut self, key: &[u8]) -> bool {
        if self.newer.len() == REMEMBERED_KEYS {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        let (_, is_new) = self.newer.intern(key);
        is_new && self.older.find(key).is_none()
    }
}
