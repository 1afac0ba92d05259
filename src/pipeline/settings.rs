//! How a run reads its inputs.

use std::sync::Arc;

use crate::error::Result;
use crate::input::{Cutting, Opened, Source, Stop, TimeSettings, Timed};

/// More threads than this only wait for memory, and each costs a cache.
const MOST_DEFAULT_THREADS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Pipeline {
    pub cutting: Cutting,
    /// Whether chunks are told their first line's number.
    pub counts_lines: bool,
    pub time: Option<Arc<TimeSettings>>,
    /// Whether all inputs are read side by side, as one.
    pub merges: bool,
    /// Whether the sink is told when a live input sends nothing, as a timeout needs.
    pub tells_of_silence: bool,
    /// With one, no thread is started unless silence is to be told of.
    pub threads: usize,
    /// Is given each note on an input, in its turn.
    pub tell: fn(&str),
}

pub(crate) fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS))
}

impl Pipeline {
    pub(super) fn open(&self, source: &Source, stop: &Stop) -> Result<Timed<Opened>> {
        source.chunks(stop.clone(), &self.cutting, self.time.as_ref(), self.counts_lines)
    }
}
