//! A short cut for stamps whose fields are at fixed columns: one comparison checks all their bytes.
//!
//! It gives what `known` or `given` would, and leaves to them whatever does not fit.

use super::Written;
use super::clock::{self, Freedom};
use super::cursor::{Cursor, Digits};
use super::date::as_year;
use super::fields::{Date, full_year, micros_of_day};
use super::{known, names};

const WIDTH: usize = 24;

#[derive(Clone, Debug, Default)]
pub(super) struct Stencil {
    /// The literal bytes, and `0` for each digit.
    model: [u8; WIDTH],
    /// The most by which each byte may differ from the model, under exclusive or.
    slack: [u8; WIDTH],
    length: usize,
    /// A known stamp may go on after its seconds. A given one ends there.
    is_open_ended: bool,
    year: Year,
    month: u8,
    is_month_named: bool,
    weekday: Option<u8>,
    day: u8,
    clock: [u8; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Year {
    #[default]
    Missing,
    Short(u8),
    Full(u8),
}

impl Stencil {
    /// For a known stamp, spelt as `form`.
    pub fn of_known(form: &str) -> Option<Self> {
        let form = form.replace("%I", "%H");
        let head = &form[..form.find("%S")? + 2];
        // Other ways to write a time have conditions of their own.
        let is_usual = head.ends_with("%H:%M:%S") || head.ends_with("%d %H%M%S");
        Self::of_given(head).filter(|_| is_usual).map(|stencil| Self { is_open_ended: true, ..stencil })
    }

    /// For a `format` that is a date and a time to the second, with every field at its usual width.
    pub fn of_given(format: &str) -> Option<Self> {
        let format = format.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S").replace("%e", "%d");
        let mut stencil = Self { slack: [u8::MAX; WIDTH], ..Self::default() };
        let (mut bytes, mut seen) = (format.bytes(), Vec::new());
        while let Some(byte) = bytes.next() {
            let at = stencil.length as u8;
            if byte != b'%' {
                stencil.push(byte, 0, 1)?;
                continue;
            }
            let directive = bytes.next()?;
            match directive {
                b'Y' => stencil.year = Year::Full(at),
                b'y' => stencil.year = Year::Short(at),
                b'm' | b'b' => (stencil.month, stencil.is_month_named) = (at, directive == b'b'),
                b'a' => stencil.weekday = Some(at),
                b'd' => stencil.day = at,
                b'H' => stencil.clock[0] = at,
                b'M' => stencil.clock[1] = at,
                b'S' => stencil.clock[2] = at,
                _ => return None,
            }
            match directive {
                b'a' | b'b' => stencil.push(0, u8::MAX, 3)?,
                b'Y' => stencil.push(b'0', 9, 4)?,
                _ => stencil.push(b'0', 9, 2)?,
            }
            if directive == b'd' && stencil.is_month_named && stencil.model[usize::from(at) - 1] == b' ' {
                // Syslog pads with a blank. What lies between that and the digits makes a day of 100 or more.
                stencil.slack[usize::from(at)] = b' ' ^ b'0';
            }
            seen.push(if directive == b'b' { b'm' } else { directive });
        }
        let is_once = |directive| seen.iter().filter(|&&other| other == directive).count() == 1;
        (b"mdHMS".iter().copied().all(is_once) && !(seen.contains(&b'y') && seen.contains(&b'Y'))).then_some(stencil)
    }

    fn push(&mut self, model: u8, slack: u8, count: usize) -> Option<()> {
        let columns = self.length..self.length + count;
        self.model.get_mut(columns.clone())?.fill(model);
        self.slack[columns].fill(slack);
        self.length += count;
        Some(())
    }

    /// The stamp with which `text` begins, if it fits.
    #[inline(always)]
    pub fn read(&self, text: &[u8]) -> Option<Written> {
        let bytes = text.first_chunk::<WIDTH>()?;
        let excess =
            (0..WIDTH).fold(0, |excess, at| excess | (bytes[at] ^ self.model[at]).saturating_sub(self.slack[at]));
        let mut cursor = Cursor::new(text, ());
        cursor.at = self.length;
        if excess != 0 || cursor.peek(0).is_ascii_digit() {
            return None;
        }
        let pair = |at: u8| {
            let at = usize::from(at).min(WIDTH - 2);
            (bytes[at] & 0xF) * 10 + (bytes[at + 1] & 0xF)
        };
        let year = match self.year {
            Year::Missing => None,
            Year::Short(at) => Some(full_year(pair(at) as i8)),
            Year::Full(at) => {
                Some(as_year(Digits { value: u64::from(pair(at)) * 100 + u64::from(pair(at + 2)), count: 4 })?)
            }
        };
        let name = |at: u8| Some(Cursor::new(bytes.get(usize::from(at)..)?.first_chunk::<3>()?, ()));
        if let Some(at) = self.weekday {
            names::weekday(&mut name(at)?)?;
        }
        let month = if self.is_month_named { names::month(&mut name(self.month)?)? } else { pair(self.month) as i8 };
        let mut date = Date::new(year, month, pair(self.day) as i8)?;
        let [hour, minute, second] = [pair(self.clock[0]) as i8, pair(self.clock[1]) as i8, pair(self.clock[2]) as i8];
        if !self.is_open_ended {
            return Some(Written::civil(Some(date), micros_of_day(hour, minute, second, 0)?, None));
        }
        // After so short a date, it depends on the form whether a colon begins a fraction.
        if clock::is_file_name(&cursor) || year.is_none() && !self.is_month_named && cursor.peek(0) == b':' {
            return None;
        }
        let clock = clock::finish(&mut cursor, [hour, minute, second], Freedom::AfterDay)?;
        if self.is_month_named {
            date = known::with_late_year(&mut cursor, date)?;
        }
        Some(Written::civil(Some(date), clock.micros_of_day, clock.offset))
    }
}
