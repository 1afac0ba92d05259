//! Finding lines. A line's range includes its ending.

use std::ops::Range;

/// The position just past the line that holds `at`.
#[inline]
pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |found| at + found + 1)
}

/// The line that holds `at`.
#[inline]
pub(crate) fn line_around(text: &[u8], at: usize) -> Range<usize> {
    memchr::memrchr(b'\n', &text[..at]).map_or(0, |found| found + 1)..line_end(text, at)
}

/// The lines of `text[within]`.
pub(crate) fn lines(text: &[u8], within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let text = &text[..within.end];
    let mut at = within.start;
    std::iter::from_fn(move || {
        if at >= text.len() {
            return None;
        }
        let line = at..line_end(text, at);
        at = line.end;
        Some(line)
    })
}

/// The first line of `text`, without its ending.
pub(crate) fn first_line(text: &[u8]) -> &[u8] {
    without_ending(&text[..line_end(text, 0)])
}

pub(crate) fn without_ending(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |rest| rest.strip_suffix(b"\r").unwrap_or(rest))
}

/// The number of `\n`s.
#[inline]
pub(crate) fn count_line_breaks(text: &[u8]) -> u64 {
    // Between two lines that are both selected lies one byte, which is not worth a call.
    match text {
        [] => 0,
        [only] => u64::from(*only == b'\n'),
        _ => bytecount::count(text, b'\n') as u64,
    }
}
