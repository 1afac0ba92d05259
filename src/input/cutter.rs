//! Cutting an input into chunks. A stream's chunk ends with the last unit that has arrived, so none waits for the next.

use std::collections::VecDeque;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use super::chunk::Backing;
use super::notes::Notes;
use super::texts::{Opening, Texts};
use super::{Chunk, HEAD_BYTES, Input, Live, Source, Standing, Unit, Units};
use crate::error::{Error, Result};
use crate::limits::{self, Limit};
use crate::text::{LONGEST_LETTER, Text, TextOwner, letter_start};

const MAPPED_CHUNK_BYTES: usize = 2 << 20;
/// Small enough to be still in the cache when it is searched.
const READ_CHUNK_BYTES: usize = 256 << 10;
/// Whatever is asked for, so that the chunks in flight fit the bound on the heap.
const MOST_READ_CHUNK_BYTES: usize = 2 << 20;
/// How far past its size a chunk of a mapped file goes to end with a line, if it may also end inside one.
const LINE_SEARCH_BYTES: usize = 16 << 10;
const LEAST_READ_BYTES: usize = 4 << 10;
const SPARE_BUFFERS: usize = 16;

/// Whether a chunk may end inside a unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Splitting {
    #[default]
    Never,
    /// Only where all the rest is at hand.
    WhereMapped,
    /// Anywhere, with this many further bytes at hand.
    Reaching(usize),
}

/// What becomes of the open record when a live stream goes quiet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OnQuiet {
    #[default]
    Wait,
    /// It is given as a [`Standing::Preview`].
    Preview,
    EndRecord,
}

#[derive(Clone, Debug)]
pub(crate) struct Cutting {
    pub unit: Unit,
    pub splitting: Splitting,
    pub chunk_bytes: Option<usize>,
    pub unit_limit: Limit,
    /// Whether an input with a NUL near its start has no chunks.
    pub skips_binary: bool,
    pub strips_colors: bool,
    pub on_quiet: OnQuiet,
}

impl Default for Cutting {
    fn default() -> Self {
        let (unit, splitting, skips_binary, strips_colors, on_quiet) = Default::default();
        Self {
            unit,
            splitting,
            chunk_bytes: None,
            unit_limit: limits::UNIT_BYTES,
            skips_binary,
            strips_colors,
            on_quiet,
        }
    }
}

/// The chunks of one input. None runs from one member of an archive into the next. After an error there are no more.
pub(crate) struct Chunks<R> {
    rest: Option<Rest<R>>,
    cutting: Cutting,
    units: Units,
    /// The offset in the input of position 0 of what is left, and where in it the next chunk starts.
    base: u64,
    start: usize,
    /// Where a mapped input is taken to end.
    end: usize,
    is_inside: bool,
    member: Option<Arc<Source>>,
    begins_member: bool,
    live: Option<Live>,
    /// How much of the open record the last preview had.
    previewed: usize,
    notes: Notes,
}

enum Rest<R> {
    Mapped(Arc<TextOwner<Backing>>),
    Read(Reading<R>),
    /// Before a text, with what ended the last one early.
    Between(Texts<R>, Option<Error>),
}

struct Reading<R> {
    texts: Texts<R>,
    buffer: Vec<u8>,
    filled: usize,
    /// Up to here the buffer is known to hold no start of a further unit.
    searched: usize,
    /// It grows with each full read, so that a small file costs a small buffer.
    read_size: usize,
    lent: VecDeque<Arc<TextOwner<Backing>>>,
}

impl<R: Read> Chunks<R> {
    pub fn new(Input { reader, name, size, mapping, live }: Input<R>, cutting: &Cutting) -> Result<Self> {
        let mut chunks = Self {
            rest: None,
            cutting: cutting.clone(),
            units: Units::new(&cutting.unit),
            base: 0,
            start: 0,
            end: usize::MAX,
            is_inside: false,
            member: None,
            begins_member: false,
            live: live.filter(|_| cutting.on_quiet != OnQuiet::Wait && matches!(cutting.unit, Unit::Record(_))),
            previewed: 0,
            notes: Notes::new(name.clone()),
        };
        let mapped = mapping.and_then(|mut mapping| Some((Opening::of_mapping(&mut mapping, cutting)?, mapping)));
        chunks.rest = Some(match mapped {
            Some((opening, mapping)) => {
                mapping.take_as_read()?;
                chunks.begin(opening);
                Rest::Mapped(Arc::new(TextOwner::new(Backing::Mapped(mapping))))
            }
            None => Rest::Between(Texts::new(reader, name, size), None),
        });
        Ok(chunks)
    }

    /// What has been noticed since the last call that a user should be told.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes.unread)
    }

    fn begin(&mut self, opening: Opening) {
        self.notes.begin(&opening);
        (self.base, self.start, self.is_inside) = (opening.hole + opening.mark as u64, 0, false);
        (self.begins_member, self.member) = (opening.member.is_some(), opening.member);
    }

    /// All of the input, if it is mapped.
    pub(super) fn mapped_text(&self) -> Option<&[u8]> {
        if let Some(Rest::Mapped(backing)) = &self.rest { Some(backing.text().bytes()) } else { None }
    }

    /// Leaves only the units of a mapped input that have a line in `part`, and returns what comes before them.
    pub(super) fn narrow(&mut self, part: Range<usize>) -> Result<&[u8]> {
        let Some(Rest::Mapped(backing)) = self.rest.take().filter(|_| !part.is_empty()) else { return Ok(&[]) };
        self.start = self.units.start(backing.text(), 0, part.start)?;
        self.end = self.units.end(backing.text(), part.end - 1)?;
        self.rest = Some(Rest::Mapped(backing));
        Ok(&self.mapped_text().unwrap_or_default()[..self.start])
    }

    /// Whether there is more that needs no waiting.
    pub(super) fn has_more_at_hand(&self) -> bool {
        match &self.rest {
            Some(Rest::Read(reading)) => !reading.texts.stream.at_hand().is_empty(),
            rest => rest.is_some(),
        }
    }

    fn chunk(&mut self, backing: Arc<TextOwner<Backing>>, end: usize, ends_inside: bool) -> Option<Chunk> {
        let range = std::mem::replace(&mut self.start, end)..end;
        let begins_inside = std::mem::replace(&mut self.is_inside, ends_inside);
        let chunk = (!range.is_empty()).then(|| Chunk {
            backing,
            range,
            base: self.base,
            first_line: 1,
            begins_inside,
            ends_inside,
            member: self.member.clone(),
            begins_member: std::mem::take(&mut self.begins_member),
            standing: if std::mem::take(&mut self.previewed) > 0 { Standing::Previewed } else { Standing::New },
            timeline: None,
        });
        chunk.inspect(|chunk| self.notes.look_at(chunk))
    }

    /// The lines of the open record, if it has new ones and the stream has gone quiet.
    fn preview(&mut self, reading: &Reading<R>) -> Option<Chunk> {
        let live = self.live.as_ref()?;
        let end = self.previewed + memchr::memrchr(b'\n', &reading.buffer[self.previewed..reading.filled])? + 1;
        (reading.texts.stream.at_hand().is_empty() && live.is_quiet()).then(|| {
            self.previewed = end;
            Chunk {
                member: self.member.clone(),
                begins_member: self.begins_member,
                standing: Standing::Preview,
                ..Chunk::of_lines(reading.buffer[..end].to_vec(), self.base)
            }
        })
    }

    fn cut_mapped(&mut self, backing: Arc<TextOwner<Backing>>) -> Result<Option<Chunk>> {
        let text = backing.text().up_to(self.end.min(backing.text().len()));
        let size = self.cutting.chunk_bytes.unwrap_or(MAPPED_CHUNK_BYTES.min(text.len() / 8).max(READ_CHUNK_BYTES));
        let last = self.start.saturating_add(size).min(text.len()) - 1;
        let (mut end, mut ends_inside) = (text.len(), false);
        if self.cutting.splitting == Splitting::Never {
            end = self.units.end(text, last)?;
        } else {
            let near = text.up_to(text.len().min(last + size.min(LINE_SEARCH_BYTES) + 2 * LONGEST_LETTER));
            if near.len() < text.len() {
                end = self.units.end(near, last)?;
                ends_inside = end == near.len() && (self.cutting.unit.is_multi_line() || text[end - 1] != b'\n');
                end = letter_start(&text, end);
            }
        }
        self.rest = (end < text.len()).then(|| Rest::Mapped(backing.clone()));
        Ok(self.chunk(backing, end, ends_inside))
    }

    fn cut_read(&mut self, mut reading: Reading<R>) -> Result<Option<Chunk>> {
        let size = self.cutting.chunk_bytes.unwrap_or(READ_CHUNK_BYTES).min(MOST_READ_CHUNK_BYTES);
        let (end, ends_inside) = loop {
            let held = reading.filled - self.start;
            let room = match self.cutting.splitting {
                Splitting::Reaching(reach) if held >= size + reach + 2 * LONGEST_LETTER => {
                    break (
                        letter_start(&reading.buffer[..reading.filled], reading.filled - reach - LONGEST_LETTER),
                        true,
                    );
                }
                Splitting::Reaching(_) => size,
                _ => {
                    self.cutting.unit_limit.check(held)?;
                    size.min((self.cutting.unit_limit.most - held).saturating_add(1))
                }
            };
            reading.reserve(self.cutting.unit_limit.most);
            if let Some(preview) = self.preview(&reading) {
                if self.cutting.on_quiet == OnQuiet::EndRecord {
                    break (std::mem::take(&mut self.previewed), false);
                }
                self.rest = Some(Rest::Read(reading));
                return Ok(Some(preview));
            }
            if let ended @ (Ok(0) | Err(_)) = reading.read(room) {
                // What came before any damage is searched first.
                let Reading { texts, buffer, filled, .. } = reading;
                self.rest = Some(Rest::Between(texts, ended.err()));
                return Ok(self.chunk(Arc::new(TextOwner::new(Backing::Read { buffer, filled })), filled, false));
            }
            if let Some(end) = self.last_unit_end(&mut reading)? {
                break (end, false);
            }
        };
        let kept_from = if ends_inside { letter_start(&reading.buffer[..reading.filled], end - 1) } else { end };
        let chunk = self.chunk(reading.lend(kept_from), end, ends_inside);
        (self.base, self.start) = (self.base + kept_from as u64, end - kept_from);
        self.rest = Some(Rest::Read(reading));
        Ok(chunk)
    }

    /// A text that has been read whole, and is within every limit, is its one chunk at once.
    fn open_next_text(&mut self, mut texts: Texts<R>, failure: Option<Error>) -> Result<Option<Chunk>> {
        let Some(opening) = texts.next(failure, &self.cutting)? else { return Ok(None) };
        self.begin(opening);
        let at_hand = texts.stream.at_hand().len();
        if at_hand <= self.cutting.chunk_bytes.unwrap_or(READ_CHUNK_BYTES).min(self.cutting.unit_limit.most)
            && let Some((buffer, filled)) = texts.stream.take_rest()
        {
            self.rest = Some(Rest::Between(texts, None));
            return Ok(self.chunk(Arc::new(TextOwner::new(Backing::Read { buffer, filled })), filled, false));
        }
        let ((buffer, lent), read_size) = (Default::default(), at_hand.clamp(LEAST_READ_BYTES, HEAD_BYTES));
        self.rest = Some(Rest::Read(Reading { texts, buffer, filled: 0, searched: 0, read_size, lent }));
        Ok(None)
    }

    /// The end of the last unit that is known to be complete. A record is so only when the next has begun.
    fn last_unit_end(&mut self, reading: &mut Reading<R>) -> Result<Option<usize>> {
        let from = std::mem::replace(&mut reading.searched, reading.filled);
        let Some(found) = memchr::memrchr(b'\n', &reading.buffer[from..reading.filled]) else { return Ok(None) };
        let text = &reading.buffer[..=from + found];
        Ok(match self.cutting.unit {
            Unit::Line => Some(text.len()),
            Unit::Whole => None,
            Unit::Record(_) => {
                // The line before the new ones is known not to begin a further record, and so serves as the floor.
                let old_lines = memchr::memrchr(b'\n', &text[..from]).unwrap_or(0);
                let floor = memchr::memrchr(b'\n', &text[..old_lines]).map_or(0, |found| found + 1);
                Some(self.units.start(Text::new(text), floor, text.len() - 1)?).filter(|&start| start > floor)
            }
        })
    }
}

impl<R: Read> Iterator for Chunks<R> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        loop {
            let cut = match self.rest.take()? {
                Rest::Mapped(backing) => self.cut_mapped(backing),
                Rest::Read(reading) => self.cut_read(reading),
                Rest::Between(texts, failure) => self.open_next_text(texts, failure),
            };
            if let Some(chunk) = cut.transpose() {
                return Some(chunk);
            }
        }
    }
}

impl<R: Read> Reading<R> {
    /// Makes room for a long unit in few steps, because each holds it twice. Room that is not written to costs nothing.
    fn reserve(&mut self, longest_unit: usize) {
        const GROWTH: usize = 64;
        if self.filled > MOST_READ_CHUNK_BYTES && self.buffer.capacity() - self.filled < MOST_READ_CHUNK_BYTES {
            let wanted = longest_unit.min(GROWTH * self.filled) + 2 * MOST_READ_CHUNK_BYTES;
            // Should that be too much, the buffer grows in the ordinary way.
            let _ = self.buffer.try_reserve_exact(wanted.saturating_sub(self.buffer.len()));
        }
    }

    fn read(&mut self, room: usize) -> Result<usize> {
        let end = self.filled + room.min(self.read_size);
        if self.buffer.len() < end {
            self.buffer.resize(end, 0);
        }
        let count = self.texts.stream.read(&mut self.buffer[self.filled..end])?;
        self.filled += count;
        if count > self.read_size / 2 {
            self.read_size *= 2;
        }
        Ok(count)
    }

    /// Gives the buffer away, and goes on with its bytes from `kept_from` in one that is no longer in use.
    fn lend(&mut self, kept_from: usize) -> Arc<TextOwner<Backing>> {
        let returned = self.lent.pop_front_if(|oldest| Arc::strong_count(oldest) == 1).and_then(Arc::into_inner);
        let mut next = match returned.map(TextOwner::into_buffer) {
            Some(Backing::Read { buffer, .. }) => buffer,
            _ => Vec::new(),
        };
        let kept = &self.buffer[kept_from..self.filled];
        next.resize(next.len().max(kept.len()), 0);
        next[..kept.len()].copy_from_slice(kept);
        self.searched = kept.len();
        let filled = std::mem::replace(&mut self.filled, self.searched);
        let is_worth_keeping = self.buffer.len() <= 2 * MOST_READ_CHUNK_BYTES;
        let lent =
            Arc::new(TextOwner::new(Backing::Read { buffer: std::mem::replace(&mut self.buffer, next), filled }));
        self.lent.extend(is_worth_keeping.then(|| lent.clone()));
        if self.lent.len() > SPARE_BUFFERS {
            self.lent.pop_front();
        }
        lent
    }
}
