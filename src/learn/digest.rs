//! The work on one chunk of a log that is being learnt: each line is reduced to its keys and its shape or event.
//!
//! Lines are classified, and their keys found, by the same [`Classifier`] as in a search for events. Behind the user's
//! events, if there are any, stands one that takes every line.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::kinds::shape_of;
use super::settings::{LearnSettings, LineChoice};
use crate::error::Result;
use crate::events::{Classifier, Definition, KeySettings, Rules, Settings};
use crate::input::{Chunk, Source, Unit};
use crate::interner::Interner;
use crate::pipeline::Stage;
use crate::text::first_line;

/// What all threads share while a log is read.
#[derive(Debug)]
pub(crate) struct Reading {
    pub(super) settings: LearnSettings,
    /// They find every unit, and no key.
    keyless: Rules,
    /// Unless the user names the key, it is known only once the first lines have been seen.
    keyed: OnceLock<Keyed>,
}

#[derive(Debug)]
struct Keyed {
    key: KeySettings,
    rules: Rules,
}

impl Reading {
    /// Kinds need no key.
    pub fn for_kinds(settings: &LearnSettings) -> Result<Self> {
        let reading = Self::with_no_key(settings)?;
        reading.set_key(KeySettings::default())?;
        Ok(reading)
    }

    pub fn for_rule(settings: &LearnSettings) -> Result<Self> {
        let reading = Self::with_no_key(settings)?;
        if !settings.key.parts.is_empty() {
            reading.set_key(settings.key.clone())?;
        }
        Ok(reading)
    }

    fn with_no_key(settings: &LearnSettings) -> Result<Self> {
        let keyless = rules(settings, &KeySettings::default())?;
        Ok(Self { settings: settings.clone(), keyless, keyed: OnceLock::new() })
    }

    pub fn unit(&self) -> &Unit {
        &self.keyless.unit
    }

    pub(super) fn key(&self) -> Option<&KeySettings> {
        self.keyed.get().map(|keyed| &keyed.key)
    }

    pub(super) fn set_key(&self, key: KeySettings) -> Result<&KeySettings> {
        let rules = rules(&self.settings, &key)?;
        Ok(&self.keyed.get_or_init(|| Keyed { key, rules }).key)
    }

    /// Whether a step is one of the user's events. Otherwise it is a shape.
    pub(super) fn has_events(&self) -> bool {
        !self.settings.events.is_empty()
    }
}

fn rules(settings: &LearnSettings, key: &KeySettings) -> Result<Rules> {
    if let Some(LineChoice { patterns, settings: query }) = &settings.lines {
        let query = query.compile(query.units.notation().parse_any(patterns)?, false)?;
        return Settings { key: key.clone(), units: settings.units.clone(), ..Settings::default() }
            .compile_rules_for_lines(Arc::new(query));
    }
    // A name that is longer than each of the user's cannot clash with one.
    let longest_name = settings.events.iter().map(|event| event.name.len()).max().unwrap_or(0);
    let any_line = Definition::of_regex(&"_".repeat(longest_name + 1), "");
    let events = settings.events.iter().cloned().chain([any_line]).collect();
    Settings { events, key: key.clone(), units: settings.units.clone(), ..Settings::default() }.compile_rules()
}

pub(crate) struct Digest {
    pub chunk: Chunk,
    /// `None` if the key was not yet known.
    pub(super) content: Option<Content>,
}

#[derive(Default)]
pub(super) struct Content {
    /// The chunk's own shapes, and how each is used.
    pub shapes: Interner<u8>,
    pub uses: Vec<ShapeUse>,
    /// One for each key of each unit.
    pub steps: Vec<KeyedStep>,
    /// The keys of the steps, one after another.
    pub keys: Vec<u8>,
    pub units: u64,
}

pub(super) struct ShapeUse {
    pub count: u64,
    pub first_unit: Range<usize>,
}

pub(super) struct KeyedStep {
    /// The place of its unit in the chunk, counted from 1.
    pub place: u64,
    /// Its event, or its number among [`Content::shapes`].
    pub step: u32,
    /// Where its key ends in [`Content::keys`].
    pub key_end: usize,
}

/// One thread's share of a [`Reading`].
pub(crate) struct Digester<'a> {
    reading: &'a Reading,
    /// Made once the key is known.
    classifier: Option<Classifier<'a>>,
    shape: Vec<u8>,
}

impl<'a> Digester<'a> {
    pub fn new(reading: &'a Reading) -> Self {
        Self { reading, classifier: None, shape: Vec::new() }
    }

    /// The units of a chunk that are in the range of time.
    pub(super) fn units_of(&self, chunk: &Chunk) -> Result<Vec<Range<usize>>> {
        let mut units = Vec::new();
        Classifier::new(&self.reading.keyless).each_unit(chunk, |found| {
            units.push(found.unit.clone());
            Ok(())
        })?;
        Ok(units)
    }

    pub fn digest(&mut self, chunk: &Chunk) -> Result<Digest> {
        let content = self.reading.keyed.get().map(|keyed| self.content(keyed, chunk)).transpose()?;
        Ok(Digest { chunk: chunk.clone(), content })
    }

    fn content(&mut self, keyed: &'a Keyed, chunk: &Chunk) -> Result<Content> {
        let users_events = self.reading.settings.events.len();
        let text = chunk.text();
        let mut content = Content::default();
        let classifier = self.classifier.get_or_insert_with(|| Classifier::new(&keyed.rules));
        classifier.each_unit(chunk, |found| {
            content.units += 1;
            let step = if users_events == 0 {
                shape_of(first_line(&text[found.unit.clone()]), &mut self.shape);
                content.count_shape(&self.shape, &found.unit)
            } else if found.event < users_events {
                found.event as u32
            } else {
                return Ok(());
            };
            if !keyed.key.parts.is_empty() {
                for key in found.keys().iter() {
                    content.keys.extend_from_slice(key);
                    content.steps.push(KeyedStep { place: content.units, step, key_end: content.keys.len() });
                }
            }
            Ok(())
        })?;
        Ok(content)
    }
}

impl Content {
    /// Returns the number of `shape`.
    fn count_shape(&mut self, shape: &[u8], unit: &Range<usize>) -> u32 {
        let (number, is_new) = self.shapes.intern(shape);
        if is_new {
            self.uses.push(ShapeUse { count: 0, first_unit: unit.clone() });
        }
        self.uses[number as usize].count += 1;
        number
    }
}

impl Stage for Digester<'_> {
    type Finding = Digest;

    fn work(&mut self, _: &Source, chunk: &Chunk, emit: &mut dyn FnMut(Digest) -> Result<()>) -> Result<()> {
        emit(self.digest(chunk)?)
    }
}
