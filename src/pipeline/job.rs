//! One step of one input, and how a thread carries it out.

use std::io::ErrorKind;
use std::sync::{Arc, OnceLock};

use super::message::Message;
use super::roles::Stage;
use super::settings::Pipeline;
use crate::error::Error;
use crate::input::{Chunk, LineCounter, Source, Standing};
use crate::text::count_line_breaks;

/// No chunk takes this much of the heap, unless it holds one very long unit.
const HEAVY_BYTES: usize = 3 << 20;

/// Takes a message, and says whether more is wanted.
pub(super) type SendMessage<'a, Finding> = dyn FnMut(Message<Finding>) -> bool + 'a;

/// The line breaks before some place in an input, once the thread that has the chunk before it has counted them.
pub(super) type LineCount = Arc<OnceLock<u64>>;

pub(super) enum Job {
    Begin(Arc<Source>),
    Chunk(ChunkJob),
    Note(String),
    /// One of the merged inputs has failed.
    Lost(Arc<Source>, Error),
    End(Option<Error>),
}

pub(super) struct ChunkJob {
    pub source: Arc<Source>,
    pub chunk: Chunk,
    pub lines_before: LineCount,
    pub lines_after: LineCount,
    /// Whether another thread may take the next chunk, and wait for `lines_after`.
    pub is_awaited: bool,
}

impl Job {
    /// Whether it holds so long a unit that no further one should be read until it is done with.
    pub fn is_heavy(&self) -> bool {
        matches!(self, Job::Chunk(job) if job.chunk.heap_bytes() > HEAVY_BYTES)
    }

    /// Says whether the input goes on, and more of it is wanted.
    pub fn run<S: Stage>(self, pipeline: &Pipeline, stage: &mut S, send: &mut SendMessage<S::Finding>) -> bool {
        match self {
            Job::Begin(source) => send(Message::Begin(source)),
            Job::Chunk(job) => job.run(pipeline, stage, send),
            Job::Note(note) => send(Message::Note(note)),
            Job::Lost(source, error) => send(Message::Lost(source, error)),
            Job::End(failure) => {
                send(Message::End(failure));
                false
            }
        }
    }
}

impl ChunkJob {
    fn run<S: Stage>(self, pipeline: &Pipeline, stage: &mut S, send: &mut SendMessage<S::Finding>) -> bool {
        let Self { source, mut chunk, lines_before, lines_after, is_awaited } = self;
        // The text of a preview will come again, so none of it counts as done.
        let done_end = if chunk.standing == Standing::Preview { chunk.range.start } else { chunk.range.end };
        let done = chunk.range.start..done_end;
        chunk.prepare();
        if pipeline.counts_lines {
            if is_awaited {
                // Counting before the wait lets all threads count at once.
                let count = count_line_breaks(&chunk.text()[done.clone()]);
                lines_after.get_or_init(|| lines_before.wait() + count);
            }
            chunk.first_line += lines_before.wait();
        }

        let mut emit = |finding| {
            if send(Message::Finding(finding)) { Ok(()) } else { Err(Error::Io(ErrorKind::BrokenPipe.into())) }
        };
        let outcome = stage.work(&source, &chunk, &mut emit);

        if pipeline.counts_lines {
            // If nobody has waited, only what the stage has not counted is read again.
            let mut counter = stage.take_line_counter().unwrap_or_else(|| LineCounter::new(&chunk));
            lines_after
                .get_or_init(|| lines_before.wait() + counter.line_of(&chunk.text(), done.end) - chunk.first_line);
        }
        chunk.release();
        // A truncation is named first, since it may be what made the stage fail.
        match chunk.check().map_err(Error::from).and(outcome) {
            Ok(()) => send(Message::Advance(done.len() as u64)),
            Err(error) => Job::End(Some(error)).run(pipeline, stage, send),
        }
    }
}
