//! Where in its line a stamp stands, said so that it holds for prefixes of any width.

use std::fmt;

use memchr::memmem::Finder;

use super::label::{self, Label, Nesting};
use super::names;
use super::setting::{is_access_log, is_blank, is_opener};

/// How often a field's name is tried in one line, which keeps reading linear.
const MOST_NAMESAKES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place<Name> {
    /// First, but for a bracket, a colour or syslog's priority.
    Start,
    /// The value of a field.
    Value { name: Name, nesting: Nesting, is_in_object: bool },
    /// After this punctuation mark, once `earlier` others like it have gone by.
    AfterMark { mark: u8, earlier: usize },
    /// After so many fields that blanks separate.
    AfterFields(usize),
    /// The first stamp that is not quoted.
    Anywhere,
}

/// A field's name, ready to be looked for.
#[derive(Clone, Debug)]
pub(super) struct Name {
    finder: Box<Finder<'static>>,
    /// Where one line had it. Most lines do.
    column: usize,
}

impl<'a> Place<&'a [u8]> {
    /// The places that describe a stamp at `at`, which is not at the start. The one likeliest to hold is first.
    pub fn all_of(line: &'a [u8], at: usize, label: Option<&Label>) -> impl Iterator<Item = Self> {
        let before = &line[..at];
        let places = if let Some(Label { name, .. }) = label {
            let (nesting, is_in_object) = (Nesting::after(&line[..name.start]), line.starts_with(b"{"));
            [Some(Self::Value { name: &line[name.clone()], nesting, is_in_object }), None, None]
        } else {
            let mark = before.trim_ascii_end().split_last().filter(|(mark, _)| mark.is_ascii_punctuation());
            let after_mark =
                mark.map(|(&mark, rest)| Self::AfterMark { mark, earlier: memchr::memchr_iter(mark, rest).count() });
            let fields = before.split(|&byte| is_blank(byte)).filter(|field| !field.is_empty()).count();
            let after_fields =
                (fields.saturating_sub(1).max(1)..=fields).find(|&count| after_fields(line, count) == Some(at));
            let after_fields = after_fields.map(Self::AfterFields);
            // Names and addresses have these marks in varying numbers.
            match mark {
                Some((b'-' | b'.' | b':' | b'/' | b'_', _)) => [after_fields, after_mark, Some(Self::Anywhere)],
                _ if is_access_log(before) => [after_mark, None, None],
                _ => [after_mark, after_fields, Some(Self::Anywhere)],
            }
        };
        places.into_iter().flatten()
    }

    /// The place, for use on other lines. `column` is where one line had the field's name.
    pub fn kept(self, column: usize) -> Place<Name> {
        match self {
            Self::Start => Place::Start,
            Self::Value { name, nesting, is_in_object } => Place::Value {
                name: Name { finder: Box::new(Finder::new(name).into_owned()), column },
                nesting,
                is_in_object,
            },
            Self::AfterMark { mark, earlier } => Place::AfterMark { mark, earlier },
            Self::AfterFields(count) => Place::AfterFields(count),
            Self::Anywhere => Place::Anywhere,
        }
    }
}

impl Name {
    /// Where the field's name begins, and where its value does.
    #[inline]
    pub fn find(&self, line: &[u8], nesting: Nesting) -> Option<(usize, usize)> {
        let name = self.finder.needle();
        let field_at = |at: usize| {
            let value = label::value_after(line, at + name.len())?;
            let is_whole = !line[..at].last().is_some_and(|&byte| label::is_in_name(byte));
            (is_whole && Nesting::after(&line[..at]) == nesting).then_some((at, value))
        };
        let is_as_usual = line.get(self.column..self.column + name.len()).is_some_and(|there| there.iter().eq(name));
        if is_as_usual && let Some(field) = field_at(self.column) {
            return Some(field);
        }
        let is_followed_by_value = |at: &usize| label::value_after(line, at + name.len()).is_some();
        self.finder.find_iter(line).filter(is_followed_by_value).take(MOST_NAMESAKES).find_map(field_at)
    }
}

impl fmt::Display for Place<Name> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Start => write!(out, "at the start of the line"),
            Self::Value { name, .. } => write!(out, "in the field {}", name.finder.needle().escape_ascii()),
            Self::AfterMark { mark, earlier: 0 } => write!(out, "after the first {}", char::from(*mark)),
            Self::AfterMark { mark, earlier } => write!(out, "after {} number {}", char::from(*mark), earlier + 1),
            Self::AfterFields(count) => write!(out, "after field {count}"),
            Self::Anywhere => write!(out, "anywhere in the line"),
        }
    }
}

/// The length of the terminal's colour code with which `text` begins, or 0.
#[inline]
fn colour_length(text: &[u8]) -> usize {
    let [0x1B, b'[', rest @ ..] = text else { return 0 };
    let numbers = rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b';')).count();
    if rest.get(numbers) == Some(&b'm') { numbers + 3 } else { 0 }
}

/// Steps from `at` over colour codes and opening brackets.
#[inline]
fn past_openers(line: &[u8], mut at: usize) -> usize {
    loop {
        at += match line.get(at) {
            Some(&byte) if is_opener(byte) => 1,
            Some(0x1B) if colour_length(&line[at..]) > 0 => colour_length(&line[at..]),
            _ => return at,
        };
    }
}

/// Where a stamp would be that begins the line.
#[inline(always)]
pub(super) fn start(line: &[u8]) -> usize {
    if line.first().is_none_or(u8::is_ascii_alphanumeric) {
        return 0;
    }
    let mut at = 0;
    if let [b'<', rest @ ..] = line {
        let digits = rest.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
        match &rest[digits..] {
            [b'>', b'1', b' ', b'0'..=b'9', ..] => at = digits + 4,
            [b'>', ..] => at = digits + 2,
            _ => {}
        }
    }
    at = past_openers(line, at);
    // One blank may pad a day or an hour.
    at + usize::from(line.get(at) == Some(&b' '))
}

/// Where a stamp would be that follows only a level, or the name of a field for the line's time.
pub(super) fn after_introduction(line: &[u8]) -> Option<usize> {
    let at = past_openers(line, usize::from(line.starts_with(b"{")));
    let end = at + line[at..].iter().take(24).take_while(|&&byte| label::is_in_name(byte)).count();
    match line.get(end)? {
        b'=' | b'"' if label::is_line_time(&line[at..end]) => label::value_after(line, end),
        b' ' | b']' if names::is_level(&line[at..end]) && !line[at].is_ascii_lowercase() => {
            Some(line.len() - line[end + 1..].trim_ascii_start().len()).map(|at| past_openers(line, at))
        }
        _ => None,
    }
}

#[inline]
pub(super) fn after_mark(line: &[u8], mark: u8, earlier: usize) -> Option<usize> {
    let at = memchr::memchr_iter(mark, line).nth(earlier)? + 1;
    Some(line.len() - line[at..].trim_ascii_start().len())
}

#[inline]
pub(super) fn after_fields(line: &[u8], count: usize) -> Option<usize> {
    let past_blanks = |at: usize| line[at..].iter().position(|&byte| !is_blank(byte)).map(|blanks| at + blanks);
    let mut at = past_blanks(0)?;
    for _ in 0..count {
        at = past_blanks(at + line[at..].iter().position(|&byte| is_blank(byte))?)?;
    }
    Some(past_openers(line, at))
}

/// Every position where a word or a number begins.
pub(super) fn word_starts(line: &[u8]) -> impl Iterator<Item = usize> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            match *line.get(at)? {
                byte if byte.is_ascii_alphanumeric() || byte == b'@' => break,
                _ => at += colour_length(&line[at..]).max(1),
            }
        }
        let start = at;
        at += 1 + line[at + 1..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        Some(start)
    })
}
