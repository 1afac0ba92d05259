//! The time of a line, once nothing is missing from it.

use super::duration::{Micros, SECOND};

/// An instant, with the zone that its stamp was written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Time {
    /// Since 1970, in UTC.
    pub instant: Micros,
    /// How far the stamp's zone is ahead of UTC, in seconds.
    pub offset: i32,
    /// Whether the stamp says that itself.
    pub names_zone: bool,
}

impl Time {
    /// The time at which a clock that is `offset` seconds ahead of UTC shows `written`.
    pub(super) fn from_written(written: Micros, offset: i32) -> Self {
        Self { instant: written - Micros::from(offset) * SECOND, offset, names_zone: false }
    }

    /// Since 1970 in the stamp's own zone: the time that a reader of the log sees.
    pub(super) fn as_written(self) -> Micros {
        self.instant + Micros::from(self.offset) * SECOND
    }

    /// In the stamp's own zone, with no more decimals than it needs.
    pub fn to_rfc_3339(self) -> Option<String> {
        let instant = jiff::Timestamp::from_microsecond(self.instant).ok()?;
        Some(match self.offset {
            0 => instant.to_string(),
            seconds => instant.display_with_offset(jiff::tz::Offset::from_seconds(seconds).ok()?).to_string(),
        })
    }

    pub(super) fn later_by(self, micros: Micros) -> Self {
        Self { instant: self.instant + micros, ..self }
    }
}
