//! From a line to its keys.
//!
//! A key is UTF-8. Its parts have a byte between them that UTF-8 never holds, so that `a b` with `c` is not `a` with
//! `b c`, although the two print alike.

mod fields;
mod first_path;
mod regex;

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use regex_automata::meta::Cache;
use regex_automata::util::primitives::NonMaxUsize;

use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::limits;
use crate::text::{decode, without_ending};
use regex::KeyRegex;

const BETWEEN_PARTS: u8 = 0xFF;

/// Where one part of a key is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum KeyPart {
    /// In the first group that takes part in a match, or else in all of the match.
    Regex(String),
    Field(String),
}

impl KeyPart {
    /// As it would be typed in a shell.
    pub fn as_option(&self) -> String {
        let (option, value) = match self {
            Self::Regex(regex) => ("--by", regex),
            Self::Field(name) => ("--by-field", name),
        };
        format!("{option} '{}'", value.replace('\'', r"'\''"))
    }
}

/// A key as it is shown.
pub(crate) fn printed(key: &[u8]) -> Cow<'_, [u8]> {
    let spaced = || key.iter().map(|&byte| if byte == BETWEEN_PARTS { b' ' } else { byte }).collect();
    if key.contains(&BETWEEN_PARTS) { Cow::Owned(spaced()) } else { Cow::Borrowed(key) }
}

pub(super) fn first_part(key: &[u8]) -> &[u8] {
    key.split(|&byte| byte == BETWEEN_PARTS).next().unwrap_or(key)
}

/// With no parts, every line has the empty key.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyRule {
    parts: Vec<Part>,
    /// Whether a line counts for each of its keys, and not only for the first.
    takes_every: bool,
}

#[derive(Clone, Debug)]
enum Part {
    Regex(Box<KeyRegex>),
    Field(String),
}

impl KeyRule {
    pub fn new(parts: &[KeyPart], takes_every: bool, ignore_case: bool) -> Result<Self> {
        let compile = |part: &KeyPart| match part {
            KeyPart::Regex(regex) => KeyRegex::new(regex, ignore_case)
                .map(|regex| Part::Regex(Box::new(regex)))
                .map_err(|cause| Error::conflict(format!("in --by: {cause}"))),
            KeyPart::Field(name) if name.is_empty() => Err(Error::conflict("--by-field needs the name of a field")),
            KeyPart::Field(name) => Ok(Part::Field(name.clone())),
        };
        Ok(Self { parts: parts.iter().map(compile).collect::<Result<_>>()?, takes_every })
    }
}

/// One thread's means of applying a [`KeyRule`].
pub(crate) struct KeyFinder<'a> {
    rule: &'a KeyRule,
    /// One for each part that is a regex.
    caches: Vec<Option<Cache>>,
    slots: Vec<Option<NonMaxUsize>>,
    /// The keys of the last line, and room to build them in.
    keys: Interner<u8>,
    values: Interner<u8>,
    /// Whether a match has had a further group outside the one that is the key.
    pub has_dropped_group: bool,
}

impl<'a> KeyFinder<'a> {
    pub fn new(rule: &'a KeyRule) -> Self {
        let cache = |part: &Part| if let Part::Regex(regex) = part { Some(regex.create_cache()) } else { None };
        let (slots, keys, values) = Default::default();
        Self { rule, caches: rule.parts.iter().map(cache).collect(), slots, keys, values, has_dropped_group: false }
    }

    /// The different keys of `unit`.
    pub fn keys(&mut self, unit: &[u8]) -> Result<&Interner<u8>> {
        self.keys.clear();
        if self.rule.parts.is_empty() {
            self.keys.intern(b"");
            return Ok(&self.keys);
        }
        let content = without_ending(unit);
        self.find_values(0, content);
        std::mem::swap(&mut self.keys, &mut self.values);
        for part in 1..self.rule.parts.len() {
            self.find_values(part, content);
            limits::KEYS_OF_A_LINE.check(self.keys.len() * self.values.len())?;
            for start in std::mem::take(&mut self.keys).iter() {
                for value in self.values.iter() {
                    self.keys.intern(&[start, value].join(&BETWEEN_PARTS));
                }
            }
        }
        Ok(&self.keys)
    }

    fn find_values(&mut self, part: usize, content: &[u8]) {
        let (takes_every, values) = (self.rule.takes_every, &mut self.values);
        values.clear();
        match (&self.rule.parts[part], &mut self.caches[part]) {
            (Part::Regex(regex), Some(cache)) => {
                self.slots.resize(regex.slot_count(), None);
                // Says where the match lies.
                let mut take = |text: &[u8], slots: &[Option<NonMaxUsize>]| -> Range<usize> {
                    let span = |group: &[Option<NonMaxUsize>]| Some(group[0]?.get()..group[1]?.get());
                    let mut groups = slots.chunks(2).skip(usize::from(slots.len() > 2)).filter_map(span);
                    if let Some(key) = groups.next().filter(|key| !(takes_every && key.is_empty())) {
                        self.has_dropped_group |= groups.any(|other| other.end > key.end && !other.is_empty());
                        values.intern(&text[key]);
                    }
                    span(slots).unwrap_or_default()
                };
                if !takes_every && regex.search_undecoded(content, &mut self.slots) {
                    take(content, &self.slots);
                    return;
                }
                let (text, mut from) = (as_utf8(content), 0);
                while from <= text.len() && regex.search(cache, &text, from, &mut self.slots) {
                    let whole = take(&text, &self.slots);
                    from = if takes_every { whole.end.max(whole.start + 1) } else { usize::MAX };
                }
            }
            (Part::Field(name), _) => fields::values(&as_utf8(content), name, takes_every, &mut |value| {
                values.intern(value);
                if takes_every { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            }),
            (Part::Regex(_), None) => {}
        }
    }
}

/// As for the engines, a `\r\n` inside a record is the one letter `\n`.
fn as_utf8(content: &[u8]) -> Cow<'_, [u8]> {
    if content.is_ascii() && memchr::memchr(b'\r', content).is_none() {
        return content.into();
    }
    decode(content).replace("\r\n", "\n").into_bytes().into()
}
