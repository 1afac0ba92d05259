//! Recognises a stamp of any known form. The first bytes choose the form, so no list of formats is tried.

use std::ops::Range;

use super::Written;
use super::clock::{self, Clock, Freedom};
use super::cursor::{Cursor, Digits, Listener, Spelling};
use super::date::{self, Day, UNORDERED_FIELDS};
use super::fields::{Date, Kind, Orders, SECOND, Stamp, Third};

/// The Unix times of 2002 to 2039. Counters that start at a round number lie outside.
pub(super) const PLAUSIBLE_MICROS: Range<i64> = 1_009_843_200 * SECOND..2_208_988_800 * SECOND;

/// The stamp with which `text` begins.
#[inline(always)]
pub(super) fn recognise(text: &[u8]) -> Option<Stamp> {
    stamp(&mut Cursor::new(text, ()))
}

/// The form of the stamp with which `text` begins, in strftime's notation.
pub(super) fn spell(text: &[u8], orders: &Orders) -> Option<String> {
    let spelling = Spelling::default();
    let stamp = stamp(&mut Cursor::new(text, &spelling))?;
    let mut spelt = spelling.of(&text[..stamp.length]);
    if let Some(order) = stamp.unordered.and_then(|date| orders.left_for(date).next()) {
        for (field, directive) in UNORDERED_FIELDS.into_iter().zip(order.directives()) {
            spelt = spelt.replace(field, directive);
        }
    }
    let spelt = spelt.replace("%b  %d", "%b %e");
    Some(if spelt.contains("%p") { spelt.replace("%H", "%I") } else { spelt })
}

#[inline(always)]
fn stamp(cursor: &mut Cursor<impl Listener>) -> Option<Stamp> {
    let day = match cursor.peek(0) {
        b'0'..=b'9' => match (cursor.digits(19), cursor.peek(0)) {
            (Digits { count: 1 | 2, .. }, b':') => return clock_first(*cursor),
            (run @ Digits { count: 10 | 13 | 16 | 19, .. }, _) => return unix(cursor, run),
            (run @ Digits { count: 14 | 17, .. }, _) => return all_packed(*cursor, run),
            (run @ Digits { count: 4, value: ..=1231 }, b'/') => return month_and_day(*cursor, run),
            (run @ Digits { count: 1, .. }, b'.') if (1..4).all(|ahead| cursor.peek(ahead).is_ascii_digit()) => {
                return scientific(*cursor, run);
            }
            (run, _) => date::after_number(cursor, run)?,
        },
        b'I' | b'W' | b'E' | b'F' if cursor.peek(1).is_ascii_digit() => {
            cursor.at += 1;
            match cursor.digits(9) {
                run @ Digits { count: 4, .. } => return month_and_day(*cursor, run),
                run => date::after_number(cursor, run).filter(|_| run.count >= 6)?,
            }
        }
        b'@' => return tai64n(*cursor),
        _ => match cursor.attempt(date::month_first) {
            Some(day) => day,
            None if date::skip_weekday(cursor) => cursor.attempt(date::day)?,
            None => return zone_first(*cursor),
        },
    };
    with_clock(cursor, day)
}

/// The stamp whose date has been read.
#[inline(always)]
fn with_clock(cursor: &mut Cursor<impl Listener>, mut day: Day) -> Option<Stamp> {
    let joint = cursor.peek(0);
    let freedom = match day {
        Day::Packed(_) => Freedom::Packed,
        Day::Numbered(_) if matches!(joint, b'T' | b'_' | b'-') => Freedom::Packed,
        Day::Named(Date { year: None, .. }) => Freedom::AfterDay,
        Day::Unordered(date) if matches!(date.third, Third::Missing | Third::MissingByCustom) => Freedom::Alone,
        _ => Freedom::AfterYear,
    };
    if matches!(joint, b' ' | b'T' | b't' | b':') && cursor.peek(1).is_ascii_digit() {
        cursor.at += 1;
    } else {
        cursor.attempt(other_joint)?;
    }
    let clock = clock::clock(cursor, freedom)?;
    if let Day::Named(date) = &mut day {
        *date = with_late_year(cursor, *date)?;
    }
    Some(civil(Some(day), clock, cursor.at))
}

/// What else stands between a date and its time.
fn other_joint(cursor: &mut Cursor<impl Listener>) -> Option<()> {
    let mut length = cursor.skip(4, |byte| b" \t,:-_@|;/.[]\"".contains(&byte));
    if cursor.eat(b"at ") || cursor.eat(b"time") || date::skip_weekday(cursor) {
        length += cursor.skip(4, |byte| b"=\": ".contains(&byte));
    }
    (length > 0).then_some(())
}

/// `date`, with the year that follows the time if it had none.
#[inline(always)]
pub(super) fn with_late_year(cursor: &mut Cursor<impl Listener>, date: Date) -> Option<Date> {
    let may_follow = date.year.is_none() && matches!(cursor.peek(1), b'1' | b'2' | b'A'..=b'Z');
    match if may_follow { cursor.attempt(year_after_clock) } else { None } {
        Some(year) => Date::new(Some(year), date.month, date.day),
        None => Some(date),
    }
}

/// The end of ctime's `Sun Mar  1 10:00:00 2026`, where an unknown zone may come first.
fn year_after_clock(cursor: &mut Cursor<impl Listener>) -> Option<i16> {
    cursor.expect(b' ')?;
    let zone = cursor.skip(5, |byte| byte.is_ascii_uppercase());
    if zone > 0 {
        cursor.name_last(zone, "%Z");
        cursor.expect(b' ')?;
    }
    let year = date::as_year(cursor.digits(5))?;
    cursor.name_last(4, "%Y");
    let is_address = cursor.peek(0) == b':' && cursor.peek(1).is_ascii_hexdigit();
    (!cursor.is_inside_word() && !is_address).then_some(year)
}

#[inline(always)]
fn civil(day: Option<Day>, Clock { micros_of_day, has_fraction, offset }: Clock, length: usize) -> Stamp {
    let (date, unordered) = match day {
        Some(Day::Numbered(date) | Day::Packed(date) | Day::Named(date)) => (Some(date), None),
        Some(Day::Unordered(date)) => (None, Some(date)),
        None => (None, None),
    };
    let kind = if day.is_some() { Kind::Dated } else { Kind::Clock };
    Stamp { written: Written::civil(date, micros_of_day, offset), unordered, kind, has_fraction, length }
}

/// A time of day, alone or before its date.
fn clock_first(mut cursor: Cursor<impl Listener>) -> Option<Stamp> {
    cursor.at = 0;
    let clock = clock::clock(&mut cursor, Freedom::Alone)?;
    // Hardware addresses begin in the same way.
    let is_address =
        cursor.peek(0) == b':' && cursor.peek(1).is_ascii_hexdigit() && !cursor.peek(3).is_ascii_alphanumeric();
    if is_address || cursor.peek(0).is_ascii_alphanumeric() {
        return None;
    }
    let day = cursor.attempt(|ahead| {
        (ahead.skip(3, |byte| matches!(byte, b' ' | b',' | b'-')) > 0).then_some(())?;
        let day = date::day(ahead)?;
        let has_year = match day {
            Day::Numbered(date) | Day::Named(date) => date.year.is_some(),
            Day::Unordered(date) => matches!(date.third, Third::Short(_) | Third::Year(_)),
            Day::Packed(_) => false,
        };
        // A date with a time of its own is another stamp.
        (has_year && !ahead.is_inside_word() && with_clock(&mut { *ahead }, day).is_none()).then_some(day)
    });
    // The readings that were only tried are forgotten.
    cursor.name_last(0, "");
    Some(civil(day, clock, cursor.at))
}

/// Monit's `UTC Mar  1 10:00:00`.
fn zone_first(mut cursor: Cursor<impl Listener>) -> Option<Stamp> {
    if !cursor.peek(0).is_ascii_uppercase() {
        return None;
    }
    let zone = clock::named_zone(&mut cursor)?;
    cursor.expect(b' ')?;
    let day = date::month_first(&mut cursor)?;
    cursor.expect(b' ')?;
    let clock = clock::clock(&mut cursor, Freedom::AfterDay)?;
    Some(civil(Some(day), Clock { offset: Some(zone), ..clock }, cursor.at))
}

/// The rest of glog's `I0301 10:00:00.000000` or Chromium's `0301/100000.000000`.
fn month_and_day(mut cursor: Cursor<impl Listener>, run: Digits) -> Option<Stamp> {
    cursor.name_last(4, "%m%d");
    let [_, month, day] = clock::pairs(run.value);
    let freedom = if cursor.eat(b"/") { Freedom::Packed } else { cursor.expect(b' ').map(|()| Freedom::Alone)? };
    let clock = clock::clock(&mut cursor, freedom)?;
    let is_clear = freedom == Freedom::Alone || clock.has_fraction || cursor.peek(0) == b':';
    is_clear.then_some(civil(Some(Day::Numbered(Date::new(None, month, day)?)), clock, cursor.at))
}

/// `20260301100000`, perhaps with three more digits for milliseconds.
fn all_packed(mut cursor: Cursor<impl Listener>, run: Digits) -> Option<Stamp> {
    cursor.name_last(run.count, if run.count == 14 { "%Y%m%d%H%M%S" } else { "%Y%m%d%H%M%S%3f" });
    let (whole, millis) = if run.count == 14 { (run.value, 0) } else { (run.value / 1000, run.value % 1000) };
    let date = date::packed(Digits { value: whole / 1_000_000, count: 8 })?;
    let mut clock = clock::finish(&mut cursor, clock::pairs(whole), Freedom::Alone)?;
    if run.count == 17 {
        clock.micros_of_day = (clock.micros_of_day / SECOND) * SECOND + millis as i64 * 1000;
    }
    let stamp = Stamp { kind: Kind::Number, ..civil(Some(Day::Packed(date)), clock, cursor.at) };
    (!cursor.is_inside_word()).then_some(stamp)
}

/// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their digits.
#[inline(always)]
fn unix(cursor: &mut Cursor<impl Listener>, run: Digits) -> Option<Stamp> {
    let (whole, unit, directive) = match run.count {
        10 => (run.value, SECOND, "%s"),
        13 => (run.value, 1000, "%s%3f"),
        16 => (run.value, 1, "%s%6f"),
        _ => (run.value / 1000, 1, "%s%9f"),
    };
    cursor.name_last(run.count, directive);
    let mut micros = whole as i64 * unit;
    let has_fraction = cursor.peek(0) == b'.' && cursor.peek(1).is_ascii_digit();
    if has_fraction {
        cursor.at += 1;
        let (fraction, count) = cursor.fraction();
        cursor.name_last(count, "%f");
        micros += fraction * unit / SECOND;
    }
    unix_stamp(cursor, micros, has_fraction)
}

/// zap's `1.7723592001e+09`.
fn scientific(mut cursor: Cursor<impl Listener>, first: Digits) -> Option<Stamp> {
    cursor.at += 1;
    let rest = cursor.digits(18);
    if !(cursor.eat(b"e+09") || cursor.eat(b"e9") || cursor.eat(b"E9")) {
        return None;
    }
    cursor.name_last(cursor.at, "%s");
    let digits = u128::from(first.value) * 10_u128.pow(rest.count as u32) + u128::from(rest.value);
    unix_stamp(&cursor, (digits * 10_u128.pow(15) / 10_u128.pow(rest.count as u32)) as i64, true)
}

#[inline(always)]
fn unix_stamp(cursor: &Cursor<impl Listener>, micros: i64, has_fraction: bool) -> Option<Stamp> {
    let stamp = Stamp {
        written: Written::Unix { micros },
        unordered: None,
        kind: Kind::Number,
        has_fraction,
        length: cursor.at,
    };
    (PLAUSIBLE_MICROS.contains(&micros) && !cursor.is_inside_word() && cursor.peek(0) != b'@').then_some(stamp)
}

/// The label of daemontools and s6. As `tai64n` writes it, it is ten seconds ahead of Unix time.
fn tai64n(mut cursor: Cursor<impl Listener>) -> Option<Stamp> {
    cursor.eat(b"@40000000").then_some(())?;
    let hex = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, &digit| Some(sum * 16 + i64::from(char::from(digit).to_digit(16)?)))
    };
    let (seconds, nanos) = cursor.rest().get(..16)?.split_at(8);
    let micros = (hex(seconds)? - 10) * SECOND + hex(nanos).filter(|&nanos| nanos < 1000 * SECOND)? / 1000;
    cursor.at += 16;
    cursor.name_last(cursor.at, "TAI64N");
    Some(Stamp {
        written: Written::Unix { micros },
        unordered: None,
        kind: Kind::Dated,
        has_fraction: true,
        length: cursor.at,
    })
}
