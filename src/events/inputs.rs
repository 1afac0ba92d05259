//! The inputs that open sequences have lines in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sequence::Place;
use crate::input::{Chunk, Source};

pub(super) struct Input {
    pub source: Arc<Source>,
    /// Its place among the inputs that are merged.
    pub place: usize,
    /// The latest chunk of a mapped input, through which all of it can be read, so that its lines need no copies.
    pub mapped: Option<Chunk>,
}

#[derive(Default)]
pub(super) struct Inputs {
    list: Vec<Input>,
    current: u32,
    /// The places of merged inputs in the list, by the addresses of their sources.
    merged: FxHashMap<usize, u32>,
}

impl Inputs {
    pub fn begin(&mut self, source: Arc<Source>) {
        self.current = self.list.len() as u32;
        self.list.push(Input { source, place: 0, mapped: None });
    }

    pub fn is_current(&self, source: &Arc<Source>) -> bool {
        self.list.get(self.current as usize).is_some_and(|input| Arc::ptr_eq(&input.source, source))
    }

    /// The input, line and offset of `at`, which is in the line numbered `line` unless inputs are merged.
    pub fn locate(&mut self, chunk: &Chunk, at: usize, line: u64) -> (u32, u64, u64) {
        let Some(origin) = chunk.origin(at) else { return (self.current, line, chunk.base + at as u64) };
        let input = self.merged.entry(Arc::as_ptr(origin.source).addr()).or_insert_with(|| {
            self.list.push(Input { source: origin.source.clone(), place: origin.input, mapped: None });
            self.list.len() as u32 - 1
        });
        (*input, origin.line, origin.offset)
    }

    pub fn read_through(&mut self, chunk: &Chunk) {
        if let Some(input) = self.list.get_mut(self.current as usize) {
            input.mapped = chunk.is_mapped().then(|| chunk.clone());
        }
    }

    pub fn of(&self, place: &Place) -> &Input {
        &self.list[place.input as usize]
    }

    /// The bytes that `places` take up among a sequence's copies.
    pub fn copied_bytes(&self, places: &[Place]) -> usize {
        places.iter().filter(|place| self.of(place).mapped.is_none()).map(|place| place.length).sum()
    }
}
