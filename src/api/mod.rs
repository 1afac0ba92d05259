//! The library's way to search: the same queries, matchers and chunks as the command line's, on the caller's thread.

mod events;
mod lines;
mod matches;
mod options;
mod pattern;
mod reading;
mod selection;

pub use events::{EventOptions, EventPattern, Feed, Selections};
pub use lines::{Line, Lines};
pub use matches::{Match, Matches};
pub use options::PatternOptions;
pub use pattern::Pattern;
pub use selection::{Event, Selection};
