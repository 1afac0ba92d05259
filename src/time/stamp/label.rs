//! What the name of a field says about the stamp that is its value.
//!
//! ```text
//! {"expires_at":"2027-01-01T00:00:00Z","createdAt":"2026-03-20T09:00:00Z","time":"2026-03-21T14:05:09Z"}
//! ```
//!
//! Only the names tell that the third of these is the line's own. `fields/around.rs` finds where a name stands.

use std::ops::Range;

use super::words::{in_lowercase, introduces_other_time};
use crate::fields::around;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// The time of the line: `ts`, `@timestamp`.
    LineTime,
    /// A time that may be the line's: `start_time`, `createdAt`.
    SomeTime,
    /// A time that is not the line's: `expires_at`, `last_seen`.
    OtherTime,
    /// Nothing in the name speaks of time: `id`, `build`.
    Unknown,
}

/// The name of the field that holds a stamp.
#[derive(Clone, Debug)]
pub(super) struct Label {
    pub name: Range<usize>,
    pub is_quoted: bool,
    pub meaning: Meaning,
}

impl Label {
    /// The label of the value that begins at `at`.
    pub fn before(line: &[u8], at: usize) -> Option<Self> {
        let name = around::name_before(line, at)?;
        let meaning = meaning(&line[seconds_owner(line, &name.range).unwrap_or(name.range.clone())]);
        // `sshd: …` and `main(…)` are no fields, though `Time: …` and `audit(…)` are.
        let is_field = name.separator == b'=' || name.is_quoted || meaning != Meaning::Unknown;
        is_field.then_some(Self { name: name.range, is_quoted: name.is_quoted, meaning })
    }
}

/// The `timestamp` of `"timestamp":{"seconds":1774101909`, which says more about the number than its own `name` does.
fn seconds_owner(line: &[u8], name: &Range<usize>) -> Option<Range<usize>> {
    if !matches!(&line[name.clone()], b"seconds" | b"secs" | b"sec") {
        return None;
    }
    let before_object = line[..name.start].strip_suffix(b"\"")?.trim_ascii_end().strip_suffix(b"{")?;
    Some(around::name_before(line, before_object.len())?.range)
}

/// Whether `name` is what some logger calls the time of its lines.
#[rustfmt::skip]
pub(super) fn is_line_time(name: &[u8]) -> bool {
    in_lowercase(name, |name| matches!(name,
        b"t" | b"@t" | b"ts" | b"time" | b"_time" | b"@time" | b"timestamp" | b"@timestamp" | b"time_stamp" | b"date"
        | b"$date" | b"datetime" | b"asctime" | b"eventtime" | b"event_time" | b"logtime" | b"log_time" | b"time_local"
        | b"time_iso8601" | b"timemillis" | b"timeunixnano" | b"__realtime_timestamp" | b"audit"
        | b"epochsecond" | b"secs_since_epoch" | b"tv_sec"))
}

#[rustfmt::skip]
fn is_word_for_time(word: &[u8]) -> bool {
    in_lowercase(word, |word| matches!(word,
        b"time" | b"timestamp" | b"date" | b"datetime" | b"ts" | b"at" | b"utc" | b"epoch" | b"unix" | b"msec" | b"rt"
        | b"when" | b"created"))
}

fn meaning(name: &[u8]) -> Meaning {
    // In a sentence `in` brings in a duration, but in `time_in_ms` only the unit.
    let is_word_for_other_time = |word: &[u8]| introduces_other_time(word) && !word.eq_ignore_ascii_case(b"in");
    if is_line_time(name) {
        Meaning::LineTime
    } else if words_of(name).any(is_word_for_other_time) {
        Meaning::OtherTime
    } else if words_of(name).any(is_word_for_time) {
        Meaning::SomeTime
    } else {
        Meaning::Unknown
    }
}

/// The words of a name in `snake_case` or `camelCase`.
fn words_of(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_same_word = |left: &u8, right: &u8| !(left.is_ascii_lowercase() && right.is_ascii_uppercase());
    name.split(|byte| !byte.is_ascii_alphabetic()).flat_map(move |letters| letters.chunk_by(is_same_word))
}
