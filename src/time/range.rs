//! The range of time that `--since` and `--until` give.

use jiff::Timestamp;

use super::bound::Bound;
use super::duration::{DAY, Micros};
use super::instant::Time;
use super::stamp::StampFormat;
use crate::error::Result;

/// A bound with no year may be this far before an input's first stamp, or an `--until` this far after now, and still be
/// in the same year: `--since 'Mar 1' --until 'Mar 31'` on 12 March.
const ROUNDING_OF_BOUND: Micros = 31 * DAY;

/// A `--since` with no year is no further ahead of now than zones and clocks can explain.
const MOST_SINCE_AHEAD: Micros = 2 * DAY;

/// The times with since ≤ time < until. Either end may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimeRange {
    pub since: Option<Bound>,
    pub until: Option<Bound>,
}

impl TimeRange {
    pub fn parse(since: Option<&str>, until: Option<&str>, format: Option<&StampFormat>) -> Result<Self> {
        let since = since.map(|text| Bound::parse(text, format)).transpose()?;
        let until = until.map(|text| Bound::parse(text, format)).transpose()?;
        let now = Time { instant: Timestamp::now().as_microsecond(), offset: 0, names_zone: false };
        Ok(Self { since, until }.fitted(now, None))
    }

    /// Whether a bound has a date with no year.
    pub fn lacks_year(&self) -> bool {
        self.bounds().any(Bound::lacks_year)
    }

    /// Gives such bounds the years that fit an input with this `first` stamp and this `last_change`.
    pub fn fitted(&self, first: Time, last_change: Option<Timestamp>) -> Self {
        let now = Timestamp::now().as_microsecond().max(first.instant);
        let end = last_change.map_or(now, |changed| changed.as_microsecond()).max(first.instant);
        let during = first.instant - ROUNDING_OF_BOUND..=end;
        Self {
            since: self.since.map(|since| since.fitted(&during, now + MOST_SINCE_AHEAD)),
            until: self.until.map(|until| until.fitted(&during, now + ROUNDING_OF_BOUND)),
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    /// Whether a bound is more than a time of day.
    pub fn has_dates(&self) -> bool {
        self.bounds().any(|bound| !bound.is_time_of_day())
    }

    /// Whether a bound is compared with the stamps as they are written.
    pub fn has_bound_without_zone(&self) -> bool {
        self.bounds().any(|bound| !bound.has_zone())
    }

    /// Whether no time at all is in it.
    pub fn is_empty(&self) -> bool {
        let (Some(since), Some(until)) = (self.since, self.until) else { return false };
        let both_have_dates = !since.is_time_of_day() && !until.is_time_of_day() && !self.lacks_year();
        since == until || (both_have_dates && until.is_before(since))
    }

    /// Whether a line with this time takes part. One with no time does so only if there are no bounds.
    #[inline]
    pub fn holds(&self, time: Option<Time>) -> bool {
        let Some(time) = time else { return !self.is_bounded() };
        if self.has_times_of_day_in_two_zones() {
            let in_one_zone = |bound: Option<Bound>| bound.map(|bound| bound.in_zone_of(time));
            return Self { since: in_one_zone(self.since), until: in_one_zone(self.until) }.holds_in_one_zone(time);
        }
        self.holds_in_one_zone(time)
    }

    /// Whether it is like `--since 00:30+01:00 --until 00:45`. Which of those comes first depends on the stamp's zone.
    #[inline]
    fn has_times_of_day_in_two_zones(&self) -> bool {
        let (Some(since), Some(until)) = (self.since, self.until) else { return false };
        since.is_time_of_day() && until.is_time_of_day() && !since.has_zone_of(until)
    }

    #[inline]
    fn holds_in_one_zone(&self, time: Time) -> bool {
        let has_begun = self.since.is_none_or(|since| since.is_reached_by(time));
        let has_ended = self.until.is_some_and(|until| until.is_reached_by(time));
        if has_begun == has_ended {
            // From 23:00 until 01:00, a time of 23:30 has reached both bounds, and 00:30 neither.
            self.passes_midnight()
        } else {
            has_begun
        }
    }

    /// Whether its lines lie together in a sorted log that runs from `first` to `last`.
    pub fn is_one_stretch(&self, first: Time, last: Time) -> bool {
        !self.has_times_of_day_in_two_zones()
            && !self.passes_midnight()
            && self.bounds().all(|bound| bound.is_reached_once(first, last))
    }

    /// Whether it is like `--since 23:00 --until 01:00`.
    fn passes_midnight(&self) -> bool {
        let (Some(since), Some(until)) = (self.since, self.until) else { return false };
        since.is_time_of_day() && until.is_time_of_day() && until.is_before(since)
    }

    fn bounds(&self) -> impl Iterator<Item = Bound> {
        self.since.into_iter().chain(self.until)
    }
}
