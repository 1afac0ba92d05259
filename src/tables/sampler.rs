//! From a chunk to the samples of its selected lines.

use std::sync::Arc;

use super::cell::Cell;
use super::samples::{Remarks, Samples};
use super::settings::{Measure, Shape, TableSettings};
use crate::error::Result;
use crate::events::{Classified, Classifier, KeySettings, Rules, Settings};
use crate::fields::{Dimension, FieldReader, Fields, Quantity, Unusable};
use crate::input::{Chunk, Source};
use crate::interner::Interner;
use crate::pipeline::Stage;
use crate::search::{Query, UnitSettings};
use crate::text::{as_utf8, without_ending};

/// Longer lists cost memory while they wait for their turn; shorter ones slow a search on several threads.
const SAMPLES_PER_LIST: usize = 2048;

/// A line can have these fields without naming them.
const FIELDS_OF_ANY_LINE: [&str; 2] = ["level", "time"];

/// How lines become samples.
#[derive(Debug)]
pub(crate) struct Sampling {
    pub rules: Rules,
    shape: Shape,
    needs_times: bool,
    /// With no field wanted in particular, for listing them all.
    sources_of_fields: Arc<Fields>,
}

impl Sampling {
    /// `query` selects the lines.
    pub fn new(table: &TableSettings, query: Arc<Query>, key: &KeySettings, units: &UnitSettings) -> Result<Self> {
        table.check()?;
        let mut settings =
            Settings { key: key.clone(), values: table.fields().to_vec(), units: units.clone(), ..Settings::default() };
        if table.shape == Shape::Totals(Measure::Example) {
            settings.values = FIELDS_OF_ANY_LINE.map(str::to_owned).to_vec();
            // The user did not ask for those two, so it is worth no note if no line has them.
            settings.units.fields.observations = Arc::default();
        }
        let mut rules = settings.compile_rules_for_lines(query)?;
        if table.needs_times() {
            rules.read_times();
        }
        let sources_of_fields = Arc::new(settings.units.compile_fields()?);
        Ok(Self { rules, shape: table.shape.clone(), needs_times: table.needs_times(), sources_of_fields })
    }
}

/// One thread's means of applying a [`Sampling`].
pub(crate) struct Sampler<'a> {
    sampling: &'a Sampling,
    classifier: Classifier<'a>,
    lister: FieldLister,
}

impl<'a> Sampler<'a> {
    pub fn new(sampling: &'a Sampling) -> Self {
        let reader = FieldReader::new(sampling.sources_of_fields.clone());
        let lister = FieldLister { reader, names_in_line: Interner::default() };
        Self { sampling, classifier: Classifier::new(&sampling.rules), lister }
    }

    /// Gives `emit` the samples of `chunk`, in one list or several.
    pub fn sample(&mut self, chunk: &Chunk, emit: &mut dyn FnMut(Samples) -> Result<()>) -> Result<()> {
        let Self { sampling, classifier, lister } = self;
        let lacks_times = sampling.needs_times && chunk.first_time().is_none();
        let mut samples = Samples::new(chunk);
        classifier.each_unit(chunk, |line| {
            if lacks_times {
                samples.remarks.lines_without_time += 1;
            } else if matches!(sampling.shape, Shape::Totals(Measure::Example)) {
                lister.add_fields(&chunk.text()[line.unit.clone()], line, &mut samples);
            } else {
                add_line(&sampling.shape, line, &mut samples);
            }
            if samples.len() >= SAMPLES_PER_LIST {
                emit(std::mem::replace(&mut samples, Samples::new(chunk)))?;
            }
            Ok(())
        })?;
        emit(samples)
    }
}

impl Stage for Sampler<'_> {
    type Finding = Samples;

    fn work(&mut self, _: &Source, chunk: &Chunk, emit: &mut dyn FnMut(Samples) -> Result<()>) -> Result<()> {
        self.sample(chunk, emit)
    }
}

#[inline]
fn add_line(shape: &Shape, line: &mut Classified, samples: &mut Samples) {
    if line.keys().is_empty() {
        let is_about_value = matches!(shape, Shape::Totals(Measure::Summary(_) | Measure::Distinct(_)));
        samples.remarks.lines_without_key += u64::from(!is_about_value || line.value(0).is_some());
        return;
    }
    samples.remarks.lines_with_key += 1;
    let number = match shape {
        Shape::Totals(Measure::Summary(_)) => number_in(line, &mut samples.remarks),
        _ => None,
    };
    for key in line.keys().iter() {
        samples.push(line.time, key);
        match shape {
            Shape::Fields(names) => (0..names.len()).for_each(|place| samples.push_value(value_in(line, place))),
            Shape::Totals(Measure::Summary(_)) => samples.push_value(number.map_or(Cell::Missing, Cell::Number)),
            Shape::Totals(Measure::Distinct(_)) => samples.push_value(line.value(0).map_or(Cell::Missing, Cell::Text)),
            Shape::Totals(Measure::Count | Measure::Example) | Shape::Gaps(_) => {}
        }
    }
}

fn value_in<'a>(line: &'a Classified, place: usize) -> Cell<'a> {
    match line.value(place) {
        None => Cell::Missing,
        Some(text) if line.is_value_quoted(place) => Cell::Text(text),
        Some(text) => Cell::Unquoted(text),
    }
}

/// That of the table's only field, in seconds or bytes if a unit is written behind it.
#[inline]
fn number_in(line: &mut Classified, remarks: &mut Remarks) -> Option<f64> {
    if let Some(Quantity { number, dimension }) = Quantity::parse(line.value(0)?) {
        let number = number.to_f64();
        if number.is_finite() {
            match dimension {
                None => remarks.bare_numbers += 1,
                Some(Dimension::Seconds) => remarks.times += 1,
                Some(Dimension::Bytes) => remarks.sizes += 1,
            }
            return Some(number);
        }
    }
    line.note_unusable(0, Unusable::NoNumber);
    None
}

/// Makes a sample of each field of a line, with its name for the key.
struct FieldLister {
    reader: FieldReader,
    names_in_line: Interner<u8>,
}

impl FieldLister {
    fn add_fields(&mut self, text: &[u8], line: &Classified, samples: &mut Samples) {
        self.names_in_line.clear();
        let mut add = |name: &[u8], value: &[u8]| {
            let name = as_utf8(name);
            let (_, is_new) = self.names_in_line.intern(&name);
            if is_new {
                samples.push(0, &name);
                samples.push_value(Cell::Text(value));
            }
        };
        self.reader.each_field(without_ending(text), &mut add);
        for (place, name) in FIELDS_OF_ANY_LINE.iter().enumerate() {
            if let Some(value) = line.value(place) {
                add(name.as_bytes(), value);
            }
        }
    }
}
