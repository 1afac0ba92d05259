//! One stamp in one line of the sample, and what can be told from it alone.

use crate::time::duration::{DAY, HOUR, Micros, SECOND};
use crate::time::stamp::date_order::PossibleOrders;
use crate::time::stamp::parse::Stamp;
use crate::time::stamp::search::Found;
use crate::time::stamp::words::{is_plain_word, tokens_backwards};
use crate::time::stamp::written::{ANY_LEAP_YEAR, Date, Written};

#[derive(Clone, Copy)]
pub(super) struct SampleLine<'a> {
    pub index: usize,
    pub text: &'a [u8],
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence<'a> {
    pub line: SampleLine<'a>,
    pub stamp: Stamp,
    /// Where the stamp begins.
    pub at: usize,
    /// Where the name of its field begins, or `at` if it is in no field.
    pub field_start: usize,
    /// How many dates that could be the line's own come before it in its line.
    pub earlier_dates: usize,
}

/// A stamp in the form in which any two can be compared. Zones are ignored.
struct DateAndTime {
    date: Option<Date>,
    micros_of_day: Micros,
}

impl<'a> Occurrence<'a> {
    pub fn new(line: SampleLine<'a>, found: Found) -> Self {
        Self { line, stamp: found.stamp, at: found.at, field_start: found.at, earlier_dates: 0 }
    }

    pub fn text_before(&self) -> &'a [u8] {
        &self.line.text[..self.at]
    }

    /// The stamp and the rest of its line.
    pub fn text_onwards(&self) -> &'a [u8] {
        &self.line.text[self.at..]
    }

    /// The plain word right before it, such as the `order` of `order 1774101909`.
    pub fn word_before(&self) -> Option<&'a [u8]> {
        tokens_backwards(self.text_before()).next().filter(|token| is_plain_word(token))
    }

    pub fn follows_word(&self) -> bool {
        self.word_before().is_some()
    }

    /// Whether only codes in capitals come before it, such as Redis's `1:M` or Erlang's `=INFO REPORT====`.
    /// After `SEVERE: `, a message begins.
    pub fn follows_only_codes(&self) -> bool {
        let before = self.text_before();
        before.iter().any(u8::is_ascii_uppercase)
            && !before.iter().any(u8::is_ascii_lowercase)
            && !before.ends_with(b": ")
    }

    /// Whether it is in the first hour of the day, as the duration `00:00:05.250` is.
    pub fn looks_like_duration(&self) -> bool {
        self.date_and_time().is_some_and(|own| own.micros_of_day < HOUR)
    }

    /// The time from this stamp to `later`. A year or a date that one of them lacks is taken from the other.
    pub fn micros_until(&self, later: &Self) -> Option<Micros> {
        let from = self.date_and_time()?;
        let to = later.date_and_time()?;
        let between_dates = match (from.date, to.date) {
            (Some(from), Some(to)) if from != to => micros_between(from, to)?,
            _ => 0,
        };
        Some(between_dates + to.micros_of_day - from.micros_of_day)
    }

    /// A date whose order is not clear by itself counts as missing.
    fn date_and_time(&self) -> Option<DateAndTime> {
        Some(match self.stamp.settle(&PossibleOrders::UNKNOWN).unwrap_or(self.stamp.written) {
            Written::Civil { date, micros_of_day, .. } => DateAndTime { date, micros_of_day },
            Written::Unix { micros } => {
                DateAndTime { date: Some(Date::of_unix_time(micros)?), micros_of_day: micros.rem_euclid(DAY) }
            }
        })
    }
}

fn micros_between(from: Date, to: Date) -> Option<Micros> {
    let from_day = from.in_year(from.year.or(to.year).unwrap_or(ANY_LEAP_YEAR))?;
    let to_day = to.in_year(to.year.or(from.year).unwrap_or(ANY_LEAP_YEAR))?;
    Some(from_day.duration_until(to_day).as_secs() * SECOND)
}
