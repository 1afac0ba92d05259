//! The keys that `--since` or `--until` cuts through: they have events on both sides of a bound.
//!
//! Under `-vx`, such a key looks like a request that never began or never ended, so the user has to be told.

use rustc_hash::FxHashSet;

/// The keys from outside the range are remembered in two generations of this many, so that memory stays flat.
const KEYS_PER_GENERATION: usize = 100_000;

/// Keys are known by their hashes, which is exact enough for a note.
#[derive(Default)]
pub(super) struct CutKeys {
    latest_outside: FxHashSet<u64>,
    earlier_outside: FxHashSet<u64>,
    cut: FxHashSet<u64>,
}

impl CutKeys {
    /// `is_open` says whether the key has a sequence inside the range.
    pub fn note_outside(&mut self, key_hash: u64, is_open: bool) {
        if is_open {
            self.cut.insert(key_hash);
            return;
        }
        if self.latest_outside.len() == KEYS_PER_GENERATION {
            self.earlier_outside = std::mem::take(&mut self.latest_outside);
        }
        self.latest_outside.insert(key_hash);
    }

    #[inline]
    pub fn note_new_sequence(&mut self, key_hash: u64) {
        if !self.latest_outside.is_empty()
            && (self.latest_outside.contains(&key_hash) || self.earlier_outside.contains(&key_hash))
        {
            self.cut.insert(key_hash);
        }
    }

    pub fn count(&self) -> usize {
        self.cut.len()
    }
}
