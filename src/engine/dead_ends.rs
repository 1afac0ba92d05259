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
/// A run keeps this many checkpoints each time that its length doubles.
const KEPT_PER_DOUBLING: Size = Size { usual: 64, tiny: 2 };
/// Bounds the memory of the memo.
const MOST_KEPT: Size = Size { usual: 40_000, tiny: 6 };

/// A configuration of an engine, at a position in the text.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Entry<K> {
    at: usize,
    key: K,
}

#[derive(Debug)]
struct Visit<K> {
    entry: Entry<K>,
    /// How far the run had got, in the engine's own measure. It is a dead end if nothing is accepted from then on.
    progress: usize,
}

#[derive(Debug)]
pub(super) struct DeadEnds<K> {
    known: FxHashSet<Entry<K>>,
    /// What the current run has passed.
    passed: Vec<Visit<K>>,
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
        let entry = Entry { at, key };
        if self.known.contains(&entry) {
            return true;
        }
        let spacing = ((at - start) / (CHECKPOINT.get() * KEPT_PER_DOUBLING.get())).next_power_of_two();
        if (at / CHECKPOINT.get()).is_multiple_of(spacing) && self.passed.len() < MOST_KEPT.get() / 2 {
            self.passed.push(Visit { entry, progress });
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
            // Later runs start further on, so they never meet what lies before this start.
            self.known.retain(|entry| entry.at > start);
            if self.known.len() > MOST_KEPT.get() / 2 {
                self.known.clear();
            }
        }
        let dead_ends = self.passed.drain(..).filter(|visit| visit.progress > progress);
        self.known.extend(dead_ends.map(|visit| visit.entry));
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
