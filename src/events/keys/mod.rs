//! From a line to its keys.
//!
//! A key is UTF-8. Its parts have a byte between them that UTF-8 never holds, so that `a b` with `c` is not `a` with
//! `b c`, although the two print alike.

mod first_path;
mod regex;
mod settings;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use settings::{KeyPart, KeySettings, KeysOfLine};

use crate::error::{Error, Result};
use crate::fields::{FieldId, FieldReader, Fields, TimeOfLine, Unusable};
use crate::interner::Interner;
use crate::limits;
use crate::search::UnitSettings;
use crate::text::without_ending;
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
    /// Those of the key, and the values.
    fields: Arc<Fields>,
    key_fields: Vec<FieldId>,
    value_fields: Vec<FieldId>,
    of_line: KeysOfLine,
}

#[derive(Clone, Copy, Debug)]
enum Part {
    /// Its place among the rule's regexes, or among its key's fields.
    Regex(usize),
    Field(usize),
}

impl KeyRule {
    /// The fields named in `values` are read in the same pass as those of the key.
    pub fn new(settings: &KeySettings, values: &[String], units: &UnitSettings) -> Result<Self> {
        let mut fields = units.compile_fields()?;
        let mut parts = Vec::new();
        let mut regexes = Vec::new();
        let mut key_fields = Vec::new();
        for part in &settings.parts {
            match part {
                KeyPart::Regex(regex) => {
                    parts.push(Part::Regex(regexes.len()));
                    let regex = KeyRegex::new(regex, units.notation.ignore_case);
                    regexes.push(regex.map_err(|cause| cause.within("in --by"))?);
                }
                KeyPart::Field(name) if name.is_empty() => {
                    return Err(Error::invalid("--by-field needs the name of a field"));
                }
                KeyPart::Field(name) => {
                    parts.push(Part::Field(key_fields.len()));
                    key_fields.push(fields.add(name));
                }
            }
        }
        let value_fields = values.iter().map(|name| fields.add(name)).collect();
        Ok(Self { parts, regexes, fields: Arc::new(fields), key_fields, value_fields, of_line: settings.of_line })
    }

    pub fn needs_time(&self) -> bool {
        self.fields.needs_time()
    }
}

/// One thread's means of applying a [`KeyRule`]. All that it holds is about the last line.
pub(crate) struct KeyFinder<'a> {
    rule: &'a KeyRule,
    searches: Vec<RegexSearch<'a>>,
    reader: FieldReader,
    /// The different values of each field of the key.
    field_values: Vec<Interner<u8>>,
    /// The keys, unless they are the values of a single part.
    joined: Interner<u8>,
}

impl<'a> KeyFinder<'a> {
    pub fn new(rule: &'a KeyRule) -> Self {
        // With no parts, every line has the empty key.
        let mut joined = Interner::default();
        joined.intern(b"");
        Self {
            rule,
            searches: rule.regexes.iter().map(RegexSearch::new).collect(),
            reader: FieldReader::new(rule.fields.clone()),
            field_values: vec![Interner::default(); rule.key_fields.len()],
            joined,
        }
    }

    /// Whether a match has had a further group outside the one that is the key.
    pub fn has_dropped_group(&self) -> bool {
        self.searches.iter().any(|search| search.has_dropped_group)
    }

    /// Finds the keys and the values of `unit`.
    #[inline]
    pub fn read(&mut self, unit: &[u8], time: TimeOfLine) -> Result<()> {
        let content = without_ending(unit);
        for search in &mut self.searches {
            search.find_values(content, self.rule.of_line);
        }
        if !self.rule.fields.is_empty() {
            self.read_fields(content, time);
        }
        if let [first, further @ ..] = &self.rule.parts[..]
            && !further.is_empty()
        {
            self.join_parts(*first, further)?;
        }
        Ok(())
    }

    /// The different keys of the unit.
    #[inline]
    pub fn keys(&self) -> &Interner<u8> {
        if let [only] = self.rule.parts[..] { self.values(only) } else { &self.joined }
    }

    /// The text of the value at `place` among those that the rule names. `unit` is the one that was read.
    #[inline]
    pub fn value<'v>(&'v self, unit: &'v [u8], place: usize) -> Option<&'v [u8]> {
        self.reader.text(unit, self.rule.value_fields[place])
    }

    pub fn is_value_quoted(&self, place: usize) -> bool {
        self.reader.is_quoted(self.rule.value_fields[place])
    }

    /// Counts that value for a note on stderr.
    pub fn note_unusable(&mut self, unit: &[u8], place: usize, why: Unusable) {
        self.reader.note_unusable(unit, self.rule.value_fields[place], why);
    }

    #[inline]
    fn values(&self, part: Part) -> &Interner<u8> {
        match part {
            Part::Regex(place) => &self.searches[place].values,
            Part::Field(place) => &self.field_values[place],
        }
    }

    fn read_fields(&mut self, content: &[u8], time: TimeOfLine) {
        self.reader.read(content, time);
        for (&field, values) in self.rule.key_fields.iter().zip(&mut self.field_values) {
            values.clear();
            let mut keep = |value: &[u8]| {
                values.intern(value);
            };
            match self.rule.of_line {
                KeysOfLine::First => self.reader.scalar(content, field).into_iter().for_each(keep),
                KeysOfLine::Every => self.reader.each_scalar(content, field, &mut keep),
            }
        }
    }

    /// Joins each value of one part with each of the next.
    fn join_parts(&mut self, first: Part, further: &[Part]) -> Result<()> {
        let mut keys = std::mem::take(&mut self.joined);
        keys.clear();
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
