//! From a file, a pipe or any reader to [`Chunks`] of text. Large plain files are mapped; all else is read, through
//! whatever decoders its first bytes call for.

mod chunk;
mod containers;
mod cutter;
mod encoding;
mod filters;
mod head;
mod mapping;
mod notes;
mod source;
mod stream;
mod texts;
mod timed;
mod units;
mod witness;

use std::ffi::OsString;

pub(crate) use chunk::{Chunk, LineCounter, Standing};
pub(crate) use cutter::{Chunks, Cutting, OnQuiet, Splitting};
pub(crate) use source::{Opened, Place, Source, Stop};
pub(crate) use timed::{LineTimes, Merged, Origin, TimeSettings, Timed, Timer};
pub(crate) use units::{RecordRule, RecordTest, Unit, Units};

use mapping::Mapping;
use source::Live;

/// The first bytes, by which an input is judged.
const HEAD_BYTES: usize = 32 << 10;

/// An open input, of which nothing has been read.
pub(crate) struct Input<R> {
    reader: R,
    name: OsString,
    /// Of a regular file, when it was listed.
    size: Option<u64>,
    /// The same bytes, which serve if they need no decoding.
    mapping: Option<Mapping>,
    live: Option<Live>,
}

impl<R> Input<R> {
    pub fn from_reader(reader: R) -> Self {
        Self { reader, name: OsString::new(), size: None, mapping: None, live: None }
    }
}
