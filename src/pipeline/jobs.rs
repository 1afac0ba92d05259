//! The list of jobs: small files several at a time, packed ones whole, and other inputs chunk by chunk.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Message, Pipeline, Stage};
use crate::error::Error;
use crate::input::{Chunk, LineCounter, Merged, Opened, Place, Source, Standing, Stop, Timed};
use crate::text::count_line_breaks;

/// A file up to this size is opened, read and searched by one thread, while others do the same to its neighbours.
const SMALL_FILE_BYTES: u64 = 512 << 10;
const FILES_PER_JOB: usize = 64;
const HEAVY_BYTES: usize = 3 << 20;

pub(super) struct Jobs<'a, I: Iterator> {
    pipeline: &'a Pipeline,
    sources: Peekable<I>,
    first: Option<Source>,
    /// For the next source.
    stop: Stop,
    current: Option<Reader>,
    /// Whether a thread may decode one file while others are at the files before it.
    decodes_ahead: bool,
}

pub(super) enum Job {
    Whole(Vec<Reader>),
    Begin(Arc<Source>),
    Chunk {
        source: Arc<Source>,
        chunk: Chunk,
        lines_before: Arc<OnceLock<u64>>,
        lines_after: Arc<OnceLock<u64>>,
        /// Whether another thread may take the next chunk, and wait for `lines_after`.
        is_awaited: bool,
    },
    Note(String),
    /// One of the merged inputs cannot be gone on with.
    Lost(Arc<Source>, Error),
    End(Option<Error>),
}

impl<'a, I: Iterator<Item = Source>> Jobs<'a, I> {
    pub fn new(pipeline: &'a Pipeline, mut sources: I, stop: Stop, decodes_ahead: bool) -> Self {
        Self { pipeline, first: sources.next(), sources: sources.peekable(), stop, current: None, decodes_ahead }
    }

    /// Whether there is just one small file, for which starting threads would take longer than the search.
    pub fn are_too_few_to_share(&mut self) -> bool {
        self.first.as_ref().is_none_or(|source| is_small(source, self.pipeline)) && self.sources.peek().is_none()
    }

    pub fn next(&mut self) -> Option<Job> {
        if let Some(reader) = &mut self.current {
            let job = reader.next(self.pipeline);
            self.current.take_if(|_| matches!(job, Job::End(_)));
            return Some(job);
        }
        let source = self.first.take().or_else(|| self.sources.next()).filter(|_| !self.stop.is_stopped())?;
        let stop = self.take_stop();
        let reader =
            if self.pipeline.merges { self.merging_reader(source, stop) } else { Reader::new(source, stop, None) };
        Some(if reader.supply.is_none() && is_small(&reader.source, self.pipeline) {
            Job::Whole(self.with_small_neighbours(reader))
        } else if self.decodes_ahead && self.sources.peek().is_some() && reader.source.is_packed_file() {
            // Chunks are cut under the lock on this list, which would leave all decoding to one thread at a time.
            Job::Whole(vec![reader])
        } else {
            let reader = Reader { is_shared: self.pipeline.threads > 1, ..reader };
            Job::Begin(self.current.insert(reader).source.clone())
        })
    }

    fn take_stop(&mut self) -> Stop {
        let next = self.stop.next();
        std::mem::replace(&mut self.stop, next)
    }

    fn with_small_neighbours(&mut self, first: Reader) -> Vec<Reader> {
        let (mut bytes, mut readers) = (first.source.size.unwrap_or(0), vec![first]);
        while readers.len() < FILES_PER_JOB
            && bytes < SMALL_FILE_BYTES / 2
            && let Some(source) = self.sources.next_if(|source| is_small(source, self.pipeline))
        {
            bytes += source.size.unwrap_or(0);
            readers.push(Reader::new(source, self.take_stop(), None));
        }
        readers
    }

    fn merging_reader(&mut self, first: Source, stop: Stop) -> Reader {
        let sources: Vec<Source> = std::iter::once(first).chain(&mut self.sources).collect();
        let opened = sources.iter().map(|source| (Arc::new(source.clone()), self.pipeline.open(source, &stop)));
        let merged = Merged::new(opened, &self.pipeline.cutting.unit);
        Reader::new(Source::merged(&sources), stop, Some(Supply::Merged(Box::new(merged))))
    }
}

fn is_small(source: &Source, pipeline: &Pipeline) -> bool {
    let most = pipeline.cutting.chunk_bytes.map_or(SMALL_FILE_BYTES, |bytes| SMALL_FILE_BYTES.min(bytes as u64));
    // Files of size 0, as in /proc, may hold anything. Standard input may be named twice, and must be read in turn.
    matches!(source.place, Place::File(_)) && source.size.is_some_and(|size| (1..=most).contains(&size))
}

enum Supply {
    One(Box<Timed<Opened>>),
    Merged(Box<Merged<Opened>>),
}

/// Makes the jobs of one input.
pub(super) struct Reader {
    source: Arc<Source>,
    stop: Stop,
    supply: Option<Supply>,
    /// A job, behind the notes that came with it.
    waiting: VecDeque<Job>,
    /// The line breaks before the next chunk, once the thread that has the last one has counted them.
    lines: Arc<OnceLock<u64>>,
    /// Whether its chunks go to several threads.
    is_shared: bool,
}

impl Reader {
    fn new(source: Source, stop: Stop, supply: Option<Supply>) -> Self {
        let lines = Arc::new(OnceLock::from(0));
        Self { source: Arc::new(source), stop, supply, waiting: VecDeque::new(), lines, is_shared: false }
    }

    fn next(&mut self, pipeline: &Pipeline) -> Job {
        loop {
            if let Some(job) = self.waiting.pop_front() {
                return job;
            }
            let job = self.read_job(pipeline);
            let notes = self.supply.iter_mut().flat_map(|supply| match supply {
                Supply::One(chunks) => chunks.take_notes(),
                Supply::Merged(chunks) => std::mem::take(&mut chunks.notes),
            });
            self.waiting.extend(notes.map(Job::Note));
            if self.waiting.is_empty() {
                return job;
            }
            self.waiting.push_back(job);
        }
    }

    fn read_job(&mut self, pipeline: &Pipeline) -> Job {
        let next = match &mut self.supply {
            _ if self.stop.is_stopped() => None,
            Some(Supply::One(chunks)) => chunks.next().map(|next| next.map_err(|error| Job::End(Some(error)))),
            Some(Supply::Merged(chunks)) => {
                chunks.next().map(|next| next.map_err(|(source, error)| Job::Lost(source, error)))
            }
            None => match pipeline.open(&self.source, &self.stop) {
                Ok(chunks) => {
                    self.supply = Some(Supply::One(Box::new(chunks)));
                    return self.read_job(pipeline);
                }
                Err(error) => Some(Err(Job::End(Some(error)))),
            },
        };
        match next.unwrap_or(Err(Job::End(None))) {
            Ok(chunk) => {
                let lines = std::mem::take(&mut self.lines);
                let lines_before = if chunk.begins_member { Arc::new(OnceLock::from(0)) } else { lines };
                let (source, lines_after) = (self.source.clone(), self.lines.clone());
                Job::Chunk { source, chunk, lines_before, lines_after, is_awaited: self.is_shared }
            }
            Err(job) => job,
        }
    }
}

impl Job {
    /// Whether it holds so long a unit that no further one should be read until it is done with.
    pub fn is_heavy(&self) -> bool {
        matches!(self, Job::Chunk { chunk, .. } if chunk.heap_bytes() > HEAVY_BYTES)
    }

    /// `send` says whether more is wanted.
    pub fn run<S: Stage>(
        self,
        pipeline: &Pipeline,
        stage: &mut S,
        send: &mut dyn FnMut(Message<S::Finding>) -> bool,
    ) -> bool {
        match self {
            Job::Whole(readers) => {
                for mut reader in readers {
                    if !send(Message::Begin(reader.source.clone())) {
                        break;
                    }
                    while reader.next(pipeline).run(pipeline, stage, send) {}
                }
                false
            }
            Job::Begin(source) => send(Message::Begin(source)),
            Job::Note(note) => send(Message::Note(note)),
            Job::Chunk { source, mut chunk, lines_before, lines_after, is_awaited } => {
                // The text of a preview will come again.
                let Range { start, end } = chunk.range;
                let done = start..if chunk.standing == Standing::Preview { start } else { end };
                if pipeline.counts_lines {
                    if is_awaited {
                        let count = count_line_breaks(&chunk.text()[done.clone()]);
                        lines_after.get_or_init(|| lines_before.wait() + count);
                    }
                    chunk.first_line += lines_before.wait();
                }
                let mut emit = |finding| {
                    if send(Message::Finding(finding)) {
                        Ok(())
                    } else {
                        Err(Error::Io(std::io::ErrorKind::BrokenPipe.into()))
                    }
                };
                let outcome = stage.work(&source, &chunk, &mut emit);
                if pipeline.counts_lines {
                    // If nobody has waited, only what the stage has not counted is read again.
                    let mut counter = stage.take_line_counter().unwrap_or_else(|| LineCounter::new(&chunk));
                    lines_after.get_or_init(|| {
                        lines_before.wait() + counter.line_of(&chunk.text(), done.end) - chunk.first_line
                    });
                }
                chunk.release();
                match chunk.check().map_err(Error::from).and(outcome) {
                    Ok(()) => send(Message::Advance(done.len() as u64)),
                    Err(error) => Job::End(Some(error)).run(pipeline, stage, send),
                }
            }
            Job::Lost(source, error) => send(Message::Lost(source, error)),
            Job::End(failure) => {
                send(Message::End(failure));
                false
            }
        }
    }
}
