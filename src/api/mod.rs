//! The library's way to search: the same queries, matchers and chunks as the command line's, on the caller's thread.

mod event_options;
mod events;
mod learning;
mod lines;
mod matches;
mod options;
mod pattern;
mod reading;
mod selection;
mod tables;

pub use event_options::EventOptions;
pub use events::{EventPattern, Feed, Selections};
pub use learning::{Kind, LearnOptions, Rule, Stray};
pub use lines::{Line, Lines};
pub use matches::{Match, Matches};
pub use options::PatternOptions;
pub use pattern::Pattern;
pub use selection::{Event, Ranked, Selection};
pub use tables::{Row, TableOptions};
