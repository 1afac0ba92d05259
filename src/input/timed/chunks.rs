//! The chunks of one input, with timelines if there is a timer.

use std::collections::VecDeque;
use std::io::Read;

use super::{Timer, bisect};
use crate::error::Result;
use crate::input::{Chunk, Chunks};
use crate::text::count_line_breaks;

/// Each member of an archive has a format of its own. After an error there are no more chunks.
pub(crate) struct Timed<R> {
    chunks: Chunks<R>,
    pub timer: Option<Timer>,
    /// What has been read ahead for a sample.
    ahead: VecDeque<Result<Chunk>>,
    /// The lines that a bisection has passed over.
    skipped_lines: u64,
    has_failed: bool,
}

impl<R: Read> Timed<R> {
    pub fn new(mut chunks: Chunks<R>, mut timer: Option<Timer>, counts_lines: bool) -> Result<Self> {
        let mut skipped_lines = 0;
        if let Some(timer) = timer.as_mut().filter(|timer| timer.settings.assumes_sorted)
            && let Some(text) = chunks.mapped_text()
        {
            timer.add_to_sample(text);
            timer.learn(true)?;
            let clock = timer.clock.as_ref().filter(|_| timer.has_dates && timer.first.is_some());
            if let Some(part) = clock.and_then(|clock| bisect::part_in_range(clock, text, &timer.settings.range)) {
                let skipped = chunks.narrow(part)?;
                skipped_lines = if counts_lines { count_line_breaks(skipped) } else { 0 };
            }
        }
        Ok(Self { chunks, timer, ahead: VecDeque::new(), skipped_lines, has_failed: false })
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        self.chunks.take_notes()
    }

    fn next_timed(&mut self) -> Result<Option<Chunk>> {
        let next = self.ahead.pop_front().or_else(|| self.chunks.next()).transpose()?;
        let Some(timer) = &mut self.timer else { return Ok(next) };
        if next.as_ref().is_none_or(|chunk| chunk.begins_member) {
            if timer.clock.is_some() && timer.first.is_none() {
                return Err(timer.no_stamp());
            }
            *timer = Timer::new(timer.settings.clone(), timer.last_change);
        }
        let Some(mut chunk) = next else { return Ok(None) };
        if timer.is_learning() {
            learn(timer, &chunk, &mut self.ahead, &mut self.chunks).map_err(|error| match chunk.member.as_ref() {
                Some(member) => error.within(member.member_path().unwrap_or(member.name.as_ref()).display()),
                None => error,
            })?;
        }
        timer.pass(&mut chunk)?;
        chunk.first_line += self.skipped_lines;
        Ok(Some(chunk))
    }
}

/// Reads on from `first` until its format is known, or known to be missing.
fn learn<R: Read>(
    timer: &mut Timer,
    first: &Chunk,
    ahead: &mut VecDeque<Result<Chunk>>,
    chunks: &mut Chunks<R>,
) -> Result<()> {
    timer.add_to_sample(&first.text()[first.range.clone()]);
    for place in 0.. {
        // Waiting for more than it takes would hold back the lines of a live stream.
        if timer.is_sample_full || (place == ahead.len() && !chunks.has_more_at_hand()) {
            timer.learn(false)?;
            timer.is_sample_full |= timer.settings.is_optional;
            if !timer.is_learning() {
                return Ok(());
            }
        }
        if place == ahead.len() {
            ahead.extend(chunks.next());
        }
        match ahead.get(place) {
            Some(Ok(chunk)) if !chunk.begins_member => timer.add_to_sample(&chunk.text()[chunk.range.clone()]),
            _ => break,
        }
    }
    timer.learn(true)?;
    timer.is_sample_full = true;
    Ok(())
}

impl<R: Read> Iterator for Timed<R> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        let next = (!self.has_failed).then(|| self.next_timed())?;
        self.has_failed = next.is_err();
        next.transpose()
    }
}
