//! What a chunk knows of the times of its lines.
//!
//! A chunk holds one of these, so this file uses nothing else of `input/`. That is why `Source`, which says where a
//! merged line came from, is a parameter.

use std::sync::Arc;

use crate::time::{Time, TimeCursor, TimeRange, TimeReader};

pub(crate) enum Timeline<Source> {
    /// Lines of one input. Their times are read from their stamps when they are asked for.
    Stamped(Stamped),
    /// Units of several inputs, all of them in range. Their times were read in order to merge them.
    Merged { sources: Vec<MergedSource<Source>>, units: Vec<MergedUnit> },
}

pub(crate) struct Stamped {
    /// There is none before the first stamp of a live input.
    pub(super) reader: Option<Arc<TimeReader>>,
    pub(super) range: TimeRange,
    /// The time of the line before the chunk.
    pub(super) before: Option<Time>,
    /// The time of the input's first stamp.
    pub(super) first: Option<Time>,
    /// The time of the chunk's last line.
    pub(super) last: Option<Time>,
}

impl Stamped {
    /// A cursor at the chunk's first line, which starts at `start`.
    pub(super) fn cursor(&self, start: usize) -> Option<TimeCursor> {
        Some(TimeCursor::new(self.reader.clone()?, start, self.before))
    }
}

/// An input, or a member of one, that has a unit in a merged chunk.
pub(crate) struct MergedSource<Source> {
    /// The index of the input among all that are merged.
    pub(super) input: usize,
    pub(super) source: Arc<Source>,
}

#[derive(Clone, Copy)]
pub(crate) struct MergedUnit {
    /// Its offset in all the merged text.
    pub(super) start: u64,
    pub(super) time: Option<Time>,
    /// An index into the chunk's sources.
    pub(super) source: usize,
    /// Its line number and offset in that source.
    pub(super) line: u64,
    pub(super) offset: u64,
}
