//! One end of a range of time, as people type it after `--since` or `--until`.
//!
//! | Typed | Compared with |
//! | --- | --- |
//! | `2026-03-13 10:05` | Each stamp as it is written, whatever its zone |
//! | `2026-03-13T10:05+01:00`, `2h` | Each stamp's instant |
//! | `10:05` | The time of day that each stamp writes |
//! | `10:05 UTC` | Each stamp's time of day in that zone |

use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use super::duration::{DAY, Micros, parse_duration};
use super::instant::Time;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    /// As it was typed: since midnight for a time of day, and otherwise since 1970.
    micros: Micros,
    /// Whether it has no date, and so comes every day.
    is_time_of_day: bool,
    /// How far its zone is ahead of UTC, in seconds, if it has one.
    offset: Option<i32>,
}

impl Bound {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Ok(duration) = parse_duration(text.trim_end_matches(" ago")) {
            let micros = Timestamp::now().as_microsecond() - duration;
            return Ok(Self { micros, is_time_of_day: false, offset: Some(0) });
        }
        Self::parse_iso_8601(&respell_as_iso_8601(text)).ok_or_else(|| {
            Error::invalid(format!(
                "'{text}' is not a time; write 10:05, 2026-03-13, '2026-03-13 10:05:30', 2026-03-13T10:05+01:00, or 2h for two hours ago"
            ))
        })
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
        // A zone in brackets, as in `[Europe/Paris]`, would be ignored, so it is refused.
        if pieces.time_zone_annotation().is_some() {
            return None;
        }
        let datetime = pieces.date().to_datetime(pieces.time().unwrap_or(civil::Time::midnight()));
        Some(Self {
            micros: Offset::UTC.to_timestamp(datetime).ok()?.as_microsecond(),
            is_time_of_day: hour_digits.is_some(),
            offset: pieces.to_numeric_offset().map(Offset::seconds),
        })
    }

    pub(super) fn is_time_of_day(self) -> bool {
        self.is_time_of_day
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
        Time { instant: time.instant, offset: self.offset.unwrap_or(time.offset) }.as_written()
    }

    /// Compares two times of day, or two bounds with dates. If only one has a zone, both are taken to be in it.
    pub(super) fn is_before(self, other: Self) -> bool {
        if self.offset == other.offset {
            return self.micros < other.micros;
        }
        let shared_offset = self.offset.or(other.offset).unwrap_or(0);
        let in_utc = |bound: Self| {
            let instant = Time::from_written(bound.micros, bound.offset.unwrap_or(shared_offset)).instant;
            if bound.is_time_of_day && bound.offset.is_some() { instant.rem_euclid(DAY) } else { instant }
        };
        in_utc(self) < in_utc(other)
    }
}

/// Turns `2026/03/13 10:05 UTC` into `2026-03-13 10:05Z`, and `10:05 +01:00` into `10:05+01:00`.
fn respell_as_iso_8601(text: &str) -> String {
    let text = match text.strip_suffix("UTC").or_else(|| text.strip_suffix("GMT")) {
        Some(time) => format!("{}Z", time.trim_end()),
        None => text.to_owned(),
    };
    text.replace('/', "-").replace(" +", "+").replace(" -", "-")
}
