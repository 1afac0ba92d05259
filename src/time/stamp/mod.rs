//! Finds the timestamp in a line, and reads it as it is written. `docs/stamps.md` has the rules for users.
//!
//! `known` and `given` read a stamp whose start is known. `survey` learns from a sample at which `spot`s stamps start.

mod clock;
mod cursor;
mod date;
mod fields;
mod given;
mod known;
mod label;
mod names;
mod place;
mod setting;
mod sighting;
mod spot;
mod stencil;
mod survey;
#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::text;
use fields::{Date, Kind, Orders};
use given::Given;
use setting::Setting;
use spot::{Forms, Spot};

/// What a stamp says, before a missing year, date or zone is supplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Unix {
        micros: i64,
    },
    /// Validated fields. `date` is the month and the day, or `None` for a bare time of day. A two-digit year is already
    /// expanded. `offset` is seconds east of UTC.
    Civil {
        year: Option<i16>,
        date: Option<(i8, i8)>,
        micros_of_day: i64,
        offset: Option<i32>,
    },
}

impl Written {
    #[inline(always)]
    fn civil(date: Option<Date>, micros_of_day: i64, offset: Option<i32>) -> Self {
        let (year, date) = (date.and_then(|date| date.year), date.map(|date| (date.month, date.day)));
        Self::Civil { year, date, micros_of_day, offset }
    }

    /// Whether every field is in its range.
    #[cfg(any(test, fuzzing))]
    pub fn is_real(self) -> bool {
        match self {
            Self::Unix { micros } => jiff::Timestamp::from_microsecond(micros).is_ok(),
            Self::Civil { year, date, micros_of_day, offset } => {
                date.map_or(year.is_none(), |(month, day)| {
                    jiff::civil::Date::new(year.unwrap_or(2000), month, day).is_ok()
                }) && (0..86_400 * fields::SECOND).contains(&micros_of_day)
                    && offset.is_none_or(|seconds| jiff::tz::Offset::from_seconds(seconds).is_ok())
            }
        }
    }
}

/// How one input writes its stamps, and where.
#[derive(Clone, Debug)]
pub(crate) struct StampFormat {
    forms: Forms,
    /// Empty only for a given format that has no place.
    spots: Vec<Spot>,
    takes_indented_lines: bool,
}

impl StampFormat {
    /// The format of the input that begins with the whole lines in `sample`, or `None` if they have no stamp.
    /// Dates whose fields could be in several orders are an error.
    pub fn detect(sample: &[u8]) -> Result<Option<Self>> {
        let spots = survey::spots(&Forms::Known, numbered_lines(sample))?;
        Ok((!spots.is_empty()).then(|| Self::new(Forms::Known, spots)))
    }

    /// A format in strftime's notation. Until it is placed, it is looked for anywhere in a line.
    pub fn from_strftime(format: &str) -> Result<Self> {
        Ok(Self::new(Forms::Given(Given::new(format)?), Vec::new()))
    }

    /// The same format, at the place where `sample` has it.
    pub fn placed_by(self, sample: &[u8]) -> Self {
        match survey::spots(&self.forms, numbered_lines(sample)) {
            Ok(spots) if !spots.is_empty() => Self::new(self.forms, spots),
            _ => self,
        }
    }

    fn new(forms: Forms, spots: Vec<Spot>) -> Self {
        let takes_indented_lines = spots.is_empty() || spots.iter().any(|spot| spot.setting == Setting::Indented);
        Self { forms, spots, takes_indented_lines }
    }

    /// The stamp of `line`, if it has one of its own. The line may have its ending.
    pub fn read(&self, line: &[u8]) -> Option<Written> {
        let line = without_byte_order_mark(line);
        if !self.takes_indented_lines && setting::is_indented(line) {
            return None;
        }
        for spot in &self.spots {
            if let Some(written) = spot.read(&self.forms, line) {
                return Some(written);
            }
        }
        self.read_unforeseen(line)
    }

    /// The stamp of a line unlike those of the sample. It must leave no doubt.
    #[inline(never)]
    fn read_unforeseen(&self, line: &[u8]) -> Option<Written> {
        if self.spots.is_empty() {
            return self.forms.all_in(line).next().map(|(_, stamp)| stamp.written);
        }
        let (at, stamp) = self.forms.at_start(line).or_else(|| {
            let at = place::after_introduction(line)?;
            Some((at, self.forms.read(&line[at..])?))
        })?;
        let is_sure = match stamp.kind {
            Kind::Dated => true,
            Kind::Number => stamp.has_fraction || matches!(line[..at], [b'['] | [.., b'=' | b':']),
            Kind::Clock => false,
        };
        // Where the sample has settled the order, a date that does not exist in it is not read in another.
        let orders = self.spots.first().filter(|spot| spot.kind == Kind::Dated).map(|spot| &spot.orders);
        stamp.settled(orders.unwrap_or(&Orders::UNKNOWN)).filter(|_| is_sure)
    }

    /// The form in strftime's notation, and its place.
    pub fn describe(&self) -> String {
        match (&self.forms, &self.spots[..]) {
            (Forms::Given(given), []) => format!("{} anywhere in the line", given.format),
            (_, spots) => {
                spots.iter().map(|spot| format!("{} {}", spot.form, spot.place)).collect::<Vec<_>>().join(", or ")
            }
        }
    }
}

#[inline(always)]
fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text)
}

/// The lines of `sample` that are not empty.
fn numbered_lines(sample: &[u8]) -> Vec<(usize, &[u8])> {
    let lines = text::lines(sample, 0..sample.len()).map(|line| without_byte_order_mark(sample[line].trim_ascii_end()));
    lines.filter(|line| !line.is_empty()).enumerate().collect()
}
