//! What a worker sends to the collector.

use std::ops::Range;

use crate::input::Chunk;
use crate::output::Tally;
use crate::search::Piece;

pub(crate) enum Finding {
    /// Output that is ready to be written.
    Printed(Vec<u8>),
    /// What the worker has selected in a chunk.
    Counted(Tally),
    /// A part of a unit that is longer than its chunk, to be stitched to the parts before it.
    Piece(Piece),
    /// The lines that a record of a live stream has so far, if it is selected whatever lines follow.
    Preview(Chunk),
    /// Units that are left to the collector to print.
    Selected(SelectedUnits),
}

/// Some or all of the selected units of a chunk, ascending.
pub(crate) struct SelectedUnits {
    pub chunk: Chunk,
    pub units: Vec<Range<usize>>,
    /// Whether this is the chunk's last list.
    pub ends_chunk: bool,
}
