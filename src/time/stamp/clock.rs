//! The time of day in a known stamp, with its fraction, its half of the day and its zone.

use super::cursor::{Cursor, Listener};
use super::fields::micros_of_day;
use super::names;

/// How freely a time may be written. The surer the date before it, the less the time has to prove.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Freedom {
    /// `9:05:07`
    Alone,
    /// Also `9:5:7`.
    AfterDay,
    /// Also `09:05`, `09.05.07` and `09-05-07`.
    AfterYear,
    /// Also `090507`.
    Packed,
}

#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub micros_of_day: i64,
    pub has_fraction: bool,
    pub offset: Option<i32>,
}

#[inline(always)]
pub(super) fn clock(cursor: &mut Cursor<impl Listener>, freedom: Freedom) -> Option<Clock> {
    let [hour, minute, second] =
        usual_fields(cursor).or_else(|| cursor.attempt(|ahead| other_fields(ahead, freedom)))?;
    finish(cursor, [hour, minute, second], freedom)
}

/// Reads what follows the seconds.
#[inline(always)]
pub(super) fn finish(
    cursor: &mut Cursor<impl Listener>,
    [mut hour, minute, second]: [i8; 3],
    freedom: Freedom,
) -> Option<Clock> {
    let fraction = cursor.attempt(|ahead| fraction(ahead, freedom));
    if matches!(cursor.peek(0) | 0x20, b'a' | b'p')
        || matches!(cursor.peek(1) | 0x20, b'a' | b'p')
        || cursor.peek(0) == 0xE2
    {
        hour = cursor.attempt(|ahead| hour_by_half(ahead, hour)).unwrap_or(hour);
    }
    let micros_of_day = micros_of_day(hour, minute, second, fraction.unwrap_or(0))?;
    Some(Clock { micros_of_day, has_fraction: fraction.is_some(), offset: cursor.attempt(zone) })
}

/// `HH:MM:SS`, all eight bytes at once.
#[inline(always)]
fn usual_fields(cursor: &mut Cursor<impl Listener>) -> Option<[i8; 3]> {
    let digits = u64::from_le_bytes(*cursor.rest().first_chunk()?) ^ u64::from_le_bytes(*b"00:00:00");
    // Adding sets the top bit of a digit's byte above 9, and of a colon's byte above 0.
    let too_large = digits.wrapping_add(0x7676_7F76_767F_7676) | digits;
    if too_large & 0x8080_8080_8080_8080 != 0 || cursor.peek(8).is_ascii_digit() {
        return None;
    }
    cursor.at += 8;
    cursor.name_last(8, "%H:%M:%S");
    let pairs = (digits * 10 + (digits >> 8)).to_le_bytes();
    Some([pairs[0] as i8, pairs[3] as i8, pairs[6] as i8])
}

fn other_fields(cursor: &mut Cursor<impl Listener>, freedom: Freedom) -> Option<[i8; 3]> {
    let start = cursor.at;
    let Some(hour) = cursor.attempt(|ahead| ahead.small("%H")) else {
        let run = cursor.digits(7);
        cursor.name_last(run.count, "%H%M%S");
        return (freedom == Freedom::Packed && run.count == 6 && !is_file_name(cursor)).then(|| pairs(run.value));
    };
    let separator = cursor.peek(0);
    if separator != b':' && (freedom < Freedom::AfterYear || !matches!(separator, b'.' | b'-')) {
        return None;
    }
    cursor.at += 1;
    let minutes_at = cursor.at;
    let minute = cursor.small("%M")?;
    if cursor.peek(0) != separator || !cursor.peek(1).is_ascii_digit() {
        let is_whole = freedom >= Freedom::AfterYear && separator == b':' && cursor.at - minutes_at == 2;
        return is_whole.then_some([hour, minute, 0]);
    }
    cursor.at += 1;
    let second = cursor.small("%S")?;
    let is_whole = match separator {
        b':' => freedom > Freedom::Alone || cursor.at - minutes_at == 5,
        _ => cursor.at - start == 8 && !is_file_name(cursor) && !is_address(*cursor),
    };
    is_whole.then_some([hour, minute, second])
}

#[inline(always)]
pub(super) fn is_file_name(cursor: &Cursor<impl Listener>) -> bool {
    cursor.peek(0) == b'/' || cursor.peek(0) == b'.' && cursor.peek(1).is_ascii_alphabetic()
}

/// Whether the fourth number of an address like `10.20.30.40` follows. A fraction has three digits or more.
fn is_address(mut cursor: Cursor<impl Listener>) -> bool {
    cursor.eat(b".") && (1..3).contains(&cursor.digits(3).count)
}

/// The last three pairs of digits in `number`.
pub(super) fn pairs(number: u64) -> [i8; 3] {
    [10_000, 100, 1].map(|unit| (number / unit % 100) as i8)
}

#[inline(always)]
fn fraction(cursor: &mut Cursor<impl Listener>, freedom: Freedom) -> Option<i64> {
    let mark = cursor.peek(0);
    if !matches!(mark, b'.' | b',' | b':') {
        return None;
    }
    cursor.at += 1;
    let (micros, count) = cursor.fraction();
    cursor.name_last(count, "%f");
    if mark == b'.' {
        return (count > 0).then_some(micros);
    }
    // A comma or a colon may just as well begin the next column.
    let is_column = cursor.peek(0) == b'.' && cursor.peek(1).is_ascii_digit()
        || mark == b',' && cursor.peek(0) == b',' && !names::is_level(names::first_word(&cursor.rest()[1..]));
    match (mark, count) {
        _ if is_column => None,
        (_, 3 | 6 | 9) => Some(micros),
        (b',', 1..) if matches!(cursor.peek(0), b'Z' | b'+' | b']') => Some(micros),
        // After a colon it is a count of milliseconds, which some leave unpadded.
        (b':', 1 | 2) if freedom > Freedom::Alone => Some(micros / if count == 1 { 100 } else { 10 }),
        _ => None,
    }
}

/// `hour` on the clock of 24 hours, if `AM` or `PM` follows.
fn hour_by_half(cursor: &mut Cursor<impl Listener>, hour: i8) -> Option<i8> {
    // Java writes a narrow no-break space here.
    let _ = cursor.eat(b" ") || cursor.eat("\u{202F}".as_bytes());
    let is_afternoon = half_of_day(cursor)?;
    ((1..=12).contains(&hour) && !cursor.is_inside_word()).then_some(hour % 12 + if is_afternoon { 12 } else { 0 })
}

/// Whether it is `PM`, if either half is named.
pub(super) fn half_of_day(cursor: &mut Cursor<impl Listener>) -> Option<bool> {
    let (half, length) = match [0, 1, 2, 3].map(|ahead| cursor.peek(ahead).to_ascii_lowercase()) {
        [half @ (b'a' | b'p'), b'm', ..] => (half, 2),
        [half @ (b'a' | b'p'), b'.', b'm', b'.'] => (half, 4),
        _ => return None,
    };
    cursor.at += length;
    cursor.name_last(length, "%p");
    Some(half == b'p')
}

/// The zone after a time, as seconds east of UTC.
#[inline(always)]
fn zone(cursor: &mut Cursor<impl Listener>) -> Option<i32> {
    let is_apart = cursor.eat(b" ");
    match cursor.peek(0) {
        b'Z' | b'z' if !is_apart && !cursor.peek(1).is_ascii_alphabetic() => {
            cursor.at += 1;
            Some(0)
        }
        b'+' | b'-' => {
            let start = cursor.at;
            let offset = offset(cursor)?;
            // Apart from the time, `-12` is a number of the message, except in PostgreSQL's prefix.
            let is_no_number = cursor.rest().starts_with(b" [") || cursor.peek(0) == b']' || offset.abs() < 10 * 3600;
            let is_clear = !is_apart || cursor.at - start >= 5 || cursor.at - start == 3 && is_no_number;
            let goes_on = cursor.is_inside_word() && is_apart
                || cursor.peek(0) == b':' && cursor.peek(1).is_ascii_digit() && cursor.at - start == 6;
            (is_clear && !goes_on && offset.abs() <= 14 * 3600 && offset % 900 == 0).then_some(offset)
        }
        // Every abbreviation that is known has a `T` among these letters, and few other words do.
        b'A'..=b'Z'
            if cursor.peek(1) == b'T' || cursor.peek(2) == b'T' || cursor.peek(3) == b'T' || cursor.peek(0) == b'Z' =>
        {
            cursor.attempt(named_zone)
        }
        _ => None,
    }
}

/// `UTC`, `CET` or `GMT+01:00`.
pub(super) fn named_zone(cursor: &mut Cursor<impl Listener>) -> Option<i32> {
    let name = names::first_word(cursor.rest());
    let named = names::zone_offset(name)?;
    cursor.at += name.len();
    cursor.name_last(name.len(), "%Z");
    let added = if named == 0 { cursor.attempt(offset) } else { None };
    (!cursor.is_inside_word()).then_some(added.unwrap_or(named))
}

/// `+01`, `+0100` or `+01:00`, or the minutes that Db2 and WMI write, `+060`.
#[inline(always)]
pub(super) fn offset(cursor: &mut Cursor<impl Listener>) -> Option<i32> {
    let start = cursor.at;
    let sign = match cursor.peek(0) {
        b'+' => 60,
        b'-' => -60,
        _ => return None,
    };
    cursor.at += 1;
    let run = cursor.digits(5);
    let number = run.value as i32;
    let (hours, minutes) = match run.count {
        1 | 2 if cursor.peek(0) == b':' && cursor.peek(1).is_ascii_digit() => {
            cursor.at += 1;
            (number, i32::from(cursor.small("%M")?))
        }
        1 | 2 => (number, 0),
        3 => (number / 60, number % 60),
        4 => (number / 100, number % 100),
        _ => return None,
    };
    cursor.name_last(cursor.at - start, "%z");
    (hours < 24 && minutes < 60).then_some(sign * (hours * 60 + minutes))
}
