//! What each event makes of its sequence: the judge says what is certain, and what is selected goes to the receiver.

use std::ops::Range;

use super::classify::{Event, Events};
use super::explain::{Delays, explain};
use super::inputs::Inputs;
use super::judge::{Judge, Matched};
use super::question::{Goal, Grouping, Kept};
use super::sequence::{Place, Sequence};
use super::settings::Repeats;
use super::{Idle, Question, Receiver, Selection, why};
use crate::error::Result;
use crate::interner::Interner;
use crate::text::letters;
use crate::time::Micros;

/// Under `--idle` a key may come back, and is not selected again while it is among this many latest, or twice as many.
const REMEMBERED_KEYS: usize = 20_000;

/// Why a sequence ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Idle,
    /// The input has ended, at this time.
    Input(Micros),
}

pub(super) struct Selector<'a> {
    question: &'a Question,
    judge: Judge<'a>,
    pub inputs: Inputs,
    hits: Vec<Matched>,
    selected_keys: [Interner<u8>; 2],
    /// The selections since the last restart.
    count: u64,
    /// The sequences that the end of the input left with time to be completed.
    pub pending: u64,
}

impl<'a> Selector<'a> {
    pub fn new(question: &'a Question) -> Self {
        let (inputs, hits, selected_keys) = Default::default();
        Self {
            question,
            judge: Judge::new(&question.query, question.timing.within),
            inputs,
            hits,
            selected_keys,
            count: 0,
            pending: 0,
        }
    }

    /// Starts afresh, and says how many selections there were.
    pub fn restart(&mut self) -> u64 {
        self.selected_keys = Default::default();
        self.inputs = Inputs::default();
        std::mem::take(&mut self.count)
    }

    #[inline]
    pub fn has_enough(&self) -> bool {
        self.question.most_selected.is_some_and(|most| self.count >= most)
    }

    #[inline]
    fn keep_line(&mut self, sequence: &mut Sequence, events: &Events, event: &Event) {
        if self.question.kept != Kept::Nothing {
            let (input, line, offset) = self.inputs.locate(&events.chunk, event.unit.start, event.line);
            let lines = sequence.lines.get_or_insert_default();
            lines.places.push(Place { letter: event.letter, input, line, offset, length: event.unit.len() });
            if self.question.kept == Kept::Text && !events.chunk.is_mapped() {
                lines.copies.extend_from_slice(&events.chunk.text()[event.unit.clone()]);
            }
        }
    }

    #[inline]
    pub fn add(&mut self, sequence: &mut Sequence, events: &Events, event: &Event, receive: Receiver) -> Result<()> {
        if sequence.is_decided {
            return Ok(());
        }
        if self.question.timing.keeps_times() {
            let place = sequence.lines.as_ref().map_or(0, |lines| lines.places.len());
            let timing = sequence.reach(event.time);
            let after = timing.last - timing.first;
            timing.late =
                timing.late.or(self.question.timing.within.filter(|&most| after > most).map(|_| (place, after)));
        }
        self.keep_line(sequence, events, event);
        if self.question.goal == Goal::Matches {
            let settled = self.judge.matches_after(sequence, event.letter, &mut self.hits)?;
            return if settled > 0 { self.select_hits(sequence, settled, receive) } else { Ok(()) };
        }
        if sequence.has_match || sequence.is_hopeless {
            return Ok(());
        }
        let Question { goal, ref query, .. } = *self.question;
        match self.judge.has_match_after(sequence, event.letter)? {
            Some(has_match) if goal == Goal::VerdictAtEnd && has_match != query.is_inverted => {
                (sequence.has_match, sequence.is_hopeless) = (has_match, !has_match);
            }
            Some(has_match) => self.decide(sequence, has_match, None, receive)?,
            None => {}
        }
        Ok(())
    }

    pub fn end(&mut self, sequence: &mut Sequence, ending: Ending, receive: Receiver) -> Result<()> {
        if sequence.is_decided || self.has_enough() {
            return Ok(());
        }
        if self.question.goal == Goal::Matches {
            let settled = self.judge.matches_at_end(sequence, &mut self.hits)?;
            return self.select_hits(sequence, settled, receive);
        }
        let has_match = sequence.has_match || (!sequence.is_hopeless && self.judge.has_match_at_end(sequence)?);
        let timed_out = match (self.question.timing.idle, ending) {
            (Some(Idle::Time(idle)), Ending::Idle) => Some(idle),
            (Some(Idle::Time(_)), Ending::Input(now))
                if self.question.query.is_inverted && !has_match && self.could_match(sequence, now)? =>
            {
                self.pending += 1;
                return Ok(());
            }
            _ => None,
        };
        self.decide(sequence, has_match, timed_out, receive)
    }

    fn could_match(&mut self, sequence: &Sequence, now: Micros) -> Result<bool> {
        if let Some(known) = self.judge.could_match(sequence, now) {
            return Ok(known);
        }
        let events: Vec<char> = letters(sequence.letters()).map(|(letter, _)| letter).collect();
        Ok(why::completion(&self.question.query.plan.machine, &self.question.names, &events)?.is_some())
    }

    fn is_long_enough(&self, duration: Option<Micros>) -> bool {
        self.question.timing.longer_than.is_none_or(|least| duration > Some(least))
    }

    fn selection<'s>(&'s self, sequence: &'s Sequence, places: &'s [Place], copies: &'s [u8]) -> Selection<'s> {
        let (key, names) = ((self.question.grouping == Grouping::ByKey).then(|| sequence.key()), &self.question.names);
        Selection {
            key,
            cost: None,
            start: None,
            duration: None,
            reason: None,
            fault: None,
            places,
            copies,
            names,
            inputs: &self.inputs,
        }
    }

    fn decide(
        &mut self,
        sequence: &mut Sequence,
        has_match: bool,
        timed_out: Option<Micros>,
        receive: Receiver,
    ) -> Result<()> {
        sequence.is_decided = true;
        let (lines, timing) = (sequence.lines.take().map(|lines| *lines).unwrap_or_default(), sequence.timing.take());
        let start = timing.as_ref().map(|timing| timing.first);
        let duration = timing.as_ref().map(|timing| timing.last - timing.first);
        let is_selected = has_match != self.question.query.is_inverted && self.is_long_enough(duration);
        if !is_selected || self.has_enough() || self.was_selected(sequence.key()) {
            return Ok(());
        }
        let delays = Delays { late: timing.and_then(|timing| timing.late), timed_out };
        let explained =
            self.question.explanation.map(|_| explain(self.question, &mut self.judge, &lines.places, delays));
        let (reason, fault) = explained.transpose()?.unzip();
        self.count += 1;
        let whole = self.selection(sequence, &lines.places, &lines.copies);
        receive(&Selection { start, duration, reason, fault: fault.flatten(), ..whole })
    }

    fn was_selected(&mut self, key: &[u8]) -> bool {
        let [latest, earlier] = &mut self.selected_keys;
        if self.question.repeats == Repeats::EachTime || self.question.timing.idle.is_none() {
            return false;
        }
        if latest.len() == REMEMBERED_KEYS {
            std::mem::swap(latest, earlier);
            latest.clear();
        }
        !latest.intern(key).1 || earlier.find(key).is_some()
    }

    /// Yields the hits, and lets go of the first `settled` events, among which they lie.
    fn select_hits(&mut self, sequence: &mut Sequence, settled: usize, receive: Receiver) -> Result<()> {
        let (places, copies) =
            sequence.lines.as_ref().map_or((&[][..], &[][..]), |lines| (&lines.places, &lines.copies));
        let among = |events: Range<usize>| places.get(events).unwrap_or_default();
        let (mut passed, mut copied) = (0, 0);
        let mut hits = std::mem::take(&mut self.hits);
        let mut is_decided = false;
        for Matched { events, cost, start, duration } in hits.drain(..) {
            if is_decided || self.has_enough() || !self.is_long_enough(duration) {
                continue;
            }
            is_decided = self.question.repeats == Repeats::OncePerKey;
            if !self.was_selected(sequence.key()) {
                copied += self.inputs.copied_bytes(among(std::mem::replace(&mut passed, events.start)..events.start));
                self.count += 1;
                let matched = self.selection(sequence, among(events), &copies[copied..]);
                receive(&Selection { cost: Some(cost), start, duration, ..matched })?;
            }
        }
        sequence.is_decided = is_decided;
        self.hits = hits;
        copied += self.inputs.copied_bytes(among(passed..settled));
        if let Some(lines) = &mut sequence.lines {
            lines.places.drain(..settled);
            lines.copies.drain(..copied);
        }
        sequence.lines.take_if(|lines| lines.places.is_empty());
        Ok(())
    }
}
