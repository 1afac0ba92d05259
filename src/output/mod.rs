//! From units, matches and selections to the bytes that are shown. Nothing here searches.

mod batch;
mod json;
mod lines;
mod paint;
mod results;
mod screen;
mod selections;
mod shorten;
mod statistics;
mod whole_lines;

pub(crate) use batch::{Batch, Deliver};
pub(crate) use json::JsonPrinter;
pub(crate) use lines::{Label, Layout, Role};
pub(crate) use paint::{Paint, Painter};
pub(crate) use results::{Listing, Results, Style};
pub(crate) use screen::Screen;
pub(crate) use selections::{SelectionFormat, SelectionPrinter};
pub(crate) use statistics::{MatchedLines, Statistics, Tally};
