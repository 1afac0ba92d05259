//! Supplies what a stamp leaves out: its zone, its year or its whole date.
//!
//! ```text
//! 2026-03-21 14:05:09 INFO started      no zone: it is local time
//! Mar 21 14:05:09 mail postfix: ready   no year: one that fits the file's last change, see `years`
//! 14:05:09.907 [main] INFO started      no date: the day of the stamp before it, or the next day
//! ```

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};

use super::duration::{DAY, MINUTE, Micros};
use super::instant::Time;
use super::stamp::{Date, Written};
use super::years::Window;

/// Threads write their lines slightly out of order. So `02:30:00` after `02:30:01` is not an hour later on the night
/// that summer time ends, and `23:59:59` after `00:00:01` is not a day later. A step back of up to this much is disorder.
const MOST_DISORDER: Micros = 5 * MINUTE;

/// A log's clock may be ahead of its file system's. `14:05:09` in a file that was last changed at 14:05:08 is not
/// from the day before.
const CLOCK_SKEW: Micros = MINUTE;

/// A time of day that steps back by more than this has passed midnight, as from `23:59:59` to `00:00:02`.
const STEP_BACK_AT_MIDNIGHT: Micros = DAY / 2;

/// A log from another zone, or from a clock that is fast, may end after its file's last change. Up to this much later,
/// it is not from the year before.
const YEAR_SLACK: Micros = 2 * DAY;

/// What is known of an input besides its text.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    /// The zone of stamps that name none.
    zone: TimeZone,
    /// When the file was last written. A stream has none.
    last_change: Option<Timestamp>,
    /// Where the first lap of stamps with no year lies.
    pub window: Window,
}

/// The time that a stamp stands for, whatever the lines around it say.
#[derive(Clone, Copy, Debug)]
pub(super) enum Resolved {
    Unique(Time),
    /// When summer time ends the clocks go back, and a local `02:30:00` comes twice.
    Repeated {
        first: Time,
        second: Time,
    },
}

impl Resolved {
    /// The time that is meant, if the stamp before it had the time `previous`.
    #[inline]
    pub fn after(self, previous: Option<Time>) -> Time {
        match self {
            Self::Unique(time) => time,
            Self::Repeated { first, second } => {
                let clocks_went_back =
                    previous.is_some_and(|previous| first.instant < previous.instant - MOST_DISORDER);
                if clocks_went_back { second } else { first }
            }
        }
    }

    #[inline]
    pub fn later_by(self, micros: Micros) -> Self {
        match self {
            Self::Unique(time) => Self::Unique(time.later_by(micros)),
            Self::Repeated { first, second } => {
                Self::Repeated { first: first.later_by(micros), second: second.later_by(micros) }
            }
        }
    }
}

impl Calendar {
    /// Stamps with no year are put in the latest twelve months in which they can have been written.
    pub fn new(zone: TimeZone, last_change: Option<Timestamp>) -> Self {
        let changed = zone.to_datetime(last_change.unwrap_or_else(Timestamp::now));
        let end = changed.checked_add(SignedDuration::from_micros(YEAR_SLACK)).unwrap_or(changed);
        Self { zone, last_change, window: Window::ending_at(end) }
    }

    /// Whether `time` is so late that the year it was given must be wrong.
    pub fn is_in_too_late_year(&self, time: Time) -> bool {
        // The window ends by the clock, and a stamp's own zone may be up to a day from ours.
        time.instant > self.last_change_or_now().as_microsecond() + YEAR_SLACK + DAY
    }

    /// Whether `time` is later than the input can have been written.
    pub fn is_past_last_change(&self, time: Time) -> bool {
        time.instant > self.last_change_or_now().as_microsecond() + CLOCK_SKEW
    }

    fn last_change_or_now(&self) -> Timestamp {
        self.last_change.unwrap_or_else(Timestamp::now)
    }

    /// Supplies the zone and the year. `None` if the stamp has no date: [`Self::date_of`] has to give it one first.
    pub(super) fn resolve(&self, stamp: Written, lap: i16) -> Option<Resolved> {
        match stamp {
            Written::Unix { micros } => {
                let offset = self.zone.to_offset(Timestamp::from_microsecond(micros).ok()?);
                Some(Resolved::Unique(Time { instant: micros, offset: offset.seconds(), names_zone: false }))
            }
            Written::Civil { date, micros_of_day, offset } => {
                let date = date?;
                let year = date.year.unwrap_or_else(|| self.window.year_of(date, micros_of_day, lap));
                self.resolve_on(date.in_year(year)?, micros_of_day, offset)
            }
        }
    }

    fn resolve_on(&self, date: civil::Date, micros_of_day: Micros, offset: Option<i32>) -> Option<Resolved> {
        let midnight = date.to_datetime(civil::Time::midnight());
        let datetime = midnight.checked_add(SignedDuration::from_micros(micros_of_day)).ok()?;
        let written = Offset::UTC.to_timestamp(datetime).ok()?.as_microsecond();
        if let Some(offset) = offset {
            return Some(Resolved::Unique(Time { names_zone: true, ..Time::from_written(written, offset) }));
        }
        let time_at = |offset: Offset| Time::from_written(written, offset.seconds());
        Some(match self.zone.to_ambiguous_timestamp(datetime).offset() {
            AmbiguousOffset::Unambiguous { offset } => Resolved::Unique(time_at(offset)),
            // The hour that is skipped in spring can only be written by a clock that has not yet gone forward.
            AmbiguousOffset::Gap { before, .. } => Resolved::Unique(time_at(before)),
            AmbiguousOffset::Fold { before, after } => {
                Resolved::Repeated { first: time_at(before), second: time_at(after) }
            }
        })
    }

    /// The date of a bare time of day, if the stamp before it had the time `previous`.
    pub(super) fn date_of(&self, micros_of_day: Micros, previous: Option<Time>) -> Option<Date> {
        let day = match previous {
            Some(previous) => day_following(previous, micros_of_day),
            None => self.latest_day_with(micros_of_day),
        };
        Date::of_unix_time(day * DAY)
    }

    /// The last day, counted from 1970, on which this time of day is not after the input's last change.
    fn latest_day_with(&self, micros_of_day: Micros) -> i64 {
        let last_change = self.last_change_or_now();
        let local = Time {
            instant: last_change.as_microsecond(),
            offset: self.zone.to_offset(last_change).seconds(),
            names_zone: false,
        };
        (local.as_written() + CLOCK_SKEW - micros_of_day).div_euclid(DAY)
    }
}

/// The day, counted from 1970, of a time of day that is written right after `previous`.
fn day_following(previous: Time, micros_of_day: Micros) -> i64 {
    let day = previous.as_written().div_euclid(DAY);
    let step = micros_of_day - previous.as_written().rem_euclid(DAY);
    if step < -STEP_BACK_AT_MIDNIGHT {
        day + 1
    } else if step > DAY - MOST_DISORDER {
        // A line from just before midnight that was written just after it.
        day - 1
    } else {
        day
    }
}
