//! Running the jobs, on the calling thread alone or on a pool.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError, bounded};

use super::delivery::Delivery;
use super::jobs::{Jobs, Work};
use super::message::Message;
use super::outbox::Outbox;
use super::roles::{Sink, Stage};
use super::settings::Pipeline;
use crate::error::Result;
use crate::input::{Source, Stop};

/// These two say how far the threads may run ahead of the sink, and so bound the memory in flight.
const MESSAGES_PER_JOB: usize = 12;
const JOBS_PER_THREAD: usize = 3;
/// A shorter pause is a busy writer, and no silence.
const SHORTEST_SILENCE: Duration = Duration::from_millis(250);
/// How often the sink is told that a silence goes on.
const SILENCE_TICK: Duration = Duration::from_millis(50);

impl Pipeline {
    /// Each thread calls `new_stage` once.
    pub fn run<S: Stage>(
        &self,
        sources: impl Iterator<Item = Source> + Send,
        new_stage: impl Fn() -> S + Sync,
        sink: &mut impl Sink<S::Finding>,
    ) -> Result<()> {
        let stop = Stop::default();
        let mut jobs = Jobs::for_stage::<S>(self, sources, stop.clone());
        let mut delivery = Delivery::new(sink, self.tell, stop.clone());

        if (self.threads == 1 && !self.tells_of_silence) || jobs.are_too_few_to_share() {
            let mut stage = new_stage();
            while !delivery.is_over() {
                // Taking the next job may wait for input.
                delivery.flush();
                let Some(work) = jobs.next() else { break };
                work.run(self, &mut stage, &mut |message| delivery.take(message));
            }
            return delivery.finish();
        }

        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().map_err(io::Error::other)?;
        let (queue, queued) = bounded(JOBS_PER_THREAD * self.threads);
        let dealer = Arc::new(Mutex::new(Dealer { jobs, queue, heavy_job_done: None }));
        pool.in_place_scope(|scope| {
            // Only the threads keep the dealer. The last to leave drops its queue, which is how the end is known.
            for dealer in std::iter::repeat_n(dealer, self.threads) {
                let new_stage = &new_stage;
                scope.spawn(move |_| self.work_until_done(&dealer, &mut new_stage()));
            }
            self.drain(&queued, &mut delivery);
            stop.stop_all();
            // Dropping a queue does not at once drop the channels in it, and threads may be waiting on those.
            queued.into_iter().for_each(drop);
        });
        delivery.finish()
    }

    /// The life of one thread of the pool.
    fn work_until_done<S: Stage>(
        &self,
        dealer: &Mutex<Dealer<impl Iterator<Item = Source>, S::Finding>>,
        stage: &mut S,
    ) {
        // The lock is held only while the work is dealt. It is poisoned if another thread has panicked.
        let deal = || dealer.lock().ok()?.deal();
        while let Some(Dealt { work, messages, is_queued }) = deal() {
            if matches!(work, Work::WholeInputs(_)) {
                let mut outbox = Outbox::<S>::new(&messages);
                work.run(self, stage, &mut |message| outbox.add(message));
                outbox.send();
            } else {
                work.run(self, stage, &mut |message| messages.send(message).is_ok());
            }
            if !is_queued {
                break;
            }
        }
    }

    /// Delivers the messages of each job in turn, until there are no more or the sink wants no more.
    fn drain<F>(&self, queued: &Receiver<Queued<F>>, delivery: &mut Delivery<F, impl Sink<F>>) {
        while let Some(job) = self.wait_for_job(queued, delivery) {
            while let Some(message) = receive(&job.messages, delivery) {
                if !delivery.take(message) {
                    break;
                }
            }
            if delivery.is_over() {
                break;
            }
        }
    }

    fn wait_for_job<F>(
        &self,
        queued: &Receiver<Queued<F>>,
        delivery: &mut Delivery<F, impl Sink<F>>,
    ) -> Option<Queued<F>> {
        let began = Instant::now();
        let mut pause = SHORTEST_SILENCE;
        while self.tells_of_silence && queued.is_empty() && delivery.flush() {
            match queued.recv_timeout(pause) {
                Ok(job) => return Some(job),
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {
                    delivery.take(Message::Silence(began.elapsed()));
                    pause = SILENCE_TICK;
                }
            }
        }
        receive(queued, delivery)
    }
}

/// Before it waits, the sink shows what it has. `None` if the channel is closed, or the run is over.
fn receive<T, F>(channel: &Receiver<T>, delivery: &mut Delivery<F, impl Sink<F>>) -> Option<T> {
    match channel.try_recv() {
        Ok(received) => Some(received),
        Err(TryRecvError::Disconnected) => None,
        Err(TryRecvError::Empty) => {
            if !delivery.flush() {
                return None;
            }
            channel.recv().ok()
        }
    }
}

/// What the threads share. A job is taken and queued under one lock, so the queue is in input order.
struct Dealer<'a, I: Iterator, F> {
    jobs: Jobs<'a, I>,
    queue: Sender<Queued<F>>,
    /// If the last job was heavy, a channel that closes when the sink has finished with it.
    heavy_job_done: Option<Receiver<()>>,
}

/// A job's place in the queue.
struct Queued<F> {
    messages: Receiver<Message<F>>,
    /// The other end of [`Dealer::heavy_job_done`]. Nothing is sent: it is only dropped.
    _heavy_job: Option<Sender<()>>,
}

struct Dealt<F> {
    work: Work,
    messages: Sender<Message<F>>,
    /// False if the queue is no longer read. The work is still run, since another thread may await its line count.
    is_queued: bool,
}

impl<I: Iterator<Item = Source>, F> Dealer<'_, I, F> {
    fn deal(&mut self) -> Option<Dealt<F>> {
        if let Some(done) = self.heavy_job_done.take() {
            // It returns, with an error, when the channel closes.
            let _ = done.recv();
        }
        let work = self.jobs.next()?;
        let mut heavy_job = None;
        if matches!(&work, Work::One(job) if job.is_heavy()) {
            let (sender, receiver) = bounded(0);
            heavy_job = Some(sender);
            self.heavy_job_done = Some(receiver);
        }
        let (sender, receiver) = bounded(MESSAGES_PER_JOB);
        let is_queued = self.queue.send(Queued { messages: receiver, _heavy_job: heavy_job }).is_ok();
        Some(Dealt { work, messages: sender, is_queued })
    }
}
