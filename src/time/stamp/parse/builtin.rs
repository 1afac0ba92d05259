//! Reads a stamp in any of the forms that are known without `--time-format`.
//!
//! ```text
//! 2026-03-21T14:05:09Z      four digits begin a year
//! 21/Mar/2026:14:05:09      two begin a day or a month,
//! 14:05:09.907              or an hour if a colon follows
//! 1774101909                ten are Unix seconds
//! Sat Mar 21 14:05:09 2026  letters begin a name
//! ```
//!
//! The first bytes choose the form, so no list of formats is tried. `../lines.txt` has a line for each form.

use super::cursor::{Cursor, Digits, FormRecorder, NoRecorder, Recorder, digit_pairs};
use super::date::{self, PLACEHOLDERS, ParsedDate};
use super::escapes::PlainText;
use super::parsed::{Kind, Stamp};
use super::time_of_day::{self, Leniency, TimeOfDay};
use super::{unix, zone};
use crate::time::duration::{HOUR, MILLISECOND, Micros, SECOND};
use crate::time::stamp::date_order::PossibleOrders;
use crate::time::stamp::words::{is_blank, is_traced_call};
use crate::time::stamp::written::{Date, Written};

/// 31 December, as glog and Chromium write it. Four digits above this are a year.
const LAST_MONTH_AND_DAY: u64 = 1231;

/// The most marks in a row between a date and its time, as in Suricata's `21/3/2026 -- 14:05:09`.
const MOST_SEPARATOR_BYTES: usize = 4;

/// The most blanks that pad a column.
const MOST_PADDING: usize = 32;

/// The stamp with which `text` begins.
#[inline(always)]
pub(super) fn parse(text: &[u8]) -> Option<Stamp> {
    any_form(&mut Cursor::new(text, NoRecorder))
}

/// The form of the stamp with which `text` begins, in strftime's notation. An ambiguous date is given the first of
/// the `orders` that are left for it.
pub(in crate::time::stamp) fn form_of(text: &[u8], orders: &PossibleOrders) -> Option<String> {
    let plain = PlainText::of(text);
    let text = plain.bytes();
    let recorder = FormRecorder::default();
    let stamp = any_form(&mut Cursor::new(text, &recorder))?;
    let mut form = recorder.form(&text[..stamp.length]);
    if let Some(order) = stamp.ambiguous_date.and_then(|date| orders.left_for(date).next()) {
        for (placeholder, directive) in PLACEHOLDERS.into_iter().zip(order.directives()) {
            form = form.replace(placeholder, directive);
        }
    }
    form = form.replace("%b  %d", "%b %e");
    if form.contains("%p") {
        form = form.replace("%H", "%I");
    }
    Some(form)
}

#[inline(always)]
fn any_form(cursor: &mut Cursor<impl Recorder>) -> Option<Stamp> {
    let date = match cursor.peek(0) {
        b'0'..=b'9' => {
            let run = cursor.digits(19);
            match (run.count, cursor.peek(0)) {
                (1 | 2, b':') => return time_first(*cursor),
                (10 | 13 | 16 | 19, _) => return unix::decimal(cursor, run),
                (14 | 17, _) => return all_packed(*cursor, run),
                (4, b'/') if run.value <= LAST_MONTH_AND_DAY => return packed_month_and_day(*cursor, run),
                // No date has three digits after its first point.
                (1, b'.') if (1..=3).all(|ahead| cursor.peek(ahead).is_ascii_digit()) => {
                    return unix::scientific(*cursor, run);
                }
                (6, b' ') => {
                    let date = date::after_number(cursor, run)?;
                    return after_date(cursor, date).filter(|_| !is_traced_call(cursor.rest()));
                }
                _ => date::after_number(cursor, run)?,
            }
        }
        // glog puts the first letter of the level before `0321`, `260321` or `20260321`.
        b'I' | b'W' | b'E' | b'F' if cursor.peek(1).is_ascii_digit() => {
            cursor.at += 1;
            let run = cursor.digits(9);
            match run.count {
                4 => return packed_month_and_day(*cursor, run),
                6 | 8 => date::after_number(cursor, run)?,
                _ => return None,
            }
        }
        b'@' => return unix::tai64n(*cursor),
        _ => {
            if let Some(date) = cursor.attempt(date::month_first) {
                date
            } else if date::skip_weekday(cursor) {
                cursor.attempt(date::parse)?
            } else {
                return zone_first(*cursor);
            }
        }
    };
    after_date(cursor, date)
}

/// The rest of a stamp whose `date` has been read.
#[inline(always)]
fn after_date(cursor: &mut Cursor<impl Recorder>, mut date: ParsedDate) -> Option<Stamp> {
    let separator = cursor.peek(0);
    let leniency = match date {
        ParsedDate::Packed(_) => Leniency::NoSeparator,
        ParsedDate::Separated(_) if matches!(separator, b'T' | b'_' | b'-') => Leniency::NoSeparator,
        ParsedDate::NamedMonth(Date { year: None, .. }) => Leniency::Unpadded,
        ParsedDate::Ambiguous(date) if !date.has_year() => Leniency::Strict,
        _ => Leniency::AnySeparator,
    };
    let mut meridiem = None;
    let mut offset = None;
    if matches!(separator, b' ' | b'T' | b't' | b':') && cursor.peek(1).is_ascii_digit() {
        cursor.at += 1;
    } else {
        cursor.attempt(unusual_separator)?;
        offset = cursor.attempt(zone_before_time);
        meridiem = cursor.attempt(time_of_day::leading_meridiem);
    }
    let mut time = time_of_day::parse(cursor, leniency)?;
    time.offset = time.offset.or(offset);
    if let Some(hour) = meridiem.and_then(|meridiem| meridiem.hour_of_day((time.micros / HOUR) as i8)) {
        time.micros = Micros::from(hour) * HOUR + time.micros % HOUR;
    }
    if let ParsedDate::NamedMonth(date) = &mut date {
        *date = with_year_after_time(cursor, *date)?;
    }
    with_final_zone(cursor, civil_stamp(Some(date), time, cursor.at))
}

/// `stamp`, with the zone that follows it if it has none yet.
#[inline(always)]
pub(super) fn with_final_zone(cursor: &mut Cursor<impl Recorder>, stamp: Stamp) -> Option<Stamp> {
    if stamp.lacks_zone()
        && let Some(zone) = zone::after_stamp(cursor)
    {
        return Stamp { length: cursor.at, ..stamp }.in_zone(zone);
    }
    Some(stamp)
}

/// `stamp`, in the zone with which `text` begins.
pub(in crate::time::stamp) fn with_zone_from(text: &[u8], stamp: Stamp) -> Option<Stamp> {
    stamp.in_zone(zone::alone(&mut Cursor::new(text, NoRecorder))?)
}

/// The bare `time` of day, on the date with which `text` begins. That date has to be clear, and have no time of its own.
pub(in crate::time::stamp) fn with_date_from(text: &[u8], time: Stamp) -> Option<Stamp> {
    let Written::Civil { micros_of_day, offset, .. } = time.written else { return None };
    let mut cursor = Cursor::new(text, NoRecorder);
    let date = date::parse(&mut cursor)?;
    if !date.is_clear_alone(cursor.at) || cursor.is_inside_word() || after_date(&mut cursor, date).is_some() {
        return None;
    }
    let time_of_day = TimeOfDay { micros: micros_of_day, has_fraction: time.has_fraction, offset };
    let dated = civil_stamp(Some(date), time_of_day, time.length);
    Some(Stamp { written: dated.written, ambiguous_date: dated.ambiguous_date, ..time })
}

/// The zone in `2026-03-21 CET 14:05:09`.
fn zone_before_time(cursor: &mut Cursor<impl Recorder>) -> Option<i32> {
    let offset = zone::named(cursor)?;
    cursor.expect(b' ')?;
    Some(offset)
}

/// What else stands between a date and its time: `, `, ` @ `, ` at `, ` time=` or `","time":"`.
fn unusual_separator(cursor: &mut Cursor<impl Recorder>) -> Option<()> {
    let mut marks = cursor.skip(MOST_PADDING, is_blank);
    marks += cursor.skip(MOST_SEPARATOR_BYTES, |byte| b" \t,:-_@|;/.[]\"".contains(&byte));
    marks += cursor.skip(MOST_PADDING, is_blank);
    if cursor.eat(b"at ") || cursor.eat(b"time") || date::skip_weekday(cursor) {
        marks += cursor.skip(MOST_SEPARATOR_BYTES, |byte| b"=\": ".contains(&byte));
    }
    if marks > 0 { Some(()) } else { None }
}

/// `date`, with the year that follows the time if it had none. `None` if it does not exist in that year.
#[inline(always)]
pub(super) fn with_year_after_time(cursor: &mut Cursor<impl Recorder>, date: Date) -> Option<Date> {
    // In syslog a host is next, and most fail this quick test.
    let may_follow = date.year.is_none() && matches!(cursor.peek(1), b'1' | b'2' | b'A'..=b'Z');
    if may_follow && let Some(year) = cursor.attempt(year_after_time) {
        return Date::new(Some(year), date.month, date.day);
    }
    Some(date)
}

/// The end of ctime's `Sun Mar  1 10:00:00 2026`, or of `Sun Mar  1 10:00:00 IST 2026` with a zone that is not known.
fn year_after_time(cursor: &mut Cursor<impl Recorder>) -> Option<i16> {
    cursor.expect(b' ')?;
    let zone_length = zone::skip_unknown_name(cursor);
    if zone_length > 0 {
        cursor.record(zone_length, "%Z");
        cursor.expect(b' ')?;
    }
    let year = date::as_year(cursor.digits(5))?;
    cursor.record(4, "%Y");
    // The host in `Mar 21 14:05:09 2001:db8::1 app: up`.
    let is_address = cursor.peek(0) == b':' && cursor.peek(1).is_ascii_hexdigit();
    if is_address || cursor.is_inside_word() { None } else { Some(year) }
}

/// A time of day, alone or before its date.
fn time_first(mut cursor: Cursor<impl Recorder>) -> Option<Stamp> {
    cursor.at = 0;
    let time = time_of_day::parse(&mut cursor, Leniency::Strict)?;
    // `00:11:22:33:44:55` is a hardware address.
    let is_address =
        cursor.peek(0) == b':' && cursor.peek(1).is_ascii_hexdigit() && !cursor.peek(3).is_ascii_alphanumeric();
    if is_address || cursor.peek(0).is_ascii_alphanumeric() {
        return None;
    }
    let date = cursor.attempt(date_after_time);
    cursor.forget_fields_ahead();
    let stamp = civil_stamp(date, time, cursor.at);
    with_final_zone(&mut cursor, stamp)
}

/// The date in `14:05:09 2026-03-21`. Where a message could begin, only a date with marks and a year is believed.
fn date_after_time(cursor: &mut Cursor<impl Recorder>) -> Option<ParsedDate> {
    if cursor.skip(MOST_SEPARATOR_BYTES, |byte| b" \t,-|;[]".contains(&byte)) == 0 {
        return None;
    }
    let date = date::parse(cursor)?;
    let is_clear = match date {
        ParsedDate::Separated(date) | ParsedDate::NamedMonth(date) => date.year.is_some(),
        ParsedDate::Ambiguous(date) => date.has_year(),
        ParsedDate::Packed(_) => false,
    };
    if !is_clear || cursor.is_inside_word() {
        return None;
    }
    // A date with a time of its own is another stamp.
    let mut ahead = *cursor;
    if after_date(&mut ahead, date).is_some() { None } else { Some(date) }
}

/// Monit's `UTC Mar  1 10:00:00`.
fn zone_first(mut cursor: Cursor<impl Recorder>) -> Option<Stamp> {
    if !cursor.peek(0).is_ascii_uppercase() {
        return None;
    }
    let offset = zone::named(&mut cursor)?;
    cursor.expect(b' ')?;
    let date = date::parse(&mut cursor)?;
    let stamp = after_date(&mut cursor, date)?;
    if stamp.lacks_zone() { stamp.in_zone(zone::Zone::Offset(offset)) } else { Some(stamp) }
}

/// The rest of glog's `I0301 10:00:00.000000` or Chromium's `0301/100000.000000`, whose first `run` has been read.
fn packed_month_and_day(mut cursor: Cursor<impl Recorder>, run: Digits) -> Option<Stamp> {
    cursor.record(4, "%m%d");
    let time = if cursor.eat(b"/") {
        let time = time_of_day::parse(&mut cursor, Leniency::NoSeparator)?;
        // `0301/100000` alone could be a path or a ratio. Chromium goes on with a fraction or with `:ERROR`.
        if !time.has_fraction && cursor.peek(0) != b':' {
            return None;
        }
        time
    } else {
        cursor.expect(b' ')?;
        time_of_day::parse(&mut cursor, Leniency::Strict)?
    };
    let [_, month, day] = digit_pairs(run.value);
    let date = Date::new(None, month, day)?;
    Some(civil_stamp(Some(ParsedDate::Separated(date)), time, cursor.at))
}

/// The rest of `20260301100000`, which may have three more digits for milliseconds. The `run` has been read.
fn all_packed(mut cursor: Cursor<impl Recorder>, run: Digits) -> Option<Stamp> {
    let has_millis = run.count == 17;
    cursor.record(run.count, if has_millis { "%Y%m%d%H%M%S%3f" } else { "%Y%m%d%H%M%S" });
    let to_the_second = if has_millis { run.value / 1000 } else { run.value };
    let date = date::packed(Digits { value: to_the_second / 1_000_000, count: 8 })?;
    let numbers = time_of_day::packed_numbers(to_the_second);
    let mut time = time_of_day::after_seconds(&mut cursor, numbers, Leniency::Strict)?;
    if has_millis {
        let millis = (run.value % 1000) as Micros;
        time.micros = time.micros / SECOND * SECOND + millis * MILLISECOND;
    }
    if cursor.is_inside_word() {
        return None;
    }
    // It could be an id, as any other number could.
    Some(Stamp { kind: Kind::Number, ..civil_stamp(Some(ParsedDate::Packed(date)), time, cursor.at) })
}

#[inline(always)]
pub(super) fn civil_stamp(parsed: Option<ParsedDate>, time: TimeOfDay, length: usize) -> Stamp {
    let (date, ambiguous_date) = match parsed {
        Some(ParsedDate::Separated(date) | ParsedDate::Packed(date) | ParsedDate::NamedMonth(date)) => {
            (Some(date), None)
        }
        Some(ParsedDate::Ambiguous(date)) => (None, Some(date)),
        None => (None, None),
    };
    Stamp {
        written: Written::Civil { date, micros_of_day: time.micros, offset: time.offset },
        ambiguous_date,
        named_zone: None,
        kind: if parsed.is_some() { Kind::DateTime } else { Kind::TimeOfDay },
        has_fraction: time.has_fraction,
        length,
    }
}
