//! The kinds of line in a log. A kind is, as near as can be told, the lines that one statement of a program wrote.
//!
//! | File | Makes | From `10:00:01 INFO [web] order-17 placed by user ada` |
//! | --- | --- | --- |
//! | [`shape`] | The line without its plain values | `<*> INFO [web] <*> placed by user ada` |
//! | [`shapes`] | A table of the different shapes | That shape, its count, and the line as its example |
//! | [`cluster`] | Groups of shapes | The shapes that end in `ada` and in `bob` |
//! | [`template`] | What a group has in common | `<*> INFO [web] <*> placed by user <*>` |
//! | [`regex`] | A regex for its message | `placed by user` |
//! | [`names`] | A name | `placed-user` |
//!
//! [`list`] runs these steps. In the end a kind is nothing but its regex: a shape counts for the first kind whose regex
//! its example matches, just as `--event` would count it. [`matching`] finds that out.

mod cluster;
mod fields;
mod list;
mod matching;
mod names;
mod regex;
mod shape;
mod shapes;
mod template;

pub(crate) use list::Kind;
pub(super) use list::Kinds;
pub(super) use names::OTHER;
pub(super) use regex::escape;
pub(super) use shape::{is_calendar_word, shape_of};
pub(super) use shapes::Shapes;
