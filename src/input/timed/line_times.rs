//! What a search asks of a chunk's timeline: when a line was written, whether it is in range, and where it came from.

use std::sync::Arc;

use super::timeline::{MergedUnit, Timeline};
use crate::error::Result;
use crate::input::{Chunk, LineCounter, Source, Units};
use crate::text::count_line_breaks;
use crate::time::{Micros, Time, TimeCursor, TimeRange};

/// Where a merged line comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin<'a> {
    /// The index of its input among those that are merged.
    pub input: usize,
    /// That input, or a member of it.
    pub source: &'a Arc<Source>,
    pub line: u64,
    pub offset: u64,
}

impl Chunk {
    /// Where the byte at `at` comes from. `None` unless the chunk is of merged inputs.
    #[inline]
    pub fn origin(&self, at: usize) -> Option<Origin<'_>> {
        let Timeline::Merged { sources, units } = self.timeline.as_deref()? else { return None };
        let unit = units[units.partition_point(|unit| unit.start <= self.base + at as u64) - 1];
        let earlier_in_unit = &self.backing_text()[(unit.start - self.base) as usize..at];
        let from = &sources[unit.source];
        Some(Origin {
            input: from.input,
            source: &from.source,
            line: unit.line + count_line_breaks(earlier_in_unit),
            offset: unit.offset + earlier_in_unit.len() as u64,
        })
    }

    /// The time of its input's first stamp. For merged inputs, that of its own first unit.
    pub fn first_time(&self) -> Option<Time> {
        match self.timeline.as_deref()? {
            Timeline::Stamped(stamped) => stamped.first,
            Timeline::Merged { units, .. } => units.iter().find_map(|unit| unit.time),
        }
    }

    /// That, and the time of its own last line.
    pub fn first_and_last_time(&self) -> Option<(Micros, Micros)> {
        let last = match self.timeline.as_deref()? {
            Timeline::Stamped(stamped) => stamped.last?,
            Timeline::Merged { units, .. } => units.last()?.time?,
        };
        Some((self.first_time()?.instant, last.instant))
    }

    /// Its stretches of units that are in range. If there is a range, this reads every unit's stamp.
    pub fn parts_in_range(&self, units: &mut Units) -> Result<Vec<Chunk>> {
        let mut times = LineTimes::new(self);
        if !times.has_range() {
            return Ok(vec![self.clone()]);
        }
        let mut lines = LineCounter::new(self);
        let mut rest = self.range.clone();
        let mut parts: Vec<Chunk> = Vec::new();
        while let Some(unit) = units.take_first(self.text(), &mut rest)? {
            if !times.admits(unit.start) {
                continue;
            }
            match parts.last_mut() {
                Some(part) if part.range.end == unit.start => part.range.end = unit.end,
                _ => {
                    let first_line = lines.line_of(&self.text(), unit.start);
                    let begins_member = self.begins_member && parts.is_empty();
                    parts.push(Chunk { range: unit, first_line, begins_member, timeline: None, ..self.clone() });
                }
            }
        }
        Ok(parts)
    }
}

/// Gives the times of a chunk's lines, which must be asked about in the order of the text.
pub(crate) struct LineTimes<'a> {
    chunk: &'a Chunk,
    /// There is one if the times have to be read from stamps.
    cursor: Option<TimeCursor>,
    range: TimeRange,
    /// How many units of a merged chunk have been passed.
    passed: usize,
}

impl<'a> LineTimes<'a> {
    pub fn new(chunk: &'a Chunk) -> Self {
        let mut times = Self { chunk, cursor: None, range: TimeRange::default(), passed: 0 };
        if let Some(Timeline::Stamped(stamped)) = chunk.timeline.as_deref() {
            times.cursor = stamped.cursor(chunk.range.start);
            times.range = stamped.range;
        }
        times
    }

    /// Whether some lines may not take part.
    pub fn has_range(&self) -> bool {
        self.range.is_bounded()
    }

    /// Whether the unit that starts at `start` takes part.
    #[inline]
    pub fn admits(&mut self, start: usize) -> bool {
        !self.has_range() || self.time_of(start).is_some_and(|time| self.range.holds(Some(time)))
    }

    /// The time of the unit that starts at `start`.
    #[inline]
    pub fn time_of(&mut self, start: usize) -> Option<Time> {
        match self.chunk.timeline.as_deref()? {
            Timeline::Stamped(_) => self.cursor.as_mut()?.time_of(&self.chunk.text(), start),
            Timeline::Merged { units, .. } => {
                self.pass_merged_units(units, start + 1);
                units[self.passed - 1].time
            }
        }
    }

    /// The latest instant of the lines that start before `end`, are in range, and have not yet been passed.
    #[inline]
    pub fn latest_up_to(&mut self, end: usize) -> Option<Micros> {
        match self.chunk.timeline.as_deref()? {
            Timeline::Stamped(_) => self.cursor.as_mut()?.latest_up_to(&self.chunk.text(), end, &self.range),
            Timeline::Merged { units, .. } => self.pass_merged_units(units, end),
        }
    }

    /// Passes the units that start before `end`, and gives the latest of their instants.
    #[inline]
    fn pass_merged_units(&mut self, units: &[MergedUnit], end: usize) -> Option<Micros> {
        let end = self.chunk.base + end as u64;
        let mut latest = None;
        while let Some(unit) = units.get(self.passed)
            && unit.start < end
        {
            latest = latest.max(unit.time.map(|time| time.instant));
            self.passed += 1;
        }
        latest
    }
}

/// [`LineTimes`] for a caller that outlives the borrow of its chunk, and may now and then ask about an earlier line.
pub(crate) struct KeptLineTimes {
    chunk: Chunk,
    cursor: Option<TimeCursor>,
    passed: usize,
    last_start: Option<usize>,
}

impl KeptLineTimes {
    pub fn new(chunk: &Chunk) -> Self {
        Self { chunk: chunk.clone(), cursor: None, passed: 0, last_start: None }
    }

    /// The time of the unit that starts at `start`, if that is in the chunk.
    pub fn time_of(&mut self, start: usize) -> Option<Time> {
        if !self.chunk.range.contains(&start) {
            return None;
        }
        let mut times = if self.last_start.is_some_and(|last| last <= start) {
            LineTimes {
                chunk: &self.chunk,
                cursor: self.cursor.take(),
                range: TimeRange::default(),
                passed: self.passed,
            }
        } else {
            LineTimes::new(&self.chunk)
        };
        let time = times.time_of(start);
        self.cursor = times.cursor;
        self.passed = times.passed;
        self.last_start = Some(start);
        time
    }
}

impl std::fmt::Debug for KeptLineTimes {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("KeptLineTimes").field(&self.chunk.range).finish()
    }
}
