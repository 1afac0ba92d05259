//! What one call of a codec has done.

use std::io;

/// The counts hold even if it met damage, so that what was decoded before the damage is not lost.
pub(super) struct Progress {
    pub taken: usize,
    pub made: usize,
    pub has_frame_ended: io::Result<bool>,
}
