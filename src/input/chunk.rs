//! A stretch of an input, which is one job for the pool.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::mapping::Mapping;
use super::source::Source;
use super::timed::Timeline;
use crate::text::{Text, TextOwner, count_line_breaks};
use crate::time::FrameStamps;

/// The memory that holds a chunk's text.
pub(super) enum Backing {
    Mapped(Mapping),
    /// The buffer is used again, so it stays at its full length and `filled` says how much of it is text.
    Read {
        buffer: Vec<u8>,
        filled: usize,
    },
}

/// The chunks of a mapped file all share one.
pub(super) type SharedBacking = Arc<TextOwner<Backing>>;

impl Backing {
    pub fn into_shared(self) -> SharedBacking {
        Arc::new(TextOwner::new(self))
    }
}

impl AsRef<[u8]> for Backing {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Mapped(mapping) => mapping.bytes(),
            Self::Read { buffer, filled } => &buffer[..*filled],
        }
    }
}

/// On a live stream, a record that may yet go on is shown to the search each time the stream goes quiet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Standing {
    /// None of it has been shown before.
    #[default]
    New,
    /// The lines that one record has so far. They will come again.
    Preview,
    /// It begins with the record that the last chunk was a preview of.
    Previewed,
}

/// A run of whole units. Where the search allows it, a chunk may also begin or end inside a very long unit. It is
/// cheap to clone.
#[derive(Clone)]
pub(crate) struct Chunk {
    pub(super) backing: SharedBacking,
    /// Its place in [`Self::backing_text`]. It is never empty.
    pub range: Range<usize>,
    /// The offset in the input at which the backing text starts.
    pub base: u64,
    /// The number of the line that it starts in, if lines are counted.
    pub first_line: u64,
    /// Whether it begins, and whether it ends, in the middle of a unit.
    pub begins_inside: bool,
    pub ends_inside: bool,
    /// The member of an archive that it is from. Lines and offsets are counted within that.
    pub member: Option<Arc<Source>>,
    pub begins_member: bool,
    pub standing: Standing,
    pub(super) timeline: Option<Arc<Timeline<Source>>>,
    /// What `--unwrap` took off its lines. They go into the timeline, and are not kept up after that.
    pub(super) frame_stamps: FrameStamps,
}

impl Chunk {
    /// Whole lines that the caller has read itself. There is at least one.
    pub fn of_lines(lines: Vec<u8>, base: u64) -> Self {
        Self {
            range: 0..lines.len(),
            backing: Backing::Read { filled: lines.len(), buffer: lines }.into_shared(),
            base,
            first_line: 1,
            begins_inside: false,
            ends_inside: false,
            member: None,
            begins_member: false,
            standing: Standing::New,
            timeline: None,
            frame_stamps: FrameStamps::default(),
        }
    }

    /// The chunk with the text around it. Where it is cut inside a unit, this has at least a letter before it and
    /// the length of a match after it.
    pub fn backing_text(&self) -> Text<'_> {
        self.backing.text()
    }

    /// The backing text, up to the end of the chunk.
    pub fn text(&self) -> Text<'_> {
        self.backing_text().up_to(self.range.end)
    }

    /// Whether the backing text is the whole input, so that it outlasts the chunk at no cost.
    pub fn is_mapped(&self) -> bool {
        matches!(self.backing.buffer(), Backing::Mapped(_))
    }

    pub fn shares_text_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.backing, &other.backing)
    }

    /// Whole units of the chunk, to be kept for later. A small part is copied, so that it does not keep a large buffer.
    pub fn part(&self, range: Range<usize>, first_line: u64) -> Self {
        match self.backing.buffer() {
            Backing::Read { buffer, .. } if is_worth_copying(range.len(), buffer.len()) => Self {
                backing: Backing::Read { buffer: buffer[range.clone()].to_vec(), filled: range.len() }.into_shared(),
                base: self.base + range.start as u64,
                range: 0..range.len(),
                first_line,
                ..self.clone()
            },
            _ => Self { range, first_line, ..self.clone() },
        }
    }

    /// What its text takes of the heap.
    pub fn heap_bytes(&self) -> usize {
        if self.is_mapped() { 0 } else { self.range.len() }
    }

    /// Fails if the file has been cut short. To be asked after reading the text, and before showing what was read.
    pub fn check(&self) -> io::Result<()> {
        match self.backing.buffer() {
            Backing::Mapped(mapping) if self.ends_inside => mapping.check(mapping.bytes().len()),
            Backing::Mapped(mapping) => mapping.check(self.range.end),
            Backing::Read { .. } => Ok(()),
        }
    }

    /// Says that the text is about to be read.
    pub fn prepare(&self) {
        /// A longer chunk is one huge unit, of which the search may need only the start.
        const MOST_PREPARED_BYTES: usize = 4 << 20;
        if let Backing::Mapped(mapping) = self.backing.buffer() {
            mapping.prepare(self.range.start..self.range.end.min(self.range.start + MOST_PREPARED_BYTES));
        }
    }

    /// Says that the text is not likely to be read again.
    pub fn release(&self) {
        if let Backing::Mapped(mapping) = self.backing.buffer() {
            mapping.release(self.range.clone());
        }
    }
}

/// Whether keeping a whole buffer for one part of it would waste over an eighth of the buffer.
fn is_worth_copying(part_bytes: usize, buffer_bytes: usize) -> bool {
    part_bytes < buffer_bytes - buffer_bytes / 8
}

/// The line numbers of ascending positions in a chunk.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineCounter {
    at: usize,
    line: u64,
}

impl LineCounter {
    pub fn new(chunk: &Chunk) -> Self {
        Self { at: chunk.range.start, line: chunk.first_line }
    }

    /// Goes on to `end`, which is the end of the line that was last asked about.
    #[inline]
    pub fn pass_line(&mut self, end: usize) {
        // The last byte is left to be counted, since the last line of an input may have no line break.
        self.at = self.at.max(end.saturating_sub(1));
    }

    #[inline]
    pub fn line_of(&mut self, text: &[u8], at: usize) -> u64 {
        self.line += count_line_breaks(&text[self.at..at]);
        self.at = at;
        self.line
    }
}
