//! The zone after a time of day. An offset is how far it is ahead of UTC, in seconds.
//!
//! ```text
//! 2026-03-21 14:05:09.321 -03 [88] LOG:  ready     a zone
//! 2026-03-21 14:05:09 -12 degrees                  a number in the message
//! 2026-03-21 14:05:09-15:00:00 window              the end of a span of time
//! ```

use jiff::tz::TimeZone;

use super::cursor::{Cursor, Recorder};
use super::zone_name;
use crate::time::stamp::words::{first_word, is_blank};

const MINUTE: i32 = 60;
const HOUR: i32 = 60 * MINUTE;

/// Real zones are at most 14 hours from UTC, and at whole quarters of an hour. `14:05:09 -1234` has none.
const LARGEST_OFFSET: i32 = 14 * HOUR;
const OFFSET_STEP: i32 = 15 * MINUTE;

/// `-03` has a leading zero, so it is no ordinary number. From `-10` on there is no such sign.
const LEAST_WITHOUT_LEADING_ZERO: i32 = 10 * HOUR;

/// The most blanks between a stamp and a zone in the next column.
const MOST_BLANKS: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Zone {
    Offset(i32),
    Named(&'static TimeZone),
    /// It is written as a zone's name is, but the database of zones does not have it.
    Unknown,
}

/// A zone at the end of a stamp that [`after_time`] has not read: `Europe/Berlin`, or one that follows the year, is in
/// brackets or has a column of its own.
#[inline(always)]
pub(super) fn after_stamp(cursor: &mut Cursor<impl Recorder>) -> Option<Zone> {
    let mut ahead = *cursor;
    let blanks = ahead.skip(MOST_BLANKS, is_blank);
    let is_bracketed = matches!(ahead.peek(0), b'(' | b'[');
    ahead.at += usize::from(is_bracketed);
    // A quick test that spares most levels, hosts and threads a closer look.
    let may_be_zone = match ahead.peek(0) {
        b'+' | b'-' => ahead.peek(1).is_ascii_digit(),
        b'A'..=b'Z' => may_be_abbreviation(&ahead) || ahead.peek(1).is_ascii_lowercase() || ahead.peek(2) == b'/',
        _ => false,
    };
    if !may_be_zone {
        return None;
    }
    // A lone `Z` in a column of its own is more likely a state or a level.
    let is_lone_letter = blanks > 0 && first_word(ahead.rest()).len() == 1;
    let zone = alone(&mut ahead).filter(|_| !is_lone_letter)?;
    if is_bracketed && !ahead.eat(b")") && !ahead.eat(b"]") {
        return None;
    }
    cursor.at = ahead.at;
    Some(zone)
}

/// A zone that has no time right before it, and so has to be unlike any other word or number.
#[inline(never)]
pub(super) fn alone(cursor: &mut Cursor<impl Recorder>) -> Option<Zone> {
    let start = cursor.at;
    let Some(offset) = cursor.attempt(numeric) else { return any_name(cursor) };
    let is_whole = cursor.at - start >= "+0100".len() && !cursor.is_inside_word() && !cursor.sees_digit_after(b':');
    let could_be_amount = cursor.at - start == "-1000".len() && offset <= -LEAST_WITHOUT_LEADING_ZERO;
    // After the year of `Sat Mar 21 14:05:09 2026 -1000`, it is no amount.
    let follows_year =
        cursor.text_before(start).rsplit(|&byte| byte == b' ').nth(1).is_some_and(|word| word.len() == 4);
    (is_whole && is_real(offset) && (!could_be_amount || follows_year)).then_some(Zone::Offset(offset))
}

/// `CET`, `GMT+01:00` or `Europe/Berlin`.
pub(super) fn any_name(cursor: &mut Cursor<impl Recorder>) -> Option<Zone> {
    let text = cursor.rest();
    let region = first_word(text);
    if !matches!(text[region.len()..], [b'/', b'A'..=b'Z', ..]) || !zone_name::is_region(region) {
        return named(cursor).map(Zone::Offset);
    }
    let length = cursor.skip(usize::MAX, |byte| byte.is_ascii_alphanumeric() || b"/_-+".contains(&byte));
    cursor.record(length, "%Z");
    Some(zone_name::look_up(&text[..length]).map_or(Zone::Unknown, Zone::Named))
}

#[inline(always)]
fn is_real(offset: i32) -> bool {
    offset.abs() <= LARGEST_OFFSET && offset % OFFSET_STEP == 0
}

/// The zone that follows a time, at once or after a blank.
#[inline(always)]
pub(super) fn after_time(cursor: &mut Cursor<impl Recorder>) -> Option<i32> {
    let is_apart = cursor.eat(b" ");
    match cursor.peek(0) {
        b'Z' | b'z' if !is_apart && !cursor.peek(1).is_ascii_alphabetic() => {
            cursor.at += 1;
            Some(0)
        }
        b'+' | b'-' => {
            let start = cursor.at;
            let offset = numeric(cursor)?;
            let length = cursor.at - start;
            let is_second_time = offset < 0 && length == "-15:00".len() && cursor.sees_digit_after(b':');
            let is_in_message = is_apart && is_number_in_message(cursor, offset, length);
            (is_real(offset) && !is_second_time && !is_in_message).then_some(offset)
        }
        b'A'..=b'Z' if may_be_abbreviation(cursor) => cursor.attempt(named),
        _ => None,
    }
}

/// Whether an `offset` of so many bytes, which stood apart from the time and has been read, begins the message.
#[inline(always)]
fn is_number_in_message(cursor: &Cursor<impl Recorder>, offset: i32, length: usize) -> bool {
    if cursor.is_inside_word() {
        return true;
    }
    if length == "-03".len() {
        // PostgreSQL writes bare hours, and then its process id in brackets.
        let is_in_header = cursor.rest().starts_with(b" [") || cursor.peek(0) == b']';
        return !is_in_header && offset.abs() >= LEAST_WITHOUT_LEADING_ZERO;
    }
    length < "-0300".len()
}

/// A quick test that spares most levels a look-up: every known abbreviation but `Z` and `MSK` has a `T` in these places.
#[inline(always)]
fn may_be_abbreviation(cursor: &Cursor<impl Recorder>) -> bool {
    cursor.peek(1) == b'T'
        || cursor.peek(2) == b'T'
        || cursor.peek(3) == b'T'
        || cursor.peek(0) == b'Z'
        || cursor.peek(2) == b'K'
}

/// `UTC`, `CET` or `GMT+01:00`.
pub(super) fn named(cursor: &mut Cursor<impl Recorder>) -> Option<i32> {
    let name = first_word(cursor.rest());
    let mut offset = offset_of_abbreviation(name)?;
    cursor.at += name.len();
    cursor.record(name.len(), "%Z");
    if offset == 0 {
        offset = cursor.attempt(numeric).or_else(|| cursor.attempt(offset_after_blank)).unwrap_or(0);
    }
    if cursor.is_inside_word() { None } else { Some(offset) }
}

/// The end of `UTC +01:00`.
fn offset_after_blank(cursor: &mut Cursor<impl Recorder>) -> Option<i32> {
    if cursor.peek(0) != b' ' || cursor.peek(" +01".len()) != b':' {
        return None;
    }
    cursor.at += 1;
    numeric(cursor).filter(|&offset| is_real(offset))
}

/// Steps over capitals that could be the abbreviation of a zone that is not known, and counts them.
#[inline(always)]
pub(super) fn skip_unknown_name(cursor: &mut Cursor<impl Recorder>) -> usize {
    cursor.skip("CHADT".len(), |byte| byte.is_ascii_uppercase())
}

/// `+01`, `+0100` or `+01:00`, or the minutes that Db2 and WMI write, `+060`.
#[inline(always)]
pub(super) fn numeric(cursor: &mut Cursor<impl Recorder>) -> Option<i32> {
    let start = cursor.at;
    let sign = match cursor.peek(0) {
        b'+' => 1,
        b'-' => -1,
        _ => return None,
    };
    cursor.at += 1;
    let run = cursor.digits(5);
    let number = run.value as i32;
    let (hours, minutes) = match run.count {
        1 | 2 if cursor.sees_digit_after(b':') => {
            cursor.at += 1;
            (number, i32::from(cursor.short_number("%M")?))
        }
        1 | 2 => (number, 0),
        3 => (number / 60, number % 60),
        4 => (number / 100, number % 100),
        _ => return None,
    };
    cursor.record(cursor.at - start, "%z");
    (hours < 24 && minutes < 60).then_some(sign * (hours * HOUR + minutes * MINUTE))
}

/// `CST` and `IST` mean several zones, and `WEST` and `CAT` are words too. They count only if the local zone uses them.
#[inline(always)]
fn offset_of_abbreviation(abbreviation: &[u8]) -> Option<i32> {
    let hours = match abbreviation {
        b"UTC" | b"GMT" | b"UT" | b"Z" => 0,
        b"CET" | b"BST" => 1,
        b"CEST" | b"EET" | b"MEST" | b"SAST" => 2,
        b"EEST" | b"MSK" => 3,
        b"PKT" => 5,
        b"HKT" | b"SGT" | b"AWST" => 8,
        b"JST" | b"KST" => 9,
        b"AEST" => 10,
        b"AEDT" => 11,
        b"NZST" => 12,
        b"NZDT" => 13,
        b"EDT" => -4,
        b"EST" => -5,
        b"MDT" => -6,
        b"MST" | b"PDT" => -7,
        b"PST" | b"AKDT" => -8,
        b"AKST" => -9,
        b"HST" => -10,
        b"ACST" => return Some(9 * HOUR + 30 * MINUTE),
        b"ACDT" => return Some(10 * HOUR + 30 * MINUTE),
        [b'A'..=b'Z', b'A'..=b'Z', .., b'T'] => return zone_name::local_offset_of(abbreviation),
        _ => return None,
    };
    Some(hours * HOUR)
}
