//! Lines whose stamps are in a form that the input's first lines did not have.
//!
//! ```text
//! 2026/03/13 09:00:00 [notice] 1#1: start worker processes
//! 192.0.2.1 - - [13/Mar/2026:10:00:01 +0000] "GET / HTTP/1.1" 200     can be read
//! mrt 13 10:00:02 web cron: klaar                                      only seems to have a stamp
//! ```
//!
//! Each line is judged by itself, so the answer does not depend on where the input was cut or when it paused.

use super::context::{self, Context};
use super::date_order::PossibleOrders;
use super::label::{Label, Meaning};
use super::parse::{Kind, Parser};
use super::search::{self, MOST_STAMPS_IN_LINE};
use super::written::Written;

/// The longest date before a time of day is like `[Wednesday, 30 September 2026 `.
const MOST_BYTES_OF_DATE: usize = 32;
/// Two words can be a weekday and a month only if they are cut short, as in `lun dic 02`. `expires at 2027` is no date.
const MOST_LETTERS_OF_SHORT_NAME: usize = 4;

/// The first stamp with a date among the fields that head `line`, or in a field that is named for the line's time.
pub(crate) fn stamp_in_any_form(line: &[u8]) -> Option<Written> {
    if context::is_indented(line) {
        return None;
    }
    let found = search::all_in(&Parser::Builtin, line).take(MOST_STAMPS_IN_LINE).find(|found| {
        match Label::before(line, found.at) {
            Some(label) => {
                let is_own = label.is_quoted || Context::of(line, label.name.start) == Context::Header;
                is_own && label.meaning == Meaning::LineTime && found.stamp.kind != Kind::TimeOfDay
            }
            None => found.stamp.kind == Kind::DateTime && Context::of(line, found.at) == Context::Header,
        }
    })?;
    found.stamp.settle(&PossibleOrders::UNKNOWN)
}

/// Whether a person would see a stamp in `line`: one that could be read, or something like a date and then a time.
pub(crate) fn seems_stamped(line: &[u8]) -> bool {
    (begins_like_date_and_time(line) && !begins_with_date_of_message(line)) || stamp_in_any_form(line).is_some()
}

/// Whether the first date in `line` can be read, and is indented or follows a word such as `expired`.
fn begins_with_date_of_message(line: &[u8]) -> bool {
    search::all_in(&Parser::Builtin, line).next().is_some_and(|found| {
        found.stamp.kind == Kind::DateTime
            && matches!(Context::of(line, found.at), Context::Indented | Context::Mentioned)
    })
}

fn begins_like_date_and_time(line: &[u8]) -> bool {
    const TIME: &[u8] = b"00:00:00";
    let is_time = |text: &[u8]| {
        text.iter().zip(TIME).all(|(&byte, &model)| if model == b':' { byte == b':' } else { byte.is_ascii_digit() })
    };
    let Some(time_start) = line.windows(TIME.len()).take(MOST_BYTES_OF_DATE).position(is_time) else { return false };
    let date = &line[..time_start];
    // A field such as `elapsed=00:00:05`.
    let is_field = date.iter().any(|byte| matches!(byte, b':' | b'='));
    if is_field || context::is_indented(line) || !date.iter().any(u8::is_ascii_digit) {
        return false;
    }
    let date = String::from_utf8_lossy(date);
    let words: Vec<&str> = date.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    // `2026年3月21日` has a sign after each number.
    let names: Vec<usize> = words.iter().map(|word| word.chars().count()).filter(|&letters| letters > 1).collect();
    match names[..] {
        [] | [_] => true,
        [first, second] => first.max(second) <= MOST_LETTERS_OF_SHORT_NAME,
        _ => false,
    }
}
