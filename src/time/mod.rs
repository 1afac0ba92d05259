//! What time a line was written. `stamp/` finds a stamp in a line, and a [`Cursor`] makes a [`Time`] of it.

mod clock;
mod range;
mod stamp;

use std::time::Duration;

pub(crate) use clock::{Clock, Cursor, Time};
pub(crate) use range::{Bound, TimeRange, in_seconds, parse_duration};
pub(crate) use stamp::{StampFormat, Written};

/// A time or a duration, in microseconds.
pub(crate) type Micros = i64;

const SECOND: Micros = 1_000_000;
const MINUTE: Micros = 60 * SECOND;
const DAY: Micros = 24 * 60 * MINUTE;

pub(crate) fn to_duration(micros: Micros) -> Duration {
    Duration::from_micros(micros.try_into().unwrap_or(0))
}

pub(crate) fn to_micros(duration: Duration) -> Micros {
    duration.as_micros().try_into().unwrap_or(Micros::MAX)
}
