//! `--per`: which bucket a time falls in, and when that begins.
//!
//! With `--per 5m` and a first stamp of `2026-03-01T10:07:30+01:00`, bucket 0 begins at that day's midnight at +01:00,
//! and the stamp is in bucket 121, which begins at `2026-03-01T10:05:00+01:00`.

use std::ops::Range;

use crate::time::{Micros, WallClock};

pub(super) type Bucket = i64;

pub(super) struct Buckets {
    width: Micros,
    clock: WallClock,
    /// The last that was asked for, and what the clock shows during it. The next line is mostly in it too.
    last: Bucket,
    last_readings: Range<Micros>,
}

impl Buckets {
    pub fn new(width: Micros, clock: WallClock) -> Self {
        Self { width, clock, last: 0, last_readings: 0..0 }
    }

    #[inline]
    pub fn of(&mut self, instant: Micros) -> Bucket {
        let reading = self.clock.reading_at(instant);
        if !self.last_readings.contains(&reading) {
            self.last = (reading - self.clock.first_midnight()).div_euclid(self.width);
            let start = self.reading_at_start(self.last);
            self.last_readings = start..start.saturating_add(self.width);
        }
        self.last
    }

    pub fn start(&self, bucket: Bucket) -> String {
        self.clock.spell(self.reading_at_start(bucket))
    }

    fn reading_at_start(&self, bucket: Bucket) -> Micros {
        self.clock.first_midnight().saturating_add(bucket.saturating_mul(self.width))
    }
}
