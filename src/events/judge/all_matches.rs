//! Where a sequence's matches are, for printing or counting them.
//!
//! Matches are leftmost and longest, so one is handed out only when no further event could change it. For
//! `open read+`, the events `open read read` give nothing yet. An `open` after them makes those three a match. They are
//! then *settled*, and the sequence keeps only the new `open`.

use std::ops::Range;

use super::{Growth, Judge, current_state, drop_settled, is_scan_due, is_timed_scan_due, most_tolerant, track};
use crate::engine::Window;
use crate::error::Result;
use crate::events::sequence::Sequence;
use crate::events::within::TimeLimit;
use crate::search::Hit;
use crate::text::{Text, letters};
use crate::time::Micros;

pub(in crate::events) struct EventMatch {
    /// Indices among the events that were undecided until it was found.
    pub events: Range<usize>,
    /// Its errors, under `-k`.
    pub cost: u32,
    /// The time of its first event, if the sequence has times.
    pub start: Option<Micros>,
    pub duration: Option<Micros>,
}

impl Judge<'_> {
    /// Adds an event. Appends the matches that are now certain, and says how many of the undecided events are settled.
    #[inline]
    pub fn matches_after(
        &mut self,
        sequence: &mut Sequence,
        letter: char,
        matches: &mut Vec<EventMatch>,
    ) -> Result<usize> {
        let should_scan = if self.within.is_some() {
            sequence.push(letter);
            is_timed_scan_due(sequence)
        } else {
            self.push_and_track(sequence, letter)
        };
        if should_scan { self.scan_for_matches(sequence, Growth::Growing, matches) } else { Ok(0) }
    }

    /// The same when the sequence has ended, which settles all of it.
    pub fn matches_at_end(&mut self, sequence: &mut Sequence, matches: &mut Vec<EventMatch>) -> Result<usize> {
        self.scan_for_matches(sequence, Growth::Ended, matches)
    }

    /// Adds an event, and says whether to scan. The DFA follows the match that starts at the first undecided letter.
    #[inline]
    fn push_and_track(&mut self, sequence: &mut Sequence, letter: char) -> bool {
        let has_cheaper_levels = self.levels.len() > 1;
        let dfa = &mut most_tolerant(&mut self.levels).dfa;
        let before = current_state(dfa, sequence);
        let after = track(dfa, sequence, before, letter);
        sequence.push(letter);
        match after {
            Some(state) if !dfa.is_open(state) => true,
            // An exact match may be certain while one with errors could still grow.
            Some(_) => has_cheaper_levels && is_scan_due(sequence, letter),
            None => is_scan_due(sequence, letter),
        }
    }

    fn scan_for_matches(
        &mut self,
        sequence: &mut Sequence,
        growth: Growth,
        matches: &mut Vec<EventMatch>,
    ) -> Result<usize> {
        let window = self.loaded.load(sequence, growth);
        let first_start = window.starts.start;
        let text = Text::new(&self.loaded.text);
        let times = self.loaded.times.as_slice();
        let limit = self.within.map(|max_duration| TimeLimit { max_duration, times });
        let mut counter = EventCounter { text: text.bytes(), offset: first_start, count: 0 };

        self.order.begin(window);
        let mut find = |level: usize, window: &Window| self.levels[level].find(text, window, limit);
        while let Some(hit) = self.order.next(self.query, &mut find) {
            let Hit { range, cost } = hit?;
            let events = counter.events_before(range.start)..counter.events_before(range.end);
            let start = times.get(range.start).copied();
            let duration = start.map(|start| times[range.end - 1] - start);
            matches.push(EventMatch { events, cost, start, duration });
        }
        drop_settled(sequence, self.order.settled_to - first_start);
        Ok(counter.events_before(self.order.settled_to))
    }
}

/// Turns ascending offsets in a text into numbers of events. They differ because a letter may take two bytes.
struct EventCounter<'a> {
    text: &'a [u8],
    offset: usize,
    /// The events before `offset`.
    count: usize,
}

impl EventCounter<'_> {
    fn events_before(&mut self, offset: usize) -> usize {
        self.count += letters(&self.text[self.offset..offset]).count();
        self.offset = offset;
        self.count
    }
}
