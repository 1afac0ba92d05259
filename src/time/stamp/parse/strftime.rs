//! Reads stamps in the format that `--time-format` gives, such as `%d/%m/%y %H:%M:%S`.
//!
//! jiff can do that, but it goes through the format anew for each line. So the usual directives are compiled once into
//! a list of items, and only a format with a rarer one, such as `%j`, is left to jiff.

use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::TimeZone;
use jiff::{Timestamp, civil};

use super::cursor::{Cursor, NoRecorder};
use super::parsed::{Kind, Stamp};
use super::time_of_day::{self, Meridiem};
use super::{names, zone};
use crate::error::{Error, Result};
use crate::time::duration::{Micros, SECOND};
use crate::time::stamp::words::is_blank;
use crate::time::stamp::written::{Date, HourMinuteSecond, Written, full_year};

/// `%s` reads no more, so that the `%3f` of `%s%3f` gets the rest of `1774101909250`.
const UNIX_SECONDS_DIGITS: usize = 10;

#[derive(Clone, Debug)]
pub(in crate::time::stamp) struct Strftime {
    format: String,
    /// `None` where jiff reads the format.
    items: Option<Box<[Item]>>,
}

/// One part of a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Item {
    Literal(u8),
    /// Any number of them, or none.
    Blanks,
    /// One or two digits.
    Number(Field),
    Year,
    MonthName,
    Weekday,
    Meridiem,
    Fraction,
    /// A point and a fraction, or nothing.
    OptionalFraction,
    Zone,
    UnixSeconds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    ShortYear,
    Month,
    Day,
    Hour,
    HourOfTwelve,
    Minute,
    Second,
}

impl Field {
    const COUNT: usize = Self::Second as usize + 1;
}

impl Strftime {
    pub fn new(format: &str) -> Result<Self> {
        let trimmed = format.trim();
        let strftime = Self { format: trimmed.to_owned(), items: compile(trimmed).map(Vec::into_boxed_slice) };
        let checked = match &strftime.items {
            Some(items) => check_is_complete(items).map_err(str::to_owned),
            None => strftime.check_with_jiff(),
        };
        match checked {
            Ok(()) => Ok(strftime),
            Err(problem) => Err(Error::invalid(format!("--time-format {format:?} {problem}"))),
        }
    }

    pub fn format(&self) -> &str {
        &self.format
    }

    pub fn has_zone(&self) -> bool {
        self.items.as_ref().is_some_and(|items| items.contains(&Item::Zone))
    }

    /// jiff checks a format only as it uses it, so this writes a time in it and reads that back.
    fn check_with_jiff(&self) -> Result<(), String> {
        let unreadable = |fault| format!("cannot be read: {fault}");
        let time = Timestamp::UNIX_EPOCH.to_zoned_datetime(TimeZone::UTC);
        let example = strtime::format(&self.format, &time).map_err(unreadable)?;
        strtime::parse(&self.format, &example).map_err(unreadable)?;
        match self.parse(example.as_bytes()) {
            Some(_) => Ok(()),
            None => Err("has no whole date or time of day in it".to_owned()),
        }
    }

    /// The stamp with which `text` begins.
    #[inline]
    pub fn parse(&self, text: &[u8]) -> Option<Stamp> {
        let stamp = match &self.items {
            Some(items) => parse_items(items, text)?,
            None => self.parse_with_jiff(text)?,
        };
        let last = stamp.length.checked_sub(1)?;
        let ends_inside_number = text.get(last..=last + 1).is_some_and(|pair| pair.iter().all(u8::is_ascii_digit));
        if ends_inside_number { None } else { Some(stamp) }
    }

    #[inline(never)]
    fn parse_with_jiff(&self, text: &[u8]) -> Option<Stamp> {
        let (fields, length) = BrokenDownTime::parse_prefix(&self.format, text).ok()?;
        if let Some(instant) = fields.timestamp() {
            return Some(stamp(Written::Unix { micros: instant.as_microsecond() }, length));
        }
        let date = if let Ok(date) = fields.to_date() {
            Date::new(Some(date.year()), date.month(), date.day())
        } else if let (Some(month), Some(day)) = (fields.month(), fields.day()) {
            Some(Date::new(fields.year(), month, day)?)
        } else if fields.year().is_some() || fields.day_of_year().is_some() {
            // Part of a date is not the same as none.
            return None;
        } else {
            None
        };
        let is_date_alone = date.is_some() && fields.hour().is_none();
        let time = if is_date_alone { civil::Time::midnight() } else { fields.to_time().ok()? };
        let numbers = HourMinuteSecond { hour: time.hour(), minute: time.minute(), second: time.second() };
        let micros_of_day = numbers.micros_of_day(Micros::from(time.subsec_nanosecond() / 1000))?;
        let offset = match fields.iana_time_zone() {
            Some(_) => Some(fields.to_zoned_datetime().ok()?.offset()),
            None => fields.offset(),
        };
        Some(stamp(Written::Civil { date, micros_of_day, offset: offset.map(|offset| offset.seconds()) }, length))
    }
}

/// What fits the user's format is trusted as a date and time is, whatever fields it has.
#[inline(always)]
fn stamp(written: Written, length: usize) -> Stamp {
    Stamp { written, ambiguous_date: None, named_zone: None, kind: Kind::DateTime, has_fraction: false, length }
}

/// The items of `format`, or `None` if it has a directive for which there is none.
fn compile(format: &str) -> Option<Vec<Item>> {
    let mut items = Vec::new();
    let mut bytes = format.bytes();
    while let Some(byte) = bytes.next() {
        if byte != b'%' {
            items.push(if byte.is_ascii_whitespace() { Item::Blanks } else { Item::Literal(byte) });
            continue;
        }
        // Any padding and case are read, so flags and widths change nothing. Only the point of `%.f` does.
        let mut has_point = false;
        let directive = loop {
            match bytes.next()? {
                b'.' => has_point = true,
                b'_' | b'-' | b'^' | b'#' | b':' | b'0'..=b'9' => {}
                directive => break directive,
            }
        };
        if has_point {
            if directive != b'f' {
                return None;
            }
            items.push(Item::OptionalFraction);
        } else if let Some(expansion) = expansion_of(directive) {
            items.extend(compile(expansion)?);
        } else {
            items.push(item_of(directive)?);
        }
    }
    Some(items)
}

/// What a directive is short for, in the C locale.
fn expansion_of(directive: u8) -> Option<&'static str> {
    Some(match directive {
        b'F' => "%Y-%m-%d",
        b'D' | b'x' => "%m/%d/%y",
        b'T' | b'X' => "%H:%M:%S",
        b'R' => "%H:%M",
        b'r' => "%I:%M:%S %p",
        b'c' => "%a %b %e %H:%M:%S %Y",
        _ => return None,
    })
}

fn item_of(directive: u8) -> Option<Item> {
    Some(match directive {
        b'%' => Item::Literal(b'%'),
        b'n' | b't' => Item::Blanks,
        b'Y' => Item::Year,
        b'y' => Item::Number(Field::ShortYear),
        b'm' => Item::Number(Field::Month),
        b'b' | b'B' | b'h' => Item::MonthName,
        b'd' | b'e' => Item::Number(Field::Day),
        b'a' | b'A' => Item::Weekday,
        b'H' | b'k' => Item::Number(Field::Hour),
        b'I' | b'l' => Item::Number(Field::HourOfTwelve),
        b'M' => Item::Number(Field::Minute),
        b'S' => Item::Number(Field::Second),
        b'f' | b'N' | b'L' => Item::Fraction,
        b'p' | b'P' => Item::Meridiem,
        b'z' | b'Z' => Item::Zone,
        b's' => Item::UnixSeconds,
        _ => return None,
    })
}

/// Fails, with the reason, if `items` cannot give a time.
fn check_is_complete(items: &[Item]) -> Result<(), &'static str> {
    let has = |field| items.contains(&Item::Number(field));
    let has_year = has(Field::ShortYear) || items.contains(&Item::Year);
    let has_month = has(Field::Month) || items.contains(&Item::MonthName);
    let has_hour = has(Field::Hour) || has(Field::HourOfTwelve);
    if items.contains(&Item::UnixSeconds) {
        Ok(())
    } else if has_month != has(Field::Day) || (has_year && !has_month) {
        Err("has only part of a date: it needs both a month (%m or %b) and a day (%d)")
    } else if !has_hour && !has_month {
        Err("has no time in it: write the stamp with directives, as in \"%Y-%m-%d %H:%M:%S\"")
    } else if (has(Field::Minute) && !has_hour) || (has(Field::Second) && !has(Field::Minute)) {
        Err("has only part of a time of day: seconds need minutes (%M), and minutes need an hour (%H)")
    } else if has(Field::HourOfTwelve) && !items.contains(&Item::Meridiem) {
        Err("has a clock of twelve hours (%I) with no AM or PM (%p)")
    } else {
        Ok(())
    }
}

#[inline(always)]
fn parse_items(items: &[Item], text: &[u8]) -> Option<Stamp> {
    let mut cursor = Cursor::new(text, NoRecorder);
    let mut values = Values::default();
    for &item in items {
        // The commonest item is tested for by itself, which is faster than the jump that the others share.
        if let Item::Number(field) = item {
            values.read_number(&mut cursor, field)?;
        } else {
            values.read(&mut cursor, item)?;
        }
    }
    let stamp = stamp(values.written()?, cursor.at);
    match values.zone {
        Some(zone) => stamp.in_zone(zone),
        None => Some(stamp),
    }
}

/// What the items have read so far.
#[derive(Default)]
struct Values {
    /// By [`Field`].
    numbers: [Option<i8>; Field::COUNT],
    year: Option<i16>,
    fraction: Micros,
    meridiem: Option<Meridiem>,
    zone: Option<zone::Zone>,
    unix_seconds: Option<i64>,
}

impl Values {
    #[inline(always)]
    fn read_number(&mut self, cursor: &mut Cursor<NoRecorder>, field: Field) -> Option<()> {
        // A blank may pad it, but a stamp does not begin with one.
        if cursor.at > 0 {
            cursor.eat(b" ");
        }
        let run = cursor.digits(2);
        if run.count == 0 {
            return None;
        }
        self.numbers[field as usize] = Some(run.value as i8);
        Some(())
    }

    #[inline(always)]
    fn read(&mut self, cursor: &mut Cursor<NoRecorder>, item: Item) -> Option<()> {
        match item {
            Item::Literal(byte) => cursor.expect(byte)?,
            Item::Blanks => {
                cursor.skip(usize::MAX, is_blank);
            }
            Item::Number(field) => self.read_number(cursor, field)?,
            Item::Year => {
                let run = cursor.digits(4);
                if run.count != 4 {
                    return None;
                }
                self.year = Some(run.value as i16);
            }
            Item::MonthName => self.numbers[Field::Month as usize] = Some(names::month(cursor)?),
            Item::Weekday => names::weekday(cursor)?,
            Item::Meridiem => self.meridiem = Some(time_of_day::meridiem(cursor)?),
            Item::Fraction => {
                let fraction = cursor.fraction();
                if fraction.digits == 0 {
                    return None;
                }
                self.fraction = fraction.micros;
            }
            Item::OptionalFraction => {
                if cursor.sees_digit_after(b'.') || cursor.sees_digit_after(b',') {
                    cursor.at += 1;
                    self.fraction = cursor.fraction().micros;
                }
            }
            Item::Zone => {
                self.zone =
                    cursor.attempt(zone::numeric).map(zone::Zone::Offset).or_else(|| cursor.attempt(zone::any_name));
                // With a name such as `IST`, the stamp is local.
                if self.zone.is_none() && zone::skip_unknown_name(cursor) == 0 {
                    return None;
                }
            }
            Item::UnixSeconds => {
                // The kernel pads them, as in `[   12.500000]`.
                if cursor.at > 0 {
                    cursor.skip(UNIX_SECONDS_DIGITS, |byte| byte == b' ');
                }
                let run = cursor.digits(UNIX_SECONDS_DIGITS);
                if run.count == 0 {
                    return None;
                }
                self.unix_seconds = Some(run.value as i64);
            }
        }
        Some(())
    }

    #[inline(always)]
    fn get(&self, field: Field) -> Option<i8> {
        self.numbers[field as usize]
    }

    /// `None` if there is no such date or time.
    #[inline(always)]
    fn written(&self) -> Option<Written> {
        if let Some(seconds) = self.unix_seconds {
            return Some(Written::Unix { micros: seconds * SECOND + self.fraction });
        }
        let year = self.year.or(self.get(Field::ShortYear).map(full_year));
        let date = match self.get(Field::Month) {
            Some(month) => Some(Date::new(year, month, self.get(Field::Day)?)?),
            None => None,
        };
        let numbers = HourMinuteSecond {
            hour: self.hour()?,
            minute: self.get(Field::Minute).unwrap_or(0),
            second: self.get(Field::Second).unwrap_or(0),
        };
        Some(Written::Civil { date, micros_of_day: numbers.micros_of_day(self.fraction)?, offset: None })
    }

    #[inline(always)]
    fn hour(&self) -> Option<i8> {
        if let Some(hour) = self.get(Field::HourOfTwelve) {
            return self.meridiem?.hour_of_day(hour);
        }
        // `%H %p` reads both `02 PM` and `14 PM`.
        let hour = self.get(Field::Hour).unwrap_or(0);
        Some(self.meridiem.and_then(|meridiem| meridiem.hour_of_day(hour)).unwrap_or(hour))
    }
}
