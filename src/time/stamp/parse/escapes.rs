//! Stamps that are broken up by a terminal's colour codes (`\e` is the escape byte) or by JSON's escapes.
//!
//! ```text
//! \e[32mSep 18 \e[0m\e[33m09:24:04\e[0m host app: up
//! {"Timestamp":"2026-03-21T14:05:09.2500000\u002B01:00"}
//! ```
//!
//! The parsers know of neither. They are given a plain copy of the text when an escape may have stopped them.

use super::parsed::Stamp;
use crate::time::stamp::position::{ESCAPE, colour_code_length};

/// No stamp is longer than this, once it is plain.
const LONGEST_STAMP: usize = 80;

/// An escape that keeps a stamp from being read at all is within so many bytes, as in `Wednesday, September 21, 2026 `.
const LONGEST_DATE: usize = 32;

/// The start of a text, with no colour codes and with its escapes decoded.
pub(in crate::time::stamp) struct PlainText {
    bytes: [u8; LONGEST_STAMP],
    /// Where each byte ends in the original.
    ends: [usize; LONGEST_STAMP],
    length: usize,
}

impl PlainText {
    pub fn of(text: &[u8]) -> Self {
        let mut plain = Self { bytes: [0; LONGEST_STAMP], ends: [0; LONGEST_STAMP], length: 0 };
        let mut at = 0;
        while at < text.len() && plain.length + char::MAX.len_utf8() <= LONGEST_STAMP {
            let rest = &text[at..];
            if let Some(length) = colour_code_length(rest) {
                at += length;
            } else if let Some(letter) = unicode_escape(rest) {
                at += r"\u002B".len();
                plain.push(letter.encode_utf8(&mut [0; 4]).as_bytes(), at);
            } else if rest.starts_with(br"\/") {
                at += 2;
                plain.push(b"/", at);
            } else {
                at += 1;
                plain.push(&rest[..1], at);
            }
        }
        plain
    }

    fn push(&mut self, bytes: &[u8], end: usize) {
        let added = self.length..self.length + bytes.len();
        self.length = added.end;
        self.bytes[added.clone()].copy_from_slice(bytes);
        self.ends[added].fill(end);
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

fn unicode_escape(text: &[u8]) -> Option<char> {
    let digits = text.strip_prefix(br"\u")?.get(..4)?;
    char::from_u32(u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?)
}

/// Whether `rest` begins with an escape, perhaps after one blank or mark.
#[inline(always)]
pub(super) fn is_next(rest: &[u8]) -> bool {
    matches!(rest, [ESCAPE | b'\\', ..] | [_, ESCAPE | b'\\', ..])
}

/// Whether an escape may have stopped the parser that gave `stamp` for `text`.
#[inline(always)]
pub(super) fn may_have_stopped(text: &[u8], stamp: Option<&Stamp>) -> bool {
    match stamp {
        Some(stamp) => is_next(&text[stamp.length..]),
        None => memchr::memchr2(ESCAPE, b'\\', &text[..text.len().min(LONGEST_DATE)]).is_some(),
    }
}

/// What `parse` reads in the plain text, if that is more than the `direct` reading.
#[cold]
pub(super) fn read_through(
    text: &[u8],
    direct: Option<Stamp>,
    parse: impl Fn(&[u8]) -> Option<Stamp>,
) -> Option<Stamp> {
    let plain = PlainText::of(text);
    let Some(stamp) = parse(plain.bytes()) else { return direct };
    let length = plain.ends[stamp.length - 1];
    if direct.is_some_and(|direct| direct.length >= length) { direct } else { Some(Stamp { length, ..stamp }) }
}
