//! Cutting a text as it is read. A chunk ends with the last unit that has arrived whole, so none waits for the next.
//!
//! A record is known to be whole only when the next one begins. Under `tail -f`, this one could wait for hours:
//!
//! ```text
//! 12:00:01 ERROR payment failed
//!     at Gateway.charge
//! ```
//!
//! So when the writer pauses, [`OnQuiet`] says what becomes of it.

use std::io::Read;

use super::buffer::{MOST_CHUNK_BYTES, ReadBuffer};
use super::cut::{CHUNK_BYTES, Cut};
use crate::error::{Error, Result};
use crate::input::chunk::{Backing, Standing};
use crate::input::cutting::{Cutting, OnQuiet, Splitting};
use crate::input::file::Live;
use crate::input::frames::cause_of;
use crate::input::peeked::Peeked;
use crate::input::units::{Unit, Units};
use crate::text::{LONGEST_LETTER, Text, letter_start};

pub(super) enum StreamCut {
    /// The text may go on after it.
    Next(Cut),
    /// The rest of the text. If damage ended that, what came before the damage is still searched.
    Last { cut: Cut, failure: Option<Error> },
}

pub(super) struct StreamCutter {
    buffer: ReadBuffer,
    /// The bytes of the text that lie before the buffer.
    base: u64,
    /// Where in the buffer the next chunk starts. It is 0, but for the letter that is kept from a cut inside a unit.
    start: usize,
    /// Up to here the buffer is known to hold no start of a further unit.
    searched: usize,
    /// How much of the open record the last preview had.
    previewed: usize,
}

/// A short text that has been read to its end while its head was judged is one cut, with no further buffer.
pub(super) fn cut_whole(stream: &mut Peeked<impl Read>, cutting: &Cutting) -> Option<Cut> {
    let filled = stream.at_hand().len();
    if filled > cutting.chunk_bytes.unwrap_or(CHUNK_BYTES).min(cutting.unit_limit.most) {
        return None;
    }
    let backing = Backing::Read { buffer: stream.take_buffer_if_ended()?, filled }.into_shared();
    Some(Cut { backing, range: 0..filled, base: 0, ends_inside: false, standing: Standing::New })
}

impl StreamCutter {
    /// The text is known to have at least `known_bytes`.
    pub fn new(known_bytes: usize) -> Self {
        Self { buffer: ReadBuffer::new(known_bytes), base: 0, start: 0, searched: 0, previewed: 0 }
    }

    /// Reads until there is something to cut. `live` is given if a pause of the writer's matters.
    pub fn next_cut(
        &mut self,
        stream: &mut Peeked<impl Read>,
        live: Option<&Live>,
        cutting: &Cutting,
        units: &mut Units,
    ) -> Result<StreamCut> {
        let size = cutting.chunk_bytes.unwrap_or(CHUNK_BYTES).min(MOST_CHUNK_BYTES);
        loop {
            let held = self.buffer.text().len() - self.start;
            let room = if let Splitting::Reaching(reach) = cutting.splitting {
                if held >= size + reach + 2 * LONGEST_LETTER {
                    return Ok(StreamCut::Next(self.cut_inside_unit(reach)));
                }
                size
            } else {
                cutting.unit_limit.check(held)?;
                // One byte past the limit tells whether the unit ends there.
                size.min((cutting.unit_limit.most - held).saturating_add(1))
            };
            self.buffer.reserve_for_long_unit(cutting.unit_limit.most);

            if let Some(live) = live
                && let Some(end) = self.end_of_lines_not_previewed()
                && stream.at_hand().is_empty()
                && live.is_quiet()
            {
                return Ok(StreamCut::Next(self.cut_open_record(end, cutting.on_quiet)));
            }

            match self.buffer.read_from(stream, room) {
                Ok(0) => return Ok(self.cut_rest(None)),
                Err(error) => return Ok(self.cut_rest(Some(cause_of(error)))),
                Ok(_) => {}
            }
            if let Some(end) = self.last_unit_end(&cutting.unit, units)? {
                return Ok(StreamCut::Next(self.cut_at(end, end)));
            }
        }
    }

    /// The end of the last unit that is known to be complete.
    fn last_unit_end(&mut self, unit: &Unit, units: &mut Units) -> Result<Option<usize>> {
        let text = self.buffer.text();
        let new_from = std::mem::replace(&mut self.searched, text.len());
        let Some(last_break) = memchr::memrchr(b'\n', &text[new_from..]) else { return Ok(None) };
        let lines = &text[..=new_from + last_break];
        match unit {
            Unit::Line => Ok(Some(lines.len())),
            Unit::Whole => Ok(None),
            Unit::Record(_) => {
                // Only the new lines can begin a further record, so the search goes back no further than the line
                // before them.
                let last_old_break = memchr::memrchr(b'\n', &lines[..new_from]).unwrap_or(0);
                let floor = memchr::memrchr(b'\n', &lines[..last_old_break]).map_or(0, |found| found + 1);
                let open_record = units.start(Text::new(lines), floor, lines.len() - 1)?;
                Ok((open_record > floor).then_some(open_record))
            }
        }
    }

    fn end_of_lines_not_previewed(&self) -> Option<usize> {
        let last_break = memchr::memrchr(b'\n', &self.buffer.text()[self.previewed..])?;
        Some(self.previewed + last_break + 1)
    }

    /// `end` is that of the record's last whole line.
    fn cut_open_record(&mut self, end: usize, on_quiet: OnQuiet) -> Cut {
        if on_quiet == OnQuiet::EndRecord {
            return self.cut_at(end, end);
        }
        self.previewed = end;
        let backing = Backing::Read { buffer: self.buffer.text()[..end].to_vec(), filled: end }.into_shared();
        Cut { backing, range: 0..end, base: self.base, ends_inside: false, standing: Standing::Preview }
    }

    /// Leaves room after the cut for a match of `reach` bytes, and for the letter that an assertion sees after that.
    fn cut_inside_unit(&mut self, reach: usize) -> Cut {
        let text = self.buffer.text();
        let end = letter_start(text, text.len() - reach - LONGEST_LETTER);
        // An assertion at the start of the next chunk looks back one letter.
        let kept_from = letter_start(text, end - 1);
        Cut { ends_inside: true, ..self.cut_at(end, kept_from) }
    }

    fn cut_rest(&mut self, failure: Option<Error>) -> StreamCut {
        let end = self.buffer.text().len();
        StreamCut::Last { cut: self.cut_at(end, end), failure }
    }

    /// Cuts at `end`, and keeps the text from `kept_from` on for the next chunk.
    fn cut_at(&mut self, end: usize, kept_from: usize) -> Cut {
        let cut = Cut {
            backing: self.buffer.lend(kept_from),
            range: self.start..end,
            base: self.base,
            ends_inside: false,
            standing: if self.previewed > 0 { Standing::Previewed } else { Standing::New },
        };
        self.base += kept_from as u64;
        self.start = end - kept_from;
        self.searched = self.buffer.text().len();
        self.previewed = 0;
        cut
    }
}
