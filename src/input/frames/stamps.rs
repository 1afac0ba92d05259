//! Carrying the frames' stamps from the layer that takes frames off to the chunks that are cut above it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::input::{Chunk, Standing};
use crate::text::{count_line_breaks, lines};
use crate::time::{FrameStamp, FrameStamps, Written};

/// One entry for each line that has been unwrapped and is not yet in a chunk. They go by lines and not by offsets,
/// which `--strip-colors` changes on the way.
#[derive(Clone, Default)]
pub(in crate::input) struct StampQueue(Arc<Mutex<VecDeque<Option<Written>>>>);

impl StampQueue {
    pub fn append(&self, stamps: &mut Vec<Option<Written>>) {
        self.lock().extend(stamps.drain(..));
    }

    pub fn hand_to(&self, chunk: &mut Chunk) {
        let mut queue = self.lock();
        let text = chunk.text().bytes();
        let stamps = lines(text, chunk.range.clone())
            .zip(queue.iter())
            .filter_map(|(line, &stamp)| Some(FrameStamp { line_start: line.start, written: stamp? }));
        let stamps = FrameStamps::new(stamps.collect());
        // The lines of a preview come again.
        if chunk.standing != Standing::Preview {
            let ended_lines = (count_line_breaks(&text[chunk.range.clone()]) as usize).min(queue.len());
            queue.drain(..ended_lines);
        }
        chunk.frame_stamps = stamps;
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<Option<Written>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
