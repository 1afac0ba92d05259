//! Counts the lines that seem to have a stamp which cannot be read.
//!
//! ```text
//! nov 30 23:00:00 web app: viejo
//! dic 02 14:05:19 web app: nuevo     gets the time of the line above
//! ```
//!
//! To read every stamp would make a search by time several times slower. So past the head of the input, a chunk is
//! looked through only if it ends in such a line.

use super::line_numbers::LineNumbers;
use crate::input::Chunk;
use crate::text::{line_around, lines};
use crate::time::{TimeCursor, seems_stamped};

/// Every line that begins in so many bytes of an input is looked at.
const HEAD_BYTES: u64 = 1 << 20;
/// The count stops here, so that a live stream gets its note too.
const MOST_COUNTED: usize = 100;

#[derive(Default)]
pub(super) struct UnreadStamps {
    count: usize,
    first_line: u64,
    has_skipped_lines: bool,
    is_told: bool,
}

impl UnreadStamps {
    /// `cursor` is at the start of `chunk`.
    pub fn look_at(&mut self, chunk: &Chunk, mut cursor: TimeCursor, numbers: &LineNumbers) {
        if self.count == MOST_COUNTED {
            return;
        }
        let text = chunk.text().bytes();
        let last_line = line_around(text, text.len() - 1);
        let ends_unread = !cursor.has_usual_stamp(&text[last_line.clone()]) && seems_stamped(&text[last_line]);
        for line in lines(text, chunk.range.clone()) {
            if !ends_unread && chunk.base + line.start as u64 >= HEAD_BYTES {
                self.has_skipped_lines = true;
                return;
            }
            if cursor.pass_line(text, line.clone()).is_some() || !seems_stamped(&text[line.clone()]) {
                continue;
            }
            if self.count == 0 {
                self.first_line = numbers.of_line(chunk, line.start);
            }
            self.count += 1;
            if self.count == MOST_COUNTED {
                return;
            }
        }
    }

    /// The note, once the count is final.
    pub fn take_note(&mut self, has_ended: bool) -> Option<String> {
        let is_full = self.count == MOST_COUNTED;
        if self.is_told || self.count == 0 || !(has_ended || is_full) {
            return None;
        }
        self.is_told = true;
        let at_least = if is_full || self.has_skipped_lines { "at least " } else { "" };
        let lines_seem = if self.count == 1 { "line seems" } else { "lines seem" };
        Some(format!(
            "warning: {at_least}{} {lines_seem} to have a stamp that cannot be read, first line {}; such a line \
             has the time of the one above it; give the form with --time-format",
            self.count, self.first_line
        ))
    }
}
