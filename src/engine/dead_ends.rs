//! The memo that both engines keep from one start to the next: configurations from which nothing is accepted.
//!
//! Without it `a.*b` takes quadratic time on a line of `a`s (Reps, "Maximal-munch" tokenization in linear time, 1998).
//! Only configurations at checkpoints are kept, and fewer of them far from the start, so that a run of any length
//! leaves a few thousand. A later run that gets among the sparse ones fills in the stretch that it crosses.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::Size;

/// The bytes from one checkpoint to the next.
pub(super) const CHECKPOINT: Size = Size { usual: 32, tiny: 1 };
const KEPT_PER_DOUBLING: Size = Size { usual: 64, tiny: 2 };
const MOST_KEPT: Size = Size { usual: 40_000, tiny: 6 };

#[derive(Debug)]
pub(super) struct DeadEnds<K> {
    known: FxHashSet<(usize, K)>,
    /// What the current run has passed, each with its progress there.
    passed: Vec<(usize, (usize, K))>,
}

impl<K> Default for DeadEnds<K> {
    fn default() -> Self {
        Self { known: FxHashSet::default(), passed: Vec::new() }
    }
}

impl<K: Eq + Hash> DeadEnds<K> {
    /// Says whether the run from `start` may stop on reaching `key` at the checkpoint just before `at`. If not,
    /// the visit is noted for [`Self::finish_run`].
    pub fn is_dead_end(&mut self, start: usize, at: usize, key: K, progress: usize) -> bool {
        debug_assert!(start <= at);
        let entry = (at, key);
        if self.known.contains(&entry) {
            return true;
        }
        let spacing = ((at - start) / (CHECKPOINT.get() * KEPT_PER_DOUBLING.get())).next_power_of_two();
        if (at / CHECKPOINT.get()).is_multiple_of(spacing) && self.passed.len() < MOST_KEPT.get() / 2 {
            self.passed.push((progress, entry));
        }
        false
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.known.is_empty()
    }

    /// Ends a run that was followed to its end, and accepted nothing after `progress`.
    #[inline]
    pub fn finish_run(&mut self, start: usize, progress: usize) {
        if !self.passed.is_empty() {
            self.keep_passed(start, progress);
        }
    }

    fn keep_passed(&mut self, start: usize, progress: usize) {
        if self.known.len() > MOST_KEPT.get() {
            self.known.retain(|&(at, _)| at > start);
            if self.known.len() > MOST_KEPT.get() / 2 {
                self.known.clear();
            }
        }
        self.known.extend(self.passed.drain(..).filter(|&(there, _)| there > progress).map(|(_, entry)| entry));
    }

    /// Ends a run that was broken off, and so proves nothing.
    #[inline]
    pub fn abandon_run(&mut self) {
        self.passed.clear();
    }

    pub fn clear(&mut self) {
        self.abandon_run();
        if !self.known.is_empty() {
            self.known = FxHashSet::default();
        }
    }
}
