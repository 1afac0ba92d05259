//! A fast path for stamps whose fields are at fixed columns, as nearly all are.
//!
//! ```text
//! line       2026-03-21 14:05:09,250 INFO
//! template   0000-00-00 00:00:00
//! ```
//!
//! One comparison with the template checks all the bytes, and the numbers are then picked from their columns.
//! What stays true is that **it gives what the full parser would, or nothing**, in which case that parser is asked.

use super::cursor::{Cursor, Digits, NoRecorder, digit_value};
use super::time_of_day::{self, Leniency};
use super::{builtin, date, escapes, names, zone};
use crate::time::stamp::words::is_traced_call;
use crate::time::stamp::written::{Date, HourMinuteSecond, Written, full_year};

/// Enough for ctime's `Sat Mar 21 14:05:09 2026`. A shorter line is left to the full parser.
const WIDTH: usize = 24;

/// What one byte of a stamp may be: anything that differs from `byte`, under exclusive or, by `tolerance` at most.
#[derive(Clone, Copy)]
struct ByteTest {
    byte: u8,
    tolerance: u8,
}

const DIGIT: ByteTest = ByteTest { byte: b'0', tolerance: 9 };
const ANY_BYTE: ByteTest = ByteTest { byte: 0, tolerance: u8::MAX };
/// Syslog pads the day with a blank. This also lets `:` to `?` pass, but they make a day of 100 or more.
const TOLERANCE_FOR_DIGIT_OR_BLANK: u8 = b' ' ^ b'0';

#[derive(Clone, Debug, Default)]
pub(in crate::time::stamp) struct FixedWidth {
    /// A [`ByteTest`] for each column, in two arrays so that the comparison is vectorised.
    template: [u8; WIDTH],
    tolerance: [u8; WIDTH],
    length: usize,
    /// A built-in form may go on after its seconds. The user's format ends there.
    is_open_ended: bool,
    columns: Columns,
    is_month_named: bool,
}

/// Where each field begins.
#[derive(Clone, Copy, Debug, Default)]
struct Columns {
    year: YearColumn,
    month: u8,
    day: u8,
    weekday: Option<u8>,
    hour: u8,
    minute: u8,
    second: u8,
}

#[derive(Clone, Copy, Debug, Default)]
enum YearColumn {
    #[default]
    Missing,
    TwoDigits(u8),
    FourDigits(u8),
}

impl FixedWidth {
    /// For a built-in stamp whose `form` is given in strftime's notation. The template stops at the seconds, since the
    /// fraction and the zone may differ from line to line.
    pub fn for_builtin(form: &str) -> Option<Self> {
        let form = form.replace("%I", "%H");
        let up_to_seconds = &form[..form.find("%S")? + "%S".len()];
        // For other ways to write a time, such as `14.05.09`, the full parser makes checks that a template cannot.
        if !up_to_seconds.ends_with("%H:%M:%S") && !up_to_seconds.ends_with("%d %H%M%S") {
            return None;
        }
        Some(Self { is_open_ended: true, ..Self::for_strftime(up_to_seconds)? })
    }

    /// For a `format` that is a date and a time to the second, with every field at its usual width.
    pub fn for_strftime(format: &str) -> Option<Self> {
        let format = format.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S").replace("%e", "%d");
        let mut fixed = Self { tolerance: [ANY_BYTE.tolerance; WIDTH], ..Self::default() };
        let mut directives = Vec::new();
        let mut bytes = format.bytes();
        while let Some(byte) = bytes.next() {
            if byte == b'%' {
                let directive = bytes.next()?;
                fixed.push_field(directive)?;
                directives.push(directive);
            } else {
                fixed.push(ByteTest { byte, tolerance: 0 }, 1)?;
            }
        }
        let count = |wanted: &[u8]| directives.iter().filter(|directive| wanted.contains(directive)).count();
        let has_each_field_once = count(b"mb") == 1 && b"dHMS".iter().all(|&directive| count(&[directive]) == 1);
        let has_two_kinds_of_year = count(b"y") > 0 && count(b"Y") > 0;
        (has_each_field_once && !has_two_kinds_of_year).then_some(fixed)
    }

    /// Fails if the field has no fixed width, or there is no room for it.
    fn push_field(&mut self, directive: u8) -> Option<()> {
        let start = self.length;
        let column = start as u8;
        match directive {
            b'Y' => self.columns.year = YearColumn::FourDigits(column),
            b'y' => self.columns.year = YearColumn::TwoDigits(column),
            b'm' | b'b' => {
                self.columns.month = column;
                self.is_month_named = directive == b'b';
            }
            b'a' => self.columns.weekday = Some(column),
            b'd' => self.columns.day = column,
            b'H' => self.columns.hour = column,
            b'M' => self.columns.minute = column,
            b'S' => self.columns.second = column,
            _ => return None,
        }
        match directive {
            // A name is checked when it is looked up.
            b'a' | b'b' => self.push(ANY_BYTE, 3)?,
            b'Y' => self.push(DIGIT, 4)?,
            _ => self.push(DIGIT, 2)?,
        }
        if directive == b'd' && self.is_month_named && self.template[start - 1] == b' ' {
            self.tolerance[start] = TOLERANCE_FOR_DIGIT_OR_BLANK;
        }
        Some(())
    }

    fn push(&mut self, test: ByteTest, count: usize) -> Option<()> {
        let columns = self.length..self.length + count;
        self.template.get_mut(columns.clone())?.fill(test.byte);
        self.tolerance[columns].fill(test.tolerance);
        self.length += count;
        Some(())
    }

    /// The stamp with which `text` begins, if it fits.
    #[inline(always)]
    pub fn parse(&self, text: &[u8]) -> Option<Written> {
        let bytes = text.first_chunk::<WIDTH>()?;
        let mut cursor = Cursor::new(text, NoRecorder);
        cursor.at = self.length;
        if !self.fits(bytes) || cursor.peek(0).is_ascii_digit() {
            return None;
        }
        let mut date = self.date(bytes)?;
        let numbers = HourMinuteSecond {
            hour: two_digits(bytes, self.columns.hour) as i8,
            minute: two_digits(bytes, self.columns.minute) as i8,
            second: two_digits(bytes, self.columns.second) as i8,
        };
        if !self.is_open_ended {
            return Some(Written::Civil { date: Some(date), micros_of_day: numbers.micros_of_day(0)?, offset: None });
        }
        // After a date as short as `03-21`, whether a colon begins a fraction depends on the exact form.
        let has_doubtful_fraction = date.year.is_none() && !self.is_month_named && cursor.peek(0) == b':';
        if cursor.is_inside_file_name() || has_doubtful_fraction {
            return None;
        }
        let time = time_of_day::after_seconds(&mut cursor, numbers, Leniency::Unpadded)?;
        if self.is_month_named {
            date = builtin::with_year_after_time(&mut cursor, date)?;
        }
        let may_go_on =
            time.offset.is_none() && (escapes::is_next(cursor.rest()) || zone::after_stamp(&mut cursor).is_some());
        let may_be_process_id = matches!(self.columns.year, YearColumn::TwoDigits(0)) && is_traced_call(cursor.rest());
        if may_go_on || may_be_process_id {
            return None;
        }
        Some(Written::Civil { date: Some(date), micros_of_day: time.micros, offset: time.offset })
    }

    /// The loop has no early exit, so that it is vectorised.
    #[inline(always)]
    fn fits(&self, bytes: &[u8; WIDTH]) -> bool {
        let excess_at = |at: usize| (bytes[at] ^ self.template[at]).saturating_sub(self.tolerance[at]);
        (0..WIDTH).fold(0, |excess, at| excess | excess_at(at)) == 0
    }

    #[inline(always)]
    fn date(&self, bytes: &[u8; WIDTH]) -> Option<Date> {
        let year = match self.columns.year {
            YearColumn::Missing => None,
            YearColumn::TwoDigits(column) => Some(full_year(two_digits(bytes, column) as i8)),
            YearColumn::FourDigits(column) => {
                let value = u64::from(two_digits(bytes, column)) * 100 + u64::from(two_digits(bytes, column + 2));
                Some(date::as_year(Digits { value, count: 4 })?)
            }
        };
        if let Some(column) = self.columns.weekday {
            names::weekday(&mut three_letters(bytes, column)?)?;
        }
        let month = if self.is_month_named {
            names::month(&mut three_letters(bytes, self.columns.month)?)?
        } else {
            two_digits(bytes, self.columns.month) as i8
        };
        Date::new(year, month, two_digits(bytes, self.columns.day) as i8)
    }
}

#[inline(always)]
fn two_digits(bytes: &[u8; WIDTH], column: u8) -> u8 {
    // The limit is never reached. It lets the compiler leave out its checks of bounds.
    let at = usize::from(column).min(WIDTH - 2);
    digit_value(bytes[at]) * 10 + digit_value(bytes[at + 1])
}

#[inline(always)]
fn three_letters(bytes: &[u8; WIDTH], column: u8) -> Option<Cursor<'_, NoRecorder>> {
    let name = bytes.get(usize::from(column)..)?.first_chunk::<3>()?;
    Some(Cursor::new(name, NoRecorder))
}
