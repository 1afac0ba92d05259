//! One of the texts that are merged: an input, or a member of one.

use std::collections::VecDeque;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use super::chunks::Timed;
use super::merge_order::{self, LINES_AHEAD, STAMPS_AHEAD};
use super::spool::{Spool, SpooledChunk};
use super::timeline::Timeline;
use crate::error::Result;
use crate::input::{Chunk, Source};
use crate::text::lines;
use crate::time::{Micros, Time, TimeCursor, TimeRange};

/// Where further chunks come from.
pub(super) enum Supply<R> {
    Input(Box<Timed<R>>),
    Member(VecDeque<SpooledChunk>),
    Ended,
}

pub(super) struct MergedInput<R> {
    pub source: Arc<Source>,
    /// The place of the input, or of its archive, among those that were named.
    pub place: usize,
    pub supply: Supply<R>,
    /// What has been taken from the supply before its turn. A failure to open the input waits here too.
    ahead: VecDeque<Result<Chunk>>,
    pub current: Option<CurrentChunk>,
    /// The number of its next line, or 0 before its first chunk.
    pub line: u64,
    /// The instant of the last unit, and the one at which it is merged. They differ if its stamp is wild.
    last_stamp: Option<Micros>,
    last_merged_at: Option<Micros>,
    /// The latest instant at which a unit has been merged.
    latest: Option<Micros>,
    /// The first line with a wild stamp.
    pub wild_line: Option<u64>,
    /// Those of the supply, until they are taken.
    pub notes: Vec<String>,
}

/// The chunk of an input from which units are being taken.
pub(super) struct CurrentChunk {
    pub chunk: Chunk,
    pub rest: Range<usize>,
    cursor: Option<TimeCursor>,
    pub range: TimeRange,
    /// The time of the first unit of `rest`.
    pub time: Option<Time>,
}

impl CurrentChunk {
    pub fn new(chunk: Chunk) -> Self {
        let (cursor, range) = match chunk.timeline.as_deref() {
            Some(Timeline::Stamped(stamped)) => (stamped.cursor(chunk.range.start), stamped.range),
            _ => (None, TimeRange::default()),
        };
        Self { rest: chunk.range.clone(), chunk, cursor, range, time: None }
    }

    /// Reads the time of the first unit of `rest`, and gives its instant.
    fn read_time(&mut self) -> Option<Micros> {
        self.time = self.cursor.as_mut().and_then(|cursor| cursor.time_of(&self.chunk.text(), self.rest.start));
        self.time.map(|time| time.instant)
    }

    /// The instant of each line of `rest`.
    fn instants(&self) -> impl Iterator<Item = Option<Micros>> {
        let text = self.chunk.text().bytes();
        let mut cursor = self.cursor.clone();
        lines(text, self.rest.clone()).map(move |line| Some(cursor.as_mut()?.time_of(text, line.start)?.instant))
    }
}

impl<R: Read> MergedInput<R> {
    pub fn new(source: Arc<Source>, place: usize, supply: Result<Supply<R>>) -> Self {
        let (supply, ahead) = match supply {
            Ok(supply) => (supply, VecDeque::new()),
            Err(error) => (Supply::Ended, VecDeque::from([Err(error)])),
        };
        Self {
            source,
            place,
            supply,
            ahead,
            current: None,
            line: 0,
            last_stamp: None,
            last_merged_at: None,
            latest: None,
            wild_line: None,
            notes: Vec::new(),
        }
    }

    pub fn next_chunk(&mut self, spool: &mut Spool) -> Option<Result<Chunk>> {
        self.ahead.pop_front().or_else(|| self.read_chunk(spool))
    }

    fn read_chunk(&mut self, spool: &mut Spool) -> Option<Result<Chunk>> {
        let next = match &mut self.supply {
            Supply::Input(chunks) => {
                let next = chunks.next();
                self.notes.extend(chunks.take_notes());
                next
            }
            Supply::Member(chunks) => chunks.pop_front().map(|chunk| Ok(spool.get(chunk)?)),
            Supply::Ended => None,
        };
        if next.is_none() {
            self.supply = Supply::Ended;
        }
        next
    }

    pub fn close(&mut self) {
        self.supply = Supply::Ended;
        self.ahead.clear();
        self.current = None;
    }

    /// Reads the time of the next unit of the current chunk, and gives the instant at which it is to be merged.
    #[inline]
    pub fn time_next_unit(&mut self, spool: &mut Spool) -> Option<Micros> {
        let instant = self.current.as_mut()?.read_time()?;
        if self.last_stamp != Some(instant) {
            self.last_stamp = Some(instant);
            let is_leap = merge_order::is_leap(self.latest, instant);
            self.last_merged_at = Some(if is_leap { self.judge_leap(instant, spool) } else { instant });
            self.latest = self.latest.max(self.last_merged_at);
        }
        self.last_merged_at
    }

    #[cold]
    fn judge_leap(&mut self, instant: Micros, spool: &mut Spool) -> Micros {
        let after = self.stamps_after(instant, spool);
        let Some(mended) = merge_order::time_of_neighbours(self.latest, instant, &after) else { return instant };
        self.wild_line.get_or_insert(self.line);
        mended
    }

    /// The next few stamps that differ from the one before them, after that of the next unit, which is at `instant`.
    fn stamps_after(&mut self, instant: Micros, spool: &mut Spool) -> Vec<Micros> {
        // The next line of a live stream may be long in coming, so only a stamp that cannot be right waits for it.
        let is_stream = matches!(self.supply, Supply::Input(_)) && self.source.size.is_none();
        let may_wait = !is_stream || merge_order::is_in_future(instant);
        let mut stamps = StampsAhead { last: instant, found: Vec::new(), lines: 0 };
        if let Some(current) = &self.current {
            stamps.add(current);
        }
        let mut index = 0;
        while !stamps.is_full() {
            if index == self.ahead.len() && may_wait {
                let next = self.read_chunk(spool);
                self.ahead.extend(next);
            }
            let Some(Ok(chunk)) = self.ahead.get(index) else { break };
            stamps.add(&CurrentChunk::new(chunk.clone()));
            index += 1;
        }
        stamps.found
    }
}

struct StampsAhead {
    last: Micros,
    found: Vec<Micros>,
    /// How many have been looked at.
    lines: usize,
}

impl StampsAhead {
    fn is_full(&self) -> bool {
        self.found.len() == STAMPS_AHEAD || self.lines == LINES_AHEAD
    }

    fn add(&mut self, chunk: &CurrentChunk) {
        for instant in chunk.instants() {
            if self.is_full() {
                return;
            }
            self.lines += 1;
            if let Some(instant) = instant.filter(|&instant| instant != self.last) {
                self.last = instant;
                self.found.push(instant);
            }
        }
    }
}
