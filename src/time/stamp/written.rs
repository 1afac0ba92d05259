//! What a stamp says, before a missing year, date or zone is supplied.

use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::time::duration::{HOUR, MINUTE, Micros, SECOND};

/// Stands in for a missing year, so that `Feb 29` exists.
pub(super) const ANY_LEAP_YEAR: i16 = 2000;

/// As in POSIX, the years `69` to `99` are 1969 to 1999, and `00` to `68` are 2000 to 2068.
const FIRST_SHORT_YEAR_OF_1900S: i8 = 69;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    /// A count since 1970, such as `1774101909.25`.
    Unix { micros: Micros },
    /// What a calendar and a clock show.
    Civil {
        /// `None` for a bare time of day.
        date: Option<Date>,
        micros_of_day: Micros,
        /// How far the zone is ahead of UTC, in seconds, if the stamp has one.
        offset: Option<i32>,
    },
}

impl Written {
    #[inline]
    pub fn is_bare_time_of_day(self) -> bool {
        matches!(self, Self::Civil { date: None, .. })
    }

    pub fn has_year(self) -> bool {
        match self {
            Self::Unix { .. } => true,
            Self::Civil { date, .. } => date.is_some_and(|date| date.year.is_some()),
        }
    }

    /// Whether every field is in its range.
    #[cfg(any(test, fuzzing))]
    pub fn is_real(self) -> bool {
        match self {
            Self::Unix { micros } => Timestamp::from_microsecond(micros).is_ok(),
            Self::Civil { date, micros_of_day, offset } => {
                date.is_none_or(|date| date.in_year(date.year.unwrap_or(ANY_LEAP_YEAR)).is_some())
                    && (0..24 * HOUR).contains(&micros_of_day)
                    && offset.is_none_or(|seconds| Offset::from_seconds(seconds).is_ok())
            }
        }
    }
}

/// A day that exists, in its year or, if it has none, in some year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Date {
    pub year: Option<i16>,
    pub month: i8,
    pub day: i8,
}

impl Date {
    #[inline(always)]
    pub fn new(year: Option<i16>, month: i8, day: i8) -> Option<Self> {
        let date = Self { year, month, day };
        // Every month has 28 days, so most dates need no calendar.
        let exists = (1..=12).contains(&month)
            && day >= 1
            && (day <= 28 || date.in_year(year.unwrap_or(ANY_LEAP_YEAR)).is_some());
        exists.then_some(date)
    }

    /// The date in UTC at `micros` since 1970.
    pub fn of_unix_time(micros: Micros) -> Option<Self> {
        let utc = Offset::UTC.to_datetime(Timestamp::from_microsecond(micros).ok()?);
        Some(Self { year: Some(utc.year()), month: utc.month(), day: utc.day() })
    }

    /// The same month and day in `year`, if that year has them.
    #[inline]
    pub fn in_year(self, year: i16) -> Option<civil::Date> {
        civil::Date::new(year, self.month, self.day).ok()
    }
}

/// The year that two digits stand for.
pub(super) fn full_year(two_digits: i8) -> i16 {
    let century = if two_digits < FIRST_SHORT_YEAR_OF_1900S { 2000 } else { 1900 };
    century + i16::from(two_digits)
}

/// The numbers of a time of day, not yet checked.
#[derive(Clone, Copy)]
pub(super) struct HourMinuteSecond {
    pub hour: i8,
    pub minute: i8,
    pub second: i8,
}

impl HourMinuteSecond {
    /// The time since midnight, with a `fraction` of a second added. `None` if there is no such time.
    #[inline(always)]
    pub fn micros_of_day(self, fraction: Micros) -> Option<Micros> {
        if self.hour >= 24 || self.minute >= 60 || self.second > 60 {
            return None;
        }
        // A leap second, `23:59:60`, becomes the last moment of its minute, so that it stays in order.
        let within_minute = (Micros::from(self.second) * SECOND + fraction).min(MINUTE - 1);
        Some(Micros::from(self.hour) * HOUR + Micros::from(self.minute) * MINUTE + within_minute)
    }
}
