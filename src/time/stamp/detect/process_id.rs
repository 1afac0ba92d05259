//! Tells when six digits before a time may be a process id, though they can be read as a date.
//!
//! ```text
//! 120304 12:21:46 started      4 March 2012, as MySQL writes it?
//! 120399 12:21:47 started      No date, so the line above has none either.
//! ```

use super::candidate::Candidate;
use crate::error::{Error, Result};
use crate::time::duration::{DAY, Micros};
use crate::time::stamp::parse::Parser;
use crate::time::stamp::written::Written;

/// Files that are joined in the wrong order step back by days or weeks. Process ids step back by years.
const LONGEST_STEP_BACK: Micros = 365 * DAY;

/// As for Unix time, a later year than this is more likely some other number.
const LAST_PLAUSIBLE_YEAR: i16 = 2039;

/// Fails if the dates of `candidate` could be process ids.
pub(super) fn check(candidate: &Candidate, sample: &[&[u8]]) -> Result<()> {
    let first = candidate.first();
    if !is_number_and_time(first.text_onwards()) {
        return Ok(());
    }
    let is_no_date = |text: &[u8]| is_number_and_time(text) && Parser::Builtin.parse(text).is_none();
    let is_far_ahead = matches!(first.stamp.written,
        Written::Civil { date: Some(date), .. } if date.year > Some(LAST_PLAUSIBLE_YEAR));
    let is_in_doubt = is_far_ahead
        || sample.iter().filter_map(|line| line.get(first.at..)).any(is_no_date)
        || candidate.steps().any(|step| step < -LONGEST_STEP_BACK);
    if !is_in_doubt {
        return Ok(());
    }
    let stamp = String::from_utf8_lossy(&first.text_onwards()[..first.stamp.length]);
    Err(Error::timestamps(format!(
        "the number in {stamp:?} could be a date or a process id; give --time-format '%y%m%d %T%.f' or '%T%.f'"
    )))
}

fn is_number_and_time(text: &[u8]) -> bool {
    let Some((number, rest)) = text.split_at_checked("120304".len()) else { return false };
    number.iter().all(u8::is_ascii_digit) && matches!(rest, [b' ', _, _, b':', ..])
}
