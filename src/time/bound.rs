//! One end of a range of time, as people type it after `--since` or `--until`.
//!
//! | Typed | Compared with |
//! | --- | --- |
//! | `2026-03-13 10:05` | Each stamp as it is written, whatever its zone |
//! | `2026-03-13T10:05+01:00`, `2h` | Each stamp's instant |
//! | `Mar 13 10:05` | Each stamp as it is written, in the year that fits the input |
//! | `10:05` | The time of day that each stamp writes |
//! | `10:05 UTC` | Each stamp's time of day in that zone |

use std::ops::RangeInclusive;

use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use super::duration::{DAY, Micros, parse_duration};
use super::instant::Time;
use super::stamp::{Date, StampFormat, Written, read_typed};
use crate::error::{Error, Result};

/// A leap year, so that `Feb 29` exists.
const YEAR_UNTIL_FITTED: i16 = 2000;
const MOST_YEARS_TO_LEAP_YEAR: i16 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    /// As it was typed: since midnight for a time of day, and otherwise since 1970.
    micros: Micros,
    /// Whether it has no date, and so comes every day.
    is_time_of_day: bool,
    /// How far its zone is ahead of UTC, in seconds, if it has one.
    offset: Option<i32>,
    /// The day and month, if they were typed with no year.
    yearless: Option<Date>,
}

impl Bound {
    /// `format` is that of `--time-format`, which is tried first.
    pub(super) fn parse(text: &str, format: Option<&StampFormat>) -> Result<Self> {
        let text = text.trim();
        if let Some(bound) = format.and_then(|format| format.read_whole(text)).and_then(Self::from_written) {
            return Ok(bound);
        }
        if let Ok(duration) = parse_duration(text.trim_end_matches(" ago")) {
            let micros = Timestamp::now().as_microsecond() - duration;
            return Ok(Self::at_instant(micros));
        }
        if let Some(bound) = Self::parse_iso_8601(&respell_as_iso_8601(text)) {
            return Ok(bound);
        }
        let refusal = |cause: Option<&str>| {
            let advice = "write 10:05, 2026-03-13, '2026-03-13 10:05:30', 2026-03-13T10:05+01:00, a stamp from the log, or 2h for two hours ago";
            Error::invalid(format!("'{text}' is not a time; {}", cause.unwrap_or(advice)))
        };
        Self::from_written(read_typed(text).map_err(refusal)?).ok_or_else(|| refusal(None))
    }

    fn from_written(written: Written) -> Option<Self> {
        match written {
            Written::Unix { micros } => Some(Self::at_instant(micros)),
            Written::Civil { date: None, micros_of_day, offset } => {
                Some(Self { micros: micros_of_day, is_time_of_day: true, offset, yearless: None })
            }
            Written::Civil { date: Some(date), micros_of_day, offset } => {
                let midnight = midnight_of(date, date.year.unwrap_or(YEAR_UNTIL_FITTED))?;
                let yearless = date.year.is_none().then_some(date);
                Some(Self { micros: midnight + micros_of_day, is_time_of_day: false, offset, yearless })
            }
        }
    }

    fn at_instant(micros: Micros) -> Self {
        Self { micros, is_time_of_day: false, offset: Some(0), yearless: None }
    }

    pub(super) fn lacks_year(self) -> bool {
        self.yearless.is_some()
    }

    /// Gives a bound with no year the one that puts it nearest to an input that was written `during` that time, but
    /// not after `latest`.
    pub(super) fn fitted(self, during: &RangeInclusive<Micros>, latest: Micros) -> Self {
        let Some(date) = self.yearless else { return self };
        let Some(first_year) = Date::of_unix_time(*during.start()).and_then(|first| first.year) else { return self };
        let distance = |micros: &Micros| (during.start() - micros).max(micros - during.end()).max(0);
        let nearest = (first_year - MOST_YEARS_TO_LEAP_YEAR..=first_year + 1)
            .filter_map(|year| Some(midnight_of(date, year)? + self.micros.rem_euclid(DAY)))
            .filter(|&micros| micros <= latest)
            .min_by_key(distance);
        Self { micros: nearest.unwrap_or(self.micros), ..self }
    }

    pub(super) fn has_zone_of(self, other: Self) -> bool {
        self.offset == other.offset
    }

    /// The same time of day, as a clock in the zone of `time` shows it.
    pub(super) fn in_zone_of(self, time: Time) -> Self {
        let Some(offset) = self.offset else { return self };
        let micros = Time { offset: time.offset, ..Time::from_written(self.micros, offset) }.as_written();
        Self { micros: micros.rem_euclid(DAY), offset: None, ..self }
    }

    fn parse_iso_8601(text: &str) -> Option<Self> {
        // A time of day is put on the first day of 1970, where the time since 1970 is the time since midnight.
        let hour_digits = text.find(':').filter(|&length| length <= 2);
        let with_date = match hour_digits {
            Some(_) if matches!(text, "24:00" | "24:00:00") => "1970-01-02".to_owned(),
            Some(digits) => format!("1970-01-01T{}{text}", "0".repeat(2 - digits)),
            None => text.to_owned(),
        };
        let pieces = Pieces::parse(&with_date).ok()?;
        // A zone in brackets, as in `[Europe/Paris]`, would be ignored here.
        if pieces.time_zone_annotation().is_some() {
            return None;
        }
        let datetime = pieces.date().to_datetime(pieces.time().unwrap_or(civil::Time::midnight()));
        Some(Self {
            micros: Offset::UTC.to_timestamp(datetime).ok()?.as_microsecond(),
            is_time_of_day: hour_digits.is_some(),
            offset: pieces.to_numeric_offset().map(Offset::seconds),
            yearless: None,
        })
    }

    pub(super) fn is_time_of_day(self) -> bool {
        self.is_time_of_day
    }

    pub(super) fn has_zone(self) -> bool {
        self.offset.is_some()
    }

    /// Whether `time` is at the bound or past it.
    #[inline]
    pub fn is_reached_by(self, time: Time) -> bool {
        let micros = self.in_own_zone(time);
        let comparable = if self.is_time_of_day { micros.rem_euclid(DAY) } else { micros };
        comparable >= self.micros
    }

    /// Whether a sorted log that runs from `first` to `last` reaches the bound once at most.
    pub(super) fn is_reached_once(self, first: Time, last: Time) -> bool {
        let day = |time| self.in_own_zone(time).div_euclid(DAY);
        !self.is_time_of_day || day(first) == day(last)
    }

    /// What a clock in the bound's zone shows at `time`. A bound with no zone takes that of the stamp.
    #[inline]
    fn in_own_zone(self, time: Time) -> Micros {
        Time { instant: time.instant, offset: self.offset.unwrap_or(time.offset), names_zone: false }.as_written()
    }

    /// Compares two times of day in one zone, or two bounds with dates. If only one has a zone, both are taken to be in it.
    pub(super) fn is_before(self, other: Self) -> bool {
        match (self.offset, other.offset) {
            (Some(own), Some(others)) => {
                Time::from_written(self.micros, own).instant < Time::from_written(other.micros, others).instant
            }
            _ => self.micros < other.micros,
        }
    }
}

/// The start of `date` in `year`, since 1970.
fn midnight_of(date: Date, year: i16) -> Option<Micros> {
    let midnight = date.in_year(year)?.to_datetime(civil::Time::midnight());
    Some(Offset::UTC.to_timestamp(midnight).ok()?.as_microsecond())
}

/// Turns `2026/03/13 10:05 UTC` into `2026-03-13 10:05Z`, and `10:05 +01:00` into `10:05+01:00`.
fn respell_as_iso_8601(text: &str) -> String {
    let text = match text.strip_suffix("UTC").or_else(|| text.strip_suffix("GMT")) {
        Some(time) => format!("{}Z", time.trim_end()),
        None => text.to_owned(),
    };
    text.replace('/', "-").replace(" +", "+").replace(" -", "-")
}
