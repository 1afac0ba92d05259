//! What a user should know of an input, because a search of it may miss what the eye sees. Each is said once.
//!
//! | The input has | And so |
//! | --- | --- |
//! | `ESC[31mERROR ESC[0m db down` | `ERROR db` does not match |
//! | `started\n`, and then `E\0R\0R\0O\0R\0` from another writer | `ERROR` does not match |
//! | UTF-16, and then `ERROR\n` from another writer | That line is decoded as three Chinese or other rare letters |
//! | Compressed data with no signature, such as brotli | None of its text matches |

use std::ffi::OsString;

use encoding_rs::{Encoding, UTF_16LE};

use super::chunk::Chunk;
use super::encoding::reads_as_lines;
use super::escapes::{ESCAPE, EscapeSequence};
use super::frames::SplitLines;
use super::head::{HEAD_BYTES, leading_nuls};
use super::text_start::TextStart;
use super::unknown_compression::FirstBytes;
use crate::text::{line_around, line_end, without_ending};

/// Past the head, only this much of the end of each chunk is looked at, so that clean text costs nothing.
const TAIL_BYTES: usize = 256;
/// ESC and one letter are a sequence too, but come by chance. The shortest colour, `ESC[m`, has three bytes.
const LEAST_NOTED_SEQUENCE_BYTES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Note {
    Hole,
    Colors,
    Utf16InPlain,
    PlainInUtf16,
    UnreadZip,
    UnknownCompression,
}

impl Note {
    fn words(self) -> &'static str {
        match self {
            Self::Hole => "the run of NULs before its first line is passed over",
            Self::Colors => "it has terminal escape sequences, which can hide a match; --strip-colors removes them",
            Self::UnreadZip => {
                "warning: it ends like a zip archive but does not start like one, as when that is split or extracts \
                 itself, so its members are not read; pipe it in from unzip -p or 7z x -so"
            }
            Self::UnknownCompression => {
                "warning: it looks compressed or encrypted, in a form that is not read, so only its raw bytes are \
                 searched; if it is brotli, pipe it in from brotli -dc"
            }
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
    /// In words, until they are taken.
    unread: Vec<String>,
    utf_16: Option<&'static Encoding>,
    /// The offset at which the head of the current text ends.
    head_end: u64,
    /// Binary data holds anything by chance, and so gets no notes on what it holds.
    is_binary: bool,
    first_bytes: FirstBytes,
    /// There is none under `--unwrap`, or once a split line has been noted.
    split_lines: Option<SplitLines>,
    has_noted_split_line: bool,
}

impl Notes {
    pub fn new(name: OsString) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.unread)
    }

    pub fn begin(&mut self, start: &TextStart) {
        if let Some(member) = &start.member {
            self.name.clone_from(&member.name);
        }
        self.utf_16 = start.utf_16;
        self.head_end = start.hole_bytes + HEAD_BYTES as u64;
        self.is_binary = false;
        self.first_bytes.clear();
        let looks_for_split_lines = start.frame_stamps.is_none() && !self.has_noted_split_line;
        self.split_lines = looks_for_split_lines.then(SplitLines::default);
        if start.hole_bytes > 0 {
            self.say(Note::Hole);
        }
    }

    pub fn look_at(&mut self, chunk: &Chunk) {
        let text = &chunk.text().bytes()[chunk.range.clone()];
        let offset = chunk.base + chunk.range.start as u64;
        let (mut head, rest) = text.split_at(text.len().min(self.head_end.saturating_sub(offset) as usize));
        if offset == 0 {
            // A hole too short to be passed over does not make a log binary.
            head = &head[leading_nuls(head)..];
        }
        if self.first_bytes.look_compressed_with(text) {
            self.is_binary = true;
            self.say(Note::UnknownCompression);
        }
        self.look_at_first_nul(head);
        self.look_at_first_nul(&rest[rest.len().saturating_sub(TAIL_BYTES)..]);
        if !self.is_binary && has_escape_sequence(head) {
            self.say(Note::Colors);
        }
        if ends_like_zip(&text[text.len().saturating_sub(TAIL_BYTES)..]) {
            self.say(Note::UnreadZip);
        }
        if self.utf_16.is_some_and(|encoding| ends_in_misread_line(text, encoding)) {
            self.say(Note::PlainInUtf16);
        }
        if let Some(words) = self.split_lines.as_mut().and_then(|split_lines| split_lines.look_at(chunk)) {
            self.unread.push(format!("{}: {words}", self.name.display()));
            self.split_lines = None;
            self.has_noted_split_line = true;
        }
    }

    /// A NUL is a sign either of UTF-16 that is not being decoded, or of binary data.
    fn look_at_first_nul(&mut self, text: &[u8]) {
        if self.is_binary {
            return;
        }
        let Some(nul) = memchr::memchr(0, text) else { return };
        if self.utf_16.is_none() && is_utf_16_at(text, nul) {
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

/// Whether `tail` has the start of a zip archive's last record: its signature, and two small numbers of parts.
fn ends_like_zip(tail: &[u8]) -> bool {
    memchr::memchr_iter(5, tail).any(|at| tail[..at].ends_with(b"PK") && matches!(tail[at..], [5, 6, _, 0, _, 0, ..]))
}

fn has_escape_sequence(text: &[u8]) -> bool {
    memchr::memchr_iter(ESCAPE, text).any(|at| {
        matches!(
            EscapeSequence::at_start_of(&text[at..]),
            EscapeSequence::Whole { length: LEAST_NOTED_SEQUENCE_BYTES.. }
        )
    })
}

/// Whether the first NUL of `text`, which is at `nul`, lies in a line of UTF-16.
fn is_utf_16_at(text: &[u8], nul: usize) -> bool {
    // From its first NUL on, ASCII in either order of bytes reads as big-endian.
    let is_ascii = reads_as_lines(&text[nul..line_end(text, nul)], u16::from_be_bytes);
    let line = &text[line_around(text, nul.saturating_sub(1))];
    let has_wide_ending = line.ends_with(b"\r\0\n");
    let has_byte_order_mark = text.len() > line.len() && matches!(line, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    is_ascii || has_wide_ending || has_byte_order_mark
}

/// Whether the last letters of `text` came from a line of ASCII that was decoded as UTF-16. To tell, they are encoded
/// again, which gives the bytes that the input had.
fn ends_in_misread_line(text: &[u8], encoding: &'static Encoding) -> bool {
    /// The code units that are looked at.
    const UNITS: usize = 4;
    /// Each takes up to three bytes in UTF-8, and one more letter may follow them.
    const DECODED_BYTES: usize = 3 * (UNITS + 1);
    if text.ends_with(b"\n") {
        return false;
    }
    // Decoded text is in a buffer of our own and never mapped, so a string may point into it.
    let tail = String::from_utf8_lossy(&text[text.len().saturating_sub(DECODED_BYTES)..]);
    // An odd last byte, which would be the line's ending, has become U+FFFD.
    let before_odd_byte = tail.strip_suffix(char::REPLACEMENT_CHARACTER);
    let units: Vec<u16> = before_odd_byte.unwrap_or(&tail).encode_utf16().collect();
    let Some(last_units) = units.last_chunk::<UNITS>() else { return false };
    let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    let mut bytes = last_units.map(to_bytes).concat();
    if before_odd_byte.is_some() {
        bytes.push(b'\n');
    }
    bytes.ends_with(b"\n") && without_ending(&bytes).iter().all(|byte| matches!(byte, b'\t' | b' '..=b'~'))
}
