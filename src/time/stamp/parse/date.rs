//! The date in a built-in form.
//!
//! ```text
//! 21-MAR-26 14:05:09 started               21 March 2026
//! [4018] 21 Mar 14:05:09.500 * ready       21 March, since 14 is the hour
//! -rw-r--r-- 1 root root 5 Mar 21 14:05    not 5 March 2021
//! ```

use std::ops::RangeInclusive;

use super::cursor::{Cursor, Digits, Recorder, digit_pairs};
use super::names;
use crate::time::stamp::date_order::{AmbiguousDate, Order, ThirdField};
use crate::time::stamp::words::is_letter;
use crate::time::stamp::written::{Date, full_year};

/// Four digits outside this range are a port or a process id. A clock that was never set shows 1969 west of UTC.
const PLAUSIBLE_YEARS: RangeInclusive<u64> = 1969..=2099;

/// What is recorded for the three numbers of an [`AmbiguousDate`], to be replaced once their order is known.
pub(super) const PLACEHOLDERS: [&str; 3] = ["%1", "%2", "%3"];

/// A date and how it was written, which decides what may follow it.
#[derive(Clone, Copy)]
pub(super) enum ParsedDate {
    /// `2026-03-01`
    Separated(Date),
    /// `20260301`, after which the time may be packed too.
    Packed(Date),
    /// `Mar 1`, whose year may yet follow the time.
    NamedMonth(Date),
    /// `03/04/2026`
    Ambiguous(AmbiguousDate),
}

impl ParsedDate {
    /// Whether, in so many bytes and with no time after it, it could not be a process id, a ratio or a version.
    pub fn is_clear_alone(self, length: usize) -> bool {
        match self {
            Self::Separated(_) | Self::NamedMonth(_) => true,
            Self::Ambiguous(date) => date.has_year(),
            Self::Packed(_) => length == "20260321".len(),
        }
    }
}

/// How the year after a month's name may be written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum YearDigits {
    Four,
    TwoOrFour,
}

#[inline(always)]
pub(super) fn as_year(run: Digits) -> Option<i16> {
    (run.count == 4 && PLAUSIBLE_YEARS.contains(&run.value)).then_some(run.value as i16)
}

/// Any date, with the weekday before it if it has one.
pub(super) fn parse(cursor: &mut Cursor<impl Recorder>) -> Option<ParsedDate> {
    skip_weekday(cursor);
    match cursor.digits(9) {
        Digits { count: 0, .. } => month_first(cursor),
        first => after_number(cursor, first),
    }
}

/// Steps over a weekday and the marks after it, as in `Sat., `. Says whether there was one.
#[inline(always)]
pub(super) fn skip_weekday(cursor: &mut Cursor<impl Recorder>) -> bool {
    let is_there = names::weekday(cursor).is_some();
    if is_there {
        cursor.skip(3, |byte| matches!(byte, b' ' | b',' | b'.'));
    }
    is_there
}

/// The date that begins with the number `first`, which has been read.
#[inline(always)]
pub(super) fn after_number(cursor: &mut Cursor<impl Recorder>, first: Digits) -> Option<ParsedDate> {
    match first.count {
        4 => year_first(cursor, as_year(first)?).map(ParsedDate::Separated),
        1 | 2 if may_be_name_next(cursor) => {
            cursor.record(first.count, "%d");
            day_first(cursor, first.value as i8).map(ParsedDate::NamedMonth)
        }
        1 | 2 => cursor.attempt(|ahead| ambiguous(ahead, first)).map(ParsedDate::Ambiguous),
        6 | 8 => {
            cursor.record(first.count, if first.count == 6 { "%y%m%d" } else { "%Y%m%d" });
            packed(first).map(ParsedDate::Packed)
        }
        _ => None,
    }
}

/// Whether a day is followed as in `21Mar`, `21/Mar`, `21. Mar` or JSON's `21\/Mar`.
#[inline(always)]
fn may_be_name_next(cursor: &Cursor<impl Recorder>) -> bool {
    is_letter(cursor.peek(0)) || is_letter(cursor.peek(1)) || matches!(cursor.rest(), [_, b' ', ..] | [b'\\', ..])
}

/// `20260301`, or `260301` as MySQL and Hadoop write it.
#[inline(always)]
pub(super) fn packed(run: Digits) -> Option<Date> {
    let [short_year, month, day] = digit_pairs(run.value);
    let year =
        if run.count == 6 { full_year(short_year) } else { as_year(Digits { value: run.value / 10_000, count: 4 })? };
    Date::new(Some(year), month, day)
}

/// The rest of `2026-03-01`, `2026/3/1`, `2026 Mar  1` or `2026年3月1日`.
#[inline(always)]
fn year_first(cursor: &mut Cursor<impl Recorder>, year: i16) -> Option<Date> {
    cursor.record(4, "%Y");
    let separator = cursor.peek(0);
    if !matches!(separator, b'-' | b'/' | b'\\' | b'.' | b':' | b'_' | b' ') {
        return cursor.attempt(|ahead| in_han_characters(ahead, year));
    }
    cursor.at += 1;
    let month = if cursor.peek(0).is_ascii_digit() { cursor.short_number("%m")? } else { names::month(cursor)? };
    cursor.expect(separator)?;
    // A blank may pad the day.
    cursor.eat(b" ");
    Date::new(Some(year), month, cursor.short_number("%d")?)
}

#[cold]
fn in_han_characters(cursor: &mut Cursor<impl Recorder>, year: i16) -> Option<Date> {
    if !cursor.eat("年".as_bytes()) {
        return None;
    }
    let month = cursor.short_number("%m")?;
    if !cursor.eat("月".as_bytes()) {
        return None;
    }
    let day = cursor.short_number("%d")?;
    if !cursor.eat("日".as_bytes()) {
        return None;
    }
    Date::new(Some(year), month, day)
}

/// The rest of `01/Mar/2026`, `1 March 2026`, `01-MAR-26`, `01Mar2026` or `1 Mar`.
#[inline(always)]
fn day_first(cursor: &mut Cursor<impl Recorder>, day: i8) -> Option<Date> {
    skip_ordinal_suffix(cursor);
    cursor.skip(2, is_separator);
    let month = names::month(cursor)?;
    let year = cursor.attempt(|ahead| final_year(ahead, YearDigits::TwoOrFour));
    Date::new(year, month, day)
}

/// `Mar  1`, `March 1st, 2026`, `Mar-01-26` or `mar/01/2026`.
#[inline(always)]
pub(super) fn month_first(cursor: &mut Cursor<impl Recorder>) -> Option<ParsedDate> {
    let month = names::month(cursor)?;
    let separator = cursor.peek(0);
    cursor.skip(3, is_separator);
    let day = cursor.short_number("%d")?;
    // In syslog, the commonest case, the time is next.
    if cursor.peek(0) == b' ' && cursor.peek(3) == b':' {
        return Date::new(None, month, day).map(ParsedDate::NamedMonth);
    }
    skip_ordinal_suffix(cursor);
    // Two digits are a year in `Mar 1, 26` and `Mar-01-26`. After a mere blank they could be anything.
    let is_joined_to_year = cursor.peek(0) == b',' || (separator != b' ' && cursor.peek(0) == separator);
    let year_digits = if is_joined_to_year { YearDigits::TwoOrFour } else { YearDigits::Four };
    let year = cursor.attempt(|ahead| final_year(ahead, year_digits));
    Date::new(year, month, day).map(ParsedDate::NamedMonth)
}

#[inline(always)]
fn is_separator(byte: u8) -> bool {
    // JSON may write a slash as `\/`.
    matches!(byte, b' ' | b'-' | b'/' | b'.' | b'\\')
}

#[inline(always)]
fn skip_ordinal_suffix(cursor: &mut Cursor<impl Recorder>) {
    if matches!(cursor.rest().first_chunk::<2>(), Some(b"st" | b"nd" | b"rd" | b"th")) {
        cursor.at += 2;
    }
}

/// The year that ends a date with a month's name.
#[inline(always)]
fn final_year(cursor: &mut Cursor<impl Recorder>, allowed: YearDigits) -> Option<i16> {
    let is_apart = cursor.peek(0) == b' ' || cursor.peek(1) == b' ';
    cursor.skip(2, |byte| is_separator(byte) || byte == b',');
    let run = cursor.digits(5);
    cursor.record(run.count, if run.count == 2 { "%y" } else { "%Y" });
    if run.count != 2 || allowed == YearDigits::Four {
        return as_year(run);
    }
    let is_colon = |ahead| cursor.peek(ahead) == b':';
    // Two digits before a colon are the hour, unless a whole time follows, as in `01/Mar/26:10:00:00`.
    let is_hour = is_colon(0) && (is_apart || !is_colon(":10:00".len()));
    // In the `5 Mar 21 14:05` of `ls -l` they are the day. A log's time would have a second colon, for its seconds.
    let has_seconds = is_colon(" 4:05".len()) || is_colon(" 14:05".len()) || is_colon(", 14:05".len());
    let is_day = is_apart && !has_seconds;
    if is_hour || is_day { None } else { Some(full_year(run.value as i8)) }
}

/// The rest of `03/04/2026`, `03.04.26` or `03-04`.
fn ambiguous(cursor: &mut Cursor<impl Recorder>, first: Digits) -> Option<AmbiguousDate> {
    let start = cursor.at - first.count;
    cursor.record(first.count, PLACEHOLDERS[0]);
    let separator = cursor.peek(0);
    if !matches!(separator, b'/' | b'-' | b'.') {
        return None;
    }
    cursor.at += 1;
    let second = cursor.short_number(PLACEHOLDERS[1])?;
    // `1.2.3` is a version and `3-4` a range, so only slashes may have numbers that are not padded.
    let may_be_unpadded = separator == b'/';
    let third = if cursor.sees_digit_after(separator) {
        cursor.at += 1;
        let run = cursor.digits(5);
        cursor.record(run.count, if run.count == 4 { "%Y" } else { PLACEHOLDERS[2] });
        match run.count {
            1 | 2 if may_be_unpadded || cursor.at - start == "03.04.26".len() => ThirdField::TwoDigits(run.value as i8),
            _ => ThirdField::FullYear(as_year(run)?),
        }
    } else if may_be_unpadded || cursor.at - start == "03.04".len() {
        let has_marks_of_logcat_or_snort = matches!((separator, cursor.peek(0)), (b'-', b' ') | (b'/', b'-'));
        let has_fraction = cursor.peek(" 14:05:09".len()) == b'.';
        if has_marks_of_logcat_or_snort && has_fraction { ThirdField::MissingAsInLogcat } else { ThirdField::Missing }
    } else {
        return None;
    };
    let date = AmbiguousDate { first: first.value as i8, second, third };
    let exists = Order::ALL.into_iter().any(|order| date.read_as(order).is_some());
    exists.then_some(date)
}
