//! Telling UTF-16 from UTF-8 by the first bytes. The verdict falls at the first byte that settles it, and later bytes
//! never change it, so it is the same however a pipe delivers them.

use std::io;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// What is looked at where there is no byte-order mark.
const SAMPLE_BYTES: usize = 1024;
/// So many printable ASCII bytes in a row hardly start UTF-16.
const PLAIN_START_BYTES: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Marked {
    /// Or legacy bytes, which are read letter by letter. `mark` is the length of the byte-order mark.
    Utf8 {
        mark: usize,
    },
    Utf16(&'static Encoding),
}

const PLAIN: Marked = Marked::Utf8 { mark: 0 };

impl Marked {
    /// Whether further bytes could change the verdict.
    pub fn is_undecided(head: &[u8]) -> bool {
        let mut marks = [UTF_8_MARK, b"\xFE\xFF"].into_iter().chain(UTF_32_MARKS);
        marks.any(|mark| mark.len() > head.len() && mark.starts_with(head))
            || (Encoding::for_bom(head).is_none() && settled_without_mark(head).is_none())
    }

    pub fn of(head: &[u8]) -> io::Result<Self> {
        if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            return Err(io::Error::other("UTF-32 is not read; convert it with iconv -f UTF-32 -t UTF-8"));
        }
        Ok(match Encoding::for_bom(head) {
            Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => Self::Utf8 { mark },
            Some((encoding, _)) => Self::Utf16(encoding),
            None => settled_without_mark(head).or_else(|| utf_16_of(head)).unwrap_or(PLAIN),
        })
    }
}

fn settled_without_mark(head: &[u8]) -> Option<Marked> {
    let head = &head[..head.len().min(SAMPLE_BYTES)];
    if head.get(..PLAIN_START_BYTES).is_some_and(|start| start.iter().all(|byte| matches!(byte, b' '..=b'~'))) {
        return Some(PLAIN);
    }
    if memchr::memchr(b'\n', head).is_some_and(|end| is_plain_line(&head[..end], head.get(end + 1))) {
        return Some(PLAIN);
    }
    let mut units = head.as_chunks().0.iter().enumerate();
    let at_a_line_end = units.find_map(|(place, unit)| match unit {
        [0, 0] => Some(PLAIN),
        [b'\n', 0] | [0, b'\n'] => utf_16_of(&head[..2 * place + 2]),
        _ => None,
    });
    at_a_line_end.or_else(|| (head.len() == SAMPLE_BYTES).then(|| utf_16_of(head).unwrap_or(PLAIN)))
}

/// Whether the bytes before the first `\n` are a line of their own, and not UTF-16. `next` follows the `\n`.
fn is_plain_line(line: &[u8], next: Option<&u8>) -> bool {
    let count = |wanted: fn(&u8) -> bool| line.iter().filter(|byte| wanted(byte)).count();
    let (nuls, is_odd) = (count(|&byte| byte == 0), line.len() % 2 == 1);
    let has_controls = count(|byte| matches!(byte, 0x01..=0x06 | 0x0E..=0x1A)) > 0;
    let is_readable = str::from_utf8(line).is_ok() || 4 * count(u8::is_ascii) >= 3 * line.len();
    match line {
        [.., 0] => 8 * nuls <= line.len() && !has_controls && is_readable && count(|byte| !byte.is_ascii()) == 0,
        _ if nuls == 0 && (is_odd || next.is_some_and(|&byte| byte != 0)) => true,
        [] => false,
        [first, ..] => !has_controls && is_readable && (8 * nuls <= line.len() || (is_odd && *first != 0)),
    }
}

fn utf_16_of(sample: &[u8]) -> Option<Marked> {
    match () {
        () if reads_as_lines(sample, u16::from_le_bytes) => Some(Marked::Utf16(UTF_16LE)),
        () if reads_as_lines(sample, u16::from_be_bytes) => Some(Marked::Utf16(UTF_16BE)),
        () => None,
    }
}

/// Whether the code units are mostly printable ASCII, and either hold a line break or are too many to be chance.
pub(super) fn reads_as_lines(sample: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units = || sample.as_chunks().0.iter().take(SAMPLE_BYTES / 2).copied().map(unit);
    let ascii = units().filter(|unit| matches!(unit, 0x09..=0x0D | 0x20..=0x7E)).count();
    ascii >= 2
        && 3 * ascii >= 2 * units().count()
        && units().all(|unit| unit != 0)
        && (ascii >= 16 || units().any(|unit| unit == 0x0A || unit == 0x0D))
}
