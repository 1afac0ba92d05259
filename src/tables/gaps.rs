//! `--gaps`: the pauses between lines, in whatever order the lines come.
//!
//! What is kept is the stretches of time that have no long pause in them. With `--gaps 1m`, lines at 10:00:00, 10:09:00
//! and 10:00:40 make the stretches 10:00:00 to 10:00:40, and 10:09:00. The pauses lie between the stretches.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cell::{Cell, TakeRow};
use super::samples::Sample;
use super::settings::TableSettings;
use crate::error::Result;
use crate::events::printed_key;
use crate::interner::Interner;
use crate::limits::Limit;
use crate::time::{Micros, WallClock, in_seconds};

/// Roughly what a stretch takes in its tree.
const STRETCH_BYTES: usize = 40;

pub(super) struct Gaps {
    longest_allowed: Micros,
    has_key: bool,
    /// With a number of places, the longest pauses are yielded, and only at the end.
    places: Option<usize>,
    memory: Limit,
    clock: Option<WallClock>,
    keys: Interner<u8>,
    /// One for each key.
    activities: Vec<Activity>,
    earlier_stretches: usize,
    /// Those that came for a time whose pauses had been yielded.
    pub late_lines: u64,
    /// The real lengths of pauses that were yielded before they ended, until they are taken.
    pub notes: Vec<String>,
}

/// When one key had lines.
struct Activity {
    /// The time of the last line of each stretch, by that of its first.
    earlier: BTreeMap<Micros, Micros>,
    /// The last stretch, which most lines just make longer.
    first: Micros,
    last: Micros,
    /// The pauses before this time have been yielded.
    yielded_until: Micros,
    /// So has the pause that has lasted since `last`.
    has_yielded_open_pause: bool,
}

struct Pause {
    start: Micros,
    length: Micros,
    key: usize,
}

impl Gaps {
    pub fn new(longest_allowed: Micros, settings: &TableSettings, has_key: bool) -> Self {
        Self {
            longest_allowed,
            has_key,
            places: settings.places,
            memory: settings.memory(),
            clock: None,
            keys: Interner::default(),
            activities: Vec::new(),
            earlier_stretches: 0,
            late_lines: 0,
            notes: Vec::new(),
        }
    }

    pub fn columns(&self) -> Vec<&'static str> {
        ["start", "seconds"].into_iter().chain(self.has_key.then_some("key")).collect()
    }

    pub fn set_clock(&mut self, clock: WallClock) {
        self.clock = Some(clock);
    }

    #[inline]
    pub fn add(&mut self, sample: &Sample) -> Result<()> {
        let time = sample.time;
        let (key, is_new) = self.keys.intern(sample.key);
        let key = key as usize;
        if is_new {
            self.activities.push(Activity::beginning_at(time));
        }
        if self.activities[key].has_yielded_open_pause && time > self.activities[key].last {
            self.end_yielded_pause(key, time);
        }
        let activity = &mut self.activities[key];
        if time < activity.yielded_until {
            self.late_lines += 1;
            return Ok(());
        }
        self.earlier_stretches -= activity.earlier.len();
        activity.add(time, self.longest_allowed);
        self.earlier_stretches += activity.earlier.len();
        let bytes = self.keys.memory() + size_of_val(self.activities.as_slice());
        Ok(self.memory.check(bytes + STRETCH_BYTES * self.earlier_stretches)?)
    }

    fn end_yielded_pause(&mut self, key: usize, time: Micros) {
        let start = self.activities[key].last;
        let of_key = match self.has_key {
            true => format!(" of {}", Cell::Text(&printed_key(self.keys.get(key as u32))).text()),
            false => String::new(),
        };
        let since = self.spell(start);
        self.notes
            .push(format!("the pause{of_key} since {since} has ended after {} seconds", in_seconds(time - start)));
        self.activities[key] = Activity { yielded_until: time, ..Activity::beginning_at(time) };
    }

    /// Yields the pauses that have ended, and those that have grown too long by `now`.
    pub fn yield_until(&mut self, now: Micros, take: TakeRow) -> Result<()> {
        if self.places.is_some() {
            return Ok(());
        }
        let mut pauses = self.take_ended_pauses();
        for (key, activity) in self.activities.iter_mut().enumerate() {
            let length = now - activity.last;
            if length > self.longest_allowed && !activity.has_yielded_open_pause {
                activity.has_yielded_open_pause = true;
                pauses.push(Pause { start: activity.last, length, key });
            }
        }
        self.yield_pauses(pauses, take)
    }

    pub fn finish(&mut self, take: TakeRow) -> Result<()> {
        let pauses = self.take_ended_pauses();
        self.yield_pauses(pauses, take)
    }

    fn take_ended_pauses(&mut self) -> Vec<Pause> {
        let mut pauses = Vec::new();
        for (key, activity) in self.activities.iter_mut().enumerate() {
            let earlier = std::mem::take(&mut activity.earlier);
            let next_starts = earlier.keys().skip(1).chain([&activity.first]);
            for (&start, &end) in earlier.values().zip(next_starts) {
                pauses.push(Pause { start, length: end - start, key });
                activity.yielded_until = end;
            }
        }
        self.earlier_stretches = 0;
        pauses
    }

    fn yield_pauses(&mut self, mut pauses: Vec<Pause>, take: TakeRow) -> Result<()> {
        pauses.sort_by_key(|pause| (pause.start, printed_key(self.keys.get(pause.key as u32))));
        if let Some(places) = self.places {
            pauses.sort_by_key(|pause| Reverse(pause.length));
            pauses.truncate(places);
        }
        for Pause { start, length, key } in pauses {
            let start = self.spell(start);
            let key = printed_key(self.keys.get(key as u32));
            let mut cells = vec![Cell::Text(start.as_bytes()), Cell::Seconds(length)];
            cells.extend(self.has_key.then_some(Cell::Text(&key)));
            take(&cells)?;
        }
        Ok(())
    }

    fn spell(&mut self, instant: Micros) -> String {
        let Some(clock) = &mut self.clock else { return String::new() };
        let reading = clock.reading_at(instant);
        clock.spell(reading)
    }
}

impl Activity {
    fn beginning_at(time: Micros) -> Self {
        Self {
            earlier: BTreeMap::new(),
            first: time,
            last: time,
            yielded_until: Micros::MIN,
            has_yielded_open_pause: false,
        }
    }

    #[inline]
    fn add(&mut self, time: Micros, longest_allowed: Micros) {
        if time < self.first {
            self.add_before_last_stretch(time, longest_allowed);
        } else if time - self.last <= longest_allowed {
            self.last = self.last.max(time);
        } else {
            self.earlier.insert(self.first, self.last);
            self.first = time;
            self.last = time;
        }
    }

    /// The line may join the stretch before it, the one after it, both or neither.
    fn add_before_last_stretch(&mut self, time: Micros, longest_allowed: Micros) {
        let (mut first, mut last) = (time, time);
        if let Some((&start, &end)) = self.earlier.range(..=time).next_back()
            && time - end <= longest_allowed
        {
            self.earlier.remove(&start);
            first = start;
            last = end.max(time);
        }
        match self.earlier.range(time..).next() {
            Some((&start, &end)) if start - last <= longest_allowed => {
                self.earlier.remove(&start);
                last = end;
            }
            None if self.first - last <= longest_allowed => {
                self.first = first;
                return;
            }
            _ => {}
        }
        self.earlier.insert(first, last);
    }
}
