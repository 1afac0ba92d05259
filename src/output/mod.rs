//! From units and matches to the bytes that are shown. Nothing here searches.

mod batch;
mod json;
mod lines;
mod paint;
mod screen;
mod shorten;
mod statistics;

pub(crate) use batch::Batch;
pub(crate) use json::JsonPrinter;
pub(crate) use lines::{Label, Layout, Role};
pub(crate) use paint::{Paint, Painter};
pub(crate) use screen::Screen;
pub(crate) use statistics::{Statistics, Tally};
