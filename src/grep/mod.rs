//! The search as grep's users know it: a [`Worker`] on each thread of the pipeline, and a [`Collector`] at its end.
//!
//! Workers print where they can. What depends on earlier chunks (context, `-m`, the inside of one long line) they
//! only find, and the collector prints it. For events the workers classify, and an [`EventCollector`] is the end.

mod collector;
mod context;
mod event_collector;
mod report;
mod worker;

use std::ops::Range;

pub(crate) use collector::Collector;
pub(crate) use event_collector::{EventCollector, Observe};
pub(crate) use report::{Context, Report};
pub(crate) use worker::Worker;

use crate::input::Chunk;
use crate::output::Tally;
use crate::search::Piece;

pub(crate) enum Finding {
    Printed(Vec<u8>),
    Counted(Tally),
    Piece(Piece),
    /// The preview of a record that is certainly selected.
    Certain(Chunk),
    /// The selected units of a chunk, which may come in several lists.
    Selected {
        chunk: Chunk,
        units: Vec<Range<usize>>,
        ends_chunk: bool,
    },
}
