//! What stands beside a stamp and looks like a part of it, though the reading does not use it.
//!
//! ```text
//! 2026-03-21 14:05:09 IST started        India, Ireland or Israel: the stamp is read as local time
//! 2026-03-21 02:05:09.250 PM started     with `--time-format '%F %T'`, a fraction and the half of the day are lost
//! ```
//!
//! Any one message may begin with `CAT` or `PM`, so a part counts only if most of the stamps that lack it have it
//! beside them. Only a sample is looked at, once for each input.

use std::ops::Range;

use super::format::StampFormat;
use super::parse::{PlainText, part};
use super::written::Written;
use crate::text::lines;
use crate::time::duration::HOUR;

/// So many stamps show what is usual, and cost little even where there are thousands of inputs.
const MOST_STAMPS: usize = 100;
/// The longest part before a stamp is like `Wednesday, 30 September 2026] [`.
const MOST_BYTES_BEFORE: usize = 32;
/// What may stand between a stamp and a part in the next column, field or bracket.
const SEPARATORS: &[u8] = b" \t,;|[]()\"";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Date,
    Year,
    HalfOfDay,
    Fraction,
    Zone,
}

/// A part that the stamps of a sample have beside them, with the first line that shows it.
#[derive(Debug)]
pub(crate) struct UnusedPart {
    pub part: Part,
    pub text: String,
    pub line_number: usize,
    /// Whether that line's time is wrong beyond doubt, as that of `02:05:09 PM` is if it is read as two at night.
    pub is_misread: bool,
}

pub(crate) fn unused_parts(format: &StampFormat, sample: &[u8]) -> Vec<UnusedPart> {
    let stamps: Vec<StampInLine> = lines(sample, 0..sample.len())
        .zip(1..)
        .filter_map(|(line, line_number)| StampInLine::find(format, sample[line].trim_ascii_end(), line_number))
        .take(MOST_STAMPS)
        .collect();
    let mut parts = vec![Part::Date, Part::HalfOfDay, Part::Fraction, Part::Zone];
    // The known forms read their years. A number such as 2001 beside one of them is a process id.
    if format.is_given() {
        parts.push(Part::Year);
    }
    parts.into_iter().filter_map(|part| beside_most(&stamps, part)).collect()
}

fn beside_most(stamps: &[StampInLine], part: Part) -> Option<UnusedPart> {
    let lacking: Vec<&StampInLine> = stamps.iter().filter(|stamp| stamp.may_lack(part)).collect();
    let mut found: Vec<UnusedPart> = lacking.iter().filter_map(|stamp| stamp.unused(part)).collect();
    if found.len() * 2 <= lacking.len() {
        return None;
    }
    // `14:05:09 PM` is on the clock of 24 hours, and loses nothing with its `PM`.
    if part == Part::HalfOfDay && lacking.iter().any(|stamp| stamp.hour().is_some_and(|hour| hour > 12)) {
        return None;
    }
    let shown = found.iter().position(|unused| unused.is_misread).unwrap_or(0);
    Some(found.swap_remove(shown))
}

/// A stamp as it was read, and the text around it.
struct StampInLine<'a> {
    line_number: usize,
    written: Written,
    before: &'a [u8],
    own: &'a [u8],
    after: PlainText,
}

impl<'a> StampInLine<'a> {
    fn find(format: &StampFormat, line: &'a [u8], line_number: usize) -> Option<Self> {
        let written = format.read(line)?;
        let Range { start, end } = format.place_of_stamp(line)?;
        Some(Self {
            line_number,
            written,
            before: &line[start.saturating_sub(MOST_BYTES_BEFORE)..start],
            own: &line[start..end],
            after: PlainText::of(&line[end..]),
        })
    }

    fn hour(&self) -> Option<i64> {
        match self.written {
            Written::Civil { micros_of_day, .. } => Some(micros_of_day / HOUR),
            Written::Unix { .. } => None,
        }
    }

    fn may_lack(&self, part: Part) -> bool {
        let Written::Civil { date, offset, .. } = self.written else {
            // After Unix seconds, any mark but a point begins another field, as in zsh's `: 1774101909:0;ls`.
            return part == Part::Fraction && !self.own.contains(&b'.') && self.after.bytes().starts_with(b".");
        };
        match part {
            Part::Date => date.is_none(),
            Part::Year => date.is_some_and(|date| date.year.is_none()),
            Part::HalfOfDay | Part::Fraction => true,
            Part::Zone => offset.is_none(),
        }
    }

    fn unused(&self, part: Part) -> Option<UnusedPart> {
        let text = match part {
            Part::Date => self.on_either_side(part::clear_date),
            Part::Year => self.on_either_side(part::year),
            Part::HalfOfDay => self.half_of_day(),
            Part::Fraction => start_of(self.after.bytes(), part::fraction),
            Part::Zone => self.zone(),
        }?;
        let is_misread = part == Part::HalfOfDay && self.is_in_other_half(text);
        let text = String::from_utf8_lossy(text.trim_ascii()).into_owned();
        Some(UnusedPart { part, text, line_number: self.line_number, is_misread })
    }

    fn is_in_other_half(&self, half_of_day: &[u8]) -> bool {
        let is_afternoon = half_of_day[0].eq_ignore_ascii_case(&b'p');
        match self.hour() {
            Some(1..=11) => is_afternoon,
            Some(12) => !is_afternoon,
            _ => false,
        }
    }

    fn after_fraction(&self) -> &[u8] {
        let after = self.after.bytes();
        &after[part::fraction(after).unwrap_or(0)..]
    }

    fn half_of_day(&self) -> Option<&[u8]> {
        start_of(self.after_fraction().trim_ascii_start(), part::half_of_day)
    }

    /// What follows the whole time of day, with the parts of it that were not read.
    fn after_time(&self) -> &[u8] {
        let rest = self.after_fraction();
        match self.half_of_day() {
            Some(half) => &rest.trim_ascii_start()[half.len()..],
            None => rest,
        }
    }

    fn zone(&self) -> Option<&[u8]> {
        // In `Sat Mar 21 14:05:09 IST 2026` the zone is stepped over, on the way to the year.
        let inside = || {
            let words = self.own.split(|byte| !byte.is_ascii_alphabetic());
            words.into_iter().find_map(|word| start_of(word, part::zone_alone))
        };
        start_of(self.after_time(), part::zone_after_time)
            .or_else(|| self.on_either_side(part::zone_alone))
            .or_else(inside)
    }

    fn on_either_side(&self, length_of: LengthOfPart) -> Option<&[u8]> {
        let after = self.after_time();
        let gap = after.iter().take_while(|byte| SEPARATORS.contains(byte)).count();
        self.right_before(length_of).or_else(|| start_of(&after[gap..], length_of))
    }

    fn right_before(&self, length_of: LengthOfPart) -> Option<&[u8]> {
        let before = self.before;
        // These marks join a year to its month, and a date to its time.
        let is_gap = |rest: &[u8]| matches!(rest, b"-" | b"/" | b"." | b":" | b"T" | b"_");
        let mut word_starts = (0..before.len()).filter(|&at| at == 0 || SEPARATORS.contains(&before[at - 1]));
        word_starts.find_map(|at| {
            let text = start_of(&before[at..], length_of)?;
            let rest = &before[at + text.len()..];
            (is_gap(rest) || rest.iter().all(|byte| SEPARATORS.contains(byte))).then_some(text)
        })
    }
}

/// One of the functions of [`part`].
type LengthOfPart = fn(&[u8]) -> Option<usize>;

fn start_of(text: &[u8], length_of: LengthOfPart) -> Option<&[u8]> {
    text.get(..length_of(text)?)
}
