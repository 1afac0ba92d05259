//! The times of the lines of a text, with as few stamps read as will do.
//!
//! ```text
//! 2026-03-21 14:05:09 ERROR no connection
//!     at Pool.take(Pool.java:41)
//! ```
//!
//! The second line has the time of the first. A search asks only about the lines that match, so the cursor jumps to
//! such a line and looks back to the nearest stamp. Three kinds of stamp depend on those before them: a bare time of
//! day, a local time in the hour that comes twice, and a stamp in a form that the input's first lines did not have. For
//! those it reads all the lines that it jumped over.

use std::ops::Range;
use std::sync::Arc;

use super::calendar::{Calendar, Resolved};
use super::duration::{DAY, MINUTE, Micros};
use super::frame_stamps::FrameStamps;
use super::instant::Time;
use super::range::TimeRange;
use super::stamp::{StampFormat, Written, stamp_in_any_form};
use super::years::Laps;
use crate::text::line_end;

/// A stamp in a new form is believed only if it carries on from the stamp before it. It may be earlier by a difference
/// of zones, or later by a long silence. A date further off is more likely one that a message quotes.
const STEP_TO_NEW_FORM: Range<Micros> = -DAY..31 * DAY;

/// All that it takes to read the times of one text. Its cursors share it.
#[derive(Clone, Debug)]
pub(crate) struct TimeReader {
    pub format: Arc<StampFormat>,
    /// Whether a line that does not have that format may have a stamp in another.
    pub accepts_new_forms: bool,
    pub calendar: Calendar,
    pub laps: Laps,
    pub frame_stamps: FrameStamps,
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
    lap: i16,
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
            match self.own_time(text, line.clone()) {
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
            let Some(time) = self.pass_line(text, line) else { continue };
            if range.holds(Some(time)) {
                latest = latest.max(Some(time.instant));
            }
        }
        latest
    }

    /// Reads the next line, and gives the time of its own stamp if it has one.
    #[inline]
    pub fn pass_line(&mut self, text: &[u8], line: Range<usize>) -> Option<Time> {
        self.next = line.end;
        if let Some(frame) = self.reader.frame_stamps.of_line(line.start) {
            self.time = Some(self.time_of_framed_line(text, line, frame)?);
            return self.time;
        }
        let time = match self.reader.format.read(&text[line.clone()]) {
            Some(stamp) => self.time_of_next_stamp(stamp, line.start)?,
            None => self.time_in_new_form(text, line)?,
        };
        self.time = Some(time);
        self.time
    }

    /// Whether `line` has a stamp in the input's own format.
    pub fn has_usual_stamp(&self, line: &[u8]) -> bool {
        self.reader.format.read(line).is_some()
    }

    /// A stamp of the line's own goes before that of its `frame`, unless its year or date would have to be guessed.
    #[inline(never)]
    fn time_of_framed_line(&mut self, text: &[u8], line: Range<usize>, frame: Written) -> Option<Time> {
        let framed_at = self.resolve(frame, line.start)?.after(None);
        let usual = self.reader.format.read(&text[line.clone()]);
        let stamp = usual.or_else(|| self.stamp_in_new_form(&text[line.clone()])).filter(|stamp| stamp.has_year());
        let own = stamp.and_then(|stamp| self.resolve(stamp, line.start)).map(|own| own.after(Some(framed_at)));
        let is_believed = |own: &Time| usual.is_some() || STEP_TO_NEW_FORM.contains(&(own.instant - framed_at.instant));
        Some(own.filter(is_believed).unwrap_or(framed_at))
    }

    #[inline(never)]
    fn time_in_new_form(&mut self, text: &[u8], line: Range<usize>) -> Option<Time> {
        let previous = self.time?;
        let stamp = self.stamp_in_new_form(&text[line.clone()])?;
        let time = self.time_of_next_stamp(stamp, line.start)?;
        STEP_TO_NEW_FORM.contains(&(time.instant - previous.instant)).then_some(time)
    }

    fn stamp_in_new_form(&self, line: &[u8]) -> Option<Written> {
        if self.reader.accepts_new_forms { stamp_in_any_form(line) } else { None }
    }

    #[inline]
    fn own_time(&mut self, text: &[u8], line: Range<usize>) -> OwnTime {
        if let Some(frame) = self.reader.frame_stamps.of_line(line.start) {
            return self.time_of_framed_line(text, line, frame).map_or(OwnTime::NoStamp, OwnTime::Known);
        }
        let Some(stamp) = self.reader.format.read(&text[line.clone()]) else {
            return match self.stamp_in_new_form(&text[line]) {
                Some(_) => OwnTime::DependsOnEarlierStamps,
                None => OwnTime::NoStamp,
            };
        };
        match self.resolve(stamp, line.start) {
            Some(Resolved::Unique(time)) => OwnTime::Known(time),
            Some(Resolved::Repeated { .. }) => OwnTime::DependsOnEarlierStamps,
            None if stamp.is_bare_time_of_day() => OwnTime::DependsOnEarlierStamps,
            None => OwnTime::NoStamp,
        }
    }

    /// The time of a stamp that comes right after the last one that was passed.
    #[inline]
    fn time_of_next_stamp(&mut self, mut stamp: Written, line_start: usize) -> Option<Time> {
        if let Written::Civil { date: None, micros_of_day, offset } = stamp {
            let date = self.reader.calendar.date_of(micros_of_day, self.time)?;
            stamp = Written::Civil { date: Some(date), micros_of_day, offset };
        }
        Some(self.resolve(stamp, line_start)?.after(self.time))
    }

    /// [`Calendar::resolve`], through the cache.
    #[inline]
    fn resolve(&mut self, stamp: Written, line_start: usize) -> Option<Resolved> {
        let lap = self.reader.laps.of_line(line_start);
        let mut start = stamp;
        let micros = match &mut start {
            Written::Unix { micros } => micros,
            Written::Civil { micros_of_day, .. } => micros_of_day,
        };
        let into_minute = micros.rem_euclid(MINUTE);
        *micros -= into_minute;

        let resolved = match self.last_minute {
            Some(cached) if cached.start == start && cached.lap == lap => cached.resolved,
            _ => {
                let resolved = self.reader.calendar.resolve(start, lap);
                self.last_minute = Some(CachedMinute { start, lap, resolved });
                resolved
            }
        };
        Some(resolved?.later_by(into_minute))
    }
}
