//! The times of the lines of a text, with as few stamps read as will do.
//!
//! ```text
//! 2026-03-21 14:05:09 ERROR no connection
//!     at Pool.take(Pool.java:41)
//! ```
//!
//! The second line has the time of the first. A search asks only about the lines that match, so the cursor jumps to
//! such a line and looks back to the nearest stamp. Two kinds of stamp depend on those before them: a bare time of day,
//! and a local time in the hour that comes twice. For those it reads all the lines that it jumped over.

use std::sync::Arc;

use super::calendar::{Calendar, Resolved};
use super::duration::{MINUTE, Micros};
use super::instant::Time;
use super::range::TimeRange;
use super::stamp::{StampFormat, Written};
use crate::text::line_end;

/// All that it takes to read the times of one input. Its cursors share it.
#[derive(Debug)]
pub(crate) struct TimeReader {
    pub format: StampFormat,
    pub calendar: Calendar,
}

/// Gives the times of lines that are asked about in the order of the text.
#[derive(Clone, Debug)]
pub(crate) struct TimeCursor {
    reader: Arc<TimeReader>,
    /// The start of the first line that has not been passed.
    next: usize,
    /// The time of the line before `next`.
    time: Option<Time>,
    last_minute: Option<CachedMinute>,
}

/// The calendar is slow, and its answer holds for a whole minute.
#[derive(Clone, Copy, Debug)]
struct CachedMinute {
    start: Written,
    resolved: Option<Resolved>,
}

/// What one line tells of its own time.
enum OwnTime {
    Known(Time),
    DependsOnEarlierStamps,
    NoStamp,
}

impl TimeCursor {
    /// A cursor at the line that starts at `start`. The line before that has the time `before`.
    pub fn new(reader: Arc<TimeReader>, start: usize, before: Option<Time>) -> Self {
        Self { reader, next: start, time: before, last_minute: None }
    }

    /// The time of the line that starts at `start`. There is none before the first stamp.
    pub fn time_of(&mut self, text: &[u8], start: usize) -> Option<Time> {
        if start < self.next {
            return self.time;
        }
        let end = line_end(text, start);
        let mut line = start..end;
        loop {
            match self.own_time(&text[line.clone()]) {
                OwnTime::Known(time) => {
                    self.time = Some(time);
                    break;
                }
                OwnTime::DependsOnEarlierStamps => {
                    self.latest_up_to(text, line.end, &TimeRange::default());
                    break;
                }
                // None of the new lines has a stamp, so the time is still that of the line before them.
                OwnTime::NoStamp if line.start <= self.next => break,
                OwnTime::NoStamp => {
                    let line_break = memchr::memrchr(b'\n', &text[self.next..line.start - 1]);
                    let previous_start = line_break.map_or(self.next, |found| self.next + found + 1);
                    line = previous_start..line.start;
                }
            }
        }
        self.next = end;
        self.time
    }

    /// Reads every line that starts before `end`, and gives the latest instant among their stamps that are in `range`.
    pub fn latest_up_to(&mut self, text: &[u8], end: usize, range: &TimeRange) -> Option<Micros> {
        let mut latest = None;
        while self.next < end {
            let line = self.next..line_end(text, self.next);
            self.next = line.end;
            let Some(stamp) = self.reader.format.read(&text[line]) else { continue };
            let Some(time) = self.time_of_next_stamp(stamp) else { continue };
            self.time = Some(time);
            if range.holds(Some(time)) {
                latest = latest.max(Some(time.instant));
            }
        }
        latest
    }

    #[inline]
    fn own_time(&mut self, line: &[u8]) -> OwnTime {
        let Some(stamp) = self.reader.format.read(line) else { return OwnTime::NoStamp };
        match self.resolve(stamp) {
            Some(Resolved::Unique(time)) => OwnTime::Known(time),
            Some(Resolved::Repeated { .. }) => OwnTime::DependsOnEarlierStamps,
            None if stamp.is_bare_time_of_day() => OwnTime::DependsOnEarlierStamps,
            None => OwnTime::NoStamp,
        }
    }

    /// The time of a stamp that comes right after the last one that was passed.
    #[inline]
    fn time_of_next_stamp(&mut self, mut stamp: Written) -> Option<Time> {
        if let Written::Civil { date: None, micros_of_day, offset } = stamp {
            let date = self.reader.calendar.date_of(micros_of_day, self.time)?;
            stamp = Written::Civil { date: Some(date), micros_of_day, offset };
        }
        Some(self.resolve(stamp)?.after(self.time))
    }

    /// [`Calendar::resolve`], through the cache.
    #[inline]
    fn resolve(&mut self, stamp: Written) -> Option<Resolved> {
        let mut start = stamp;
        let micros = match &mut start {
            Written::Unix { micros } => micros,
            Written::Civil { micros_of_day, .. } => micros_of_day,
        };
        let into_minute = micros.rem_euclid(MINUTE);
        *micros -= into_minute;

        let resolved = match self.last_minute {
            Some(cached) if cached.start == start => cached.resolved,
            _ => {
                let resolved = self.reader.calendar.resolve(start);
                self.last_minute = Some(CachedMinute { start, resolved });
                resolved
            }
        };
        Some(resolved?.later_by(into_minute))
    }
}
