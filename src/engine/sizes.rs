//! The sizes of caches and memos, on which speed depends and no answer does.
//!
//! With `MTGREP_TINY_CACHES=1` a debug build makes them all tiny, so that a test of a few bytes meets the flushes and
//! fallbacks that otherwise take megabytes. In a release build they are constants.

use std::sync::LazyLock;

static ARE_TINY: LazyLock<bool> = LazyLock::new(|| std::env::var_os("MTGREP_TINY_CACHES").is_some_and(|on| on == "1"));

#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub usual: usize,
    /// For tests.
    pub tiny: usize,
}

impl Size {
    #[inline(always)]
    pub fn get(self) -> usize {
        if cfg!(debug_assertions) && *ARE_TINY { self.tiny } else { self.usual }
    }
}
