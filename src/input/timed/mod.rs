//! Chunks that know the times of their lines.
//!
//! A [`Timer`] learns an input's format from its first lines. It then gives each chunk a [`Timeline`], which has that
//! format and the time of the line before the chunk. So a thread can tell the time of any line of its chunk, with
//! [`LineTimes`], even if the chunk starts in the middle of a stack trace.
//!
//! [`Timed`] does this for all the chunks of one input, and [`Merged`] interleaves several such inputs by time.

mod bisect;
mod chunks;
mod line_numbers;
mod line_times;
mod merge_input;
mod merge_order;
mod merged;
mod sample;
mod settings;
mod spool;
mod timeline;
mod timer;
mod unread;
mod unused_parts;
mod years;
mod zones;

pub(crate) use chunks::Timed;
pub(crate) use line_times::{KeptLineTimes, LineTimes, Origin};
pub(crate) use merged::Merged;
pub(crate) use settings::TimeSettings;
pub(crate) use timeline::Timeline;
pub(crate) use timer::Timer;
pub(crate) use zones::Zones;
