//! The search as grep's users know it: a [`Worker`] on each thread of the pipeline, and a [`Collector`] at its end.
//!
//! A [`Report`] says what the user wants to know, and a [`printer`] writes it for the units of one chunk. Workers print
//! where they can. What depends on earlier chunks (context, `-m`, the inside of one long line) they only find and send
//! as a [`finding`], and the collector prints it. For events the workers classify, and an [`EventCollector`] is the end.

mod collector;
mod context;
mod event_collector;
mod finding;
mod printer;
mod report;
mod worker;

pub(crate) use collector::Collector;
pub(crate) use event_collector::{EventCollector, Observe};
pub(crate) use report::{Context, Report};
pub(crate) use worker::Worker;
