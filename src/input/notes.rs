//! What a user should know of an input, because a search of it may miss what the eye sees. Each is said once.

use std::ffi::OsString;

use encoding_rs::{Encoding, UTF_16LE};

use super::encoding::reads_as_lines;
use super::filters::{ESCAPE, Sequence};
use super::texts::Opening;
use super::{Chunk, HEAD_BYTES, head};

/// Past the head, only this much of the end of each chunk is looked at, so that clean text costs nothing.
const TAIL_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Note {
    Hole,
    Colors,
    Utf16InPlain,
    PlainInUtf16,
}

impl Note {
    fn words(self) -> &'static str {
        match self {
            Self::Hole => "the run of NULs before its first line is passed over",
            Self::Colors => "it has terminal escape sequences, which can hide a match; --strip-colors removes them",
            Self::Utf16InPlain => {
                "warning: it starts as plain text and goes on in UTF-16, which is not decoded, so matches there are \
                 missed; tr -d '\\0' recovers the ASCII in it"
            }
            Self::PlainInUtf16 => {
                "warning: it starts in UTF-16 and ends as plain text, in which matches are missed; tr -d '\\0' \
                 recovers the ASCII of both"
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Notes {
    /// Of the input, and then of its current member.
    name: OsString,
    said: Vec<Note>,
    pub unread: Vec<String>,
    utf_16: Option<&'static Encoding>,
    /// The offset at which the head of the current text ends.
    head_end: u64,
    /// Binary data holds anything by chance.
    is_binary: bool,
}

impl Notes {
    pub fn new(name: OsString) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn begin(&mut self, opening: &Opening) {
        if let Some(member) = &opening.member {
            self.name.clone_from(&member.name);
        }
        (self.utf_16, self.head_end, self.is_binary) = (opening.utf_16, opening.hole + HEAD_BYTES as u64, false);
        if opening.hole > 0 {
            self.say(Note::Hole);
        }
    }

    pub fn look_at(&mut self, chunk: &Chunk) {
        let (text, offset) = (&chunk.text().bytes()[chunk.range.clone()], chunk.base + chunk.range.start as u64);
        let (start, rest) = text.split_at(text.len().min(self.head_end.saturating_sub(offset) as usize));
        let start = &start[if offset == 0 { head::leading_nuls(start) } else { 0 }..];
        self.look_for_utf_16(start);
        self.look_for_utf_16(&rest[rest.len().saturating_sub(TAIL_BYTES)..]);
        let is_sequence = |at: usize| matches!(Sequence::at_start_of(&start[at..]), Sequence::Whole(3..));
        if !self.is_binary && memchr::memchr_iter(ESCAPE, start).any(is_sequence) {
            self.say(Note::Colors);
        }
        if self.utf_16.is_some_and(|encoding| ends_in_misread_line(text, encoding)) {
            self.say(Note::PlainInUtf16);
        }
    }

    /// From its first NUL on, ASCII in either order of bytes reads as big-endian.
    fn look_for_utf_16(&mut self, text: &[u8]) {
        let Some(nul) = memchr::memchr(0, text).filter(|_| !self.is_binary) else { return };
        let line = &text[crate::text::line_around(text, nul.saturating_sub(1))];
        let is_utf_16 = reads_as_lines(&text[nul..crate::text::line_end(text, nul)], u16::from_be_bytes)
            || line.ends_with(b"\r\0\n")
            || (text.len() > line.len() && matches!(line, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]));
        if is_utf_16 && self.utf_16.is_none() {
            self.say(Note::Utf16InPlain);
        } else {
            self.is_binary = true;
        }
    }

    fn say(&mut self, note: Note) {
        if !self.said.contains(&note) {
            self.said.push(note);
            self.unread.push(format!("{}: {}", self.name.display(), note.words()));
        }
    }
}

/// Whether the last letters of `text` came from a line of ASCII that was decoded as UTF-16.
fn ends_in_misread_line(text: &[u8], encoding: &'static Encoding) -> bool {
    const LETTERS: usize = 4;
    if text.ends_with(b"\n") {
        return false;
    }
    let tail = String::from_utf8_lossy(&text[text.len().saturating_sub(3 * (LETTERS + 1))..]);
    // An odd last byte, which would be the line's ending, has become U+FFFD.
    let whole = tail.strip_suffix(char::REPLACEMENT_CHARACTER);
    let units: Vec<u16> = whole.unwrap_or(&tail).encode_utf16().collect();
    let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    let mut bytes: Vec<u8> =
        units.iter().skip(units.len().saturating_sub(LETTERS)).copied().flat_map(to_bytes).collect();
    bytes.extend(whole.map(|_| b'\n'));
    bytes.len() >= 2 * LETTERS
        && bytes.ends_with(b"\n")
        && crate::text::without_ending(&bytes).iter().all(|byte| matches!(byte, b'\t' | b' '..=b'~'))
}
