//! The names of months, weekdays and zones.

use super::cursor::{Cursor, Listener};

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

#[inline(always)]
pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte >= 0x80
}

#[inline(always)]
fn first_three(cursor: &Cursor<impl Listener>) -> Option<[u8; 3]> {
    Some(cursor.rest().first_chunk::<3>()?.map(|byte| byte | 0x20))
}

/// Steps over the next word if it is `name` or a start of it, given that the first three letters agree.
#[inline(always)]
fn shortened(cursor: &mut Cursor<impl Listener>, name: &str, [short, full]: [&'static str; 2]) -> Option<()> {
    let rest = cursor.rest();
    let length = 3 + rest[3..].iter().take(name.len()).take_while(|&&byte| is_letter(byte)).count();
    (length == 3 || name.as_bytes().get(..length)?.eq_ignore_ascii_case(&rest[..length])).then(|| {
        cursor.at += length;
        cursor.name_last(length, if length == 3 { short } else { full });
    })
}

#[inline(always)]
pub(super) fn month(cursor: &mut Cursor<impl Listener>) -> Option<i8> {
    let month = match &first_three(cursor)? {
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
    shortened(cursor, MONTHS[month as usize - 1], ["%b", "%B"]).map(|()| month).or_else(|| cursor.attempt(other_month))
}

#[cold]
fn other_month(cursor: &mut Cursor<impl Listener>) -> Option<i8> {
    let rest = cursor.rest();
    let word = &rest[..rest.iter().take(8).take_while(|&&byte| is_letter(byte)).count()];
    let (_, month) = OTHER_MONTHS.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(word))?;
    cursor.at += word.len();
    cursor.name_last(word.len(), "%b");
    Some(*month)
}

#[inline(always)]
pub(super) fn weekday(cursor: &mut Cursor<impl Listener>) -> Option<()> {
    let start = first_three(cursor)?;
    let name = WEEKDAYS.iter().find(|name| name.as_bytes()[..3] == start)?;
    shortened(cursor, name, ["%a", "%A"])
}

/// The seconds east of UTC of an abbreviation. `CST`, `IST`, `BST` and their like mean several zones, and are left out.
#[inline(always)]
pub(super) fn zone_offset(abbreviation: &[u8]) -> Option<i32> {
    let hours = match abbreviation {
        b"UTC" | b"GMT" | b"UT" | b"Z" => 0,
        b"CET" => 1,
        b"CEST" | b"EET" => 2,
        b"EEST" => 3,
        b"HKT" | b"SGT" => 8,
        b"JST" | b"KST" => 9,
        b"AEST" => 10,
        b"AEDT" => 11,
        b"NZST" => 12,
        b"NZDT" => 13,
        b"EDT" => -4,
        b"EST" => -5,
        b"MDT" => -6,
        b"MST" | b"PDT" => -7,
        b"PST" => -8,
        _ => return None,
    };
    Some(hours * 3600)
}

/// Asks `holds` about `word` in small letters. No word of interest is long.
#[inline]
pub(super) fn in_lowercase(word: &[u8], holds: impl FnOnce(&[u8]) -> bool) -> bool {
    let mut room = [0; 24];
    let Some(small) = room.get_mut(..word.len()) else { return false };
    small.iter_mut().zip(word).for_each(|(small, byte)| *small = byte.to_ascii_lowercase());
    holds(small)
}

#[rustfmt::skip]
pub(super) fn is_level(word: &[u8]) -> bool {
    in_lowercase(word, |word| matches!(word,
        b"trace" | b"debug" | b"info" | b"notice" | b"warn" | b"warning" | b"error" | b"err" | b"severe" | b"fatal"
        | b"crit" | b"critical"))
}

/// The ASCII letters with which `text` begins.
#[inline]
pub(super) fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()]
}
