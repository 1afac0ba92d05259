//! The names of months and weekdays, in full or shortened: `Mar`, `Sept`, `Saturday`, `août`.

use super::cursor::{Cursor, Recorder};
use crate::time::stamp::words::is_letter;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The short names in French and German that are not the English ones.
const OTHER_MONTHS: [(&str, i8); 16] = [
    ("janv", 1),
    ("févr", 2),
    ("fév", 2),
    ("mars", 3),
    ("mär", 3),
    ("märz", 3),
    ("mrz", 3),
    ("avr", 4),
    ("mai", 5),
    ("juin", 6),
    ("juil", 7),
    ("août", 8),
    ("okt", 10),
    ("déc", 12),
    ("dez", 12),
    ("avril", 4),
];

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// More bytes than any of [`OTHER_MONTHS`] has, so that a longer word is not taken for one.
const MOST_BYTES_COMPARED: usize = 8;

/// Set in an ASCII letter, this makes it small.
pub(super) const LOWERCASE_BIT: u8 = 0x20;

/// The number of the month whose name is next.
#[inline(always)]
pub(super) fn month(cursor: &mut Cursor<impl Recorder>) -> Option<i8> {
    let month = match &first_three_in_lowercase(cursor)? {
        b"jan" => 1,
        b"feb" => 2,
        b"mar" => 3,
        b"apr" => 4,
        b"may" => 5,
        b"jun" => 6,
        b"jul" => 7,
        b"aug" => 8,
        b"sep" => 9,
        b"oct" => 10,
        b"nov" => 11,
        b"dec" => 12,
        // The starts of the other names, which may have an accent in the second or the third place.
        b"mrz"
        | b"avr"
        | b"mai"
        | b"jui"
        | b"okt"
        | b"dez"
        | [b'f' | b'm' | b'd', 0x80..=0xFF, _]
        | [b'a', b'o', 0x80..=0xFF] => {
            return cursor.attempt(other_month);
        }
        _ => return None,
    };
    match skip_name(cursor, MONTHS[month as usize - 1], "%b", "%B") {
        Some(()) => Some(month),
        // The French `mars` and `janv` begin as English names do.
        None => cursor.attempt(other_month),
    }
}

#[cold]
fn other_month(cursor: &mut Cursor<impl Recorder>) -> Option<i8> {
    let rest = cursor.rest();
    let length = rest.iter().take(MOST_BYTES_COMPARED).take_while(|&&byte| is_letter(byte)).count();
    let (_, month) = OTHER_MONTHS.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(&rest[..length]))?;
    cursor.at += length;
    cursor.record(length, "%b");
    Some(*month)
}

/// Steps over the name of a weekday. Which one it is does not matter.
#[inline(always)]
pub(super) fn weekday(cursor: &mut Cursor<impl Recorder>) -> Option<()> {
    let start = first_three_in_lowercase(cursor)?;
    let name = WEEKDAYS.iter().find(|name| name.as_bytes()[..3] == start)?;
    skip_name(cursor, name, "%a", "%A")
}

#[inline(always)]
fn first_three_in_lowercase(cursor: &Cursor<impl Recorder>) -> Option<[u8; 3]> {
    Some(cursor.rest().first_chunk::<3>()?.map(|byte| byte | LOWERCASE_BIT))
}

/// Steps over the next word if it is `name` or a start of it. The first three letters are known to agree.
#[inline(always)]
fn skip_name(
    cursor: &mut Cursor<impl Recorder>,
    name: &str,
    short_directive: &'static str,
    full_directive: &'static str,
) -> Option<()> {
    let rest = cursor.rest();
    let length = 3 + rest[3..].iter().take(name.len()).take_while(|&&byte| is_letter(byte)).count();
    let is_short = length == 3;
    if !is_short && !name.as_bytes().get(..length)?.eq_ignore_ascii_case(&rest[..length]) {
        return None;
    }
    cursor.at += length;
    cursor.record(length, if is_short { short_directive } else { full_directive });
    Some(())
}
