//! The inputs that open sequences have lines in.

use std::sync::Arc;

use super::sequence::Place;
use crate::input::{Chunk, Source};

pub(super) struct Origin {
    pub source: Arc<Source>,
    /// The latest chunk of a mapped input, through which all of it can be read, so that its lines need no copies.
    pub mapped: Option<Chunk>,
}

#[derive(Default)]
pub(super) struct Inputs(Vec<Origin>);

impl Inputs {
    pub fn begin(&mut self, source: Arc<Source>) {
        self.0.push(Origin { source, mapped: None });
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_current(&self, source: &Arc<Source>) -> bool {
        self.0.last().is_some_and(|origin| Arc::ptr_eq(&origin.source, source))
    }

    pub fn current(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    pub fn read_through(&mut self, chunk: &Chunk) {
        if let Some(origin) = self.0.last_mut() {
            origin.mapped = chunk.is_mapped().then(|| chunk.clone());
        }
    }

    pub fn of(&self, place: &Place) -> &Origin {
        &self.0[place.input as usize]
    }

    /// The bytes that `places` take up among a sequence's copies.
    pub fn copied_bytes(&self, places: &[Place]) -> usize {
        places.iter().filter(|place| self.of(place).mapped.is_none()).map(|place| place.length).sum()
    }
}
