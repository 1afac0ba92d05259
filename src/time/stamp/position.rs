//! Where in its line a stamp stands.
//!
//! ```text
//! web-1  | 2026-03-21 14:05:09 up
//! long name-2 | 2026-03-21 14:05:10 up
//! ```
//!
//! A column would not do, since what comes before a stamp varies in width. These two are both "after the first `|`".

use std::fmt;

use super::context::is_access_log;
use super::label::{self, Label};
use super::words::{LONGEST_KEYWORD, is_blank, is_level, is_opener};
use crate::fields::around::{self, FieldFinder, Nesting};

pub(super) const ESCAPE: u8 = 0x1B;

/// Syslog's priority runs from `<0>` to `<191>`.
const MOST_PRIORITY_DIGITS: usize = 3;

/// `Name` is the bytes of a field's name while a sample is studied, and a [`FieldFinder`] once a position is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position<Name> {
    /// First, but for a bracket, a colour code or syslog's priority.
    Start,
    /// The value of a field. `is_in_object` if the whole line is a JSON object.
    Field { name: Name, nesting: Nesting, is_in_object: bool },
    /// After this punctuation mark, once `earlier` others like it have gone by.
    AfterMark { mark: u8, earlier: usize },
    /// After so many blank-separated tokens.
    AfterTokens(usize),
    /// Wherever the first stamp is that the line does not merely mention.
    Anywhere,
}

impl<'a> Position<&'a [u8]> {
    /// The ways to describe where a stamp at `at` stands, if that is not the start. One line cannot tell which of them
    /// will hold for the others. The likeliest is first, and wins a tie.
    pub fn descriptions(line: &'a [u8], at: usize, label: Option<&Label>) -> Vec<Self> {
        if let Some(label) = label {
            return vec![Self::Field {
                name: &line[label.name.clone()],
                nesting: Nesting::after(&line[..label.name.start]),
                is_in_object: line.starts_with(b"{"),
            }];
        }
        let by_mark = Self::by_mark(&line[..at]);
        let by_tokens = Self::by_tokens(line, at);
        let descriptions = match by_mark {
            // Hosts, paths and addresses have these marks in varying numbers, so a count of tokens is safer.
            Some(Self::AfterMark { mark: b'-' | b'.' | b':' | b'/' | b'_', .. }) => {
                [by_tokens, by_mark, Some(Self::Anywhere)]
            }
            // A user's name may have blanks in it, so only the bracket will do.
            _ if is_access_log(&line[..at]) => [by_mark, None, None],
            _ => [by_mark, by_tokens, Some(Self::Anywhere)],
        };
        descriptions.into_iter().flatten().collect()
    }

    fn by_mark(before: &[u8]) -> Option<Self> {
        let (&mark, rest) = before.trim_ascii_end().split_last()?;
        if !mark.is_ascii_punctuation() {
            return None;
        }
        Some(Self::AfterMark { mark, earlier: memchr::memchr_iter(mark, rest).count() })
    }

    fn by_tokens(line: &[u8], at: usize) -> Option<Self> {
        let tokens = line[..at].split(|&byte| is_blank(byte)).filter(|token| !token.is_empty()).count();
        // The last of them may be just the stamp's own opening bracket.
        let mut counts = tokens.saturating_sub(1).max(1)..=tokens;
        counts.find(|&count| after_tokens(line, count) == Some(at)).map(Self::AfterTokens)
    }

    /// The same position, ready for use on other lines. `name_column` is where one line had the field's name.
    pub fn compile(self, name_column: usize) -> Position<FieldFinder> {
        match self {
            Self::Start => Position::Start,
            Self::Field { name, nesting, is_in_object } => {
                Position::Field { name: FieldFinder::new(name, name_column), nesting, is_in_object }
            }
            Self::AfterMark { mark, earlier } => Position::AfterMark { mark, earlier },
            Self::AfterTokens(count) => Position::AfterTokens(count),
            Self::Anywhere => Position::Anywhere,
        }
    }
}

impl fmt::Display for Position<FieldFinder> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Start => write!(out, "at the start of the line"),
            Self::Field { name, .. } => write!(out, "in the field {}", name.name().escape_ascii()),
            Self::AfterMark { mark, earlier: 0 } => write!(out, "after the first {}", char::from(*mark)),
            Self::AfterMark { mark, earlier } => write!(out, "after {} number {}", char::from(*mark), earlier + 1),
            Self::AfterTokens(count) => write!(out, "after field {count}"),
            Self::Anywhere => write!(out, "anywhere in the line"),
        }
    }
}

/// Where a stamp would be that begins the line.
#[inline(always)]
pub(super) fn start(line: &[u8]) -> usize {
    if line.first().is_none_or(u8::is_ascii_alphanumeric) {
        return 0;
    }
    if let Some(at) = in_shell_history(line) {
        return at;
    }
    let at = past_openers(line, syslog_priority_length(line));
    // One blank may pad a day or an hour.
    at + usize::from(line.get(at) == Some(&b' '))
}

/// Where the Unix time is in a line of bash's history, `#1774101909`, or of zsh's, `: 1774101909:0;ls`.
#[inline(always)]
fn in_shell_history(line: &[u8]) -> Option<usize> {
    const DIGITS: usize = "1774101909".len();
    match line {
        [b'#', b'1' | b'2', ..] if line.trim_ascii_end().len() == "#".len() + DIGITS => Some("#".len()),
        [b':', b' ', b'1' | b'2', ..] if line.get(": ".len() + DIGITS) == Some(&b':') => Some(": ".len()),
        _ => None,
    }
}

/// The length of the `<13>` with which `line` begins, or of RFC 5424's `<34>1 ` with its version, or else 0.
#[inline(always)]
fn syslog_priority_length(line: &[u8]) -> usize {
    let [b'<', rest @ ..] = line else { return 0 };
    let digits = rest.iter().take(MOST_PRIORITY_DIGITS).take_while(|byte| byte.is_ascii_digit()).count();
    match &rest[digits..] {
        [b'>', b'1', b' ', b'0'..=b'9', ..] => digits + "<>1 ".len(),
        [b'>', ..] => digits + "<>".len(),
        _ => 0,
    }
}

/// Where a stamp would be that follows only a level, as in `[WARN] …`, or a name for the line's time, as in `{"time":…`.
pub(super) fn after_level_or_label(line: &[u8]) -> Option<usize> {
    let word_start = past_openers(line, usize::from(line.starts_with(b"{")));
    let rest = &line[word_start..];
    let length = rest.iter().take(LONGEST_KEYWORD).take_while(|&&byte| around::is_name_byte(byte)).count();
    let word = &rest[..length];
    let word_end = word_start + length;
    match line.get(word_end)? {
        b'=' | b'"' if label::is_line_time(word) => around::value_after(line, word_end),
        // In small letters, `error` is more likely the first word of a sentence.
        b' ' | b']' if is_level(word) && !word[0].is_ascii_lowercase() => {
            Some(past_openers(line, past_whitespace(line, word_end + 1)))
        }
        _ => None,
    }
}

/// Where a stamp would be at [`Position::AfterMark`].
#[inline]
pub(super) fn after_mark(line: &[u8], mark: u8, earlier: usize) -> Option<usize> {
    let mark_at = memchr::memchr_iter(mark, line).nth(earlier)?;
    Some(past_whitespace(line, mark_at + 1))
}

/// Where a stamp would be at [`Position::AfterTokens`].
#[inline]
pub(super) fn after_tokens(line: &[u8], count: usize) -> Option<usize> {
    let mut at = line.iter().position(|&byte| !is_blank(byte))?;
    for _ in 0..count {
        at += line[at..].iter().position(|&byte| is_blank(byte))?;
        at += line[at..].iter().position(|&byte| !is_blank(byte))?;
    }
    Some(past_openers(line, at))
}

#[inline]
pub(super) fn past_whitespace(line: &[u8], at: usize) -> usize {
    line.len() - line[at..].trim_ascii_start().len()
}

/// Steps from `at` over colour codes, opening brackets and quotation marks.
#[inline]
fn past_openers(line: &[u8], mut at: usize) -> usize {
    loop {
        match line.get(at) {
            Some(&byte) if is_opener(byte) => at += 1,
            Some(&ESCAPE) => match colour_code_length(&line[at..]) {
                Some(length) => at += length,
                None => return at,
            },
            _ => return at,
        }
    }
}

/// The length of the terminal's colour code, such as `ESC[1;32m`, with which `text` begins.
#[inline]
pub(super) fn colour_code_length(text: &[u8]) -> Option<usize> {
    let [ESCAPE, b'[', rest @ ..] = text else { return None };
    let parameters = rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b';')).count();
    (rest.get(parameters) == Some(&b'm')).then_some(parameters + "\x1B[m".len())
}

/// Whether `text` ends with a colour code.
pub(super) fn ends_in_colour_code(text: &[u8]) -> bool {
    let [rest @ .., b'm'] = text else { return false };
    let parameters = rest.iter().rev().take_while(|byte| matches!(byte, b'0'..=b'9' | b';')).count();
    rest[..rest.len() - parameters].ends_with(&[ESCAPE, b'['])
}
