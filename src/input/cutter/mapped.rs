//! Cutting a mapped file. All of it is at hand, so a cut is only a range, and nothing is copied.

use std::ops::Range;

use super::cut::{CHUNK_BYTES, Cut};
use crate::error::Result;
use crate::input::chunk::{Backing, SharedBacking, Standing};
use crate::input::cutting::{Cutting, Splitting};
use crate::input::mapping::Mapping;
use crate::input::units::Units;
use crate::text::{LONGEST_LETTER, letter_start};

const MOST_CHUNK_BYTES: usize = 2 << 20;
/// A file of a few megabytes gets smaller chunks, so that every thread has one.
const WANTED_CHUNKS: usize = 8;
/// How far past its size a chunk goes to end with a unit, if it may also end inside one.
const UNIT_SEARCH_BYTES: usize = 16 << 10;

pub(super) struct MappedCutter {
    backing: SharedBacking,
    /// What is still to be cut.
    rest: Range<usize>,
}

impl MappedCutter {
    pub fn new(mapping: Mapping) -> Self {
        Self { rest: 0..mapping.bytes().len(), backing: Backing::Mapped(mapping).into_shared() }
    }

    pub fn whole_text(&self) -> &[u8] {
        self.backing.text().bytes()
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
        Ok(Cut { backing: self.backing.clone(), range, base: 0, ends_inside, standing: Standing::New })
    }
}
