//! From a line to its keys.
//!
//! A key is UTF-8. Its parts have a byte between them that UTF-8 never holds, so that `a b` with `c` is not `a` with
//! `b c`, although the two print alike.

mod first_path;
mod regex;
mod settings;

use std::borrow::Cow;
use std::ops::ControlFlow;

pub(crate) use settings::{KeyPart, KeySettings, KeysOfLine};

use crate::error::{Error, Result};
use crate::fields::{Arrays, FieldId, FieldSet};
use crate::interner::Interner;
use crate::limits;
use crate::text::{as_utf8, without_ending};
use regex::{KeyRegex, RegexSearch};

const BETWEEN_PARTS: u8 = 0xFF;

/// A key as it is shown.
pub(crate) fn printed(key: &[u8]) -> Cow<'_, [u8]> {
    if !key.contains(&BETWEEN_PARTS) {
        return Cow::Borrowed(key);
    }
    Cow::Owned(key.iter().map(|&byte| if byte == BETWEEN_PARTS { b' ' } else { byte }).collect())
}

pub(super) fn first_part(key: &[u8]) -> &[u8] {
    key.split(|&byte| byte == BETWEEN_PARTS).next().unwrap_or(key)
}

/// [`KeySettings`], compiled.
#[derive(Clone, Debug)]
pub(crate) struct KeyRule {
    parts: Vec<Part>,
    regexes: Vec<KeyRegex>,
    fields: FieldSet,
    of_line: KeysOfLine,
}

#[derive(Clone, Copy, Debug)]
enum Part {
    /// Its place among the rule's regexes.
    Regex(usize),
    Field(FieldId),
}

impl KeyRule {
    pub fn new(settings: &KeySettings, ignore_case: bool) -> Result<Self> {
        let mut rule =
            Self { parts: Vec::new(), regexes: Vec::new(), fields: FieldSet::default(), of_line: settings.of_line };
        for part in &settings.parts {
            match part {
                KeyPart::Regex(regex) => {
                    rule.parts.push(Part::Regex(rule.regexes.len()));
                    rule.regexes.push(KeyRegex::new(regex, ignore_case).map_err(|cause| cause.within("in --by"))?);
                }
                KeyPart::Field(name) if name.is_empty() => {
                    return Err(Error::invalid("--by-field needs the name of a field"));
                }
                KeyPart::Field(name) => rule.parts.push(Part::Field(rule.fields.add(name))),
            }
        }
        Ok(rule)
    }
}

/// One thread's means of applying a [`KeyRule`]. All that it holds is about the last line.
pub(crate) struct KeyFinder<'a> {
    rule: &'a KeyRule,
    searches: Vec<RegexSearch<'a>>,
    /// The different values of each field of the rule.
    field_values: Vec<Interner<u8>>,
    /// The keys, unless they are the values of a single part.
    joined: Interner<u8>,
}

impl<'a> KeyFinder<'a> {
    pub fn new(rule: &'a KeyRule) -> Self {
        Self {
            rule,
            searches: rule.regexes.iter().map(RegexSearch::new).collect(),
            field_values: vec![Interner::default(); rule.fields.len()],
            joined: Interner::default(),
        }
    }

    /// Whether a match has had a further group outside the one that is the key.
    pub fn has_dropped_group(&self) -> bool {
        self.searches.iter().any(|search| search.has_dropped_group)
    }

    /// The different keys of `unit`.
    #[inline]
    pub fn keys(&mut self, unit: &[u8]) -> Result<&Interner<u8>> {
        let content = without_ending(unit);
        for search in &mut self.searches {
            search.find_values(content, self.rule.of_line);
        }
        if !self.rule.fields.is_empty() {
            self.read_fields(content);
        }
        if let [only] = self.rule.parts[..] {
            return Ok(self.values(only));
        }
        self.join_parts()?;
        Ok(&self.joined)
    }

    #[inline]
    fn values(&self, part: Part) -> &Interner<u8> {
        match part {
            Part::Regex(place) => &self.searches[place].values,
            Part::Field(field) => &self.field_values[field.index()],
        }
    }

    fn read_fields(&mut self, content: &[u8]) {
        let takes_every = self.rule.of_line == KeysOfLine::Every;
        let arrays = if takes_every { Arrays::EachElement } else { Arrays::Nothing };
        self.field_values.iter_mut().for_each(Interner::clear);
        let mut missing = self.field_values.len();
        self.rule.fields.read(&as_utf8(content), arrays, |field, value| {
            let values = &mut self.field_values[field.index()];
            if takes_every {
                values.intern(&value.text());
            } else if values.is_empty() {
                values.intern(&value.text());
                missing -= 1;
            }
            if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
    }

    /// Joins each value of one part with each of the next.
    fn join_parts(&mut self) -> Result<()> {
        let mut keys = std::mem::take(&mut self.joined);
        keys.clear();
        let Some((&first, further)) = self.rule.parts.split_first() else {
            keys.intern(b"");
            self.joined = keys;
            return Ok(());
        };
        for value in self.values(first).iter() {
            keys.intern(value);
        }
        for &part in further {
            let values = self.values(part);
            limits::KEYS_OF_A_LINE.check(keys.len() * values.len())?;
            for start in std::mem::take(&mut keys).iter() {
                for value in values.iter() {
                    keys.intern(&[start, value].join(&BETWEEN_PARTS));
                }
            }
        }
        self.joined = keys;
        Ok(())
    }
}
