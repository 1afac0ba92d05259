//! Some named fields of each line, from whichever source has them first.
//!
//! | Source | Example |
//! | --- | --- |
//! | A named group of `--field` | `took (?<took>\S+)` |
//! | JSON. Of a name that comes twice, the last. | `{"req":{"id":7}}` |
//! | A pair. Of a name that comes twice, the first. | `id=7` |
//! | A line of an access log | `status`, `path` |
//! | Any line | `level`, `time` |

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::access::{self, AccessField, AccessLine};
use super::every::each_field;
use super::groups::{GroupRegex, GroupSearch};
use super::level;
use super::observations::{FieldRecord, Observations, Unusable};
use super::set::{FieldId, FieldSet};
use super::value::{Kind, Syntax, Value};
use super::walk::Arrays;
use crate::error::Result;
use crate::text::{as_utf8, decode};

/// Each reader lists the names in this many lines that lack a wanted field, to offer the nearest.
const SAMPLED_LINES: usize = 200;
const MOST_SAMPLED_NAMES: usize = 2000;
const EXAMPLE_LETTERS: usize = 40;

/// Gives the time of the line in RFC 3339, if it has one. It is called only if that is wanted.
pub(crate) type TimeOfLine<'a> = &'a mut dyn FnMut() -> Option<String>;

/// What all the readers of one search share.
#[derive(Clone, Debug, Default)]
pub(crate) struct FieldSettings {
    /// `--field`.
    pub regexes: Vec<String>,
    pub observations: Arc<Observations>,
}

/// The fields that are wanted.
#[derive(Clone, Debug)]
pub(crate) struct Fields {
    set: FieldSet,
    regexes: Vec<GroupRegex>,
    wanted: Vec<Wanted>,
    observations: Arc<Observations>,
}

#[derive(Clone, Debug)]
struct Wanted {
    name: String,
    id: FieldId,
    groups: Vec<Group>,
    fallback: Fallback,
}

#[derive(Clone, Copy, Debug)]
struct Group {
    regex: usize,
    index: usize,
}

/// Where a field is looked for that the line does not name.
#[derive(Clone, Debug)]
enum Fallback {
    None,
    Access(AccessField),
    /// In the fields with its other names, and then in the header.
    Level(Vec<FieldId>),
    Time,
}

impl Fields {
    pub fn new(settings: &FieldSettings, ignore_case: bool) -> Result<Self> {
        let compile = |regex: &String| GroupRegex::new(regex, ignore_case).map_err(|cause| cause.within("in --field"));
        Ok(Self {
            set: FieldSet::default(),
            regexes: settings.regexes.iter().map(compile).collect::<Result<_>>()?,
            wanted: Vec::new(),
            observations: settings.observations.clone(),
        })
    }

    /// A name that is added twice has the same number both times.
    pub fn add(&mut self, name: &str) -> FieldId {
        let id = self.set.add(name);
        if self.wanted.iter().any(|wanted| wanted.id == id) {
            return id;
        }
        let group = |(regex, groups): (usize, &GroupRegex)| Some(Group { regex, index: groups.group(name)? });
        let groups = self.regexes.iter().enumerate().filter_map(group).collect();
        let fallback = match name {
            "level" => Fallback::Level(level::FIELD_NAMES.iter().map(|other| self.set.add(other)).collect()),
            "time" => Fallback::Time,
            _ => AccessField::named(name).map_or(Fallback::None, Fallback::Access),
        };
        self.wanted.push(Wanted { name: name.to_owned(), id, groups, fallback });
        id
    }

    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    /// Whether the times of lines have to be read.
    pub fn needs_time(&self) -> bool {
        self.wanted.iter().any(|wanted| matches!(wanted.fallback, Fallback::Time))
    }

    /// The names of the groups of `--field`.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.regexes.iter().flat_map(GroupRegex::names)
    }
}

/// What was found of one field in the last line.
#[derive(Clone, Debug)]
struct Slot {
    /// Whether the line names it itself, in JSON or in a pair.
    is_named: bool,
    kind: Kind,
    /// In the line.
    span: Range<usize>,
    /// Where its text is among the copies, unless that is just what `span` holds.
    copy: Option<Range<usize>>,
}

/// One thread's means of reading [`Fields`]. All that it gives is about the last line.
#[derive(Debug)]
pub(crate) struct FieldReader {
    fields: Arc<Fields>,
    searches: Vec<GroupSearch>,
    slots: Vec<Option<Slot>>,
    copies: Vec<u8>,
    /// One for each slot.
    records: Vec<FieldRecord>,
    sampled_names: BTreeSet<String>,
    sampled_lines: usize,
    lines: usize,
}

impl FieldReader {
    pub fn new(fields: Arc<Fields>) -> Self {
        Self {
            searches: fields.regexes.iter().map(GroupSearch::new).collect(),
            slots: vec![None; fields.set.len()],
            copies: Vec::new(),
            records: vec![FieldRecord::default(); fields.set.len()],
            sampled_names: BTreeSet::new(),
            sampled_lines: 0,
            lines: 0,
            fields,
        }
    }

    /// How many lines it has read.
    pub fn lines(&self) -> usize {
        self.lines
    }

    /// `line` is a line or a record, without its ending.
    pub fn read(&mut self, line: &[u8], time: TimeOfLine) {
        let Self { fields, slots, copies, .. } = self;
        self.lines += 1;
        slots.fill(None);
        copies.clear();
        if may_name_fields(line) {
            fields.set.read(line, Arrays::Whole, |id, value| {
                let slot = &mut slots[id.index()];
                if value.syntax == Syntax::Json || slot.is_none() {
                    *slot = Some(Slot::of(&value, copies));
                }
            });
        }
        if !fields.regexes.is_empty() {
            self.read_groups(line);
        }
        if self.fields.wanted.iter().any(|wanted| !self.has(wanted.id)) {
            self.read_fallbacks(line, time);
        }
        self.observe(line);
    }

    /// Whether the line has the field, and that is not `null`.
    #[inline]
    pub fn has(&self, id: FieldId) -> bool {
        self.slot(id).is_some()
    }

    /// Its decoded text, in UTF-8. An object or an array is given as it is written.
    #[inline]
    pub fn text<'a>(&'a self, line: &'a [u8], id: FieldId) -> Option<&'a [u8]> {
        let slot = self.slot(id)?;
        Some(match &slot.copy {
            Some(copy) => &self.copies[copy.clone()],
            None => &line[slot.span.clone()],
        })
    }

    /// The same, unless it is an object or an array.
    #[inline]
    pub fn scalar<'a>(&'a self, line: &'a [u8], id: FieldId) -> Option<&'a [u8]> {
        self.text(line, id).filter(|_| self.slot(id).is_some_and(|slot| slot.kind.is_scalar()))
    }

    pub fn is_quoted(&self, id: FieldId) -> bool {
        self.slot(id).is_some_and(|slot| matches!(slot.kind, Kind::Quoted | Kind::Escaped))
    }

    /// Where it stands in the line. That is nowhere for the line's time.
    pub fn span(&self, id: FieldId) -> Option<Range<usize>> {
        self.slot(id).map(|slot| slot.span.clone())
    }

    /// Gives `see` every value of a field that comes several times or is an array, and else its one value.
    pub fn each_scalar(&self, line: &[u8], id: FieldId, mut see: impl FnMut(&[u8])) {
        if self.slots[id.index()].as_ref().is_none_or(|slot| !slot.is_named) {
            return self.scalar(line, id).into_iter().for_each(see);
        }
        self.fields.set.read(line, Arrays::EachElement, |found, value| {
            if found == id && value.kind.is_scalar() {
                see(&as_utf8(&value.text()));
            }
        });
    }

    /// Counts the field's value for a note on stderr.
    #[cold]
    pub fn note_unusable(&mut self, line: &[u8], id: FieldId, why: Unusable) {
        let is_first = !self.records[id.index()].unusable.contains_key(&why);
        if is_first {
            let example = decode(self.text(line, id).unwrap_or_default()).chars().take(EXAMPLE_LETTERS).collect();
            self.records[id.index()].unusable.entry(why).or_default().example = example;
        }
        let values = self.records[id.index()].unusable.entry(why).or_default();
        if is_first || values.last_line != self.lines {
            values.count += 1;
            values.last_line = self.lines;
        }
        if is_first || self.lines <= SAMPLED_LINES {
            self.share_observations();
        }
    }

    /// Gives `see` the name and the text of each field of `line`, wanted or not, but for `level` and `time` where the line
    /// does not name them. A name may come twice.
    pub fn each_field(&mut self, line: &[u8], mut see: impl FnMut(&[u8], &[u8])) {
        for (regex, search) in self.fields.regexes.iter().zip(&mut self.searches) {
            let text = as_utf8(line);
            search.search(regex, &text);
            for name in regex.names() {
                if let Some(span) = regex.group(name).and_then(|group| search.span(group)) {
                    see(name.as_bytes(), &text[span]);
                }
            }
        }
        each_field(line, |name, value| see(name, &value.text()));
        if let Some(access) = AccessLine::read(line) {
            for (name, field) in access::FIELDS {
                if let Some(span) = access.span(line, field) {
                    see(name.as_bytes(), &line[span]);
                }
            }
        }
    }

    #[inline]
    fn slot(&self, id: FieldId) -> Option<&Slot> {
        self.slots[id.index()].as_ref().filter(|slot| slot.kind != Kind::Null)
    }

    fn read_groups(&mut self, line: &[u8]) {
        let text = as_utf8(line);
        for (regex, search) in self.fields.regexes.iter().zip(&mut self.searches) {
            search.search(regex, &text);
        }
        for wanted in &self.fields.wanted {
            if let Some(span) = wanted.groups.iter().find_map(|group| self.searches[group.regex].span(group.index)) {
                // If decoding has moved the text, its place in the line is not known.
                let place = if text.len() == line.len() { span.clone() } else { 0..0 };
                self.slots[wanted.id.index()] = Some(Slot::copied(&text[span], place, &mut self.copies));
            }
        }
    }

    fn read_fallbacks(&mut self, line: &[u8], time: TimeOfLine) {
        let mut access = None;
        for wanted in &self.fields.wanted {
            if self.has(wanted.id) {
                continue;
            }
            let found = match &wanted.fallback {
                Fallback::None => continue,
                Fallback::Access(field) => {
                    let access = access.get_or_insert_with(|| AccessLine::read(line));
                    let span = access.as_ref().and_then(|access| access.span(line, *field));
                    span.map(|span| Slot::at(line, span, &mut self.copies))
                }
                Fallback::Level(others) => match others.iter().find_map(|&other| self.slot(other)) {
                    Some(other) => Some(Slot { is_named: false, ..other.clone() }),
                    None => level::word_in_header(line).map(|span| Slot::at(line, span, &mut self.copies)),
                },
                Fallback::Time => time().map(|time| Slot::copied(time.as_bytes(), 0..0, &mut self.copies)),
            };
            if found.is_some() {
                self.slots[wanted.id.index()] = found;
            }
        }
    }

    #[inline]
    fn observe(&mut self, line: &[u8]) {
        let mut lacks_one = false;
        let mut has_news = false;
        for wanted in &self.fields.wanted {
            let record = &mut self.records[wanted.id.index()];
            if !record.was_found {
                record.was_found = self.slots[wanted.id.index()].is_some();
                has_news |= record.was_found;
                lacks_one |= !record.was_found;
            }
        }
        if lacks_one && self.sampled_lines < SAMPLED_LINES {
            self.sampled_lines += 1;
            let mut names = std::mem::take(&mut self.sampled_names);
            self.each_field(line, |name, _| {
                if names.len() < MOST_SAMPLED_NAMES {
                    names.insert(decode(name).into_owned());
                }
            });
            self.sampled_names = names;
            has_news = true;
        }
        if has_news {
            self.share_observations();
        }
    }

    /// The reader of an endless stream is never dropped, so it does this as soon as it has something new.
    #[cold]
    fn share_observations(&mut self) {
        let Self { fields, records, sampled_names, .. } = self;
        let records =
            fields.wanted.iter().map(|wanted| (wanted.name.as_str(), records[wanted.id.index()].take_counts()));
        fields.observations.add(records, std::mem::take(sampled_names));
    }
}

impl Drop for FieldReader {
    fn drop(&mut self) {
        if self.lines > 0 {
            self.share_observations();
        }
    }
}

impl Slot {
    #[inline]
    fn of(value: &Value, copies: &mut Vec<u8>) -> Self {
        let stands_as_it_is = value.kind != Kind::Escaped && !value.is_inside_string && is_plain(value.written);
        let copy = (!stands_as_it_is).then(|| copy_decoded(value, copies));
        Self { is_named: true, kind: value.kind, span: value.span(), copy }
    }

    fn at(line: &[u8], span: Range<usize>, copies: &mut Vec<u8>) -> Self {
        let text = &line[span.clone()];
        let copy = (!is_plain(text)).then(|| copy(&as_utf8(text), copies));
        Self { is_named: false, kind: Kind::Bare, span, copy }
    }

    fn copied(text: &[u8], span: Range<usize>, copies: &mut Vec<u8>) -> Self {
        Self { is_named: false, kind: Kind::Bare, span, copy: Some(copy(text, copies)) }
    }
}

/// A line of an access log mostly names none, and is then not walked.
#[inline]
fn may_name_fields(line: &[u8]) -> bool {
    line.starts_with(b"{") || memchr::memchr2(b'=', b'{', line).is_some()
}

/// Whether decoding would leave it as it is.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    // A rare tab takes the slower way too, so that one comparison will do.
    text.iter().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(byte))
}

#[cold]
fn copy_decoded(value: &Value, copies: &mut Vec<u8>) -> Range<usize> {
    copy(&as_utf8(&value.text()), copies)
}

fn copy(text: &[u8], copies: &mut Vec<u8>) -> Range<usize> {
    let start = copies.len();
    copies.extend_from_slice(text);
    start..copies.len()
}
