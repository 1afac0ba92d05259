//! The two roles that a user of the pipeline fills: the work on each chunk, and the taker of its results.

use std::sync::Arc;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::input::{Chunk, LineCounter, Source};

/// The work on a chunk. Each thread has a stage of its own.
pub(crate) trait Stage {
    type Finding: Send;

    /// Whether findings are mostly small beside their chunk, so that those of a whole input can wait for their turn.
    const FINDS_LITTLE: bool = false;

    /// What `finding` takes of the heap, if that is known.
    fn heap_bytes(_finding: &Self::Finding) -> Option<usize> {
        None
    }

    /// `emit` fails when no more findings are wanted.
    fn work(&mut self, source: &Source, chunk: &Chunk, emit: &mut dyn FnMut(Self::Finding) -> Result<()>)
    -> Result<()>;

    /// How far the last [`Self::work`] has counted the lines of its chunk.
    fn take_line_counter(&mut self) -> Option<LineCounter> {
        None
    }
}

/// Takes the findings in input order. An error that it returns ends the run.
pub(crate) trait Sink<Finding> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()>;

    fn take(&mut self, finding: Finding) -> Result<Flow>;

    /// Another `bytes` of the input are done.
    fn advance(&mut self, bytes: u64);

    /// Called once for every input that was begun, with the reason if it could not be read to its end.
    fn end(&mut self, failure: Option<Error>) -> Result<()>;

    /// One of the merged inputs has failed. The others go on.
    fn lose(&mut self, source: &Source, error: Error) -> Result<()>;

    /// Under [`super::Pipeline::tells_of_silence`], called again and again while nothing comes.
    fn wait(&mut self, _silence: Duration) -> Result<Flow> {
        Ok(Flow::Continue)
    }

    /// Nothing more is at hand, so whatever waits in a buffer should be shown.
    fn flush(&mut self) -> Result<()>;
}

/// What a sink wants next.
pub(crate) enum Flow {
    Continue,
    /// It has all that it wants of this input.
    NextInput,
    /// The input has failed.
    Fail(Error),
    /// It has all that it wants of the run.
    Stop,
}
