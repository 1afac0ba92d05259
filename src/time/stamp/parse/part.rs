//! One part of a stamp, met by itself. Each function gives the length of the part with which its text begins.

use super::cursor::{Cursor, NoRecorder};
use super::{date, time_of_day, zone};
use crate::time::stamp::words::first_word;

/// A zone that a stamp could have, as it is written right after the time: `Z`, ` -03` or ` CET`.
pub fn zone_after_time(text: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(text, NoRecorder);
    zone::after_time(&mut cursor)?;
    Some(cursor.at)
}

/// A zone that is unlike any other word or number, or an abbreviation that may mean one.
pub fn zone_alone(text: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(text, NoRecorder);
    // A lone `Z` is more likely a state or a level.
    if cursor.attempt(zone::alone).is_some() && cursor.at > 1 {
        return Some(cursor.at);
    }
    let word = first_word(text);
    cursor.at = word.len();
    (is_unsure_abbreviation(word) && !cursor.is_inside_word()).then_some(word.len())
}

/// Abbreviations that are not read, because they mean several zones, are words too, or have changed their meaning.
/// A rule such as "capitals that end in T" would take in `GET` and `AUDIT`.
#[rustfmt::skip]
fn is_unsure_abbreviation(word: &[u8]) -> bool {
    matches!(word,
        b"ADT" | b"AFT" | b"ALMT" | b"AMT" | b"ART" | b"AST" | b"AZT" | b"BDT" | b"BRST" | b"BRT" | b"CAT" | b"CDT"
        | b"CLST" | b"CLT" | b"COT" | b"CST" | b"ChST" | b"EAT" | b"ECT" | b"FJT" | b"GST" | b"HDT" | b"ICT" | b"IDT"
        | b"IRDT" | b"IRST" | b"IST" | b"MESZ" | b"MET" | b"MEZ" | b"MMT" | b"MSD" | b"MYT" | b"NDT" | b"NPT" | b"NST"
        | b"PET" | b"PHT" | b"PYT" | b"SST" | b"TRT" | b"UYT" | b"UZT" | b"VET" | b"WAT" | b"WEST" | b"WET" | b"WIB"
        | b"WIT" | b"WITA" | b"YEKT" | b"utc" | b"gmt")
}

/// `AM` or `PM` as a word of its own. The kernel's `PM: suspend entry` is not one.
pub fn half_of_day(text: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(text, NoRecorder);
    time_of_day::meridiem(&mut cursor)?;
    let goes_on = cursor.peek(0).is_ascii_alphanumeric() || matches!(cursor.peek(0), b':' | b'_');
    (!goes_on).then_some(cursor.at)
}

/// A mark and digits, unless they begin a column, as in `,200,GET`, or an address.
pub fn fraction(text: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(text, NoRecorder);
    let mark = cursor.peek(0);
    if !matches!(mark, b'.' | b',' | b':') || !cursor.sees_digit_after(mark) {
        return None;
    }
    cursor.at += 1;
    cursor.fraction();
    let is_column = mark != b'.' && (cursor.peek(0) == mark || cursor.rest().is_empty());
    let is_in_word = cursor.peek(0).is_ascii_alphabetic() && cursor.peek(0) != b'Z';
    (!is_column && !is_in_word && !cursor.sees_digit_after(b'.')).then_some(cursor.at)
}

/// A date that could not be a process id, a ratio or a version.
pub fn clear_date(text: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(text, NoRecorder);
    let is_clear = date::parse(&mut cursor)?.is_clear_alone(cursor.at);
    (is_clear && !cursor.peek(0).is_ascii_digit()).then_some(cursor.at)
}

pub fn year(text: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(text, NoRecorder);
    date::as_year(cursor.digits(5))?;
    (!cursor.peek(0).is_ascii_alphabetic()).then_some(cursor.at)
}
