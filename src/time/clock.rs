//! From stamps as they are written to times: the year, the day and the zone that a stamp may leave out.

use std::sync::Arc;

use jiff::civil::{self, Date};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::{DAY, MINUTE, Micros, SECOND, StampFormat, TimeRange, Written};
use crate::text::line_end;

/// A stamp that is no further than this before the last one is out of order, and not an hour or a day later.
const DISORDER: Micros = 5 * MINUTE;
/// From one 29 February to the next.
const MOST_YEARS_BACK: i16 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Time {
    /// Since 1970, in UTC.
    pub instant: Micros,
    /// What the stamp's own zone is ahead of UTC, in seconds.
    pub offset: i32,
}

impl Time {
    /// Since 1970 in the stamp's own zone: the time that a reader sees.
    pub fn as_written(self) -> Micros {
        self.instant + Micros::from(self.offset) * SECOND
    }

    fn later_by(self, micros: Micros) -> Self {
        Self { instant: self.instant + micros, ..self }
    }
}

/// How the stamps of one input are read.
#[derive(Debug)]
pub(crate) struct Clock {
    pub format: StampFormat,
    pub zone: TimeZone,
    /// No stamp without a year is later than this. For a stream it is the time of reading.
    pub last_change: Option<Timestamp>,
}

/// What a stamp says by itself.
#[derive(Clone, Copy, Debug)]
enum Reading {
    Certain(Time),
    /// In the hour that comes twice when summer time ends.
    Either(Time, Time),
}

impl Clock {
    fn latest(&self) -> Timestamp {
        self.last_change.unwrap_or_else(Timestamp::now)
    }

    pub fn is_past_last_change(&self, time: Time) -> bool {
        time.instant > self.latest().as_microsecond() + MINUTE
    }

    /// Of a stamp at the start of a minute that has a date.
    fn reading(&self, stamp: Written) -> Option<Reading> {
        let (year, (month, day), micros_of_day, offset) = match stamp {
            Written::Unix { micros } => {
                let offset = self.zone.to_offset(Timestamp::from_microsecond(micros).ok()?).seconds();
                return Some(Reading::Certain(Time { instant: micros, offset }));
            }
            Written::Civil { year, date, micros_of_day, offset } => (year, date?, micros_of_day, offset),
        };
        let in_year = |year| self.reading_on(Date::new(year, month, day).ok()?, micros_of_day, offset);
        if let Some(year) = year {
            return in_year(year);
        }
        // The clocks of a log and of its file may differ by a little.
        let (latest, next_year) =
            (self.latest().as_microsecond() + MINUTE, Offset::UTC.to_datetime(self.latest()).year() + 1);
        let mut readings = (next_year - 1 - MOST_YEARS_BACK..=next_year).rev().filter_map(in_year);
        readings.find(|(Reading::Certain(first) | Reading::Either(first, _))| first.instant <= latest)
    }

    fn reading_on(&self, date: Date, micros_of_day: Micros, offset: Option<i32>) -> Option<Reading> {
        let written =
            date.to_datetime(civil::Time::midnight()).checked_add(SignedDuration::from_micros(micros_of_day)).ok()?;
        let micros = Offset::UTC.to_timestamp(written).ok()?.as_microsecond();
        let at = |offset: i32| Time { instant: micros - Micros::from(offset) * SECOND, offset };
        Some(match offset.ok_or_else(|| self.zone.to_ambiguous_timestamp(written).offset()) {
            Ok(offset) => Reading::Certain(at(offset)),
            Err(AmbiguousOffset::Unambiguous { offset } | AmbiguousOffset::Gap { before: offset, .. }) => {
                Reading::Certain(at(offset.seconds()))
            }
            Err(AmbiguousOffset::Fold { before, after }) => Reading::Either(at(before.seconds()), at(after.seconds())),
        })
    }

    /// The day, counted from 1970, of a bare time of day. The first is on the last day that is not after the last change.
    fn day_of(&self, micros_of_day: Micros, previous: Option<Time>) -> i64 {
        let Some(previous) = previous.map(Time::as_written) else {
            let latest = self.latest();
            let written =
                Time { instant: latest.as_microsecond(), offset: self.zone.to_offset(latest).seconds() }.as_written();
            return (written + MINUTE - micros_of_day).div_euclid(DAY);
        };
        let step = micros_of_day - previous.rem_euclid(DAY);
        previous.div_euclid(DAY) + i64::from(step < -DAY / 2) - i64::from(step > DAY - DISORDER)
    }
}

/// The times of ascending lines of one text. It reads only the stamps that they depend on.
#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    clock: Arc<Clock>,
    /// The start of the first line that has not been passed, and the time of the line before it.
    next: usize,
    time: Option<Time>,
    /// The calendar is asked once for each minute.
    minute: Option<(Written, Option<Reading>)>,
}

impl Cursor {
    pub fn new(clock: Arc<Clock>, start: usize, before: Option<Time>) -> Self {
        Self { clock, next: start, time: before, minute: None }
    }

    /// The time of the line that starts at `start`. There is none before the first stamp.
    pub fn time_of(&mut self, text: &[u8], start: usize) -> Option<Time> {
        if start < self.next {
            return self.time;
        }
        let end = line_end(text, start);
        let mut line = start..end;
        loop {
            match self.clock.format.read(&text[line.clone()]).map(|stamp| (stamp, self.reading(stamp))) {
                Some((_, Some(Reading::Certain(time)))) => self.time = Some(time),
                Some((_, Some(Reading::Either(..))) | (Written::Civil { date: None, .. }, _)) => {
                    self.latest_up_to(text, line.end, &TimeRange::default());
                }
                _ if line.start > self.next => {
                    let earlier = memchr::memrchr(b'\n', &text[self.next..line.start - 1]);
                    line = earlier.map_or(self.next, |found| self.next + found + 1)..line.start;
                    continue;
                }
                _ => {}
            }
            self.next = end;
            return self.time;
        }
    }

    /// Reads every line that starts before `end`, and gives the latest instant among their stamps that are in `range`.
    pub fn latest_up_to(&mut self, text: &[u8], end: usize, range: &TimeRange) -> Option<Micros> {
        let mut latest = None;
        while self.next < end {
            let line = self.next..line_end(text, self.next);
            if let Some(time) = self.clock.format.read(&text[line.clone()]).and_then(|stamp| self.follow(stamp)) {
                (self.time, latest) = (Some(time), latest.max(range.holds(Some(time)).then_some(time.instant)));
            }
            self.next = line.end;
        }
        latest
    }

    /// The time of a stamp that comes right after the last one that was passed.
    #[inline]
    fn follow(&mut self, mut stamp: Written) -> Option<Time> {
        if let Written::Civil { date: None, micros_of_day, offset, .. } = stamp {
            let midnight = Timestamp::from_microsecond(self.clock.day_of(micros_of_day, self.time) * DAY).ok()?;
            let day = Offset::UTC.to_datetime(midnight);
            stamp =
                Written::Civil { year: Some(day.year()), date: Some((day.month(), day.day())), micros_of_day, offset };
        }
        Some(match self.reading(stamp)? {
            Reading::Either(first, second) if self.time.is_some_and(|last| first.instant < last.instant - DISORDER) => {
                second
            }
            Reading::Certain(time) | Reading::Either(time, _) => time,
        })
    }

    #[inline]
    fn reading(&mut self, mut stamp: Written) -> Option<Reading> {
        let (Written::Unix { micros } | Written::Civil { micros_of_day: micros, .. }) = &mut stamp;
        let into_minute = micros.rem_euclid(MINUTE);
        *micros -= into_minute;
        let reading = match self.minute {
            Some((known, reading)) if known == stamp => reading,
            _ => self.minute.insert((stamp, self.clock.reading(stamp))).1,
        };
        Some(match reading? {
            Reading::Certain(time) => Reading::Certain(time.later_by(into_minute)),
            Reading::Either(first, second) => {
                Reading::Either(first.later_by(into_minute), second.later_by(into_minute))
            }
        })
    }
}
