//! The range of time that `--since` and `--until` give.

use super::bound::Bound;
use super::instant::Time;
use crate::error::Result;

/// The times with since ≤ time < until. Either end may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimeRange {
    pub since: Option<Bound>,
    pub until: Option<Bound>,
}

impl TimeRange {
    pub fn parse(since: Option<&str>, until: Option<&str>) -> Result<Self> {
        let since = since.map(Bound::parse).transpose()?;
        let until = until.map(Bound::parse).transpose()?;
        Ok(Self { since, until })
    }

    pub fn is_bounded(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    /// Whether a bound is more than a time of day.
    pub fn has_dates(&self) -> bool {
        self.bounds().any(|bound| !bound.is_time_of_day())
    }

    /// Whether no time at all is in it.
    pub fn is_empty(&self) -> bool {
        let (Some(since), Some(until)) = (self.since, self.until) else { return false };
        let both_have_dates = !since.is_time_of_day() && !until.is_time_of_day();
        since == until || (both_have_dates && until.is_before(since))
    }

    /// Whether a line with this time takes part. One with no time does so only if there are no bounds.
    #[inline]
    pub fn holds(&self, time: Option<Time>) -> bool {
        let Some(time) = time else { return !self.is_bounded() };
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
        !self.passes_midnight() && self.bounds().all(|bound| bound.is_reached_once(first, last))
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
