//! What a chunk knows of the times of its lines.

use std::sync::Arc;

use crate::error::Result;
use crate::input::{Chunk, LineCounter, Source, Units};
use crate::text::count_line_breaks;
use crate::time::{Clock, Cursor, Micros, Time, TimeRange};

pub(crate) enum Timeline {
    Stamped(Stamped),
    /// Units of several inputs, all of them in range.
    Merged {
        /// Each input or member that has a unit here, behind the place of its input.
        sources: Vec<(usize, Arc<Source>)>,
        units: Vec<MergedUnit>,
    },
}

pub(crate) struct Stamped {
    /// There is none before the first stamp of a live input.
    pub(super) clock: Option<Arc<Clock>>,
    pub(super) range: TimeRange,
    /// Of the line before the chunk, of the input's first stamp, and of the chunk's last line.
    pub(super) before: Option<Time>,
    pub(super) first: Option<Time>,
    pub(super) last: Option<Time>,
}

#[derive(Clone, Copy)]
pub(crate) struct MergedUnit {
    /// Its offset among all that is merged.
    pub(super) start: u64,
    pub(super) time: Option<Time>,
    /// A place among the sources, and where it stands there.
    pub(super) source: usize,
    pub(super) line: u64,
    pub(super) offset: u64,
}

/// Where a merged line comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin<'a> {
    /// The place of its input among those that are merged.
    pub input: usize,
    /// That input, or a member of it.
    pub source: &'a Arc<Source>,
    pub line: u64,
    pub offset: u64,
}

impl Chunk {
    /// `None` unless the chunk is of merged inputs.
    #[inline]
    pub fn origin(&self, at: usize) -> Option<Origin<'_>> {
        let Timeline::Merged { sources, units } = self.timeline.as_deref()? else { return None };
        let unit = units[units.partition_point(|unit| unit.start <= self.base + at as u64) - 1];
        let (passed, (input, source)) =
            (&self.backing_text()[(unit.start - self.base) as usize..at], &sources[unit.source]);
        let (line, offset) = (unit.line + count_line_breaks(passed), unit.offset + passed.len() as u64);
        Some(Origin { input: *input, source, line, offset })
    }

    /// The time of its input's first stamp, and that of its own last line.
    pub fn first_and_last_time(&self) -> Option<(Micros, Micros)> {
        let (first, last) = match self.timeline.as_deref()? {
            Timeline::Stamped(stamped) => (stamped.first?, stamped.last?),
            Timeline::Merged { units, .. } => (units.iter().find_map(|unit| unit.time)?, units.last()?.time?),
        };
        Some((first.instant, last.instant))
    }

    /// Its stretches of units that are in range. If there is a range, this reads every unit's stamp.
    pub fn parts_in_range(&self, units: &mut Units) -> Result<Vec<Chunk>> {
        let (mut times, mut lines, mut rest) = (LineTimes::new(self), LineCounter::new(self), self.range.clone());
        if !times.has_range() {
            return Ok(vec![self.clone()]);
        }
        let mut parts: Vec<Chunk> = Vec::new();
        while let Some(unit) = units.take_first(self.text(), &mut rest)? {
            match parts.last_mut() {
                _ if !times.admits(unit.start) => {}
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

/// The times of ascending lines of a chunk.
pub(crate) struct LineTimes<'a> {
    chunk: &'a Chunk,
    cursor: Option<Cursor>,
    range: TimeRange,
    /// The merged units that have been passed.
    passed: usize,
}

impl<'a> LineTimes<'a> {
    pub fn new(chunk: &'a Chunk) -> Self {
        let (cursor, range) = match chunk.timeline.as_deref() {
            Some(Timeline::Stamped(Stamped { clock, range, before, .. })) => {
                (clock.clone().map(|clock| Cursor::new(clock, chunk.range.start, *before)), *range)
            }
            _ => Default::default(),
        };
        Self { chunk, cursor, range, passed: 0 }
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

    /// Of the unit that starts at `start`.
    #[inline]
    pub fn time_of(&mut self, start: usize) -> Option<Time> {
        match (&mut self.cursor, self.chunk.timeline.as_deref()?) {
            (Some(cursor), _) => cursor.time_of(&self.chunk.text(), start),
            (None, Timeline::Merged { units, .. }) => {
                self.latest_up_to(start + 1);
                units[self.passed - 1].time
            }
            (None, Timeline::Stamped(_)) => None,
        }
    }

    /// The latest instant of the lines that start before `end`, are in range, and have not yet been passed.
    #[inline]
    pub fn latest_up_to(&mut self, end: usize) -> Option<Micros> {
        match (&mut self.cursor, self.chunk.timeline.as_deref()?) {
            (Some(cursor), _) => cursor.latest_up_to(&self.chunk.text(), end, &self.range),
            (None, Timeline::Merged { units, .. }) => {
                let new = units[self.passed..].iter().take_while(|unit| unit.start < self.chunk.base + end as u64);
                new.inspect(|_| self.passed += 1).filter_map(|unit| Some(unit.time?.instant)).max()
            }
            (None, Timeline::Stamped(_)) => None,
        }
    }
}
