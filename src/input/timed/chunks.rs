//! The chunks of one input, each with its timeline if times are wanted.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use super::timer::Timer;
use crate::error::{Error, Result};
use crate::input::failures::Failures;
use crate::input::{Chunk, Chunks, Source};
use crate::text::count_line_breaks;

/// Each member of an archive has a timer of its own. One whose times cannot be told is left out, and named at the end.
/// After an error there are no more chunks.
pub(crate) struct Timed<R> {
    chunks: Lookahead<R>,
    /// That of the current text.
    pub timer: Option<Timer>,
    /// That of the input itself, once its members have begun.
    archive_timer: Option<Timer>,
    /// The member that is being read, unless it has been given up.
    member: Option<Arc<Source>>,
    failed_members: FailedMembers,
    /// Those of members that have ended, until they are taken.
    notes_of_members: Vec<String>,
    /// The lines that a bisection has passed over.
    skipped_lines: u64,
    has_failed: bool,
}

impl<R: Read> Timed<R> {
    /// If `counts_lines`, the lines that a bisection skips are counted, which takes a pass over them.
    pub fn new(mut chunks: Chunks<R>, mut timer: Option<Timer>, counts_lines: bool) -> Result<Self> {
        let mut skipped_lines = 0;
        if let Some(timer) = &mut timer
            && timer.settings().assumes_sorted
            && let Some(text) = chunks.mapped_text()
            && let Some(part) = timer.learn_and_bisect(text)?
        {
            let skipped = chunks.narrow(part)?;
            if counts_lines {
                skipped_lines = count_line_breaks(skipped);
            }
        }
        let chunks = Lookahead { unread: chunks, waiting: VecDeque::new() };
        Ok(Self {
            chunks,
            timer,
            archive_timer: None,
            member: None,
            failed_members: FailedMembers::default(),
            notes_of_members: Vec::new(),
            skipped_lines,
            has_failed: false,
        })
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        let mut notes = self.chunks.unread.take_notes();
        notes.append(&mut self.notes_of_members);
        notes.extend(self.timer.iter_mut().flat_map(Timer::take_notes));
        notes
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        if self.timer.is_none() {
            return self.chunks.take_next().transpose();
        }
        loop {
            let mut chunk = match self.chunks.take_next() {
                Some(Ok(chunk)) => chunk,
                Some(Err(error)) => return Err(self.failed_members.before(error)),
                None => {
                    self.end_text()?;
                    return self.failed_members.take_error().map_or(Ok(None), Err);
                }
            };
            if chunk.begins_member {
                self.end_text()?;
                self.begin_member(&chunk);
            }
            let is_given_up = chunk.member.is_some() && self.member.is_none();
            if is_given_up {
                continue;
            }
            match self.add_times(&mut chunk) {
                Ok(()) => return Ok(Some(chunk)),
                Err(error) => self.give_up_text(error)?,
            }
        }
    }

    fn add_times(&mut self, chunk: &mut Chunk) -> Result<()> {
        let Some(timer) = &mut self.timer else { return Ok(()) };
        if timer.is_learning() {
            learn_format(timer, chunk, &mut self.chunks)?;
        }
        chunk.first_line += self.skipped_lines;
        timer.pass(chunk)
    }

    fn begin_member(&mut self, first: &Chunk) {
        if self.archive_timer.is_none() {
            self.archive_timer = self.timer.take();
        }
        self.member.clone_from(&first.member);
        if let (Some(archive_timer), Some(member)) = (&self.archive_timer, &self.member) {
            let ended = self.timer.replace(archive_timer.for_member(member));
            self.notes_of_members.extend(ended.into_iter().flat_map(|mut timer| timer.take_notes()));
        }
    }

    fn end_text(&mut self) -> Result<()> {
        let is_given_up = self.archive_timer.is_some() && self.member.is_none();
        match &mut self.timer {
            Some(timer) if !is_given_up => timer.end_text().or_else(|error| self.give_up_text(error)),
            _ => Ok(()),
        }
    }

    /// Fails unless the text is a member, after which there may be others.
    fn give_up_text(&mut self, error: Error) -> Result<()> {
        let Some(member) = self.member.take() else { return Err(error) };
        self.failed_members.add(&member, error);
        Ok(())
    }
}

/// The members whose times could not be told.
#[derive(Default)]
struct FailedMembers {
    first: Option<Error>,
    all: Failures,
}

impl FailedMembers {
    fn add(&mut self, member: &Source, error: Error) {
        let place = format!("{{{}}}", member.member_path().unwrap_or(member.name.as_ref()).display());
        self.all.add(place.as_ref(), &error.in_words());
        self.first.get_or_insert(error.within(place));
    }

    /// One error that names them all.
    fn take_error(&mut self) -> Option<Error> {
        if self.all.count() == 1 { self.first.take() } else { self.all.check().err().map(Error::timestamps) }
    }

    /// The same, followed by the `last` error of the input.
    fn before(&mut self, last: Error) -> Error {
        match self.take_error() {
            Some(earlier) => Error::timestamps(format!("{earlier}\n  {}", last.in_words())),
            None => last,
        }
    }
}

impl<R: Read> Iterator for Timed<R> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        if self.has_failed {
            return None;
        }
        let next = self.next_chunk();
        self.has_failed = next.is_err();
        next.transpose()
    }
}

/// Chunks that can be looked at before their turn, since a sample may take several.
struct Lookahead<R> {
    unread: Chunks<R>,
    waiting: VecDeque<Result<Chunk>>,
}

impl<R: Read> Lookahead<R> {
    fn take_next(&mut self) -> Option<Result<Chunk>> {
        self.waiting.pop_front().or_else(|| self.unread.next())
    }

    /// The chunk that is `index` places ahead. Those before it must have been looked at.
    fn peek(&mut self, index: usize) -> Option<&Result<Chunk>> {
        if index == self.waiting.len() {
            self.waiting.extend(self.unread.next());
        }
        self.waiting.get(index)
    }

    /// Whether [`Self::peek`] might have to wait for a live stream.
    fn may_block_at(&mut self, index: usize) -> bool {
        index == self.waiting.len() && !self.unread.has_more_at_hand()
    }
}

/// Reads on from `first` until its format is known, or known to be missing.
fn learn_format<R: Read>(timer: &mut Timer, first: &Chunk, chunks: &mut Lookahead<R>) -> Result<()> {
    timer.add_to_sample(first);
    for index in 0.. {
        // A full sample is best, but waiting for one would hold back the lines of a live stream.
        if timer.is_sample_closed() || chunks.may_block_at(index) {
            timer.learn(false)?;
            if timer.settings().is_optional {
                timer.stop_learning();
            }
            if !timer.is_learning() {
                return Ok(());
            }
        }
        match chunks.peek(index) {
            Some(Ok(chunk)) if !chunk.begins_member => timer.add_to_sample(chunk),
            // The text has ended. An error is reported in its turn.
            _ => break,
        }
    }
    timer.learn(true)?;
    timer.stop_learning();
    Ok(())
}
