//! Noticing, without `--unwrap`, that an input has lines in several frames. A search for `refused` misses this one:
//!
//! ```text
//! 2026-03-21T10:00:01.5Z stdout P connection ref
//! 2026-03-21T10:00:01.6Z stdout F used
//! ```

use super::frame::Frame;
use crate::input::Chunk;
use crate::text::{line_around, lines};

/// A text with no frame in so many first lines is looked at no further. The very first may have been cut by `tail -c`.
const LINES_TO_FIND_FRAME: u64 = 3;
/// Every line that begins in so many bytes is looked at. Later, only the two at the edges of each chunk are, where a
/// long line is likely to lie.
const SAMPLE_BYTES: u64 = 256 << 10;
/// Runtimes split at 8 or 16 KiB. A shorter part at a chunk's edge may be just a last line that has no ending.
const LEAST_LONG_PART_BYTES: usize = 4 << 10;

const ADVICE: &str = "which can hide a match; --unwrap joins its parts";

#[derive(Default)]
pub(in crate::input) struct SplitLines {
    sampled_lines: u64,
    has_frames: bool,
    /// The number of the first line that is only a part.
    first_part: Option<u64>,
}

impl SplitLines {
    /// Gives the words of a note if the text, of which `chunk` is the next, is seen to have a split line.
    pub fn look_at(&mut self, chunk: &Chunk) -> Option<String> {
        let text = chunk.text().bytes();
        if !self.may_have_frames() {
            return None;
        }
        for line in lines(text, chunk.range.clone()) {
            if let Some(number) = self.first_part {
                return Some(format!("the container's runtime has split line {number}, {ADVICE}"));
            }
            if !self.may_have_frames() {
                return None;
            }
            if self.has_frames && chunk.base + line.start as u64 >= SAMPLE_BYTES {
                let edges = [line, line_around(text, chunk.range.end - 1)];
                let has_long_part = edges.into_iter().any(|edge| is_long_part(&text[edge]));
                return has_long_part.then(|| format!("the container's runtime has split a long line, {ADVICE}"));
            }
            self.sampled_lines += 1;
            self.has_frames = self.has_frames || Frame::of(&text[line.clone()]).is_some();
            if self.has_frames && Frame::is_part(&text[line]) {
                self.first_part = Some(self.sampled_lines);
            }
        }
        None
    }

    fn may_have_frames(&self) -> bool {
        self.has_frames || self.sampled_lines < LINES_TO_FIND_FRAME
    }
}

fn is_long_part(line: &[u8]) -> bool {
    line.len() >= LEAST_LONG_PART_BYTES && Frame::is_part(line)
}
