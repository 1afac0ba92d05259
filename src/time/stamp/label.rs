//! The name of the JSON or logfmt field that holds a stamp.

use std::ops::Range;

use super::names::in_lowercase;
use super::setting::is_quoting;

/// What a field's name says about its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// `ts`, `@timestamp`
    LineTime,
    /// `start_time`, `createdAt`
    SomeTime,
    /// `expires_at`, `last_seen`
    OtherTime,
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Label {
    pub name: Range<usize>,
    pub is_quoted: bool,
    pub meaning: Meaning,
}

impl Label {
    /// The label of the value that begins at `at`.
    pub fn before(line: &[u8], at: usize) -> Option<Self> {
        let mut before = &line[..at];
        if let [rest @ .., b'"' | b'\'' | b'['] = before {
            before = rest;
        }
        let (&sign, before) = before.trim_ascii_end().split_last().filter(|(sign, _)| b"=:(".contains(sign))?;
        let (before, is_quoted) = match before.trim_ascii_end() {
            [rest @ .., b'"' | b'\''] => (rest, true),
            _ => (before, false),
        };
        let length = before.iter().rev().take_while(|&&byte| is_in_name(byte)).count();
        let name = before.len() - length..before.len();
        let meaning = meaning(&line[name.clone()]);
        // In `sshd: …` and `main(…)` the word is no label.
        let is_label = length > 0 && (sign == b'=' || is_quoted || meaning != Meaning::Unknown);
        is_label.then_some(Self { name, is_quoted, meaning })
    }
}

#[inline]
pub(super) fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'@' | b'$' | b'.' | b'-')
}

/// Where the value begins, if a field's name ends at `at`.
#[inline]
pub(super) fn value_after(line: &[u8], at: usize) -> Option<usize> {
    let sign = match &line[at..] {
        [b'"' | b'\'', rest @ ..] => rest.trim_ascii_start(),
        rest => rest,
    };
    let [b'=' | b':' | b'(', value @ ..] = sign else { return None };
    let value = value.trim_ascii_start();
    Some(line.len() - value.len() + usize::from(matches!(value, [b'"' | b'\'' | b'[', ..])))
}

#[rustfmt::skip]
pub(super) fn is_line_time(name: &[u8]) -> bool {
    in_lowercase(name, |name| matches!(name,
        b"t" | b"@t" | b"ts" | b"time" | b"_time" | b"@time" | b"timestamp" | b"@timestamp" | b"time_stamp" | b"date"
        | b"$date" | b"datetime" | b"asctime" | b"eventtime" | b"event_time" | b"logtime" | b"log_time" | b"time_local"
        | b"time_iso8601" | b"timemillis" | b"timeunixnano" | b"__realtime_timestamp" | b"audit"))
}

fn meaning(name: &[u8]) -> Meaning {
    if is_line_time(name) {
        return Meaning::LineTime;
    }
    #[rustfmt::skip]
    let is_time = |word: &[u8]| in_lowercase(word, |word| matches!(word,
        b"time" | b"timestamp" | b"date" | b"datetime" | b"ts" | b"at" | b"utc" | b"epoch" | b"unix" | b"msec" | b"rt" | b"when"
        | b"created"));
    let words = || {
        let parts = name.split(|byte| !byte.is_ascii_alphabetic());
        parts.flat_map(|part| part.chunk_by(|a, b| !(a.is_ascii_lowercase() && b.is_ascii_uppercase())))
    };
    if words().any(|word| is_quoting(word) && !word.eq_ignore_ascii_case(b"in")) {
        Meaning::OtherTime
    } else if words().any(is_time) {
        Meaning::SomeTime
    } else {
        Meaning::Unknown
    }
}

/// How deep in braces and quotation marks a field stands. A field of the same name elsewhere is another field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Nesting {
    pub braces: usize,
    pub is_in_string: bool,
}

impl Nesting {
    /// Of the name that follows `before`, which includes the name's own quotation mark.
    #[inline]
    pub fn after(before: &[u8]) -> Self {
        let has = |text: &[u8], wanted| text.iter().fold(false, |has, &byte| has | (byte == wanted));
        let before = match before {
            [b'{', fields @ .., b'"'] if !has(fields, b'{') => return Self { braces: 1, is_in_string: false },
            [rest @ .., b'"'] => rest,
            _ if memchr::memchr2(b'"', b'{', before).is_none() => return Self::default(),
            _ => before,
        };
        let (mut nesting, mut bytes) = (Self::default(), before.iter());
        while let Some(byte) = bytes.next() {
            match byte {
                b'"' => nesting.is_in_string ^= true,
                b'\\' => _ = bytes.next(),
                b'{' if !nesting.is_in_string => nesting.braces += 1,
                b'}' if !nesting.is_in_string => nesting.braces = nesting.braces.saturating_sub(1),
                _ => {}
            }
        }
        nesting
    }
}
