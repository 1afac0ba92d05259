//! What both cutters give.

use std::ops::Range;

use crate::input::chunk::{SharedBacking, Standing};

/// The usual size of a chunk that is read, and the least of one that is mapped. It is small enough to be still in the
/// processor's cache when it is searched.
pub(crate) const CHUNK_BYTES: usize = 256 << 10;

/// A stretch of one text. With what is known of that text it becomes a chunk, unless it is empty.
pub(super) struct Cut {
    pub backing: SharedBacking,
    pub range: Range<usize>,
    /// The bytes of the text that lie before the backing.
    pub base: u64,
    pub ends_inside: bool,
    pub standing: Standing,
}
