//! Inputs in, results out in input order, with the chunks in between worked on by a pool of threads.
//!
//! Each thread takes the next [`job`] from the one list of [`jobs`], and runs its [`Stage`] on it. It sends what it finds
//! down a short channel of that job's own. The channels are queued in input order, and the calling thread drains them
//! one after another into a [`Sink`]. Channels and queue are bounded, so a slow reader holds the search back and memory
//! stays flat.

mod delivery;
mod job;
mod jobs;
mod message;
mod outbox;
mod reader;
mod roles;
mod run;
mod settings;

pub(crate) use roles::{Flow, Sink, Stage};
pub(crate) use settings::{Pipeline, default_threads};
