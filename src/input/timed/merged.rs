//! `--merge`: several inputs as one, in which the next unit is the earliest of their next units.
//!
//! One chunk of each input is at hand. Units are copied into chunks of their own, which list where each came from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use super::timeline::{MergedUnit, Stamped};
use super::{Timed, Timeline};
use crate::error::{Error, Result};
use crate::input::{Chunk, Source, Unit, Units};
use crate::text::count_line_breaks;
use crate::time::{Cursor, Micros, Time, TimeRange};

const CHUNK_BYTES: usize = 256 << 10;

/// An input that cannot be gone on with. The others go on.
pub(crate) type Failure = (Arc<Source>, Error);

pub(crate) struct Merged<R> {
    inputs: Vec<Side<R>>,
    /// The inputs that have a unit at hand, under its time. One with no time comes before all others.
    earliest: BinaryHeap<Reverse<(Option<Micros>, usize)>>,
    /// The inputs that need their next chunk before anything can be merged, the first on top.
    exhausted: Vec<usize>,
    units: Units,
    has_records: bool,
    /// What has been copied and not yet given, and how much has been given.
    text: Vec<u8>,
    listed: Vec<MergedUnit>,
    bytes: u64,
    /// What a user should be told of the inputs.
    pub notes: Vec<String>,
}

struct Side<R> {
    source: Arc<Source>,
    chunks: Option<Result<Timed<R>>>,
    current: Option<Current>,
    /// The number of its next line, or 0 before its first chunk.
    line: u64,
}

struct Current {
    chunk: Chunk,
    rest: Range<usize>,
    cursor: Option<Cursor>,
    range: TimeRange,
    /// Of the first unit of `rest`.
    time: Option<Time>,
}

impl Current {
    fn new(chunk: Chunk) -> Self {
        let (mut cursor, mut range) = (None, TimeRange::default());
        if let Some(Timeline::Stamped(Stamped { clock, range: given, before, .. })) = chunk.timeline.as_deref() {
            (cursor, range) = (clock.clone().map(|clock| Cursor::new(clock, chunk.range.start, *before)), *given);
        }
        Self { rest: chunk.range.clone(), chunk, cursor, range, time: None }
    }

    fn next_instant(&mut self) -> Option<Micros> {
        self.time = self.cursor.as_mut().and_then(|cursor| cursor.time_of(&self.chunk.text(), self.rest.start));
        self.time.map(|time| time.instant)
    }
}

impl<R: Read> Merged<R> {
    pub fn new(inputs: impl Iterator<Item = (Arc<Source>, Result<Timed<R>>)>, unit: &Unit) -> Self {
        let side = |(source, chunks)| Side { source, chunks: Some(chunks), current: None, line: 0 };
        let inputs: Vec<_> = inputs.map(side).collect();
        Self {
            exhausted: (0..inputs.len()).rev().collect(),
            notes: Vec::new(),
            inputs,
            earliest: BinaryHeap::new(),
            units: Units::new(unit),
            has_records: unit.is_multi_line(),
            text: Vec::new(),
            listed: Vec::new(),
            bytes: 0,
        }
    }

    fn refill(&mut self, input: usize) -> Result<()> {
        let side = &mut self.inputs[input];
        side.current.take().inspect(|current| current.chunk.release());
        let Some(mut chunks) = side.chunks.take().transpose()? else { return Ok(()) };
        let next = chunks.next();
        self.notes.extend(chunks.take_notes());
        if let Some(chunk) = next.transpose()? {
            side.line = if chunk.begins_member { 1 } else { side.line.max(chunk.first_line) };
            self.earliest.push(Reverse((side.current.insert(Current::new(chunk)).next_instant(), input)));
            side.chunks = Some(Ok(chunks));
        }
        Ok(())
    }

    /// Stops where an input needs more, since that may take for ever.
    fn copy_units(&mut self) -> Result<(), (usize, Error)> {
        let (text, listed) = (&mut self.text, &mut self.listed);
        while text.len() < CHUNK_BYTES
            && let Some(mut first) = self.earliest.peek_mut()
        {
            let Reverse((_, input)) = *first;
            let Side { current: Some(current), line, .. } = &mut self.inputs[input] else { break };
            // What stands before an input's first record must not join the record before it.
            if self.has_records && *line == 1 && !text.is_empty() {
                break;
            }
            let taken = self.units.take_first(current.chunk.text(), &mut current.rest);
            let Some(unit) = taken.map_err(|error| (input, error))? else { break };
            let (offset, unit) = (current.chunk.base + unit.start as u64, &current.chunk.text().bytes()[unit]);
            if current.range.holds(current.time) {
                let start = self.bytes + text.len() as u64;
                listed.push(MergedUnit { start, time: current.time, source: input, line: *line, offset });
                text.extend_from_slice(unit);
                text.extend((!unit.ends_with(b"\n")).then_some(b'\n'));
            }
            *line += if self.has_records { count_line_breaks(unit) } else { 1 };
            if current.rest.is_empty() {
                PeekMut::pop(first);
                self.exhausted.push(input);
                break;
            }
            *first = Reverse((current.next_instant(), input));
        }
        Ok(())
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>, (usize, Error)> {
        while self.text.is_empty() {
            while let Some(input) = self.exhausted.pop() {
                self.refill(input).map_err(|error| (input, error))?;
            }
            if self.earliest.is_empty() {
                return Ok(None);
            }
            self.copy_units()?;
        }
        // No input has been refilled since these were copied, so each still has the chunk that they came from.
        let (mut places, mut sources) = (vec![None; self.inputs.len()], Vec::new());
        for input in self.listed.iter().map(|unit| unit.source) {
            if let (None, Side { source, current: Some(Current { chunk, .. }), .. }) =
                (places[input], &self.inputs[input])
            {
                chunk.check().map_err(|cause| (input, cause.into()))?;
                places[input] = Some(sources.len());
                sources.push((input, chunk.member.as_ref().unwrap_or(source).clone()));
            }
        }
        let units =
            self.listed.drain(..).map(|unit| MergedUnit { source: places[unit.source].unwrap_or(0), ..unit }).collect();
        let mut chunk = Chunk::of_lines(std::mem::take(&mut self.text), self.bytes);
        chunk.timeline = Some(Arc::new(Timeline::Merged { sources, units }));
        self.bytes += chunk.range.len() as u64;
        Ok(Some(chunk))
    }

    /// Takes out an input, with what has been copied of it and cannot be believed.
    fn abandon(&mut self, input: usize) {
        (self.inputs[input].chunks, self.inputs[input].current) = (None, None);
        self.earliest.retain(|&Reverse((_, other))| other != input);
        let (text, listed) = (std::mem::take(&mut self.text), std::mem::take(&mut self.listed));
        let ends = listed.iter().skip(1).map(|unit| (unit.start - self.bytes) as usize).chain([text.len()]);
        for (unit, end) in listed.iter().zip(ends).filter(|(unit, _)| unit.source != input) {
            self.listed.push(MergedUnit { start: self.bytes + self.text.len() as u64, ..*unit });
            self.text.extend_from_slice(&text[(unit.start - self.bytes) as usize..end]);
        }
    }
}

impl<R: Read> Iterator for Merged<R> {
    type Item = Result<Chunk, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_chunk().transpose()?;
        Some(next.map_err(|(input, error)| {
            self.abandon(input);
            (self.inputs[input].source.clone(), error)
        }))
    }
}
