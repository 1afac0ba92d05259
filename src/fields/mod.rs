//! The fields of a line. Keys, timestamps, conditions, tables and learning all read them here.
//!
//! ```text
//! 10:00:01 WARN took=12ms {"req":{"id":7,"path":"/a"}}
//! ```
//!
//! This line has the fields `took`, `req.id`, `req.path` and `level`. There are three ways to ask:
//!
//! - [`Fields`] names some, and a [`FieldReader`] finds them all in one pass, from every source of fields.
//! - [`each_field`] gives every field that the line names itself, for a caller that does not know the names yet.
//! - [`around`] starts from a place in the line, for a caller that has found a name or a value by other means.
//!
//! [`quantity`] and [`level`] say what a value means.

mod access;
pub(crate) mod around;
mod every;
mod groups;
mod level;
mod observations;
mod quantity;
mod quotes;
mod reader;
mod set;
#[cfg(test)]
mod tests;
mod value;
mod walk;

pub(crate) use access::AccessField;
pub(crate) use every::each_field;
pub(crate) use level::Level;
pub(crate) use observations::Unusable;
pub(crate) use quantity::{Dimension, Quantity, Unit};
pub(crate) use reader::{FieldReader, FieldSettings, Fields, TimeOfLine};
pub(crate) use set::FieldId;
#[cfg(any(test, fuzzing))]
pub(crate) use {set::FieldSet, walk::Arrays};
