//! What each event makes of its sequence: the judge says what is certain, and what is selected goes to the receiver.

use std::ops::Range;

use super::classify::{Event, Events};
use super::inputs::Inputs;
use super::judge::Judge;
use super::sequence::{Place, Sequence};
use super::why::{self, Why};
use super::{Explanation, Question, Reason, Receiver, Selection};
use crate::error::Result;
use crate::interner::Interner;
use crate::search::Hit;

/// Under `--idle` a key may come back, and is not selected again while it is among this many latest, or twice as many.
const REMEMBERED_KEYS: usize = 20_000;

pub(super) struct Selector<'a> {
    question: &'a Question,
    judge: Judge<'a>,
    pub inputs: Inputs,
    hits: Vec<Hit>,
    selected_keys: [Interner<u8>; 2],
    /// The selections since the last restart.
    count: u64,
}

impl<'a> Selector<'a> {
    pub fn new(question: &'a Question) -> Self {
        let (inputs, hits, selected_keys) = Default::default();
        Self { question, judge: Judge::new(&question.query), inputs, hits, selected_keys, count: 0 }
    }

    /// Starts afresh, and says how many selections there were.
    pub fn restart(&mut self) -> u64 {
        self.selected_keys = Default::default();
        self.inputs.clear();
        std::mem::take(&mut self.count)
    }

    #[inline]
    pub fn has_enough(&self) -> bool {
        self.question.most_selected.is_some_and(|most| self.count >= most)
    }

    #[inline]
    fn keep_line(&self, sequence: &mut Sequence, events: &Events, event: &Event) {
        let Question { keeps_text, explanation, .. } = *self.question;
        if keeps_text || explanation.is_some() {
            let (lines, input) = (sequence.lines.get_or_insert_default(), self.inputs.current());
            let (offset, length) = (events.chunk.base + event.unit.start as u64, event.unit.len());
            lines.places.push(Place { letter: event.letter, input, line: event.line, offset, length });
            if keeps_text && !events.chunk.is_mapped() {
                lines.copies.extend_from_slice(&events.chunk.text()[event.unit.clone()]);
            }
        }
    }

    #[inline]
    pub fn add(&mut self, sequence: &mut Sequence, events: &Events, event: &Event, receive: Receiver) -> Result<()> {
        if sequence.is_decided {
            return Ok(());
        }
        self.keep_line(sequence, events, event);
        if self.question.needs_matches {
            let settled = self.judge.matches_after(sequence, event.letter, &mut self.hits)?;
            return if settled > 0 { self.select_hits(sequence, settled, receive) } else { Ok(()) };
        }
        if sequence.has_match {
            return Ok(());
        }
        let Question { waits_for_end, ref query, .. } = *self.question;
        match self.judge.has_match_after(sequence, event.letter)? {
            Some(has_match) if waits_for_end && has_match != query.is_inverted => sequence.has_match = has_match,
            Some(has_match) => self.decide(sequence, has_match, receive)?,
            None => {}
        }
        Ok(())
    }

    pub fn end(&mut self, sequence: &mut Sequence, receive: Receiver) -> Result<()> {
        if sequence.is_decided || self.has_enough() {
            return Ok(());
        }
        if self.question.needs_matches {
            let settled = self.judge.matches_at_end(sequence, &mut self.hits)?;
            return self.select_hits(sequence, settled, receive);
        }
        let has_match = sequence.has_match || self.judge.has_match_at_end(sequence)?;
        self.decide(sequence, has_match, receive)
    }

    fn selection<'s>(&'s self, sequence: &'s Sequence, places: &'s [Place], copies: &'s [u8]) -> Selection<'s> {
        let (key, names) = (self.question.has_keys.then(|| sequence.key()), &self.question.names);
        Selection { key, cost: None, reason: None, fault: None, places, copies, names, inputs: &self.inputs }
    }

    fn decide(&mut self, sequence: &mut Sequence, has_match: bool, receive: Receiver) -> Result<()> {
        sequence.is_decided = true;
        let lines = sequence.lines.take().map(|lines| *lines).unwrap_or_default();
        if has_match == self.question.query.is_inverted || self.has_enough() || self.was_selected(sequence.key()) {
            return Ok(());
        }
        let (reason, fault) =
            self.question.explanation.map(|depth| self.explain(&lines.places, depth)).transpose()?.unzip();
        self.count += 1;
        receive(&Selection { reason, fault: fault.flatten(), ..self.selection(sequence, &lines.places, &lines.copies) })
    }

    fn explain(&mut self, places: &[Place], depth: Explanation) -> Result<(Reason, Option<usize>)> {
        let (names, machine) = (&self.question.names, &self.question.query.plan.machine);
        let mut letters: Vec<char> = places.iter().map(|place| place.letter).collect();
        letters.truncate(self.judge.hopeless_after(&letters).unwrap_or(letters.len()));
        let why = why::why(machine, names, &letters)?;
        if let Why::Stray(at) = why {
            letters.truncate(at);
        }
        let expected = if depth >= Explanation::Expected { self.expected_after(letters)? } else { Vec::new() };
        let name = |letter| names.name(letter).to_owned();
        Ok(match why {
            Why::Missing(missing) => {
                (Reason::Missing { events: missing.into_iter().map(name).collect(), expected }, None)
            }
            Why::Stray(at) => {
                (Reason::Stray { event: name(places[at].letter), line_number: places[at].line, expected }, Some(at))
            }
        })
    }

    /// The names of the events with which `letters` could still be completed.
    fn expected_after(&mut self, mut letters: Vec<char>) -> Result<Vec<String>> {
        let (names, machine) = (&self.question.names, &self.question.query.plan.machine);
        let (state, mut expected) = (self.judge.state_after(&letters), Vec::new());
        for (letter, name) in names.iter() {
            letters.push(letter);
            let may_come = match state.and_then(|state| self.judge.may_go_on(state, letter)) {
                Some(known) => known,
                None => why::completion(machine, names, &letters)?.is_some(),
            };
            expected.extend(may_come.then(|| name.to_owned()));
            letters.pop();
        }
        Ok(expected)
    }

    fn was_selected(&mut self, key: &[u8]) -> bool {
        let [latest, earlier] = &mut self.selected_keys;
        if !self.question.selects_keys || self.question.idle.is_none() {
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
        for Hit { range, cost } in hits.drain(..) {
            if !self.has_enough() {
                copied += self.inputs.copied_bytes(among(std::mem::replace(&mut passed, range.start)..range.start));
                self.count += 1;
                receive(&Selection { cost: Some(cost), ..self.selection(sequence, among(range), &copies[copied..]) })?;
            }
        }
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
