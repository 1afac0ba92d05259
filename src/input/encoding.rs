//! Telling UTF-16 from UTF-8 by the first bytes.
//!
//! Windows tools write UTF-16, often with no byte-order mark. The line `up` is then `u\0p\0\r\0\n\0`, and a search for
//! `up` would find nothing. But a plain log may hold a stray NUL too, and `Привет` in UTF-16 holds none.
//!
//! A live stream cannot wait for a large sample, so the first line mostly decides. What stays true is that **once the
//! encoding is settled, later bytes never change it**. So it is the same however a pipe delivers them.

use std::io;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::text::is_utf8;

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF_16_BE_MARK: &[u8] = b"\xFE\xFF";
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// What is looked at where there is no byte-order mark.
const SAMPLE_BYTES: usize = 1024;
/// So many printable ASCII bytes in a row hardly start UTF-16.
const PLAIN_START_BYTES: usize = 6;
/// ASCII in UTF-16 has a NUL in every two bytes. One in this many is a stray, as in `disk\0full`.
const BYTES_PER_STRAY_NUL: usize = 8;
/// A line that is not UTF-8 is legacy text if this much of it is ASCII, as in `Ren\xE9 logged in`.
const LEGACY_ASCII: Share = Share { parts: 3, of: 4 };
/// UTF-16 with no mark is known only if this much of it is ASCII, and at least [`LEAST_ASCII_UNITS`].
const UTF_16_ASCII: Share = Share { parts: 2, of: 3 };
const LEAST_ASCII_UNITS: usize = 2;
/// With no line break to confirm it, fewer could be chance in binary data.
const CONVINCING_ASCII_UNITS: usize = 16;

struct Share {
    parts: usize,
    of: usize,
}

impl Share {
    fn is_reached(&self, count: usize, total: usize) -> bool {
        self.of * count >= self.parts * total
    }
}

#[derive(Clone, Copy)]
pub(super) enum TextEncoding {
    /// Or legacy bytes, which are read letter by letter. `mark_bytes` is the length of the byte-order mark.
    Utf8 {
        mark_bytes: usize,
    },
    Utf16(&'static Encoding),
}

const PLAIN: TextEncoding = TextEncoding::Utf8 { mark_bytes: 0 };

impl TextEncoding {
    /// Whether further bytes could change the verdict.
    pub fn is_undecided(head: &[u8]) -> bool {
        let mut marks = [UTF_8_MARK, UTF_16_BE_MARK].into_iter().chain(UTF_32_MARKS);
        let may_become_mark = marks.any(|mark| mark.len() > head.len() && mark.starts_with(head));
        may_become_mark || (Encoding::for_bom(head).is_none() && settled_without_mark(head).is_none())
    }

    /// `head` is either decided, or all that there is.
    pub fn of(head: &[u8]) -> io::Result<Self> {
        if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            return Err(io::Error::other("UTF-32 is not read; convert it with iconv -f UTF-32 -t UTF-8"));
        }
        Ok(match Encoding::for_bom(head) {
            Some((encoding, mark_bytes)) if encoding == encoding_rs::UTF_8 => Self::Utf8 { mark_bytes },
            Some((encoding, _)) => Self::Utf16(encoding),
            None => settled_without_mark(head).or_else(|| utf_16_of(head)).unwrap_or(PLAIN),
        })
    }
}

/// `None` if more bytes are needed.
fn settled_without_mark(head: &[u8]) -> Option<TextEncoding> {
    let head = &head[..head.len().min(SAMPLE_BYTES)];
    if head.get(..PLAIN_START_BYTES).is_some_and(|start| start.iter().all(|byte| matches!(byte, b' '..=b'~'))) {
        return Some(PLAIN);
    }
    if memchr::memchr(b'\n', head).is_some_and(|end| is_plain_line(&head[..end], head.get(end + 1))) {
        return Some(PLAIN);
    }
    for (place, unit) in head.as_chunks().0.iter().enumerate() {
        match unit {
            // Text in UTF-16 does not hold the letter NUL.
            [0, 0] => return Some(PLAIN),
            [b'\n', 0] | [0, b'\n'] => {
                if let Some(utf_16) = utf_16_of(&head[..2 * (place + 1)]) {
                    return Some(utf_16);
                }
            }
            _ => {}
        }
    }
    if head.len() < SAMPLE_BYTES {
        return None;
    }
    Some(utf_16_of(head).unwrap_or(PLAIN))
}

/// Whether the bytes before the first `\n` are a line of their own, and not UTF-16. `next` follows the `\n`.
///
/// In UTF-16 a line break is `\0\n` (big-endian) or `\n\0` (little-endian), and starts at an even offset.
fn is_plain_line(line: &[u8], next: Option<&u8>) -> bool {
    let count = |wanted: fn(&u8) -> bool| line.iter().filter(|byte| wanted(byte)).count();
    let nuls = count(|&byte| byte == 0);
    let ascii = count(u8::is_ascii);
    // These are rare in a log, but are the high bytes of Greek, Cyrillic and other scripts in UTF-16.
    let has_controls = count(|byte| matches!(byte, 0x01..=0x06 | 0x0E..=0x1A)) > 0;
    let is_readable = !has_controls && (is_utf8(line) || LEGACY_ASCII.is_reached(ascii, line.len()));
    let has_few_nuls = BYTES_PER_STRAY_NUL * nuls <= line.len();

    // It ends like a big-endian line, so everything else has to speak against that.
    if line.ends_with(&[0]) {
        return is_readable && has_few_nuls && ascii == line.len();
    }
    let is_odd = line.len() % 2 == 1;
    let cannot_be_little_endian_break = is_odd || next.is_some_and(|&byte| byte != 0);
    if nuls == 0 && cannot_be_little_endian_break {
        return true;
    }
    let Some(&first) = line.first() else { return false };
    is_readable && (has_few_nuls || (is_odd && first != 0))
}

fn utf_16_of(sample: &[u8]) -> Option<TextEncoding> {
    if reads_as_lines(sample, u16::from_le_bytes) {
        Some(TextEncoding::Utf16(UTF_16LE))
    } else if reads_as_lines(sample, u16::from_be_bytes) {
        Some(TextEncoding::Utf16(UTF_16BE))
    } else {
        None
    }
}

/// Whether the code units are mostly printable ASCII, and either hold a line break or are too many to be chance.
pub(super) fn reads_as_lines(sample: &[u8], to_unit: fn([u8; 2]) -> u16) -> bool {
    let units = || sample.as_chunks().0.iter().take(SAMPLE_BYTES / 2).copied().map(to_unit);
    let ascii = units().filter(|&unit| matches!(u8::try_from(unit), Ok(b'\t'..=b'\r' | b' '..=b'~'))).count();
    let has_line_break = || units().any(|unit| matches!(u8::try_from(unit), Ok(b'\n' | b'\r')));
    ascii >= LEAST_ASCII_UNITS
        && UTF_16_ASCII.is_reached(ascii, units().count())
        && units().all(|unit| unit != 0)
        && (ascii >= CONVINCING_ASCII_UNITS || has_line_break())
}
