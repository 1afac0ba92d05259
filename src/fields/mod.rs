//! The fields of a line: the members of JSON, and logfmt's `NAME=value`. Keys, timestamps and learning all read them here.
//!
//! ```text
//! 10:00:01 web-1 took=12ms {"req":{"id":7,"path":"/a"}}
//! ```
//!
//! This line has the fields `took`, `req.id` and `req.path`. There are three ways to ask:
//!
//! - [`FieldSet`] finds the values of some names, all in one pass.
//! - [`each_field`] gives every field, for a caller that does not know the names yet.
//! - [`around`] starts from a place in the line, for a caller that has found a name or a value by other means.

pub(crate) mod around;
mod every;
mod set;
#[cfg(test)]
mod tests;
mod value;
mod walk;

pub(crate) use every::each_field;
pub(crate) use set::{FieldId, FieldSet};
pub(crate) use walk::Arrays;
