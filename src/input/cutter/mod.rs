//! Cutting an input into chunks.
//!
//! There are two cutters, [`whole_file`] and [`streamed`]. Each only says where to cut. What a chunk knows of its text, and
//! the notes on that text, are added here, and so are the same by both.

mod buffer;
mod cut;
mod route;
mod streamed;
mod whole_file;

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use cut::CHUNK_BYTES;

use super::chunk::{Chunk, Standing};
use super::cutting::{Cutting, OnQuiet, Route};
use super::file::Live;
use super::frames::StampQueue;
use super::notes::Notes;
use super::open::Input;
use super::source::Source;
use super::text_start::TextStart;
use super::texts::Texts;
use super::units::{Unit, Units};
use crate::error::{Error, Result};
use crate::time::FrameStamps;
use cut::Cut;
use streamed::{StreamCut, StreamCutter};
use whole_file::FileCutter;

/// The chunks of one input. None runs from one member of an archive into the next. After an error there are no more.
pub(crate) struct Chunks<R> {
    state: State<R>,
    cutting: Cutting,
    units: Units,
    /// Kept only if a pause of the writer's matters.
    live: Option<Live>,
    notes: Notes,
    text: CurrentText,
}

enum State<R> {
    Mapped(FileCutter),
    Streaming {
        texts: Texts<R>,
        cutter: StreamCutter,
    },
    /// `failure` is what ended the last text early.
    BeforeText {
        texts: Texts<R>,
        failure: Option<Error>,
    },
    Done,
}

/// What the next chunk must know of the text that it is from.
#[derive(Default)]
struct CurrentText {
    member: Option<Arc<Source>>,
    /// The offset of its first letter.
    offset: u64,
    frame_stamps: Option<StampQueue>,
    has_given_chunk: bool,
    /// Whether its last chunk ended inside a unit.
    is_inside_unit: bool,
}

impl<R: Read> Chunks<R> {
    pub fn new(input: Input<R>, cutting: &Cutting) -> Result<Self> {
        let pauses_matter = cutting.on_quiet != OnQuiet::Wait && matches!(cutting.unit, Unit::Record(_));
        let mut chunks = Self {
            state: State::Done,
            cutting: cutting.clone(),
            units: Units::new(&cutting.unit),
            live: input.live.filter(|_| pauses_matter),
            notes: Notes::new(input.name.clone()),
            text: CurrentText::default(),
        };
        if let Some(mut mapping) = input.mapping
            && let Some(start) = TextStart::of_plain_text(mapping.bytes(), cutting)
        {
            mapping.skip(start.first_letter() as usize);
            mapping.seek_to_end()?;
            chunks.begin_text(start);
            chunks.state = State::Mapped(FileCutter::new(mapping));
        } else {
            chunks.state = State::BeforeText { texts: Texts::new(input.reader, input.name, input.size), failure: None };
        }
        Ok(chunks)
    }

    /// What has been noticed since the last call that a user should be told.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.notes.take()
    }

    /// All of the input, if it is mapped.
    pub(super) fn mapped_text(&self) -> Option<&[u8]> {
        if let State::Mapped(cutter) = &self.state { Some(cutter.whole_text()) } else { None }
    }

    /// The same as one chunk, which can be kept.
    pub(super) fn whole_mapping(&self) -> Option<Chunk> {
        let State::Mapped(cutter) = &self.state else { return None };
        let range = 0..cutter.whole_text().len();
        Some(Chunk { backing: cutter.backing(), range, ..Chunk::of_lines(Vec::new(), self.text.offset) })
    }

    /// Leaves only the units of a mapped input that have a line in `part`, and returns what comes before them.
    pub(super) fn narrow(&mut self, part: Range<usize>) -> Result<&[u8]> {
        if part.is_empty() {
            self.state = State::Done;
        }
        match &mut self.state {
            State::Mapped(cutter) => cutter.narrow(part, &mut self.units),
            _ => Ok(&[]),
        }
    }

    /// Whether there is more that needs no waiting.
    pub(super) fn has_more_at_hand(&self) -> bool {
        match &self.state {
            State::Streaming { texts, .. } => !texts.at_hand().is_empty(),
            State::Mapped(_) | State::BeforeText { .. } => true,
            State::Done => false,
        }
    }

    fn begin_text(&mut self, start: TextStart) {
        self.notes.begin(&start);
        self.text = CurrentText {
            offset: start.first_letter(),
            member: start.member,
            frame_stamps: start.frame_stamps,
            ..CurrentText::default()
        };
    }

    /// The state is `Done` until a step has put another in its place, so an error is the end.
    fn next_cut(&mut self) -> Result<Option<Cut>> {
        loop {
            match std::mem::replace(&mut self.state, State::Done) {
                State::Mapped(mut cutter) => {
                    let cut = cutter.next_cut(&self.cutting, &mut self.units)?;
                    if !cutter.is_done() {
                        self.state = State::Mapped(cutter);
                    }
                    return Ok(Some(cut));
                }
                State::Streaming { mut texts, mut cutter } => {
                    match cutter.next_cut(texts.stream(), self.live.as_ref(), &self.cutting, &mut self.units)? {
                        StreamCut::Next(cut) => {
                            self.state = State::Streaming { texts, cutter };
                            return Ok(Some(cut));
                        }
                        StreamCut::Last { cut, failure } => {
                            self.state = State::BeforeText { texts, failure };
                            return Ok(Some(cut));
                        }
                    }
                }
                State::BeforeText { mut texts, failure } => {
                    let Some(start) = texts.next(failure, &self.cutting)? else { return Ok(None) };
                    self.begin_text(start);
                    // A plain file has no limit on its units when it is mapped, and so has none when it is read.
                    if self.cutting.route == Route::Read && texts.is_plain_file() {
                        self.cutting.unit_limit = self.cutting.unit_limit.at(isize::MAX as usize);
                    }
                    if let Some(cut) = streamed::cut_whole(texts.stream(), &self.cutting) {
                        self.state = State::BeforeText { texts, failure: None };
                        return Ok(Some(cut));
                    }
                    self.state = State::Streaming { cutter: StreamCutter::new(texts.at_hand().len()), texts };
                }
                State::Done => return Ok(None),
            }
        }
    }

    fn chunk_of(&mut self, cut: Cut) -> Chunk {
        let is_preview = cut.standing == Standing::Preview;
        let mut chunk = Chunk {
            backing: cut.backing,
            range: cut.range,
            base: self.text.offset + cut.base,
            first_line: 1,
            begins_inside: self.text.is_inside_unit && !is_preview,
            ends_inside: cut.ends_inside,
            member: self.text.member.clone(),
            begins_member: self.text.member.is_some() && !self.text.has_given_chunk,
            standing: cut.standing,
            timeline: None,
            frame_stamps: FrameStamps::default(),
        };
        if let Some(stamps) = &self.text.frame_stamps {
            stamps.hand_to(&mut chunk);
        }
        // The text of a preview will come again.
        if !is_preview {
            self.text.has_given_chunk = true;
            self.text.is_inside_unit = chunk.ends_inside;
            self.notes.look_at(&chunk);
        }
        chunk
    }
}

impl<R: Read> Iterator for Chunks<R> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        loop {
            match self.next_cut().transpose()? {
                Ok(cut) if cut.range.is_empty() => {}
                Ok(cut) => return Some(Ok(self.chunk_of(cut))),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
