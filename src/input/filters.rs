//! Rewriting a text on its way in: from UTF-16, from lines that end in CR, and without terminal escape sequences.

use std::io::{self, BufRead, Cursor, Read};

use super::stream::{Layer, Peeked};

pub(super) const ESCAPE: u8 = 0x1B;
/// Long enough for a link. What is longer is taken as text.
const MOST_SEQUENCE_BYTES: usize = 4096;

pub(super) enum Filter {
    Utf16(encoding_rs::Decoder),
    /// CR and CRLF become LF.
    CrEndings {
        follows_cr: bool,
    },
    StripColors,
}

impl Filter {
    pub fn put_on<R: Read>(self, stream: &mut Peeked<R>) {
        let (ready, undecided, has_ended) = Default::default();
        stream.push(|stream| Layer::Filtered(Box::new(Filtered { stream, filter: self, ready, undecided, has_ended })));
    }

    /// Returns how much of `from` it has used, which is all if that `is_last`.
    fn apply(&mut self, from: &[u8], is_last: bool, into: &mut Vec<u8>) -> usize {
        match self {
            Self::Utf16(decoder) => {
                into.resize(decoder.max_utf8_buffer_length(from.len()).unwrap_or(0), 0);
                let (_, taken, made, _) = decoder.decode_to_utf8(from, into, is_last);
                into.truncate(made);
                taken
            }
            Self::CrEndings { follows_cr } => {
                for part in from.split_inclusive(|&byte| byte == b'\r') {
                    let rest = part.strip_prefix(b"\n").filter(|_| *follows_cr).unwrap_or(part);
                    *follows_cr = part.ends_with(b"\r");
                    into.extend_from_slice(&rest[..rest.len() - usize::from(*follows_cr)]);
                    into.extend(follows_cr.then_some(b'\n'));
                }
                from.len()
            }
            Self::StripColors => {
                let mut rest = from;
                while let Some(at) = memchr::memchr(ESCAPE, rest) {
                    into.extend_from_slice(&rest[..at]);
                    rest = match Sequence::at_start_of(&rest[at..]) {
                        Sequence::Whole(length) => &rest[at + length..],
                        Sequence::Unfinished if !is_last => return from.len() - rest.len() + at,
                        Sequence::Unfinished | Sequence::Broken => {
                            into.push(ESCAPE);
                            &rest[at + 1..]
                        }
                    };
                }
                into.extend_from_slice(rest);
                from.len()
            }
        }
    }
}

/// An escape sequence of ECMA-48. None runs past a line's end, and a broken one stays, so no text is lost to a stray ESC.
pub(super) enum Sequence {
    Whole(usize),
    Unfinished,
    Broken,
}

impl Sequence {
    /// `text` starts with ESC.
    pub fn at_start_of(text: &[u8]) -> Self {
        let text = &text[..text.len().min(MOST_SEQUENCE_BYTES)];
        let past = |from: usize, is_inside: fn(u8) -> bool| {
            let at = from + text[from..].iter().take_while(|&&byte| is_inside(byte)).count();
            (at, &text[at..])
        };
        let is_string = matches!(text.get(1), Some(b']' | b'P' | b'X' | b'^' | b'_'));
        let (at, rest) = match text.get(1) {
            Some(b'[') => past(2, |byte| matches!(byte, 0x20..=0x3F)),
            _ if is_string => past(2, |byte| byte >= 0x20),
            _ => past(1, |byte| matches!(byte, 0x20..=0x2F)),
        };
        match (is_string, rest) {
            (true, [0x07, ..]) | (false, [0x30..=0x7E, ..]) => Self::Whole(at + 1),
            (true, [ESCAPE, b'\\', ..]) => Self::Whole(at + 2),
            (_, []) | (true, [ESCAPE]) if text.len() < MOST_SEQUENCE_BYTES => Self::Unfinished,
            _ => Self::Broken,
        }
    }
}

pub(super) struct Filtered<R> {
    pub stream: Peeked<R>,
    filter: Filter,
    ready: Cursor<Vec<u8>>,
    /// The bytes at hand on which the filter could not yet decide.
    undecided: usize,
    has_ended: bool,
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
