//! The inputs that open sequences have lines in.
//!
//! In a search of `app.log.1.gz` and `app.log`, a request may be opened in the first and closed in the second. Its first
//! line is then printed, with its file's name, after that file has been read to its end. So each kept event has the id
//! of its input, and the inputs stay here until all sequences have ended.
//!
//! The text of a line from `app.log`, if that is mapped, is read from the mapping again. A line from the compressed file
//! cannot be, so its sequence holds a copy.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sequence::KeptEvent;
use crate::input::{Chunk, Source};

pub(super) struct Input {
    pub source: Arc<Source>,
    /// Its index among the inputs that are merged, or 0 if none are.
    pub merge_index: usize,
    /// The latest chunk of a mapped input, through which all of it can be read.
    pub mapped: Option<Chunk>,
}

/// Where a line lies in its own input.
pub(super) struct Location {
    pub input_id: u32,
    pub line: u64,
    pub offset: u64,
}

#[derive(Default)]
pub(super) struct Inputs {
    by_id: Vec<Input>,
    /// The input that is being read.
    current_id: u32,
    /// The ids of merged inputs, by the addresses of their sources.
    merged_ids: FxHashMap<usize, u32>,
}

impl Inputs {
    pub fn begin(&mut self, source: Arc<Source>) {
        self.current_id = self.by_id.len() as u32;
        self.by_id.push(Input { source, merge_index: 0, mapped: None });
    }

    pub fn is_current(&self, source: &Arc<Source>) -> bool {
        self.by_id.get(self.current_id as usize).is_some_and(|input| Arc::ptr_eq(&input.source, source))
    }

    /// Locates the line that starts at `start` in `chunk`, and has the number `line` there. Under `--merge` a chunk mixes
    /// the lines of several inputs, and knows where each one came from.
    pub fn locate(&mut self, chunk: &Chunk, start: usize, line: u64) -> Location {
        let Some(origin) = chunk.origin(start) else {
            return Location { input_id: self.current_id, line, offset: chunk.base + start as u64 };
        };
        let address = Arc::as_ptr(origin.source).addr();
        let next_id = self.by_id.len() as u32;
        let input_id = *self.merged_ids.entry(address).or_insert(next_id);
        if input_id == next_id {
            self.by_id.push(Input { source: origin.source.clone(), merge_index: origin.input, mapped: None });
        }
        Location { input_id, line: origin.line, offset: origin.offset }
    }

    /// Holds on to a chunk of the current input if that is mapped, so that its lines can be read again.
    pub fn keep_mapping(&mut self, chunk: &Chunk) {
        if let Some(input) = self.by_id.get_mut(self.current_id as usize) {
            input.mapped = chunk.is_mapped().then(|| chunk.clone());
        }
    }

    pub fn of(&self, event: &KeptEvent) -> &Input {
        &self.by_id[event.input_id as usize]
    }

    /// The bytes that `events` take up among their sequence's copies.
    pub fn copied_bytes(&self, events: &[KeptEvent]) -> usize {
        events.iter().filter(|event| self.of(event).mapped.is_none()).map(|event| event.length).sum()
    }
}
