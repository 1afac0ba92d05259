//! Dealing out the jobs: small files several at a time, packed ones whole, and other inputs chunk by chunk.

use std::iter::Peekable;

use super::job::{Job, SendMessage};
use super::message::Message;
use super::reader::Reader;
use super::roles::Stage;
use super::settings::Pipeline;
use crate::input::{Place, Source, Stop};

/// A file up to this size is opened, read and searched by one thread, while others do the same to its neighbours.
const SMALL_FILE_BYTES: u64 = 512 << 10;
/// Small files are added to a group until it has this many, or this many bytes. Each alone would cost more to hand
/// over than to search.
const GROUP_FILES: usize = 128;
const GROUP_BYTES: u64 = SMALL_FILE_BYTES;

/// What a thread takes at one time.
pub(super) enum Work {
    One(Job),
    /// All the jobs of these inputs.
    WholeInputs(Vec<Reader>),
}

impl Work {
    pub fn run<S: Stage>(self, pipeline: &Pipeline, stage: &mut S, send: &mut SendMessage<S::Finding>) {
        match self {
            Work::One(job) => {
                job.run(pipeline, stage, send);
            }
            Work::WholeInputs(readers) => {
                for mut reader in readers {
                    if !send(Message::Begin(reader.source.clone())) {
                        break;
                    }
                    while reader.next(pipeline).run(pipeline, stage, send) {}
                }
            }
        }
    }
}

pub(super) struct Jobs<'a, I: Iterator> {
    pipeline: &'a Pipeline,
    /// The first source is held apart, so that a second can be peeked at.
    first: Option<Source>,
    sources: Peekable<I>,
    /// For the next source.
    stop: Stop,
    /// The input that is being dealt out chunk by chunk.
    current: Option<Reader>,
    /// Whether a thread may decode one file while others are at the files before it.
    decodes_ahead: bool,
}

impl<'a, I: Iterator<Item = Source>> Jobs<'a, I> {
    pub fn for_stage<S: Stage>(pipeline: &'a Pipeline, mut sources: I, stop: Stop) -> Self {
        let first = sources.next();
        Self { pipeline, first, sources: sources.peekable(), stop, current: None, decodes_ahead: S::FINDS_LITTLE }
    }

    /// Whether there is just one small file, for which starting threads would take longer than the search.
    pub fn are_too_few_to_share(&mut self) -> bool {
        self.first.as_ref().is_none_or(|source| is_small(source, self.pipeline)) && self.sources.peek().is_none()
    }

    pub fn next(&mut self) -> Option<Work> {
        if let Some(reader) = &mut self.current {
            let job = reader.next(self.pipeline);
            if matches!(job, Job::End(_)) {
                self.current = None;
            }
            return Some(Work::One(job));
        }
        let source = self.first.take().or_else(|| self.sources.next())?;
        if self.stop.is_stopped() {
            return None;
        }
        Some(self.begin(source))
    }

    fn begin(&mut self, source: Source) -> Work {
        if self.pipeline.merges {
            let sources: Vec<Source> = std::iter::once(source).chain(&mut self.sources).collect();
            let reader = Reader::merging(&sources, self.take_stop(), self.pipeline);
            return self.share(reader);
        }
        let reader = Reader::new(source, self.take_stop());
        if is_small(&reader.source, self.pipeline) {
            Work::WholeInputs(self.with_small_neighbours(reader))
        } else if self.decodes_ahead && self.sources.peek().is_some() && reader.source.is_packed_file() {
            // Chunks are cut under the lock on this list, which would leave all decoding to one thread at a time.
            Work::WholeInputs(vec![reader])
        } else {
            self.share(reader)
        }
    }

    /// Starts to deal out the jobs of `reader` one by one.
    fn share(&mut self, mut reader: Reader) -> Work {
        reader.is_shared = self.pipeline.threads > 1;
        let begin = Job::Begin(reader.source.clone());
        self.current = Some(reader);
        Work::One(begin)
    }

    fn take_stop(&mut self) -> Stop {
        let next = self.stop.next();
        std::mem::replace(&mut self.stop, next)
    }

    fn with_small_neighbours(&mut self, first: Reader) -> Vec<Reader> {
        let mut bytes = first.source.size.unwrap_or(0);
        let mut readers = vec![first];
        while readers.len() < GROUP_FILES
            && bytes < GROUP_BYTES
            && let Some(source) = self.sources.next_if(|source| is_small(source, self.pipeline))
        {
            bytes += source.size.unwrap_or(0);
            readers.push(Reader::new(source, self.take_stop()));
        }
        readers
    }
}

fn is_small(source: &Source, pipeline: &Pipeline) -> bool {
    let most = pipeline.cutting.chunk_bytes.map_or(SMALL_FILE_BYTES, |bytes| SMALL_FILE_BYTES.min(bytes as u64));
    // Files of size 0, as in /proc, may hold anything. Standard input may be named twice, and must be read in turn.
    matches!(source.place, Place::File(_)) && source.size.is_some_and(|size| (1..=most).contains(&size))
}
