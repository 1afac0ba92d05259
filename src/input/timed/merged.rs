//! `--merge`: several inputs as one, in which the next unit is the earliest of their next units.
//!
//! This is a k-way merge with a heap. One chunk of each input is in memory. Units are copied from those into new
//! chunks, whose timelines list where each came from.
//!
//! The members of an archive are merged like inputs. The archive is first read to its end, into the [`Spool`].

use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};
use std::io::Read;
use std::mem;
use std::sync::Arc;

use super::chunks::Timed;
use super::merge_input::{CurrentChunk, MergedInput, Supply};
use super::merge_order::OrderCheck;
use super::spool::Spool;
use super::timeline::{MergedSource, MergedUnit, Timeline};
use crate::error::{Error, Result};
use crate::input::{Chunk, Source, Unit, Units};
use crate::text::count_line_breaks;
use crate::time::Micros;

/// A merged chunk ends with the unit that takes it past this size.
const CHUNK_BYTES: usize = 256 << 10;

/// An input that cannot be read any further, and why. The others go on.
pub(crate) type Failure = (Arc<Source>, Error);

pub(crate) struct Merged<R> {
    inputs: Vec<MergedInput<R>>,
    /// The next unit of each input that has one in memory, with the earliest on top.
    queue: BinaryHeap<Reverse<NextUnit>>,
    /// The inputs that need their next chunk before anything can be merged. They are taken from the end.
    to_refill: Vec<usize>,
    units: Units,
    has_records: bool,
    output: Output,
    spool: Spool,
    order: OrderCheck,
    has_noted_wild_stamp: bool,
    /// What a user should be told of the inputs.
    pub notes: Vec<String>,
}

/// The order of the fields is the order of merging: a unit with no time is first, and a tie goes to the first input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NextUnit {
    instant: Option<Micros>,
    place: usize,
    input: usize,
}

struct InputError {
    input: usize,
    error: Error,
}

/// The merged chunk that is being filled.
#[derive(Default)]
struct Output {
    text: Vec<u8>,
    /// Until the chunk is finished, the `source` of each is the index of its input.
    units: Vec<MergedUnit>,
    /// The offset of `text` in all the merged text.
    base: u64,
}

impl Output {
    #[inline]
    fn end(&self) -> u64 {
        self.base + self.text.len() as u64
    }

    /// Adds a unit whose `start` is [`Self::end`].
    #[inline]
    fn push(&mut self, unit: MergedUnit, text: &[u8]) {
        self.units.push(unit);
        self.text.extend_from_slice(text);
        // The last line of an input may have no line break.
        if !text.ends_with(b"\n") {
            self.text.push(b'\n');
        }
    }

    fn remove_units_of(&mut self, input: usize) {
        let text = mem::take(&mut self.text);
        let units = mem::take(&mut self.units);
        for (index, unit) in units.iter().enumerate() {
            if unit.source == input {
                continue;
            }
            let start = (unit.start - self.base) as usize;
            let end = units.get(index + 1).map_or(text.len(), |next| (next.start - self.base) as usize);
            self.push(MergedUnit { start: self.end(), ..*unit }, &text[start..end]);
        }
    }
}

impl<R: Read> Merged<R> {
    pub fn new(inputs: impl Iterator<Item = (Arc<Source>, Result<Timed<R>>)>, unit: &Unit) -> Self {
        let inputs: Vec<_> = inputs
            .enumerate()
            .map(|(place, (source, chunks))| MergedInput::new(source, place, chunks.map(Box::new).map(Supply::Input)))
            .collect();
        Self {
            to_refill: (0..inputs.len()).rev().collect(),
            inputs,
            queue: BinaryHeap::new(),
            units: Units::new(unit),
            has_records: unit.is_multi_line(),
            output: Output::default(),
            spool: Spool::new(),
            order: OrderCheck::default(),
            has_noted_wild_stamp: false,
            notes: Vec::new(),
        }
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>, InputError> {
        while self.output.text.is_empty() {
            while let Some(input) = self.to_refill.pop() {
                let refilled = self.refill(input);
                self.take_notes_of(input);
                refilled.map_err(|error| InputError { input, error })?;
            }
            if self.queue.is_empty() {
                return Ok(None);
            }
            self.copy_units()?;
        }
        self.finish_chunk().map(Some)
    }

    /// Reads the next chunk of the input at `index`, if it has one, and queues its first unit.
    fn refill(&mut self, index: usize) -> Result<()> {
        let input = &mut self.inputs[index];
        if let Some(used) = input.current.take() {
            used.chunk.release();
        }
        let Some(chunk) = input.next_chunk(&mut self.spool).transpose()? else { return Ok(()) };
        if chunk.member.is_some() && matches!(input.supply, Supply::Input(_)) {
            let first_member = self.inputs.len();
            let spooled = self.spool_members(index, chunk);
            self.to_refill.extend((first_member..self.inputs.len()).rev());
            return spooled;
        }
        // The chunk's own count is ahead only where a bisection has skipped lines.
        input.line = input.line.max(chunk.first_line);
        input.current = Some(CurrentChunk::new(chunk));
        let instant = input.time_next_unit(&mut self.spool);
        self.queue.push(Reverse(NextUnit { instant, place: input.place, input: index }));
        Ok(())
    }

    /// Reads the archive at `index` from its `first` chunk to its end, and adds each member to the inputs.
    fn spool_members(&mut self, index: usize, first: Chunk) -> Result<()> {
        let place = self.inputs[index].place;
        let mut next = Some(first);
        while let Some(chunk) = next {
            if let Some(member) = chunk.member.clone().filter(|_| chunk.begins_member) {
                self.inputs.push(MergedInput::new(member, place, Ok(Supply::Member(VecDeque::new()))));
            }
            if let Some(MergedInput { supply: Supply::Member(chunks), .. }) = self.inputs.last_mut() {
                chunks.push_back(self.spool.put(chunk)?);
            }
            next = self.inputs[index].next_chunk(&mut self.spool).transpose()?;
        }
        Ok(())
    }

    /// An input is refilled after its last unit, so none of its notes is missed.
    fn take_notes_of(&mut self, index: usize) {
        let input = &mut self.inputs[index];
        self.notes.append(&mut input.notes);
        if let Some(line) = input.wild_line
            && !self.has_noted_wild_stamp
        {
            self.has_noted_wild_stamp = true;
            self.notes.push(format!(
                "{}: the stamp of line {line} is far ahead of those around it, so --merge keeps the line with them; \
                 --until leaves it out",
                input.source.name.display()
            ));
        }
    }

    /// Copies units until the output is full or an input's chunk is used up. Its next chunk may be long in coming, and
    /// what has been merged should not wait for it.
    fn copy_units(&mut self) -> Result<(), InputError> {
        let output = &mut self.output;
        while output.text.len() < CHUNK_BYTES
            && let Some(mut earliest) = self.queue.peek_mut()
        {
            let Reverse(NextUnit { instant, place, input }) = *earliest;
            let MergedInput { source, current: Some(current), line, .. } = &mut self.inputs[input] else { break };
            // Lines before an input's first record would join the record before them, unless they begin a chunk.
            if self.has_records && *line == 1 && !output.text.is_empty() {
                break;
            }
            let taken = self.units.take_first(current.chunk.text(), &mut current.rest);
            let Some(bytes) = taken.map_err(|error| InputError { input, error })? else { break };
            let offset = current.chunk.base + bytes.start as u64;
            let text = &current.chunk.text().bytes()[bytes];
            if current.range.holds(current.time) {
                let unit = MergedUnit { start: output.end(), time: current.time, source: input, line: *line, offset };
                output.push(unit, text);
                if self.order.is_first_out_of_order(input, instant) {
                    self.notes.push(format!(
                        "{}: time runs backwards at line {line}, so --merge puts it after later lines of other inputs",
                        source.name.display()
                    ));
                }
            }
            *line += if self.has_records { count_line_breaks(text) } else { 1 };
            if current.rest.is_empty() {
                PeekMut::pop(earliest);
                self.to_refill.push(input);
                break;
            }
            let instant = self.inputs[input].time_next_unit(&mut self.spool);
            *earliest = Reverse(NextUnit { instant, place, input });
        }
        Ok(())
    }

    /// Makes a chunk of the output. Fails if a file that it was copied from has been cut short meanwhile.
    fn finish_chunk(&mut self) -> Result<Chunk, InputError> {
        let mut sources = Vec::new();
        let mut source_of_input = vec![None; self.inputs.len()];
        for unit in &self.output.units {
            let input = unit.source;
            // No input has been refilled since the copying, so each still has the chunk that its units came from.
            if source_of_input[input].is_none()
                && let MergedInput { source, place, current: Some(current), .. } = &self.inputs[input]
            {
                current.chunk.check().map_err(|cause| InputError { input, error: cause.into() })?;
                source_of_input[input] = Some(sources.len());
                sources.push(MergedSource { input: *place, source: source.clone() });
            }
        }
        let renumbered = |unit: MergedUnit| MergedUnit { source: source_of_input[unit.source].unwrap_or(0), ..unit };
        let units = self.output.units.drain(..).map(renumbered).collect();
        let mut chunk = Chunk::of_lines(mem::take(&mut self.output.text), self.output.base);
        chunk.timeline = Some(Arc::new(Timeline::Merged { sources, units }));
        self.output.base += chunk.range.len() as u64;
        Ok(chunk)
    }

    /// Gives up on an input. What has been copied of it and not yet handed on may be damaged, so that goes too.
    fn abandon(&mut self, input: usize) {
        self.inputs[input].close();
        self.queue.retain(|Reverse(next)| next.input != input);
        self.output.remove_units_of(input);
    }
}

impl<R: Read> Iterator for Merged<R> {
    type Item = Result<Chunk, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.next_chunk() {
            Ok(chunk) => chunk.map(Ok),
            Err(InputError { input, error }) => {
                self.abandon(input);
                Some(Err((self.inputs[input].source.clone(), error)))
            }
        }
    }
}
