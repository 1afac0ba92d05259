//! Gives years to stamps that have none.
//!
//! ```text
//! Jun 14 10:00:00 mail postfix: started
//! Jul 24 10:00:00 mail postfix: stopped     in a file that was last changed on 15 June 2026
//! ```
//!
//! Every stamp is first put in one *window*: the twelve months that end soon after the input's last change. That is
//! right for most logs, in whatever order their lines are. Above, it gives June 2026 and July 2025. Such a long step
//! back means that the log has run off the end of the window, and begins a new *lap* of it. Once the laps are counted,
//! the last is put in the window and the others before it, so both lines are in 2025.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::civil;

use super::duration::{DAY, Micros};
use super::stamp::{Date, StampFormat, Written};
use crate::text::{line_around, lines};

/// A shorter step back is disorder, as in `cat syslog syslog.1`, and not a silence of nine months or more.
const MOST_DAYS_BACK: i64 = 90;

/// Leap years are up to eight years apart.
const MOST_YEARS_TO_LEAP_YEAR: i16 = 8;

/// Up to this size every line of a part is read. A larger one that ends on the day on which it began is passed over.
const SMALL_PART_BYTES: usize = 4 << 10;

/// Places in the year are counted as in a leap year, so that 29 February has one.
const DAYS_IN_YEAR: i64 = 366;
const DAYS_BEFORE_MONTH: [i64; 12] = [0, 31, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335];

fn place_in_year(month: i8, day: i8, micros_of_day: Micros) -> Micros {
    (DAYS_BEFORE_MONTH[month as usize - 1] + i64::from(day) - 1) * DAY + micros_of_day
}

/// Twelve months.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// The year of its end, and the place in that year.
    year: i16,
    end: Micros,
}

impl Window {
    pub(super) fn ending_at(end: civil::DateTime) -> Self {
        let micros_of_day = end.time().duration_since(civil::Time::midnight()).as_micros() as Micros;
        Self { year: end.year(), end: place_in_year(end.month(), end.day(), micros_of_day) }
    }

    pub fn of_year(year: i16) -> Self {
        Self { year, end: DAYS_IN_YEAR * DAY }
    }

    fn years_earlier(self, years: i16) -> Self {
        Self { year: self.year.saturating_sub(years), ..self }
    }

    /// The year of a stamp that is so many laps past this window.
    pub(super) fn year_of(self, date: Date, micros_of_day: Micros, lap: i16) -> i16 {
        let is_in_year_before = place_in_year(date.month, date.day, micros_of_day) > self.end;
        (self.year - i16::from(is_in_year_before)).saturating_add(lap)
    }
}

/// A line whose stamp is on another day than the stamp before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NewDay {
    pub line_start: usize,
    pub lap: i16,
}

#[derive(Clone, Copy, Debug)]
struct Day {
    /// Its number in the window, whatever the lap.
    number: i64,
    lap: i16,
}

/// Follows the days of an input from its first line on, and counts the laps.
#[derive(Clone, Debug)]
pub(crate) struct LapCounter {
    window: Window,
    current: Option<Day>,
    previous: Option<Day>,
    /// The years in which 29 February has come, if the first lap is in the window.
    leap_years: BTreeSet<i16>,
}

impl LapCounter {
    pub fn new(window: Window) -> Self {
        Self { window, current: None, previous: None, leap_years: BTreeSet::new() }
    }

    /// The lap of the last line that has been passed.
    pub fn lap(&self) -> i16 {
        self.current.map_or(0, |day| day.lap)
    }

    /// The latest window for the first lap in which all that has been passed fits.
    pub fn fitting_window(&self) -> Window {
        let is_leap_year = |year: i16| civil::Date::new(year, 2, 29).is_ok();
        let fits = |back: &i16| self.leap_years.iter().all(|year| is_leap_year(year.saturating_sub(*back)));
        let laps = self.lap();
        let back = (laps..=laps.saturating_add(MOST_YEARS_TO_LEAP_YEAR)).find(fits).unwrap_or(laps);
        self.window.years_earlier(back)
    }

    /// Passes the whole lines in `part` of `text`, and gives those that begin a day.
    pub fn pass(&mut self, format: &StampFormat, text: &[u8], part: Range<usize>) -> Vec<NewDay> {
        let mut new_days = Vec::new();
        let mut parts = vec![part];
        while let Some(part) = parts.pop() {
            let middle = if part.len() > SMALL_PART_BYTES {
                line_around(text, part.start.midpoint(part.end)).start
            } else {
                part.start
            };
            if middle <= part.start {
                for line in lines(text, part) {
                    let line_start = line.start;
                    if let Some(stamp) = YearlessStamp::read(format, &text[line])
                        && !self.is_on_current_day(stamp)
                    {
                        self.begin_day(stamp);
                        new_days.push(NewDay { line_start, lap: self.lap() });
                    }
                }
            } else if YearlessStamp::last_in(format, &text[part.clone()])
                .is_some_and(|last| !self.is_on_current_day(last))
            {
                parts.push(middle..part.end);
                parts.push(part.start..middle);
            }
        }
        new_days
    }

    fn day_number(&self, stamp: YearlessStamp) -> i64 {
        let year = self.window.year_of(stamp.date, stamp.micros_of_day, 0);
        i64::from(year) * DAYS_IN_YEAR + place_in_year(stamp.date.month, stamp.date.day, 0) / DAY
    }

    fn is_on_current_day(&self, stamp: YearlessStamp) -> bool {
        self.current.is_some_and(|day| day.number == self.day_number(stamp))
    }

    fn begin_day(&mut self, stamp: YearlessStamp) {
        let number = self.day_number(stamp);
        let lap = match (self.previous, self.current) {
            // `Jun 14`, `Jan  1`, `Jun 14`: a clock was wrong for a while, and no year has gone by.
            (Some(previous), _) if previous.number == number => previous.lap,
            (_, Some(current)) if current.number - number > MOST_DAYS_BACK => current.lap.saturating_add(1),
            _ => self.lap(),
        };
        self.previous = self.current;
        self.current = Some(Day { number, lap });
        if stamp.date.month == 2 && stamp.date.day == 29 {
            self.leap_years.insert(self.window.year_of(stamp.date, stamp.micros_of_day, lap));
        }
    }
}

#[derive(Clone, Copy)]
struct YearlessStamp {
    date: Date,
    micros_of_day: Micros,
}

impl YearlessStamp {
    fn read(format: &StampFormat, line: &[u8]) -> Option<Self> {
        match format.read(line)? {
            Written::Civil { date: Some(date), micros_of_day, .. } if date.year.is_none() => {
                Some(Self { date, micros_of_day })
            }
            _ => None,
        }
    }

    fn last_in(format: &StampFormat, text: &[u8]) -> Option<Self> {
        text.rsplit(|&byte| byte == b'\n').find_map(|line| Self::read(format, line))
    }
}

/// Whether a line of `text` has a date with no year.
pub(crate) fn lacks_years(format: &StampFormat, text: &[u8]) -> bool {
    YearlessStamp::last_in(format, text).is_some()
}

/// The lap of each line of one text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Laps {
    first: i16,
    /// Only the days on which the lap changes. Most texts have none.
    changes: Vec<NewDay>,
}

impl Laps {
    /// For a text that begins in the lap `first`.
    pub fn new(first: i16, new_days: &[NewDay]) -> Self {
        let mut changes: Vec<NewDay> = new_days.iter().copied().skip_while(|day| day.lap == first).collect();
        changes.dedup_by_key(|day| day.lap);
        Self { first, changes }
    }

    #[inline]
    pub(super) fn of_line(&self, line_start: usize) -> i16 {
        let passed = self.changes.partition_point(|day| day.line_start <= line_start);
        self.changes[..passed].last().map_or(self.first, |day| day.lap)
    }
}
