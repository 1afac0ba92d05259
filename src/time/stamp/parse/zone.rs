//! The zone after a time of day. Each function gives how far it is ahead of UTC, in seconds.
//!
//! ```text
//! 2026-03-21 14:05:09.321 -03 [88] LOG:  ready     a zone
//! 2026-03-21 14:05:09 -12 degrees                  a number in the message
//! 2026-03-21 14:05:09-15:00:00 window              the end of a span of time
//! ```

use super::cursor::{Cursor, Recorder};
use crate::time::stamp::words::first_word;

const MINUTE: i32 = 60;
const HOUR: i32 = 60 * MINUTE;

/// Real zones are at most 14 hours from UTC, and at whole quarters of an hour. `14:05:09 -1234` has none.
const LARGEST_OFFSET: i32 = 14 * HOUR;
const OFFSET_STEP: i32 = 15 * MINUTE;

/// `-03` has a leading zero, so it is no ordinary number. From `-10` on there is no such sign.
const LEAST_WITHOUT_LEADING_ZERO: i32 = 10 * HOUR;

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
            let is_real = offset.abs() <= LARGEST_OFFSET && offset % OFFSET_STEP == 0;
            let is_second_time = length == "-15:00".len() && cursor.sees_digit_after(b':');
            let is_in_message = is_apart && is_number_in_message(cursor, offset, length);
            (is_real && !is_second_time && !is_in_message).then_some(offset)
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

/// A quick test that spares most levels a look-up: every known abbreviation but `Z` has a `T` in these places.
#[inline(always)]
fn may_be_abbreviation(cursor: &Cursor<impl Recorder>) -> bool {
    cursor.peek(1) == b'T' || cursor.peek(2) == b'T' || cursor.peek(3) == b'T' || cursor.peek(0) == b'Z'
}

/// `UTC`, `CET` or `GMT+01:00`.
pub(super) fn named(cursor: &mut Cursor<impl Recorder>) -> Option<i32> {
    let name = first_word(cursor.rest());
    let mut offset = offset_of_abbreviation(name)?;
    cursor.at += name.len();
    cursor.record(name.len(), "%Z");
    if offset == 0 {
        offset = cursor.attempt(numeric).unwrap_or(0);
    }
    if cursor.is_inside_word() { None } else { Some(offset) }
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

/// `CST`, `IST`, `BST` and their like mean several zones, and are left out.
#[inline(always)]
fn offset_of_abbreviation(abbreviation: &[u8]) -> Option<i32> {
    let hours = match abbreviation {
        b"UTC" | b"GMT" | b"UT" | b"Z" => 0,
        b"CET" => 1,
        b"CEST" | b"EET" => 2,
        b"EEST" => 3,
        b"HKT" | b"SGT" => 8,
        b"JST" | b"KST" => 9,
        b"AEST" => 10,
        b"AEDT" => 11,
        b"NZST" => 12,
        b"NZDT" => 13,
        b"EDT" => -4,
        b"EST" => -5,
        b"MDT" => -6,
        b"MST" | b"PDT" => -7,
        b"PST" => -8,
        _ => return None,
    };
    Some(hours * HOUR)
}
