//! From units, matches and selections to the bytes that are shown. Nothing here searches.
//!
//! A printer ([`lines`], [`json`] or [`selections`]) writes into a [`Batch`], which hands its bytes on only if the files
//! that they were read from are still whole. [`Results`] takes them in input order, adds what is said of each input,
//! and writes to the [`Screen`].

mod batch;
mod chart;
mod hit_parts;
mod json;
mod json_values;
mod lines;
mod paint;
mod results;
mod rows;
mod screen;
mod selections;
mod selections_json;
mod shorten;
mod statistics;
mod style;
mod whole_lines;

pub(crate) use batch::{Batch, Deliver};
pub(crate) use chart::Headroom;
pub(crate) use json::JsonPrinter;
pub(crate) use json_values::TextBuffer;
pub(crate) use lines::{Label, Layout, Role};
pub(crate) use paint::{Paint, Painter};
pub(crate) use results::{Outcome, Results};
pub(crate) use rows::{RowFormat, RowPrinter};
pub(crate) use screen::Screen;
pub(crate) use selections::SelectionPrinter;
pub(crate) use statistics::{MatchedLines, Tally};
pub(crate) use style::{Listing, SelectionFormat, Style};
