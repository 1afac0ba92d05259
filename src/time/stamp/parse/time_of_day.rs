//! The time of day in a built-in form, with its fraction, its half of the day and its zone.
//!
//! ```text
//! 2026-03-21-14.05.09.123456+060 I12E3     a time, as Db2 writes it
//! 2026-03-21 10.20.30.40 connected         an address
//! 2026-03-21 14:05:09,250 INFO             a fraction
//! 2026-03-21 14:05:09,200,GET,/            the next column of a CSV file
//! ```

use super::cursor::{Cursor, Fraction, Recorder, digit_pairs};
use super::names::LOWERCASE_BIT;
use super::zone;
use crate::time::duration::Micros;
use crate::time::stamp::words::{first_word, is_level};
use crate::time::stamp::written::HourMinuteSecond;

/// Java writes this before `PM`.
const NARROW_NO_BREAK_SPACE: &[u8] = "\u{202F}".as_bytes();
const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();

/// Which ways to write a time are accepted. The surer the date before it, the less the time has to prove.
/// Each level accepts all that the ones before it do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Leniency {
    /// `9:05:07`, where there is no date or a doubtful one.
    Strict,
    /// `9:5:7`, after `Mar 21`.
    Unpadded,
    /// `09:05`, `09.05.07` and `09-05-07`, after a date with a year.
    AnySeparator,
    /// `090507`, after `20260321` or `2026-03-21T`.
    NoSeparator,
}

#[derive(Clone, Copy)]
pub(super) struct TimeOfDay {
    pub micros: Micros,
    pub has_fraction: bool,
    pub offset: Option<i32>,
}

#[derive(Clone, Copy)]
pub(super) enum Meridiem {
    Am,
    Pm,
}

impl Meridiem {
    /// `hour` on the clock of 24 hours, if it is on that of twelve.
    #[inline]
    pub fn hour_of_day(self, hour: i8) -> Option<i8> {
        if !(1..=12).contains(&hour) {
            return None;
        }
        Some(match self {
            Self::Am => hour % 12,
            Self::Pm => hour % 12 + 12,
        })
    }
}

#[inline(always)]
pub(super) fn parse(cursor: &mut Cursor<impl Recorder>, leniency: Leniency) -> Option<TimeOfDay> {
    let numbers = usual_numbers(cursor).or_else(|| cursor.attempt(|ahead| other_numbers(ahead, leniency)))?;
    after_seconds(cursor, numbers, leniency)
}

/// Reads the rest of a time whose `numbers` have been read: a fraction, `AM` or `PM`, and a zone. Each may be missing.
#[inline(always)]
pub(super) fn after_seconds(
    cursor: &mut Cursor<impl Recorder>,
    mut numbers: HourMinuteSecond,
    leniency: Leniency,
) -> Option<TimeOfDay> {
    let fraction = cursor.attempt(|ahead| fraction(ahead, leniency));
    if may_be_meridiem(cursor)
        && let Some(hour) = cursor.attempt(|ahead| hour_by_meridiem(ahead, numbers.hour))
    {
        numbers.hour = hour;
    }
    let micros = numbers.micros_of_day(fraction.unwrap_or(0))?;
    Some(TimeOfDay { micros, has_fraction: fraction.is_some(), offset: cursor.attempt(zone::after_time) })
}

/// `HH:MM:SS`, with all eight bytes handled as one number.
#[inline(always)]
fn usual_numbers(cursor: &mut Cursor<impl Recorder>) -> Option<HourMinuteSecond> {
    const ZEROS: u64 = u64::from_le_bytes(*b"00:00:00");
    /// Added to the values, this sets the top bit of a digit's byte if it is above 9, and of a colon's if above 0.
    const HEADROOM: u64 = u64::from_le_bytes([0x76, 0x76, 0x7F, 0x76, 0x76, 0x7F, 0x76, 0x76]);
    const TOP_BITS: u64 = u64::from_le_bytes([0x80; 8]);

    // Each digit becomes its value, and each colon 0.
    let values = u64::from_le_bytes(*cursor.rest().first_chunk()?) ^ ZEROS;
    let too_large = (values.wrapping_add(HEADROOM) | values) & TOP_BITS;
    if too_large != 0 || cursor.peek(8).is_ascii_digit() {
        return None;
    }
    cursor.at += 8;
    cursor.record(8, "%H:%M:%S");
    // Each byte becomes ten times itself plus the next.
    let pairs = (values * 10 + (values >> 8)).to_le_bytes();
    Some(HourMinuteSecond { hour: pairs[0] as i8, minute: pairs[3] as i8, second: pairs[6] as i8 })
}

/// Every other way to write them that `leniency` allows.
fn other_numbers(cursor: &mut Cursor<impl Recorder>, leniency: Leniency) -> Option<HourMinuteSecond> {
    let start = cursor.at;
    let Some(hour) = cursor.attempt(|ahead| ahead.short_number("%H")) else {
        let run = cursor.digits(7);
        cursor.record(run.count, "%H%M%S");
        let is_time = leniency == Leniency::NoSeparator && run.count == 6 && !cursor.is_inside_file_name();
        return is_time.then(|| packed_numbers(run.value));
    };
    let separator = cursor.peek(0);
    match separator {
        b':' => {}
        b'.' | b'-' if leniency >= Leniency::AnySeparator => {}
        _ => return None,
    }
    cursor.at += 1;
    let minute_start = cursor.at;
    let minute = cursor.short_number("%M")?;
    if !cursor.sees_digit_after(separator) {
        let is_time = leniency >= Leniency::AnySeparator && separator == b':' && cursor.at - minute_start == "05".len();
        return is_time.then_some(HourMinuteSecond { hour, minute, second: 0 });
    }
    cursor.at += 1;
    let second = cursor.short_number("%S")?;
    let is_time = if separator == b':' {
        leniency >= Leniency::Unpadded || cursor.at - minute_start == "05:07".len()
    } else {
        cursor.at - start == "09.05.07".len() && !cursor.is_inside_file_name() && !is_inside_address(*cursor)
    };
    is_time.then_some(HourMinuteSecond { hour, minute, second })
}

/// The time in the last six digits of `number`.
pub(super) fn packed_numbers(number: u64) -> HourMinuteSecond {
    let [hour, minute, second] = digit_pairs(number);
    HourMinuteSecond { hour, minute, second }
}

/// Whether the fourth number of an address like `10.20.30.40` follows. A fraction has three digits or more.
fn is_inside_address(mut cursor: Cursor<impl Recorder>) -> bool {
    cursor.eat(b".") && matches!(cursor.digits(3).count, 1 | 2)
}

#[inline(always)]
fn fraction(cursor: &mut Cursor<impl Recorder>, leniency: Leniency) -> Option<Micros> {
    let mark = cursor.peek(0);
    if !matches!(mark, b'.' | b',' | b':') {
        return if cursor.sees_digit_after(b' ') { fraction_before_zone(cursor) } else { None };
    }
    cursor.at += 1;
    let Fraction { micros, digits } = cursor.fraction();
    cursor.record(digits, "%f");
    if mark == b'.' {
        return (digits > 0).then_some(micros);
    }
    // A comma or a colon may just as well begin the next column: `14:05:09,192.0.2.1` or `14:05:09,200,GET`.
    // Before a level, as in Python's `14:05:09,250,INFO`, it does not.
    let is_address = cursor.sees_digit_after(b'.');
    let is_csv_column = mark == b',' && cursor.peek(0) == b',' && !is_level(first_word(&cursor.rest()[1..]));
    if is_address || is_csv_column {
        return None;
    }
    match (mark, digits) {
        (_, 3 | 6 | 9) => Some(micros),
        // Another number of digits needs the end of the stamp to be plain, as in `14:05:09,25Z`.
        (b',', 1..) if matches!(cursor.peek(0), b'Z' | b'+' | b'-' | b']' | b' ' | b'\t') => Some(micros),
        // After a colon it is a count of milliseconds, which some leave unpadded: `14:05:09:11` has 11 of them.
        (b':', 1) if leniency >= Leniency::Unpadded => Some(micros / 100),
        (b':', 2) if leniency >= Leniency::Unpadded => Some(micros / 10),
        _ => None,
    }
}

/// The milliseconds in `14:05:09 250 +0100`. With no zone after them, they could be a status or a process id.
#[inline(never)]
fn fraction_before_zone(cursor: &mut Cursor<impl Recorder>) -> Option<Micros> {
    cursor.at += 1;
    let Fraction { micros, digits } = cursor.fraction();
    cursor.record(digits, "%f");
    let mut ahead = *cursor;
    let has_zone = digits == 3 && ahead.peek(0) == b' ' && zone::after_time(&mut ahead).is_some();
    has_zone.then_some(micros)
}

/// A quick test that spares most lines the attempt.
#[inline(always)]
fn may_be_meridiem(cursor: &Cursor<impl Recorder>) -> bool {
    let is_a_or_p = |byte: u8| matches!(byte | LOWERCASE_BIT, b'a' | b'p');
    is_a_or_p(cursor.peek(0)) || is_a_or_p(cursor.peek(1)) || !cursor.peek(0).is_ascii()
}

/// `hour` on the clock of 24 hours, if `AM` or `PM` follows as a word of its own, and not as in `14:05:09 PMC reset`.
fn hour_by_meridiem(cursor: &mut Cursor<impl Recorder>, hour: i8) -> Option<i8> {
    if !cursor.eat(b" ") && !cursor.eat(NO_BREAK_SPACE) {
        cursor.eat(NARROW_NO_BREAK_SPACE);
    }
    let meridiem = meridiem(cursor)?;
    let mut ahead = *cursor;
    if cursor.is_inside_word() && zone::after_time(&mut ahead).is_none() {
        return None;
    }
    match (meridiem, hour) {
        // Some write `14:05:09 PM`, and a zone may follow that.
        (Meridiem::Am, 0) | (Meridiem::Pm, 13..) => Some(hour),
        _ => meridiem.hour_of_day(hour),
    }
}

/// The half of the day in Chinese, Japanese and Korean, where it comes before the time: `下午 2:05:09`.
pub(super) fn leading_meridiem(cursor: &mut Cursor<impl Recorder>) -> Option<Meridiem> {
    let meridiem = if ["上午", "午前", "오전", "AM"].iter().any(|word| cursor.eat(word.as_bytes())) {
        Meridiem::Am
    } else if ["下午", "午後", "오후", "PM"].iter().any(|word| cursor.eat(word.as_bytes())) {
        Meridiem::Pm
    } else {
        return None;
    };
    cursor.eat(b" ");
    Some(meridiem)
}

/// `AM`, `pm` or `p.m.`
pub(super) fn meridiem(cursor: &mut Cursor<impl Recorder>) -> Option<Meridiem> {
    let next = [0, 1, 2, 3].map(|ahead| cursor.peek(ahead).to_ascii_lowercase());
    let meridiem = match next[0] {
        b'a' => Meridiem::Am,
        b'p' => Meridiem::Pm,
        _ => return None,
    };
    let length = match next {
        [_, b'm', ..] => "am".len(),
        [_, b'.', b'm', b'.'] => "a.m.".len(),
        _ => return None,
    };
    cursor.at += length;
    cursor.record(length, "%p");
    Some(meridiem)
}
