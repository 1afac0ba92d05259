//! A pattern's letters as bytes.

mod byte_set;
mod shape;

pub(super) use byte_set::ByteSet;
pub(super) use shape::{Shape, Spelling};
