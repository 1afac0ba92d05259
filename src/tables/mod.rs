//! Tables: rates, percentiles, different values and pauses, in place of the lines themselves.
//!
//! A [`Sampler`] on each thread takes from each selected line only what the table needs: its time, its key and a value.
//! One [`Table`] takes those samples in input order, so the number of threads cannot change a sum. It yields rows of
//! [`Cell`]s. Nothing here prints.

mod buckets;
mod cell;
mod gaps;
mod live;
mod numbers;
mod sampler;
mod samples;
mod settings;
mod table;
mod totals;

pub(crate) use cell::{Cell, TakeRow};
pub(crate) use live::LiveClock;
pub(crate) use sampler::{Sampler, Sampling};
pub(crate) use samples::Samples;
pub(crate) use settings::{Measure, Shape, TableSettings};
pub(crate) use table::Table;
