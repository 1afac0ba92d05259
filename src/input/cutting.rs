//! What a search asks of the way in which its inputs are read and cut into chunks.

use super::units::Unit;
use crate::limits::{self, Limit};

/// Whether a chunk may end inside a unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Splitting {
    #[default]
    Never,
    /// Only in a mapped file, where a match can be followed to any length past the cut.
    WhereMapped,
    /// In a stream too. No match is longer than this many bytes, so that many are kept past the cut.
    Reaching(usize),
}

/// What becomes of the open record when a live stream goes quiet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OnQuiet {
    /// It is held until the next record begins.
    #[default]
    Wait,
    /// It is given as a [preview](super::Standing::Preview).
    Preview,
    /// It is taken as complete.
    EndRecord,
}

/// How the bytes of a plain file are got at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Route {
    /// Mapped or read, whichever is measured to be faster for each stretch of it.
    #[default]
    Fastest,
    /// Mapped, unless it is small.
    MappedIfLarge,
    Mapped,
    /// Read, as a pipe is.
    Read,
}

#[derive(Clone, Debug)]
pub(crate) struct Cutting {
    pub route: Route,
    /// How many search the chunks of one input.
    pub threads: usize,
    pub unit: Unit,
    pub splitting: Splitting,
    /// The size to aim for, in place of the one that suits the input.
    pub chunk_bytes: Option<usize>,
    /// On the bytes of one unit that a stream has to hold.
    pub unit_limit: Limit,
    /// Whether an input with a NUL near its start has no chunks.
    pub skips_binary: bool,
    pub strips_colors: bool,
    /// Whether the frames of Docker and CRI are taken off.
    pub unwraps: bool,
    pub on_quiet: OnQuiet,
}

impl Cutting {
    /// For a search that keeps many lines for later. Those of a mapped file need no copies.
    pub fn prefer_mapping(&mut self) {
        if self.route == Route::Fastest {
            self.route = Route::MappedIfLarge;
        }
    }
}

impl Default for Cutting {
    fn default() -> Self {
        Self {
            route: Route::Fastest,
            threads: 1,
            unit: Unit::Line,
            splitting: Splitting::Never,
            chunk_bytes: None,
            unit_limit: limits::UNIT_BYTES,
            skips_binary: false,
            strips_colors: false,
            unwraps: false,
            on_quiet: OnQuiet::Wait,
        }
    }
}
