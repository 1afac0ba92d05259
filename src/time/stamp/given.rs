//! A format in strftime's notation. The usual directives become steps; one with a rarer directive is left to jiff.

use jiff::fmt::strtime::{self, BrokenDownTime};

use super::cursor::Cursor;
use super::fields::{Date, Kind, SECOND, Stamp, full_year, micros_of_day};
use super::{Written, clock, names};
use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Given {
    pub format: String,
    /// `None` where jiff reads the format.
    steps: Option<Box<[Step]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Literal(u8),
    Blanks,
    /// One or two digits.
    Small(Field),
    Year,
    MonthName,
    Weekday,
    HalfOfDay,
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
    HourOfHalf,
    Minute,
    Second,
}

impl Given {
    pub fn new(format: &str) -> Result<Self> {
        let refusal = |problem: &str| Error::invalid(format!("--time-format {format:?} {problem}"));
        let mut steps = Vec::new();
        let is_ours = compile(format.trim(), &mut steps).is_some();
        let given = Self { format: format.trim().to_owned(), steps: is_ours.then(|| steps.into()) };
        match &given.steps {
            Some(steps) => lack(steps).map_or(Ok(()), |problem| Err(refusal(problem)))?,
            None => {
                // jiff checks a format only as it uses it.
                let example = jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
                let unreadable = |fault| refusal(&format!("cannot be read: {fault}"));
                let example = strtime::format(&given.format, &example).map_err(unreadable)?;
                strtime::parse(&given.format, &example).map_err(unreadable)?;
                given.read(example.as_bytes()).ok_or_else(|| refusal("has no whole date or time of day in it"))?;
            }
        }
        Ok(given)
    }

    /// The stamp with which `text` begins.
    #[inline]
    pub fn read(&self, text: &[u8]) -> Option<Stamp> {
        let (written, length) = match &self.steps {
            Some(steps) => run(steps, text)?,
            None => self.read_by_jiff(text)?,
        };
        let splits_number =
            text.get(length.checked_sub(1)?..=length).is_some_and(|pair| pair.iter().all(u8::is_ascii_digit));
        (!splits_number).then_some(Stamp { written, unordered: None, kind: Kind::Dated, has_fraction: false, length })
    }

    #[inline(never)]
    fn read_by_jiff(&self, text: &[u8]) -> Option<(Written, usize)> {
        let (fields, length) = BrokenDownTime::parse_prefix(&self.format, text).ok()?;
        if let Some(instant) = fields.timestamp() {
            return Some((Written::Unix { micros: instant.as_microsecond() }, length));
        }
        let date = match (fields.to_date(), fields.month().zip(fields.day())) {
            (Ok(date), _) => Date::new(Some(date.year()), date.month(), date.day()),
            (_, Some((month, day))) => Some(Date::new(fields.year(), month, day)?),
            _ if fields.year().is_some() || fields.day_of_year().is_some() => return None,
            _ => None,
        };
        let time =
            if fields.hour().is_none() && date.is_some() { jiff::civil::Time::MIN } else { fields.to_time().ok()? };
        let fraction = i64::from(time.subsec_nanosecond() / 1000);
        let micros_of_day = micros_of_day(time.hour(), time.minute(), time.second(), fraction)?;
        let offset = match fields.iana_time_zone() {
            Some(_) => Some(fields.to_zoned_datetime().ok()?.offset()),
            None => fields.offset(),
        };
        Some((Written::civil(date, micros_of_day, offset.map(|offset| offset.seconds())), length))
    }
}

/// Adds the steps of `format`, or gives `None` at a directive that has none.
fn compile(format: &str, steps: &mut Vec<Step>) -> Option<()> {
    let mut bytes = format.bytes();
    while let Some(byte) = bytes.next() {
        if byte != b'%' {
            let step = if byte.is_ascii_whitespace() { Step::Blanks } else { Step::Literal(byte) };
            steps.push(step);
            continue;
        }
        // Padding and case are read as they come, so flags and widths change nothing.
        let mut has_point = false;
        let directive = bytes.find(|&byte| {
            has_point |= byte == b'.';
            !b"_-^#:.0123456789".contains(&byte)
        })?;
        let mut expand = |format| compile(format, steps);
        let step = match directive {
            b'f' if has_point => Step::OptionalFraction,
            _ if has_point => return None,
            b'f' | b'N' | b'L' => Step::Fraction,
            b'%' => Step::Literal(b'%'),
            b'n' | b't' => Step::Blanks,
            b'Y' => Step::Year,
            b'y' => Step::Small(Field::ShortYear),
            b'm' => Step::Small(Field::Month),
            b'd' | b'e' => Step::Small(Field::Day),
            b'H' | b'k' => Step::Small(Field::Hour),
            b'I' | b'l' => Step::Small(Field::HourOfHalf),
            b'M' => Step::Small(Field::Minute),
            b'S' => Step::Small(Field::Second),
            b'b' | b'B' | b'h' => Step::MonthName,
            b'a' | b'A' => Step::Weekday,
            b'p' | b'P' => Step::HalfOfDay,
            b'z' | b'Z' => Step::Zone,
            b's' => Step::UnixSeconds,
            short_for_several => {
                expand(match short_for_several {
                    b'F' => "%Y-%m-%d",
                    b'D' | b'x' => "%m/%d/%y",
                    b'T' | b'X' => "%H:%M:%S",
                    b'R' => "%H:%M",
                    b'r' => "%I:%M:%S %p",
                    b'c' => "%a %b %e %H:%M:%S %Y",
                    _ => return None,
                })?;
                continue;
            }
        };
        steps.push(step);
    }
    Some(())
}

/// Why `steps` cannot give a time, if so.
fn lack(steps: &[Step]) -> Option<&'static str> {
    let has = |field| steps.contains(&Step::Small(field));
    let has_year = has(Field::ShortYear) || steps.contains(&Step::Year);
    let has_month = has(Field::Month) || steps.contains(&Step::MonthName);
    let has_hour = has(Field::Hour) || has(Field::HourOfHalf);
    if steps.contains(&Step::UnixSeconds) {
        None
    } else if has_month != has(Field::Day) || has_year && !has_month {
        Some("has only part of a date: it needs both a month (%m or %b) and a day (%d)")
    } else if !has_hour && !has_month {
        Some("has no time in it: write the stamp with directives, as in \"%Y-%m-%d %H:%M:%S\"")
    } else if has(Field::Minute) && !has_hour || has(Field::Second) && !has(Field::Minute) {
        Some("has only part of a time of day: seconds need minutes (%M), and minutes need an hour (%H)")
    } else if has(Field::HourOfHalf) && !steps.contains(&Step::HalfOfDay) {
        Some("has a clock of twelve hours (%I) with no AM or PM (%p)")
    } else {
        None
    }
}

/// What the steps read at the start of `text`, and its length.
#[inline(always)]
fn run(steps: &[Step], text: &[u8]) -> Option<(Written, usize)> {
    const UNSET: i8 = -1;
    let mut cursor = Cursor::new(text, ());
    let mut small = [UNSET, UNSET, UNSET, 0, UNSET, 0, 0];
    let (mut year, mut is_afternoon, mut offset, mut unix, mut fraction) = (None, None, None, None, 0);
    for step in steps {
        // The commonest step comes before the jump that the others share.
        if let Step::Small(field) = *step {
            if cursor.at > 0 {
                cursor.eat(b" ");
            }
            let run = cursor.digits(2);
            small[field as usize] = (run.count > 0).then_some(run.value as i8)?;
            continue;
        }
        match *step {
            Step::Literal(byte) => cursor.expect(byte)?,
            Step::Blanks => _ = cursor.skip(usize::MAX, |byte| matches!(byte, b' ' | b'\t')),
            Step::Small(_) => {}
            Step::Year => year = Some(Some(cursor.digits(4)).filter(|run| run.count == 4)?.value as i16),
            Step::MonthName => small[Field::Month as usize] = names::month(&mut cursor)?,
            Step::Weekday => names::weekday(&mut cursor)?,
            Step::HalfOfDay => is_afternoon = Some(clock::half_of_day(&mut cursor)?),
            Step::Fraction => fraction = Some(cursor.fraction()).filter(|&(_, count)| count > 0)?.0,
            Step::OptionalFraction if matches!(cursor.peek(0), b'.' | b',') && cursor.peek(1).is_ascii_digit() => {
                cursor.at += 1;
                fraction = cursor.fraction().0;
            }
            Step::OptionalFraction => {}
            Step::Zone => {
                offset = cursor.attempt(clock::offset).or_else(|| cursor.attempt(clock::named_zone));
                (offset.is_some() || cursor.skip(5, |byte| byte.is_ascii_uppercase()) > 0).then_some(())?;
            }
            Step::UnixSeconds => {
                cursor.skip(if cursor.at > 0 { 10 } else { 0 }, |byte| byte == b' ');
                unix = Some(Some(cursor.digits(10)).filter(|run| run.count > 0)?.value as i64);
            }
        }
    }
    if let Some(seconds) = unix {
        return Some((Written::Unix { micros: seconds * SECOND + fraction }, cursor.at));
    }
    let [short_year, month, day, hour, hour_of_half, minute, second] = small;
    let hour = match (is_afternoon, if hour_of_half == UNSET { hour } else { hour_of_half }) {
        (Some(is_afternoon), hour @ 1..=12) => hour % 12 + if is_afternoon { 12 } else { 0 },
        (_, hour) => (hour_of_half == UNSET).then_some(hour)?,
    };
    let year = year.or((short_year != UNSET).then(|| full_year(short_year)));
    let date = if month == UNSET { None } else { Some(Date::new(year, month, day)?) };
    Some((Written::civil(date, micros_of_day(hour, minute, second, fraction)?, offset), cursor.at))
}
