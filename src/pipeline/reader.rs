//! Making the jobs of one input, or of all inputs if they are merged.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use rustix::process::{Resource, getrlimit, setrlimit};

use super::job::{ChunkJob, Job, LineCount};
use super::settings::Pipeline;
use crate::input::{Chunk, Merged, Opened, Source, Stop, Timed};

enum Supply {
    /// It is opened by the thread that first reads it.
    Unopened,
    One(Box<Timed<Opened>>),
    Merged(Box<Merged<Opened>>),
}

pub(super) struct Reader {
    pub source: Arc<Source>,
    /// Whether its chunks go to several threads.
    pub is_shared: bool,
    stop: Stop,
    supply: Supply,
    /// A job, behind the notes that came with it.
    waiting: VecDeque<Job>,
    /// Before the next chunk.
    lines: LineCount,
}

fn no_lines() -> LineCount {
    Arc::new(OnceLock::from(0))
}

/// Raises the soft limit on open files, as far as the hard one allows. Past that, each input fails with its own error.
fn allow_open_inputs(count: usize) {
    /// An input that is mapped or live has a second handle.
    const FILES_PER_INPUT: u64 = 2;
    let mut limit = getrlimit(Resource::Nofile);
    let Some(soft) = limit.current else { return };
    let wanted = soft.saturating_add(FILES_PER_INPUT * count as u64);
    limit.current = Some(limit.maximum.map_or(wanted, |hard| hard.min(wanted)));
    let _ = setrlimit(Resource::Nofile, limit);
}

impl Reader {
    pub fn new(source: Source, stop: Stop) -> Self {
        Self {
            source: Arc::new(source),
            is_shared: false,
            stop,
            supply: Supply::Unopened,
            waiting: VecDeque::new(),
            lines: no_lines(),
        }
    }

    /// Opens all of `sources`, to be read side by side.
    pub fn merging(sources: &[Source], stop: Stop, pipeline: &Pipeline) -> Self {
        allow_open_inputs(sources.len());
        let opened = sources.iter().map(|source| (Arc::new(source.clone()), pipeline.open(source, &stop)));
        let supply = Supply::Merged(Box::new(Merged::new(opened, &pipeline.cutting.unit)));
        Self { supply, ..Self::new(Source::merged(sources), stop) }
    }

    /// The last is a [`Job::End`].
    pub fn next(&mut self, pipeline: &Pipeline) -> Job {
        if let Some(job) = self.waiting.pop_front() {
            return job;
        }
        let job = self.read_job(pipeline);
        let mut notes = self.take_notes().into_iter().map(Job::Note);
        let Some(first_note) = notes.next() else { return job };
        self.waiting.extend(notes);
        self.waiting.push_back(job);
        first_note
    }

    fn take_notes(&mut self) -> Vec<String> {
        match &mut self.supply {
            Supply::Unopened => Vec::new(),
            Supply::One(chunks) => chunks.take_notes(),
            Supply::Merged(chunks) => std::mem::take(&mut chunks.notes),
        }
    }

    fn read_job(&mut self, pipeline: &Pipeline) -> Job {
        if self.stop.is_stopped() {
            return Job::End(None);
        }
        match &mut self.supply {
            Supply::Unopened => match pipeline.open(&self.source, &self.stop) {
                Ok(chunks) => {
                    self.supply = Supply::One(Box::new(chunks));
                    self.read_job(pipeline)
                }
                Err(error) => Job::End(Some(error)),
            },
            Supply::One(chunks) => match chunks.next() {
                Some(Ok(chunk)) => self.chunk_job(chunk),
                Some(Err(error)) => Job::End(Some(error)),
                None => Job::End(None),
            },
            Supply::Merged(chunks) => match chunks.next() {
                Some(Ok(chunk)) => self.chunk_job(chunk),
                Some(Err((source, error))) => Job::Lost(source, error),
                None => Job::End(None),
            },
        }
    }

    fn chunk_job(&mut self, chunk: Chunk) -> Job {
        if chunk.begins_member {
            self.lines = no_lines();
        }
        let lines_after = LineCount::default();
        let lines_before = std::mem::replace(&mut self.lines, lines_after.clone());
        Job::Chunk(ChunkJob {
            source: self.source.clone(),
            chunk,
            lines_before,
            lines_after,
            is_awaited: self.is_shared,
        })
    }
}
