//! The date in a known stamp.

use super::clock::pairs;
use super::cursor::{Cursor, Digits, Listener};
use super::fields::{Date, Order, Third, Unordered, full_year};
use super::names;

/// What stands in a spelling for the three numbers of an [`Unordered`] date, until their order is known.
pub(super) const UNORDERED_FIELDS: [&str; 3] = ["%1", "%2", "%3"];

#[derive(Clone, Copy)]
pub(super) enum Day {
    /// `2026-03-01`
    Numbered(Date),
    /// `20260301`, after which the time may be packed too.
    Packed(Date),
    /// `Mar 1`, whose year may yet follow the time.
    Named(Date),
    Unordered(Unordered),
}

#[inline(always)]
pub(super) fn as_year(run: Digits) -> Option<i16> {
    (run.count == 4 && (1969..2100).contains(&run.value)).then_some(run.value as i16)
}

/// Any date, with the weekday before it.
pub(super) fn day(cursor: &mut Cursor<impl Listener>) -> Option<Day> {
    skip_weekday(cursor);
    match cursor.digits(9) {
        Digits { count: 0, .. } => month_first(cursor),
        first => after_number(cursor, first),
    }
}

#[inline(always)]
pub(super) fn skip_weekday(cursor: &mut Cursor<impl Listener>) -> bool {
    let is_there = names::weekday(cursor).is_some();
    if is_there {
        cursor.skip(3, |byte| matches!(byte, b' ' | b',' | b'.'));
    }
    is_there
}

/// The date that begins with the number `first`, which has been read.
#[inline(always)]
pub(super) fn after_number(cursor: &mut Cursor<impl Listener>, first: Digits) -> Option<Day> {
    match first.count {
        4 => year_first(cursor, as_year(first)?).map(Day::Numbered),
        1 | 2
            if names::is_letter(cursor.peek(0))
                || names::is_letter(cursor.peek(1))
                || matches!(cursor.rest(), [_, b' ', ..] | [b'\\', ..]) =>
        {
            cursor.name_last(first.count, "%d");
            day_first(cursor, first.value as i8).map(Day::Named)
        }
        1 | 2 => cursor.attempt(|ahead| unordered(ahead, first)).map(Day::Unordered),
        6 | 8 => {
            cursor.name_last(first.count, if first.count == 6 { "%y%m%d" } else { "%Y%m%d" });
            packed(first).map(Day::Packed)
        }
        _ => None,
    }
}

/// `20260301`, or `260301` as MySQL and Hadoop write it.
#[inline(always)]
pub(super) fn packed(run: Digits) -> Option<Date> {
    let [year, month, day] = pairs(run.value);
    let year = if run.count == 6 { full_year(year) } else { as_year(Digits { value: run.value / 10_000, count: 4 })? };
    Date::new(Some(year), month, day)
}

/// `2026-03-01`, `2026/3/1`, `2026 Mar  1` or `2026年3月1日`.
#[inline(always)]
fn year_first(cursor: &mut Cursor<impl Listener>, year: i16) -> Option<Date> {
    cursor.name_last(4, "%Y");
    let separator = cursor.peek(0);
    if !matches!(separator, b'-' | b'/' | b'.' | b':' | b'_' | b' ') {
        return cursor.attempt(|ahead| in_han_characters(ahead, year));
    }
    cursor.at += 1;
    let month = if cursor.peek(0).is_ascii_digit() { cursor.small("%m")? } else { names::month(cursor)? };
    cursor.expect(separator)?;
    cursor.eat(b" ");
    Date::new(Some(year), month, cursor.small("%d")?)
}

#[cold]
fn in_han_characters(cursor: &mut Cursor<impl Listener>, year: i16) -> Option<Date> {
    let mut field = |before: &str, directive| cursor.eat(before.as_bytes()).then(|| cursor.small(directive))?;
    let date = Date::new(Some(year), field("年", "%m")?, field("月", "%d")?);
    date.filter(|_| cursor.eat("日".as_bytes()))
}

/// `01/Mar/2026`, `1 March 2026`, `01-MAR-26`, `01Mar2026` or `1 Mar`.
#[inline(always)]
fn day_first(cursor: &mut Cursor<impl Listener>, day: i8) -> Option<Date> {
    skip_ordinal(cursor);
    cursor.skip(2, is_separator);
    let month = names::month(cursor)?;
    Date::new(cursor.attempt(|ahead| year_after(ahead, true)), month, day)
}

/// `Mar  1`, `March 1st, 2026`, `Mar-01-26` or `mar/01/2026`.
#[inline(always)]
pub(super) fn month_first(cursor: &mut Cursor<impl Listener>) -> Option<Day> {
    let month = names::month(cursor)?;
    let separator = cursor.peek(0);
    cursor.skip(3, is_separator);
    let day = cursor.small("%d")?;
    // In syslog, the commonest case, the time is next.
    if cursor.peek(0) == b' ' && cursor.peek(3) == b':' {
        return Date::new(None, month, day).map(Day::Named);
    }
    skip_ordinal(cursor);
    let may_be_short = cursor.peek(0) == b',' || separator != b' ' && cursor.peek(0) == separator;
    Date::new(cursor.attempt(|ahead| year_after(ahead, may_be_short)), month, day).map(Day::Named)
}

#[inline(always)]
fn is_separator(byte: u8) -> bool {
    // JSON may write a slash as `\/`.
    matches!(byte, b' ' | b'-' | b'/' | b'.' | b'\\')
}

#[inline(always)]
fn skip_ordinal(cursor: &mut Cursor<impl Listener>) {
    let _ = cursor.eat(b"st") || cursor.eat(b"nd") || cursor.eat(b"rd") || cursor.eat(b"th");
}

/// The year that ends a date with a month's name.
#[inline(always)]
fn year_after(cursor: &mut Cursor<impl Listener>, may_be_short: bool) -> Option<i16> {
    let is_apart = cursor.peek(0) == b' ' || cursor.peek(1) == b' ';
    cursor.skip(2, |byte| is_separator(byte) || byte == b',');
    let run = cursor.digits(5);
    cursor.name_last(run.count, if run.count == 2 { "%y" } else { "%Y" });
    // Two digits before a colon are the hour, unless a whole time follows, as in `01/Mar/26:10:00:00`.
    let is_hour = || cursor.peek(0) == b':' && (is_apart || cursor.peek(6) != b':');
    // In the `5 Mar 21 14:05` of `ls -l` they are the day.
    let is_day = || is_apart && cursor.peek(5) != b':' && cursor.peek(6) != b':' && cursor.peek(7) != b':';
    if run.count == 2 && may_be_short && !is_hour() && !is_day() {
        Some(full_year(run.value as i8))
    } else {
        as_year(run)
    }
}

/// `03/04/2026`, `3.4.26` or `03-04`.
fn unordered(cursor: &mut Cursor<impl Listener>, first: Digits) -> Option<Unordered> {
    let start = cursor.at - first.count;
    cursor.name_last(first.count, UNORDERED_FIELDS[0]);
    let separator = cursor.peek(0);
    if !matches!(separator, b'/' | b'-' | b'.') {
        return None;
    }
    cursor.at += 1;
    let second = cursor.small(UNORDERED_FIELDS[1])?;
    let third = if cursor.peek(0) == separator && cursor.peek(1).is_ascii_digit() {
        cursor.at += 1;
        let run = cursor.digits(5);
        cursor.name_last(run.count, if run.count == 4 { "%Y" } else { UNORDERED_FIELDS[2] });
        match run.count {
            // `1.2.3` is a version.
            1 | 2 if separator == b'/' || cursor.at - start == 8 => Third::Short(run.value as i8),
            _ => Third::Year(as_year(run)?),
        }
    } else if cursor.at - start == 5 || separator == b'/' {
        let is_customary = matches!((separator, cursor.peek(0)), (b'-', b' ') | (b'/', b'-')) && cursor.peek(9) == b'.';
        if is_customary { Third::MissingByCustom } else { Third::Missing }
    } else {
        return None;
    };
    let date = Unordered { first: first.value as i8, second, third };
    Order::ALL.into_iter().any(|order| date.read_as(order).is_some()).then_some(date)
}
