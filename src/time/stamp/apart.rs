//! The parts of a stamp that stand apart from it: a date, a zone or a fraction.
//!
//! ```text
//! 2025-06-10  192.0.2.6  15:03:02  GET /
//! date=2026-03-21 time=14:05:09 devname=gate tz="+0100"
//! {"instant":{"epochSecond":1763977609,"nanoOfSecond":100000000}}
//! ```
//!
//! They are looked for in every line only if most lines of the sample have one.

use super::context::Context;
use super::label::{Label, Meaning};
use super::parse::{self, Stamp};
use super::search::Found;
use super::words::{in_lowercase, tokens_backwards};
use super::written::Written;
use crate::time::duration::Micros;

/// How many words and numbers of a line are looked at, so that a long line takes linear time.
const MOST_WORDS: usize = 128;

const NANOS_PER_MICRO: Micros = 1000;
const NANOS_PER_SECOND: Micros = 1_000_000_000;

/// The stamp with the parts that stand elsewhere in its `line`. `None` if there are none.
pub(super) fn completed(line: &[u8], found: Found) -> Option<Stamp> {
    let mut stamp = found.stamp;
    if let Written::Unix { micros } = &mut stamp.written {
        if stamp.has_fraction {
            return None;
        }
        *micros += fraction_in_next_field(line, found.at + stamp.length)?;
        return Some(stamp);
    }
    let with_date = if stamp.lacks_date() { with_date(line, found) } else { None };
    let stamp = with_date.unwrap_or(stamp);
    if !stamp.lacks_zone() {
        return with_date;
    }
    with_zone(line, Found { stamp, ..found }).or(with_date)
}

/// Where the words and numbers begin that are not the rest of a name, a path or an offset.
fn word_starts(line: &[u8]) -> impl Iterator<Item = usize> {
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+' | b'_' | b'/');
    let follows_colour = |at: usize| super::position::ends_in_colour_code(&line[..at]);
    (0..line.len())
        .filter(move |&at| is_in_word(line[at]) && (at == 0 || !is_in_word(line[at - 1]) || follows_colour(at)))
        .take(MOST_WORDS)
}

/// The date is in a field such as `date`, or else in the header before the time.
fn with_date(line: &[u8], time: Found) -> Option<Stamp> {
    word_starts(line).find_map(|at| {
        let stamp = parse::with_date_from(&line[at..], time.stamp)?;
        let is_own = match Label::before(line, at) {
            Some(label) => label.meaning == Meaning::LineTime || line[label.name].eq_ignore_ascii_case(b"day"),
            None => at < time.at && Context::of(line, at) == Context::Header,
        };
        is_own.then_some(stamp)
    })
}

/// The zone is right before the stamp, or in a field such as `tz`.
fn with_zone(line: &[u8], found: Found) -> Option<Stamp> {
    let word_before = tokens_backwards(&line[..found.at]).next().filter(|token| token[0].is_ascii_uppercase());
    if let Some(stamp) = word_before.and_then(|word| parse::with_zone_from(word, found.stamp)) {
        return Some(stamp);
    }
    // In a message, as in `2026-03-21 14:05:09 saved tz=Asia/Tokyo`, the zone is that of something else.
    Label::before(line, found.at)?;
    word_starts(line).find_map(|at| {
        let stamp = parse::with_zone_from(&line[at..], found.stamp)?;
        let name = &line[Label::before(line, at)?.name];
        in_lowercase(name, |name| matches!(name, b"tz" | b"timezone" | b"time_zone" | b"utc_offset")).then_some(stamp)
    })
}

/// The fraction in the field that follows a count of seconds, which ends at `end`.
fn fraction_in_next_field(line: &[u8], end: usize) -> Option<Micros> {
    let at = end + line[end..].iter().position(u8::is_ascii_digit)?;
    let nanos_per_unit = nanos_per_unit(&line[Label::before(line, at)?.name])?;
    let digits = line[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let count: Micros = str::from_utf8(&line[at..at + digits]).ok()?.parse().ok()?;
    let nanos = count.checked_mul(nanos_per_unit)?;
    (nanos < NANOS_PER_SECOND).then_some(nanos / NANOS_PER_MICRO)
}

/// The unit of the fraction that a field of this `name` holds. `ms` and `ns` are left out: they are often durations.
fn nanos_per_unit(name: &[u8]) -> Option<Micros> {
    match name.to_ascii_lowercase().as_slice() {
        b"nanoofsecond" | b"nano" | b"nanos" | b"nanoseconds" | b"nsec" | b"tv_nsec" | b"nanos_since_epoch" => Some(1),
        b"micros" | b"microseconds" | b"usec" | b"tv_usec" => Some(NANOS_PER_MICRO),
        _ => None,
    }
}
