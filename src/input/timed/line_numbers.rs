//! The numbers of the lines that notes name. A chunk learns its own only later, and only if the output needs them.

use crate::input::Chunk;
use crate::text::count_line_breaks;

pub(super) enum LineNumbers {
    /// All of a mapped file, whose lines are counted only if a number is asked for.
    InFile(Chunk),
    /// A stream's earlier text is gone by then, so its lines are counted as they pass.
    Counted { lines_passed: u64 },
}

impl LineNumbers {
    /// The number of the line that starts at `start` in `chunk`, which has not yet been passed.
    pub fn of_line(&self, chunk: &Chunk, start: usize) -> u64 {
        let earlier_lines = match self {
            Self::InFile(file) => {
                let start_in_file = (chunk.base + start as u64 - file.base) as usize;
                count_line_breaks(&file.text()[..start_in_file])
            }
            Self::Counted { lines_passed } => lines_passed + count_line_breaks(&chunk.text()[chunk.range.start..start]),
        };
        earlier_lines + 1
    }

    pub fn pass(&mut self, chunk: &Chunk) {
        if let Self::Counted { lines_passed } = self {
            *lines_passed += count_line_breaks(&chunk.text()[chunk.range.clone()]);
        }
    }
}
