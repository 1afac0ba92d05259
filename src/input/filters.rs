//! Rewriting a text on its way in: from UTF-16, from lines that end in CR, and without terminal escape sequences.

use std::io::{self, BufRead, Cursor, Read};

use super::escapes::{ESCAPE, EscapeSequence};
use super::peeked::Peeked;

pub(super) enum Filter {
    Utf16(encoding_rs::Decoder),
    /// CR and CRLF become LF.
    CrEndings {
        follows_cr: bool,
    },
    StripColors,
}

impl Filter {
    /// Rewrites `from` into the empty `into`, and returns how much of it was used. That is all of it if it `is_last`.
    fn apply(&mut self, from: &[u8], is_last: bool, into: &mut Vec<u8>) -> usize {
        match self {
            Self::Utf16(decoder) => {
                into.resize(decoder.max_utf8_buffer_length(from.len()).unwrap_or(0), 0);
                let (_, taken, made, _) = decoder.decode_to_utf8(from, into, is_last);
                into.truncate(made);
                taken
            }
            Self::CrEndings { follows_cr } => {
                replace_cr_endings(from, follows_cr, into);
                from.len()
            }
            Self::StripColors => strip_escapes(from, is_last, into),
        }
    }
}

/// `follows_cr` carries over from call to call, since a CRLF may be split between two reads.
fn replace_cr_endings(from: &[u8], follows_cr: &mut bool, into: &mut Vec<u8>) {
    for mut part in from.split_inclusive(|&byte| byte == b'\r') {
        if *follows_cr {
            part = part.strip_prefix(b"\n").unwrap_or(part);
        }
        if let Some(line) = part.strip_suffix(b"\r") {
            into.extend_from_slice(line);
            into.push(b'\n');
            *follows_cr = true;
        } else {
            into.extend_from_slice(part);
            *follows_cr = false;
        }
    }
}

/// Returns how much of `from` was used. It stops before a sequence that the next read may finish.
fn strip_escapes(from: &[u8], is_last: bool, into: &mut Vec<u8>) -> usize {
    let mut rest = from;
    while let Some(at) = memchr::memchr(ESCAPE, rest) {
        into.extend_from_slice(&rest[..at]);
        rest = &rest[at..];
        match EscapeSequence::at_start_of(rest) {
            EscapeSequence::Whole { length } => rest = &rest[length..],
            EscapeSequence::Unfinished if !is_last => return from.len() - rest.len(),
            EscapeSequence::Unfinished | EscapeSequence::Broken => {
                into.push(ESCAPE);
                rest = &rest[1..];
            }
        }
    }
    into.extend_from_slice(rest);
    from.len()
}

/// A stream, read through a [`Filter`].
pub(super) struct Filtered<R> {
    stream: Peeked<R>,
    filter: Filter,
    /// What the filter has made, and how much of it has been read.
    ready: Cursor<Vec<u8>>,
    /// The bytes at hand on which the filter could not yet decide.
    undecided: usize,
    has_ended: bool,
}

impl<R> Filtered<R> {
    pub fn new(stream: Peeked<R>, filter: Filter) -> Self {
        Self { stream, filter, ready: Cursor::default(), undecided: 0, has_ended: false }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.stream
    }
}

impl<R: Read> Read for Filtered<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let from = self.stream.peek(self.undecided + 1)?;
            if self.has_ended {
                break;
            }
            self.has_ended = from.len() == self.undecided;
            self.ready.set_position(0);
            self.ready.get_mut().clear();
            let taken = self.filter.apply(from, self.has_ended, self.ready.get_mut());
            self.undecided = from.len() - taken;
            self.stream.consume(taken);
        }
        self.ready.read(into)
    }
}
