//! Inputs in, results out in input order, with the chunks in between worked on by a pool of threads.
//!
//! Each thread takes the next job from the one [`Jobs`] list, and sends what it finds down a short channel of that
//! job's own. The channels are queued in input order, and the calling thread drains them one after another into a
//! [`Sink`]. Channels and queue are bounded, so a slow reader holds the search back and memory stays flat.

mod jobs;
mod merge;
mod outbox;

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::error::{Error, Result};
use crate::input::{Chunk, Cutting, LineCounter, Opened, Source, Stop, TimeSettings, Timed};
use jobs::{Job, Jobs};
use merge::{Merge, Message};
use outbox::Outbox;

const MESSAGES_PER_JOB: usize = 12;
const JOBS_PER_THREAD: usize = 3;
/// A shorter pause is a busy writer, and no silence.
const SHORTEST_SILENCE: Duration = Duration::from_millis(250);
const TICK: Duration = Duration::from_millis(50);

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

    /// One of the merged inputs cannot be gone on with. The others go on.
    fn lose(&mut self, source: &Source, error: Error) -> Result<()>;

    /// Under [`Pipeline::tells_of_silence`], called again and again while nothing comes.
    fn wait(&mut self, _silence: Duration) -> Result<Flow> {
        Ok(Flow::Continue)
    }

    /// Nothing more is at hand, so whatever waits in a buffer should be shown.
    fn flush(&mut self) -> Result<()>;
}

pub(crate) enum Flow {
    Continue,
    NextInput,
    /// The input cannot be gone on with.
    Fail(Error),
    Stop,
}

#[derive(Clone, Debug)]
pub(crate) struct Pipeline {
    pub cutting: Cutting,
    /// Whether chunks are told their first line's number.
    pub counts_lines: bool,
    pub time: Option<Arc<TimeSettings>>,
    /// Whether all inputs are read side by side, as one.
    pub merges: bool,
    pub tells_of_silence: bool,
    /// With one, no thread is started unless silence is to be told of.
    pub threads: usize,
    /// Is given each note on an input, in its turn.
    pub tell: fn(&str),
}

/// More threads than this only wait for memory, and each costs a cache.
pub(crate) fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8))
}

impl Pipeline {
    fn open(&self, source: &Source, stop: &Stop) -> Result<Timed<Opened>> {
        source.chunks(stop.clone(), &self.cutting, self.time.as_ref(), self.counts_lines)
    }

    pub fn run<S: Stage>(
        &self,
        sources: impl Iterator<Item = Source> + Send,
        stage: impl Fn() -> S + Sync,
        sink: &mut impl Sink<S::Finding>,
    ) -> Result<()> {
        let stop = Stop::default();
        let mut jobs = Jobs::new(self, sources, stop.clone(), S::FINDS_LITTLE);
        let mut merge = Merge::new(sink, self.tell, stop.clone());
        if (self.threads == 1 && !self.tells_of_silence) || jobs.are_too_few_to_share() {
            let mut stage = stage();
            while !merge.is_over() {
                merge.flush();
                let Some(job) = jobs.next() else { break };
                job.run(self, &mut stage, &mut |message| merge.take(message));
            }
            return merge.finish();
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().map_err(io::Error::other)?;
        let (queue, queued) = bounded(JOBS_PER_THREAD * self.threads);
        let shared = Arc::new(Mutex::new((jobs, queue, None::<Receiver<()>>)));
        pool.in_place_scope(|scope| {
            // The last thread to leave drops the queue, which is how the end is known.
            for shared in std::iter::repeat_n(shared, self.threads) {
                let stage = &stage;
                scope.spawn(move |_| {
                    let mut stage = stage();
                    let take_job = || {
                        let (jobs, queue, heavy_job) = &mut *shared.lock().ok()?;
                        let _ = heavy_job.take().map(|done| done.recv());
                        let (job, (sender, receiver)) = (jobs.next()?, bounded(MESSAGES_PER_JOB));
                        let token;
                        (token, *heavy_job) = job.is_heavy().then(|| bounded(0)).unzip();
                        Some((job, sender, queue.send(Queued { messages: receiver, _token: token }).is_ok()))
                    };
                    while let Some((job, sender, is_queued)) = take_job() {
                        if matches!(job, Job::Whole(_)) {
                            let mut outbox = Outbox::<S>::new(&sender);
                            job.run(self, &mut stage, &mut |message| outbox.add(message));
                            outbox.send();
                        } else {
                            job.run(self, &mut stage, &mut |message| sender.send(message).is_ok());
                        }
                        if !is_queued {
                            break;
                        }
                    }
                });
            }
            drain(&queued, &mut merge, self.tells_of_silence);
            stop.stop_all();
            // Dropping a queue does not at once drop the channels in it, and threads may be waiting on those.
            queued.into_iter().for_each(drop);
        });
        merge.finish()
    }
}

/// A job's place in the queue.
struct Queued<F> {
    messages: Receiver<Message<F>>,
    /// The next job after a heavy one is made only when this has been dropped.
    _token: Option<Sender<()>>,
}

fn drain<F>(queued: &Receiver<Queued<F>>, merge: &mut Merge<F, impl Sink<F>>, tells_of_silence: bool) {
    fn receive<T>(channel: &Receiver<T>, before_waiting: impl FnOnce() -> bool) -> Option<T> {
        match channel.try_recv() {
            Err(cause) if cause.is_empty() && before_waiting() => channel.recv().ok(),
            received => received.ok(),
        }
    }
    let next_job = |merge: &mut Merge<F, _>| {
        let (began, mut pause) = (Instant::now(), SHORTEST_SILENCE);
        while tells_of_silence && queued.is_empty() && merge.flush() {
            match queued.recv_timeout(std::mem::replace(&mut pause, TICK)) {
                Err(cause) if cause.is_timeout() => merge.take(Message::Silence(began.elapsed())),
                received => return received.ok(),
            };
        }
        receive(queued, || merge.flush())
    };
    while let Some(job) = next_job(merge) {
        while let Some(message) = receive(&job.messages, || merge.flush()) {
            if !merge.take(message) {
                break;
            }
        }
        if merge.is_over() {
            break;
        }
    }
}
