//! The clock by which a table tells the time: the one that the log's first stamp was written by.
//!
//! After `2026-03-29T01:30:00+01:00` all times are shown at +01:00, with that offset. After `2026-03-29 01:30:00` they
//! are local times with no offset, so that they are still those of the log when summer time has begun.

use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::duration::{DAY, MINUTE, Micros, SECOND};
use super::instant::Time;

#[derive(Clone, Debug)]
pub(crate) struct WallClock {
    first: Time,
    zone: TimeZone,
    /// The zone is slow to ask, and its answer holds for a whole minute.
    known_minute: Range<Micros>,
    offset_in_that_minute: Micros,
}

impl WallClock {
    /// `local_zone` is that of stamps which name none.
    pub fn new(first: Time, local_zone: TimeZone) -> Self {
        let own_offset = Offset::from_seconds(first.offset).ok().filter(|_| first.names_zone);
        let zone = own_offset.map_or(local_zone, TimeZone::fixed);
        Self { first, zone, known_minute: 0..0, offset_in_that_minute: 0 }
    }

    /// What it shows at `instant`, counted from when it showed 1970.
    #[inline]
    pub fn reading_at(&mut self, instant: Micros) -> Micros {
        if !self.known_minute.contains(&instant) {
            let start = instant - instant.rem_euclid(MINUTE);
            let offset = Timestamp::from_microsecond(start).map_or(Offset::UTC, |start| self.zone.to_offset(start));
            self.known_minute = start..start + MINUTE;
            self.offset_in_that_minute = Micros::from(offset.seconds()) * SECOND;
        }
        instant + self.offset_in_that_minute
    }

    /// The reading at which the day of the first stamp began.
    pub fn first_midnight(&self) -> Micros {
        self.first.as_written().div_euclid(DAY) * DAY
    }

    /// As in `2026-03-01T10:05:00`, with a fraction if it has one, and an offset if the first stamp had one.
    pub fn spell(&self, reading: Micros) -> String {
        let nearest = if reading < 0 { Timestamp::MIN } else { Timestamp::MAX };
        let civil = Offset::UTC.to_datetime(Timestamp::from_microsecond(reading).unwrap_or(nearest));
        let Time { offset, names_zone, .. } = self.first;
        let minutes = offset.abs() / 60;
        match offset {
            _ if !names_zone => civil.to_string(),
            0 => format!("{civil}Z"),
            _ => format!("{civil}{}{:02}:{:02}", if offset < 0 { '-' } else { '+' }, minutes / 60, minutes % 60),
        }
    }
}
