//! The numbers of the lines that notes name. A chunk learns its own only later, and only if the output needs them.

use crate::input::Chunk;
use crate::text::count_line_breaks;

#[derive(Default)]
pub(super) struct LineNumbers {
    /// The line breaks before the offset `counted_to` of the input.
    line_breaks: u64,
    counted_to: u64,
}

impl LineNumbers {
    /// The number of the line that starts at `start` in `chunk`, which has not yet been passed.
    pub fn of_line(&self, chunk: &Chunk, start: usize) -> u64 {
        1 + self.line_breaks_before(chunk, start)
    }

    /// A mapped file is counted only when a number is asked for, since its earlier text is still there.
    pub fn pass(&mut self, chunk: &Chunk) {
        if !chunk.is_mapped() {
            self.line_breaks = self.line_breaks_before(chunk, chunk.range.end);
            self.counted_to = chunk.base + chunk.range.end as u64;
        }
    }

    fn line_breaks_before(&self, chunk: &Chunk, end: usize) -> u64 {
        let start = (self.counted_to.saturating_sub(chunk.base) as usize).min(end);
        self.line_breaks + count_line_breaks(&chunk.text().bytes()[start..end])
    }
}
