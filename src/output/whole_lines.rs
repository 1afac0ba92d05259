//! Holds back a line of JSON until it is complete, so that an input that fails midway leaves no half of one.

use std::io::{self, Write};

/// The start of a longer line is let through, since a unit of a mapped file may have any length.
const MOST_HELD_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct WholeLines {
    /// The start of a line, none of which has been written.
    held: Vec<u8>,
    /// Whether a part of a line that was too long to hold has been written.
    is_inside_line: bool,
}

impl WholeLines {
    pub fn write(&mut self, out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
        let is_too_long = self.is_inside_line || self.held.len() + bytes.len() > MOST_HELD_BYTES;
        let ready_bytes = match memchr::memrchr(b'\n', bytes) {
            Some(last_break) => last_break + 1,
            None if is_too_long => bytes.len(),
            None => 0,
        };
        let (ready, rest) = bytes.split_at(ready_bytes);
        if let Some(&last) = ready.last() {
            out.write_all(&std::mem::take(&mut self.held))?;
            out.write_all(ready)?;
            self.is_inside_line = last != b'\n';
        }
        self.held.extend_from_slice(rest);
        Ok(())
    }

    /// Drops a line that will never be finished. If a part of it is out already, the next at least starts afresh.
    pub fn end(&mut self, out: &mut impl Write) -> io::Result<()> {
        let needs_break = self.is_inside_line;
        *self = Self::default();
        if needs_break { out.write_all(b"\n") } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_line_is_dropped() {
        let mut lines = WholeLines::default();
        let mut out = Vec::new();
        for part in ["[1,", "2]\n[3", ",4"] {
            lines.write(&mut out, part.as_bytes()).unwrap();
        }
        lines.end(&mut out).unwrap();
        lines.write(&mut out, b"[5]\n").unwrap();
        assert_eq!(out, b"[1,2]\n[5]\n");
    }
}
