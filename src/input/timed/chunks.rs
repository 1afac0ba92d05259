//! The chunks of one input, each with its timeline if times are wanted.

use std::collections::VecDeque;
use std::io::Read;

use super::timer::Timer;
use crate::error::{Error, Result};
use crate::input::{Chunk, Chunks};
use crate::text::count_line_breaks;

/// Each member of an archive has a format of its own. After an error there are no more chunks.
pub(crate) struct Timed<R> {
    chunks: Lookahead<R>,
    pub timer: Option<Timer>,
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
        Ok(Self { chunks, timer, skipped_lines, has_failed: false })
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        let mut notes = self.chunks.unread.take_notes();
        notes.extend(self.timer.iter_mut().flat_map(Timer::take_notes));
        notes
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let next = self.chunks.take_next().transpose()?;
        let Some(timer) = &mut self.timer else { return Ok(next) };
        let Some(mut chunk) = next else {
            timer.end_text()?;
            return Ok(None);
        };
        if chunk.begins_member {
            timer.end_text()?;
        }
        if timer.is_learning() {
            learn_format(timer, &chunk, &mut self.chunks).map_err(|error| name_member(error, &chunk))?;
        }
        timer.pass(&mut chunk)?;
        chunk.first_line += self.skipped_lines;
        Ok(Some(chunk))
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
    timer.add_to_sample(&first.text()[first.range.clone()]);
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
            Some(Ok(chunk)) if !chunk.begins_member => timer.add_to_sample(&chunk.text()[chunk.range.clone()]),
            // The text has ended. An error is reported in its turn.
            _ => break,
        }
    }
    timer.learn(true)?;
    timer.stop_learning();
    Ok(())
}

/// Says which member of an archive `error` is about, if `chunk` is from one.
fn name_member(error: Error, chunk: &Chunk) -> Error {
    match &chunk.member {
        Some(member) => error.within(member.member_path().unwrap_or(member.name.as_ref()).display()),
        None => error,
    }
}
