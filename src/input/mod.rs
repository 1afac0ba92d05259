//! From a file, a pipe or any reader to [`Chunks`] of text.
//!
//! An input takes these steps:
//!
//! 1. A [`Source`] names it, and [`open`] makes that an [`Input`].
//! 2. A large plain file is mapped ([`mapping`]). Anything else is read as one or more [`texts`]: itself, or the members
//!    of an archive. Each goes through the [`layers`] that its first bytes call for, which are [`containers`],
//!    [`filters`] and, for `--unwrap`, [`frames`].
//! 3. The [`cutter`] cuts each text into [`Chunk`]s, where its [`units`] end.
//! 4. [`timed`] tells the chunks the times of their lines, and merges inputs.

mod chunk;
mod containers;
mod cutter;
mod cutting;
mod encoding;
mod escapes;
mod failures;
mod file;
mod filters;
mod frames;
mod head;
mod layers;
mod mapping;
mod notes;
mod open;
mod peeked;
mod read;
mod reread;
mod source;
mod stop;
mod text_start;
mod texts;
mod timed;
mod truncation;
mod units;
mod unknown_compression;

pub(crate) use chunk::{Chunk, LineCounter, Standing};
pub(crate) use cutter::{CHUNK_BYTES, Chunks};
pub(crate) use cutting::{Cutting, OnQuiet, Route, Splitting};
pub(crate) use file::Opened;
pub(crate) use frames::Unwrapper;
pub(crate) use open::Input;
pub(crate) use reread::Reread;
pub(crate) use source::{Place, Source};
pub(crate) use stop::Stop;
pub(crate) use timed::{KeptLineTimes, LineTimes, Merged, Origin, TimeSettings, Timed, Timer, Zones};
pub(crate) use units::{RecordRule, RecordTest, Unit, Units};
