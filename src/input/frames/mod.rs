//! `--unwrap`: the lines that a program wrote, out of the frames in which Docker and Kubernetes store them.
//!
//! ```text
//! {"log":"disk full\n","stream":"stderr","time":"2026-03-21T10:00:00.5Z"}
//! 2026-03-21T10:00:01.5Z stdout P connection ref
//! 2026-03-21T10:00:01.6Z stdout F used
//! ```
//!
//! These become `disk full` and `connection refused`. The frames' stamps are not in that text, and travel beside it.

mod frame;
mod split_lines;
mod stamps;
mod stream;
mod unwrapper;

pub(super) use split_lines::SplitLines;
pub(super) use stamps::StampQueue;
pub(super) use stream::{Unwrapped, cause_of};
pub(crate) use unwrapper::Unwrapper;
