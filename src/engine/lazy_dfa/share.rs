//! One bound on the caches of all the DFAs that search, however many events and threads there are.

use std::sync::atomic::{AtomicUsize, Ordering};

const ALL_CACHES_BYTES: usize = 256 << 20;
/// A cache may always have this much, or the first to fill up would starve the others.
const LEAST_CACHE_BYTES: usize = 64 << 10;

static IN_USE: AtomicUsize = AtomicUsize::new(0);

/// One cache's part of [`IN_USE`], which is given back when it is dropped.
#[derive(Debug, Default)]
pub(super) struct Share {
    bytes: usize,
}

impl Share {
    /// Says whether the cache may be `bytes` large.
    pub fn grow_to(&mut self, bytes: usize) -> bool {
        let more = bytes.saturating_sub(self.bytes);
        self.bytes += more;
        let in_use = IN_USE.fetch_add(more, Ordering::Relaxed) + more;
        in_use <= ALL_CACHES_BYTES || bytes <= LEAST_CACHE_BYTES
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        IN_USE.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}
