//! The stamps that `--unwrap` has taken off the lines of a text, together with their frames.

use std::sync::Arc;

use super::stamp::Written;

#[derive(Clone, Copy, Debug)]
pub(crate) struct FrameStamp {
    pub line_start: usize,
    pub written: Written,
}

/// In the order of the text. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub(crate) struct FrameStamps(Option<Arc<Vec<FrameStamp>>>);

impl FrameStamps {
    pub fn new(stamps: Vec<FrameStamp>) -> Self {
        Self((!stamps.is_empty()).then(|| Arc::new(stamps)))
    }

    pub fn first(&self) -> Option<FrameStamp> {
        self.0.as_ref()?.first().copied()
    }

    #[inline]
    pub fn of_line(&self, line_start: usize) -> Option<Written> {
        let stamps = self.0.as_ref()?;
        let place = stamps.binary_search_by_key(&line_start, |stamp| stamp.line_start).ok()?;
        Some(stamps[place].written)
    }
}
