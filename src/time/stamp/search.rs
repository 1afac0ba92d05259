//! Looks for stamps in a line when their position is not known.
//!
//! A parser reads whatever begins where it is pointed, so it would find a time of day at the end of each of these:
//!
//! ```text
//! link fe80::10:20:30 up
//! 0321 14:05:09 a date in an unknown form
//! ```
//!
//! Such fragments of something longer are left out here.

use super::parse::{Kind, Parser, Stamp};
use super::position;
use super::words::{is_blank, is_traced_call, tokens_backwards};

/// How many stamps of one line are weighed. Each costs a pass over what precedes it, so without a limit a long line of
/// dates would take quadratic time.
pub(super) const MOST_STAMPS_IN_LINE: usize = 64;

/// A stamp, and where in its line it begins.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub at: usize,
    pub stamp: Stamp,
}

/// The stamp with which `line` begins.
#[inline(always)]
pub(super) fn at_start(parser: &Parser, line: &[u8]) -> Option<Found> {
    let at = position::start(line);
    if let Some(stamp) = parser.parse(&line[at..]) {
        return Some(Found { at, stamp });
    }
    // The user's format may include the bracket that was stepped over, as `[%F %T]` does.
    if at > 0 && !parser.is_builtin() {
        return Some(Found { at: 0, stamp: parser.parse(line)? });
    }
    None
}

/// The stamps in `line`, from left to right. They do not overlap.
pub(super) fn all_in<'a>(parser: &'a Parser, line: &'a [u8]) -> AllStamps<'a> {
    AllStamps { parser, line, next: 0, last_stamp_end: 0 }
}

pub(super) struct AllStamps<'a> {
    parser: &'a Parser,
    line: &'a [u8],
    /// Where the search for a possible start goes on.
    next: usize,
    last_stamp_end: usize,
}

impl Iterator for AllStamps<'_> {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        let is_builtin = self.parser.is_builtin();
        loop {
            let at = if is_builtin { self.next_word()? } else { self.next_byte()? };
            if at < self.last_stamp_end {
                continue;
            }
            let Some(stamp) = self.parser.parse(&self.line[at..]) else { continue };
            self.last_stamp_end = at + stamp.length;
            if !is_builtin || !is_fragment(self.line, Found { at, stamp }) {
                return Some(Found { at, stamp });
            }
        }
    }
}

impl AllStamps<'_> {
    /// A built-in form begins where a word or a number does, or with the `@` of TAI64N.
    fn next_word(&mut self) -> Option<usize> {
        let mut start = self.next;
        loop {
            let byte = *self.line.get(start)?;
            if byte.is_ascii_alphanumeric() || byte == b'@' {
                break;
            }
            start += position::colour_code_length(&self.line[start..]).unwrap_or(1);
        }
        let rest_of_word = self.line[start + 1..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        self.next = start + 1 + rest_of_word;
        Some(start)
    }

    /// The user's format may begin anywhere but at a blank or in the middle of a number.
    fn next_byte(&mut self) -> Option<usize> {
        let line = self.line;
        let splits_number = |at: usize| at > 0 && line[at - 1].is_ascii_digit() && line[at].is_ascii_digit();
        let start = (self.next..line.len()).find(|&at| !is_blank(line[at]) && !splits_number(at))?;
        self.next = start + 1;
        Some(start)
    }
}

/// Whether `stamp` is only the end of something longer: a name, an address, or a stamp whose date is not understood.
pub(super) fn is_fragment(line: &[u8], Found { at, stamp }: Found) -> bool {
    let before = &line[..at];
    let is_joined_to_name = matches!(before, [.., b'.' | b'-' | b'_' | b'/' | b'+' | b'#']);
    match stamp.kind {
        // The `03/21 14:05:09` of `1403/03/21 14:05:09`.
        Kind::DateTime => matches!(before, [.., b'0'..=b'9', b'.' | b'-' | b'/']) && !stamp.written.has_year(),
        // The number of `order-1774101909`.
        Kind::Number => is_joined_to_name,
        Kind::TimeOfDay => {
            let is_end_of_address = matches!(before, [.., last, b':'] if last.is_ascii_hexdigit() || *last == b':');
            let follows_date = tokens_backwards(before).next().is_some_and(looks_like_date)
                && !is_traced_call(&line[at + stamp.length..]);
            is_joined_to_name || is_end_of_address || follows_date
        }
    }
}

/// Whether `token` could be a date or the end of one. To read only the time after it would lose the day.
fn looks_like_date(token: &[u8]) -> bool {
    let token = token.strip_suffix(b",").unwrap_or(token);
    let separators = token.iter().filter(|byte| matches!(byte, b'/' | b'-' | b'.')).count();
    let digits = token.iter().filter(|byte| byte.is_ascii_digit()).count();
    match separators {
        0 => {
            // `21`, `2026` or `0321`, but not a process id such as `4711`.
            let is_day_or_year = digits == token.len()
                && matches!(token, [_] | [_, _] | [b'1', b'9', _, _] | [b'2', b'0', _, _] | [b'0', _, _, _]);
            // `260321` or `20260321`, but not a process id such as `512744`.
            let is_packed = digits == 8 || (digits == 6 && could_be_packed_date(token));
            // `21일`
            let is_in_other_script = digits > 1 && !token.is_ascii();
            is_day_or_year || is_packed || is_in_other_script
        }
        // `2026-080`
        1 => digits + 1 == token.len(),
        // `21-Xyz-2026`
        2 => digits >= 4,
        _ => false,
    }
}

/// Whether six digits are a date in some order: they have a month, with a day beside it.
fn could_be_packed_date(token: &[u8]) -> bool {
    let digits: Vec<u8> = token.iter().filter(|byte| byte.is_ascii_digit()).map(|digit| digit - b'0').collect();
    let [first, second, third] = [0, 2, 4].map(|at| digits[at] * 10 + digits[at + 1]);
    let is_month_and_day = |month, day| (1..=12).contains(&month) && (1..=31).contains(&day);
    is_month_and_day(second, third) || is_month_and_day(second, first) || is_month_and_day(first, second)
}
