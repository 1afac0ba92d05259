//! What a user is told of a zone, a date or another part that stands beside the stamps and is not read.

use std::ffi::OsStr;

use super::settings::TimeSettings;
use crate::error::{Error, Result};
use crate::time::{Part, StampFormat, UnusedPart, unused_parts};

/// The notes for the input called `name`. Fails if the user's format gives a line of `sample` a time that is surely wrong.
pub(super) fn notes(format: &StampFormat, sample: &[u8], settings: &TimeSettings, name: &OsStr) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for UnusedPart { part, text, line_number, is_misread } in unused_parts(format, sample) {
        let is_supplied = match part {
            Part::Zone => settings.zones.given_to(name).is_some(),
            Part::Year => settings.year.is_some(),
            Part::Date | Part::HalfOfDay | Part::Fraction => false,
        };
        if is_supplied {
            continue;
        }
        let words = format!("the stamp of line {line_number} is read without its \"{text}\", {}", advice(part, format));
        if is_misread && format.is_given() {
            return Err(Error::timestamps(words));
        }
        notes.push(format!("warning: {words}"));
    }
    Ok(notes)
}

/// What follows from leaving `part` out, and the option that helps.
fn advice(part: Part, format: &StampFormat) -> &'static str {
    match part {
        Part::Zone if format.is_given() && !format.has_zone_directive() => {
            "as local time; add %z to --time-format, or give --zone"
        }
        Part::Zone => "as local time; give the zone with --zone, as in Asia/Kolkata or +05:30",
        Part::HalfOfDay => "on the clock of 24 hours; give a --time-format with %I and %p",
        Part::Fraction => "as an earlier time; give a --time-format that covers it, as %S%.f does",
        Part::Date => "as a bare time of day; give a --time-format that covers the date",
        Part::Year => "in a year that is guessed; add %Y to --time-format, or give --year",
    }
}
