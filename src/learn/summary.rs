//! All that is kept of a log: the digests of its chunks, added up in order.
//!
//! Until the key is known, chunks arrive undigested and are held as a sample. The key is chosen from that, and then the
//! summary digests them itself.

use std::ops::Range;

use super::digest::{Content, Digest, Digester, Reading};
use super::key;
use super::kinds::{Kind, Shapes};
use super::lives::Lives;
use crate::error::Result;
use crate::events::KeySettings;
use crate::input::Chunk;
use crate::text::without_ending;

/// The key is chosen from this many lines, or as many as this many bytes hold.
const KEY_SAMPLE_UNITS: usize = 20_000;
const KEY_SAMPLE_BYTES: usize = 8 << 20;

/// The step of a line whose shape there was no room for.
pub(super) const UNKNOWN_SHAPE: u32 = u32::MAX;

pub(crate) struct Summary<'a> {
    pub(super) reading: &'a Reading,
    digester: Digester<'a>,
    sample: Sample,
    pub(super) shapes: Shapes,
    pub(super) lives: Lives,
    pub(super) units: u64,
}

#[derive(Default)]
struct Sample {
    chunks: Vec<SampledChunk>,
    units: usize,
    bytes: usize,
}

struct SampledChunk {
    chunk: Chunk,
    units: Vec<Range<usize>>,
}

impl Sample {
    fn add(&mut self, chunk: Chunk, units: Vec<Range<usize>>) {
        self.units += units.len();
        self.bytes += units.iter().map(Range::len).sum::<usize>();
        if !units.is_empty() {
            self.chunks.push(SampledChunk { chunk, units });
        }
    }

    fn is_full(&self) -> bool {
        self.units >= KEY_SAMPLE_UNITS || self.bytes >= KEY_SAMPLE_BYTES
    }

    /// The same lines whatever the size of the chunks, without their endings.
    fn first_units(&self) -> Vec<&[u8]> {
        let mut units = Vec::new();
        let mut bytes = 0;
        for sampled in &self.chunks {
            for unit in &sampled.units {
                if units.len() == KEY_SAMPLE_UNITS || bytes >= KEY_SAMPLE_BYTES {
                    return units;
                }
                bytes += unit.len();
                units.push(without_ending(&sampled.chunk.text().bytes()[unit.clone()]));
            }
        }
        units
    }
}

impl<'a> Summary<'a> {
    pub fn new(reading: &'a Reading) -> Self {
        Self {
            reading,
            digester: Digester::new(reading),
            sample: Sample::default(),
            shapes: Shapes::default(),
            lives: Lives::default(),
            units: 0,
        }
    }

    /// For a caller that has no other threads to digest its chunks.
    pub fn add_chunk(&mut self, chunk: &Chunk) -> Result<()> {
        let digest = self.digester.digest(chunk)?;
        self.add(digest)
    }

    pub fn add(&mut self, Digest { chunk, content }: Digest) -> Result<()> {
        match content {
            Some(content) => self.add_content(&chunk, &content),
            // The key was chosen while the chunk was on its way.
            None if self.reading.key().is_some() => self.add_chunk(&chunk)?,
            None => {
                let units = self.digester.units_of(&chunk)?;
                self.sample.add(chunk, units);
                if self.sample.is_full() {
                    self.settle_key()?;
                }
            }
        }
        Ok(())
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
    pub(super) fn settle_key(&mut self) -> Result<&'a KeySettings> {
        if let Some(key) = self.reading.key() {
            return Ok(key);
        }
        let sample = std::mem::take(&mut self.sample);
        let key = self.reading.set_key(KeySettings::of_one(key::choose(&sample.first_units())?))?;
        for sampled in sample.chunks {
            self.add_chunk(&sampled.chunk)?;
        }
        Ok(key)
    }

    fn add_content(&mut self, chunk: &Chunk, content: &Content) {
        let text = chunk.text();
        let mut shape_numbers = Vec::new();
        for (shape, usage) in content.shapes.iter().zip(&content.uses) {
            let example = without_ending(&text[usage.first_unit.clone()]);
            shape_numbers.push(self.shapes.add(shape, usage.count, example).unwrap_or(UNKNOWN_SHAPE));
        }
        let mut key_start = 0;
        for keyed in &content.steps {
            let step = if self.reading.has_events() { keyed.step } else { shape_numbers[keyed.step as usize] };
            self.lives.add(&content.keys[key_start..keyed.key_end], step, self.units + keyed.place);
            key_start = keyed.key_end;
        }
        self.units += content.units;
    }
}
