//! Durations, and the bounds of `--since` and `--until`, as people type them.

use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{Span, SpanRelativeTo, Timestamp, civil};

use super::{DAY, Micros, SECOND, Time};
use crate::error::{Error, Result};

/// From `250ms`, `30s`, `5m`, `1h30m` or `2d`.
pub(crate) fn parse_duration(text: &str) -> Result<Micros, &'static str> {
    let duration = text.parse::<Span>().and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()));
    let micros = duration.ok().and_then(|duration| Micros::try_from(duration.as_micros()).ok());
    let has_unit = text.starts_with(|first: char| first.is_ascii_digit()) && text.ends_with(char::is_alphabetic);
    micros.filter(|&micros| has_unit && micros >= 0).ok_or("write a duration such as 250ms, 30s, 5m, 1h30m or 2d")
}

/// With three decimals.
pub(crate) fn in_seconds(duration: Micros) -> String {
    let millis = (duration + 500) / 1000;
    format!("{}.{:03}", millis / 1000, millis % 1000)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    /// Since 1970, or since midnight.
    micros: Micros,
    is_every_day: bool,
    /// Without a zone it is compared with stamps as they are written.
    offset: Option<i32>,
}

impl Bound {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let ago = |duration| Self {
            micros: Timestamp::now().as_microsecond() - duration,
            is_every_day: false,
            offset: Some(0),
        };
        let zoned = ["UTC", "GMT"].iter().find_map(|zone| Some(format!("{}Z", text.strip_suffix(zone)?.trim_end())));
        let written = zoned.as_deref().unwrap_or(text).replace('/', "-").replace(" +", "+").replace(" -", "-");
        let bound = parse_duration(text.trim_end_matches(" ago")).ok().map(ago).or_else(|| Self::on_calendar(&written));
        bound.ok_or_else(|| {
            Error::invalid(format!(
                "'{text}' is not a time; write 10:05, 2026-03-13, '2026-03-13 10:05:30', 2026-03-13T10:05+01:00, or 2h for two hours ago"
            ))
        })
    }

    fn on_calendar(text: &str) -> Option<Self> {
        let hour_digits = text.find(':').filter(|&length| length <= 2);
        let dated = match hour_digits {
            _ if ["24:00", "24:00:00"].contains(&text) => "1970-01-02".to_owned(),
            Some(digits) => format!("1970-01-01T{}{text}", "0".repeat(2 - digits)),
            None => text.to_owned(),
        };
        let pieces = Pieces::parse(&dated).ok().filter(|pieces| pieces.time_zone_annotation().is_none())?;
        let written = pieces.date().to_datetime(pieces.time().unwrap_or(civil::Time::midnight()));
        let micros = Offset::UTC.to_timestamp(written).ok()?.as_microsecond();
        Some(Self {
            micros,
            is_every_day: hour_digits.is_some(),
            offset: pieces.to_numeric_offset().map(Offset::seconds),
        })
    }

    /// `time` on the scale of this bound.
    #[inline]
    fn measure(self, time: Time) -> Micros {
        let micros = Time { offset: self.offset.unwrap_or(time.offset), ..time }.as_written();
        if self.is_every_day { micros.rem_euclid(DAY) } else { micros }
    }

    #[inline]
    pub fn is_reached_by(self, time: Time) -> bool {
        self.measure(time) >= self.micros
    }

    /// Whether it is reached once and for all between the two times.
    fn divides(self, first: Time, last: Time) -> bool {
        let day = |time| Self { is_every_day: false, ..self }.measure(time).div_euclid(DAY);
        !self.is_every_day || day(first) == day(last)
    }
}

/// since ≤ time < until.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimeRange {
    pub since: Option<Bound>,
    pub until: Option<Bound>,
}

impl TimeRange {
    pub fn parse(since: Option<&str>, until: Option<&str>) -> Result<Self> {
        Ok(Self { since: since.map(Bound::parse).transpose()?, until: until.map(Bound::parse).transpose()? })
    }

    pub fn is_bounded(&self) -> bool {
        self.since.or(self.until).is_some()
    }

    pub fn has_dates(&self) -> bool {
        self.since.iter().chain(&self.until).any(|bound| !bound.is_every_day)
    }

    /// Whether `until` comes before `since`, and both are times of day, or both are not.
    fn is_reversed(&self, is_every_day: bool) -> bool {
        self.since.zip(self.until).is_some_and(|(since, until)| {
            let on_one_scale = |bound: Bound| {
                let micros =
                    bound.micros - Micros::from(bound.offset.or(since.offset).or(until.offset).unwrap_or(0)) * SECOND;
                if is_every_day && bound.offset.is_some() { micros.rem_euclid(DAY) } else { micros }
            };
            let is_earlier = if since.offset == until.offset {
                until.micros < since.micros
            } else {
                on_one_scale(until) < on_one_scale(since)
            };
            [since.is_every_day, until.is_every_day] == [is_every_day; 2] && is_earlier
        })
    }

    pub fn is_empty(&self) -> bool {
        self.is_bounded() && (self.since == self.until || self.is_reversed(false))
    }

    /// A line with no time is in no range.
    #[inline]
    pub fn holds(&self, time: Option<Time>) -> bool {
        let Some(time) = time else { return !self.is_bounded() };
        let has_begun = self.since.is_none_or(|since| since.is_reached_by(time));
        let has_ended = self.until.is_some_and(|until| until.is_reached_by(time));
        if has_begun == has_ended { self.is_reversed(true) } else { has_begun }
    }

    /// Whether it is one stretch of a sorted log that runs from `first` to `last`.
    pub fn is_one_stretch(&self, first: Time, last: Time) -> bool {
        !self.is_reversed(true) && self.since.iter().chain(&self.until).all(|bound| bound.divides(first, last))
    }
}
