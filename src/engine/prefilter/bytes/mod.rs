//! A pattern's letters as bytes.

mod byte_set;
mod shape;
mod spelling;

pub(super) use byte_set::ByteSet;
pub(super) use shape::Shape;
pub(super) use spelling::{Encoding, Spelling};
