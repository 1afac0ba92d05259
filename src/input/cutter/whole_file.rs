//! Cutting a plain file that has been mapped. All of it is at hand, so a cut may be only a range of the mapping.
//!
//! Where [that is faster](super::route), a cut is read into a small buffer instead, and the mapping is left untouched.
//! A unit too long for that buffer is still taken from the mapping, so neither way has a limit.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::buffer::Spares;
use super::cut::{CHUNK_BYTES, Cut};
use super::route::RouteChoice;
use crate::error::Result;
use crate::input::chunk::{Backing, SharedBacking, Standing};
use crate::input::cutting::{Cutting, Route, Splitting};
use crate::input::mapping::Mapping;
use crate::input::units::Units;
use crate::text::{LONGEST_LETTER, Text, letter_start};

const MOST_CHUNK_BYTES: usize = 2 << 20;
/// A file of a few megabytes gets smaller chunks, so that every thread has one.
const WANTED_CHUNKS: usize = 8;
/// How far past its size a chunk goes to end with a unit, if it may also end inside one.
const UNIT_SEARCH_BYTES: usize = 16 << 10;
/// One thread reads this much at a time, which stays in its second-level cache. Several take [`CHUNK_BYTES`], since
/// handing a chunk over has a cost of its own.
const LONE_READ_BYTES: usize = CHUNK_BYTES / 2;
const CACHE_LINE_BYTES: usize = 64;
/// A file that is read is checked for a truncation unless that was done this recently.
const CHECK_INTERVAL: Duration = Duration::from_millis(1);

pub(super) struct FileCutter {
    backing: SharedBacking,
    /// What is still to be cut.
    rest: Range<usize>,
    is_inside_unit: bool,
    route: RouteChoice,
    spares: Spares,
    last_check: Instant,
}

impl FileCutter {
    pub fn new(mapping: Mapping) -> Self {
        Self {
            rest: 0..mapping.bytes().len(),
            backing: Backing::Mapped(mapping).into_shared(),
            is_inside_unit: false,
            route: RouteChoice::default(),
            spares: Spares::default(),
            last_check: Instant::now(),
        }
    }

    pub fn whole_text(&self) -> &[u8] {
        self.backing.text().bytes()
    }

    pub fn backing(&self) -> SharedBacking {
        self.backing.clone()
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// Leaves only the units that have a line in `part`, and returns what comes before them.
    pub fn narrow(&mut self, part: Range<usize>, units: &mut Units) -> Result<&[u8]> {
        let text = self.backing.text();
        self.rest = units.start(text, 0, part.start)?..units.end(text, part.end - 1)?;
        Ok(&text.bytes()[..self.rest.start])
    }

    pub fn next_cut(&mut self, cutting: &Cutting, units: &mut Units) -> Result<Cut> {
        if cutting.route == Route::Fastest
            && !self.is_inside_unit
            && let Some(cut) = self.read_cut(cutting, units)?
        {
            return Ok(cut);
        }
        self.mapped_cut(cutting, units)
    }

    /// `None` if mapping is faster, or no unit ends in one read.
    fn read_cut(&mut self, cutting: &Cutting, units: &mut Units) -> Result<Option<Cut>> {
        let Backing::Mapped(mapping) = self.backing.buffer() else { return Ok(None) };
        if !self.route.reads(mapping, &self.rest, cutting.threads) {
            return Ok(None);
        }
        let usual = if cutting.threads == 1 { LONE_READ_BYTES } else { CHUNK_BYTES };
        let size = cutting.chunk_bytes.unwrap_or(usual).min(CHUNK_BYTES).min(self.rest.len());
        // Copying is much faster if the bytes lie alike in the buffer's cache lines and in the file's.
        let start = (mapping.offset_in_file(self.rest.start) % CACHE_LINE_BYTES).min(self.rest.start);
        let mut buffer = self.spares.take();
        buffer.resize(buffer.len().max(size + CACHE_LINE_BYTES), 0);
        mapping.read(self.rest.start - start, &mut buffer[..start + size])?;
        let text = &buffer[start..start + size];

        // A file that was truncated and has grown back has NULs where its lines were.
        let is_suspect = matches!(text, [0, ..] | [.., 0]);
        if is_suspect || self.last_check.elapsed() > CHECK_INTERVAL {
            mapping.check(self.rest.start + size)?;
            self.last_check = Instant::now();
        }
        let length = if size == self.rest.len() { size } else { end_of_whole_units(text, units)? };
        let backing = self.spares.lend(buffer, start + length);
        if length == 0 {
            return Ok(None);
        }
        let base = (self.rest.start - start) as u64;
        self.rest.start += length;
        Ok(Some(Cut { backing, range: start..start + length, base, ends_inside: false, standing: Standing::New }))
    }

    fn mapped_cut(&mut self, cutting: &Cutting, units: &mut Units) -> Result<Cut> {
        let text = self.backing.text().up_to(self.rest.end);
        let size = cutting.chunk_bytes.unwrap_or((text.len() / WANTED_CHUNKS).clamp(CHUNK_BYTES, MOST_CHUNK_BYTES));
        let last_byte = self.rest.start.saturating_add(size).min(text.len()) - 1;
        let search_end = last_byte + size.min(UNIT_SEARCH_BYTES) + 2 * LONGEST_LETTER;
        let mut ends_inside = false;
        let end = if cutting.splitting == Splitting::Never {
            units.end(text, last_byte)?
        } else if search_end >= text.len() {
            text.len()
        } else {
            let end = units.end(text.up_to(search_end), last_byte)?;
            // A unit that reaches the end of the search may go on, unless it is a line and has its line break.
            ends_inside = end == search_end && (cutting.unit.is_multi_line() || text[end - 1] != b'\n');
            letter_start(&text, end)
        };
        let range = self.rest.start..end;
        self.rest.start = end;
        self.is_inside_unit = ends_inside;
        Ok(Cut { backing: self.backing.clone(), range, base: 0, ends_inside, standing: Standing::New })
    }
}

/// `text` starts with a unit and may stop inside one. A record is known to be whole only if the next has begun.
fn end_of_whole_units(text: &[u8], units: &mut Units) -> Result<usize> {
    let Some(last_break) = memchr::memrchr(b'\n', text) else { return Ok(0) };
    match units {
        Units::Lines => Ok(last_break + 1),
        Units::Records(_) | Units::Whole => units.start(Text::new(&text[..=last_break]), 0, last_break),
    }
}
