//! The one reading of a log: each thread reduces lines to shapes and keys, and the [`Summary`] adds those up in order.
//!
//! The key is known only once the first lines have been seen. Until then the threads pass their chunks on as they are,
//! and the summary digests them when it has chosen.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::key;
use super::kinds::{Kind, Shapes, shape_of};
use super::lives::Lives;
use crate::error::{Error, Result};
use crate::events::{Classifier, KeyFinder, KeyPart, KeyRule, Rules};
use crate::input::{Chunk, LineTimes, Source, Unit, Units};
use crate::interner::Interner;
use crate::pipeline::{Flow, Sink, Stage};
use crate::text::{first_line, without_ending};

/// The key is chosen from this many lines, or as many as this many bytes hold.
const KEY_SAMPLE_UNITS: usize = 20_000;
const KEY_SAMPLE_BYTES: usize = 8 << 20;

/// What need not be worked out.
#[derive(Debug, Default)]
pub(crate) struct Given {
    pub unit: Unit,
    /// The user's events, with no key.
    pub events: Option<Rules>,
    /// With no parts, no sequences are wanted. It is set later if it has to be chosen.
    pub key: OnceLock<(Vec<KeyPart>, KeyRule)>,
}

pub(crate) struct Digest {
    chunk: Chunk,
    /// `None` if the key was not yet known.
    content: Option<Content>,
}

#[derive(Default)]
struct Content {
    /// The chunk's own shapes, each with its count and its first unit.
    shapes: Interner<u8>,
    uses: Vec<(u64, Range<usize>)>,
    /// For each key of each unit: the unit's place in the chunk, its shape or event, and where the key ends in `keys`.
    steps: Vec<(u64, u32, usize)>,
    keys: Vec<u8>,
    units: u64,
}

pub(crate) struct Digester<'a> {
    given: &'a Given,
    units: Units,
    classifier: Option<Classifier<'a>>,
    key_finder: Option<KeyFinder<'a>>,
    shape: Vec<u8>,
}

impl<'a> Digester<'a> {
    pub fn new(given: &'a Given) -> Self {
        let classifier = given.events.as_ref().map(Classifier::new);
        Self { given, units: Units::new(&given.unit), classifier, key_finder: None, shape: Vec::new() }
    }

    /// The units of a chunk that are in the range of time.
    fn units_of(&mut self, chunk: &Chunk) -> Result<Vec<Range<usize>>> {
        let (mut rest, mut times, mut units) = (chunk.range.clone(), LineTimes::new(chunk), Vec::new());
        while let Some(unit) = self.units.take_first(chunk.text(), &mut rest)? {
            units.extend(times.admits(unit.start).then_some(unit));
        }
        Ok(units)
    }

    fn digest(&mut self, chunk: &Chunk) -> Result<Option<Content>> {
        let Some((parts, rule)) = self.given.key.get() else { return Ok(None) };
        let (units, text, mut events) = (self.units_of(chunk)?, chunk.text(), Vec::new());
        if let Some(classifier) = &mut self.classifier {
            classifier.classify(chunk, &mut |found| {
                events.extend(found.starts_and_places());
                Ok(())
            })?;
        }
        let (mut content, mut events) =
            (Content { units: units.len() as u64, ..Content::default() }, events.into_iter().peekable());
        let finder = self.key_finder.get_or_insert_with(|| KeyFinder::new(rule));
        for (place, unit) in (0..).zip(units) {
            let step = if self.classifier.is_some() {
                let Some((_, event)) = events.next_if(|&(start, _)| start == unit.start) else { continue };
                event as u32
            } else {
                shape_of(first_line(&text[unit.clone()]), &mut self.shape);
                let (number, is_new) = content.shapes.intern(&self.shape);
                content.uses.extend(is_new.then(|| (0, unit.clone())));
                content.uses[number as usize].0 += 1;
                number
            };
            if !parts.is_empty() {
                for key in finder.keys(&text[unit])?.iter() {
                    content.keys.extend_from_slice(key);
                    content.steps.push((place, step, content.keys.len()));
                }
            }
        }
        Ok(Some(content))
    }
}

impl Stage for Digester<'_> {
    type Finding = Digest;

    fn work(&mut self, _: &Source, chunk: &Chunk, emit: &mut dyn FnMut(Digest) -> Result<()>) -> Result<()> {
        emit(Digest { chunk: chunk.clone(), content: self.digest(chunk)? })
    }
}

/// Is told of the bytes that have been read, and of each input that could not be.
type Watch<'a> = &'a mut dyn FnMut(u64, Option<(&Source, &Error)>) -> Result<()>;

/// All that is kept of a log.
pub(crate) struct Summary<'a> {
    digester: Digester<'a>,
    /// The chunks before the key is chosen, with their units, and how many units and bytes those are.
    sample: Vec<(Chunk, Vec<Range<usize>>)>,
    sampled: (usize, usize),
    pub(super) shapes: Shapes,
    pub(super) lives: Lives,
    pub(super) units: u64,
    source: Option<Arc<Source>>,
    watch: Watch<'a>,
}

/// The step of a line whose shape there was no room for.
pub(super) const UNKNOWN_SHAPE: u32 = u32::MAX;

impl<'a> Summary<'a> {
    pub fn new(given: &'a Given, watch: Watch<'a>) -> Self {
        let (sample, sampled, shapes, lives, units, source) = Default::default();
        Self { digester: Digester::new(given), sample, sampled, shapes, lives, units, source, watch }
    }

    /// In the order in which their regexes are to be tried.
    pub fn kinds(&self) -> Result<Vec<Kind>> {
        Ok(self.shapes.kinds()?.list)
    }

    /// The lines that had new shapes after the limit on those was met.
    pub fn uncounted_lines(&self) -> u64 {
        self.shapes.uncounted
    }

    /// Chooses the key from what has been seen, if that is still to be done.
    pub(super) fn key(&mut self) -> Result<&'a [KeyPart]> {
        let given = self.digester.given;
        if let Some((parts, _)) = given.key.get() {
            return Ok(parts);
        }
        let sample = std::mem::take(&mut self.sample);
        let units =
            sample.iter().flat_map(|(chunk, units)| units.iter().map(|unit| &chunk.text().bytes()[unit.clone()]));
        let mut left = KEY_SAMPLE_BYTES;
        let units = units.take(KEY_SAMPLE_UNITS).take_while(|unit| {
            let has_room = left > 0;
            left = left.saturating_sub(unit.len());
            has_room
        });
        let parts = vec![key::choose(&units.map(without_ending).collect::<Vec<_>>())?];
        let rule = KeyRule::new(&parts, false, false)?;
        let (parts, _) = given.key.get_or_init(|| (parts, rule));
        sample.into_iter().try_for_each(|(chunk, _)| self.add(Digest { chunk, content: None }))?;
        Ok(parts)
    }

    fn add(&mut self, Digest { chunk, content }: Digest) -> Result<()> {
        let Some(content) = content.map_or_else(|| self.digester.digest(&chunk), |content| Ok(Some(content)))? else {
            let units = self.digester.units_of(&chunk)?;
            self.sampled = (self.sampled.0 + units.len(), self.sampled.1 + units.iter().map(Range::len).sum::<usize>());
            self.sample.extend((!units.is_empty()).then_some((chunk, units)));
            let is_full = self.sampled.0 >= KEY_SAMPLE_UNITS || self.sampled.1 >= KEY_SAMPLE_BYTES;
            return if is_full { self.key().map(drop) } else { Ok(()) };
        };
        let add_shape = |(shape, (count, unit)): (&[u8], &(u64, Range<usize>))| {
            self.shapes.add(shape, *count, without_ending(&chunk.text()[unit.clone()])).unwrap_or(UNKNOWN_SHAPE)
        };
        let (shapes, mut start): (Vec<u32>, _) = (content.shapes.iter().zip(&content.uses).map(add_shape).collect(), 0);
        for (place, step, end) in content.steps {
            let step = if self.digester.classifier.is_some() { step } else { shapes[step as usize] };
            self.lives.add(&content.keys[std::mem::replace(&mut start, end)..end], step, self.units + place + 1);
        }
        self.units += content.units;
        Ok(())
    }
}

impl Sink<Digest> for Summary<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.source = Some(source.clone());
        Ok(())
    }

    fn take(&mut self, digest: Digest) -> Result<Flow> {
        if let Err(cause) = digest.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        self.add(digest).map(|()| Flow::Continue)
    }

    fn advance(&mut self, bytes: u64) {
        let _ = (self.watch)(bytes, None);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        self.source.take().zip(failure).map_or(Ok(()), |(source, error)| self.lose(&source, error))
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        (self.watch)(0, Some((source, &error)))
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
