//! Numbers for slices: equal slices get the same number, counted from 0 in the order in which they were first seen.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Up to this many slices are compared one by one, which is quicker than hashing them.
const FEW_SLICES: usize = 8;
/// Up to this length, a loop compares two slices sooner than a call to `memcmp` does.
const SHORT_SLICE: usize = 8;
/// Fewer slices than this stay in the processor's cache by themselves.
const CACHED_SLICES: usize = 8 << 10;
/// What a slice costs besides its items: its end, and its place in the table.
const OVERHEAD_BYTES: usize = 16;
/// Clearing a table costs its capacity. One with room for this many times its entries, and for [`SMALL_TABLE`] more,
/// is dropped instead, so that one large use does not slow all the small ones after it.
const OVERSIZE_FACTOR: usize = 8;
const SMALL_TABLE: usize = 256;

#[derive(Clone, Debug, Default)]
pub(crate) struct Interner<T> {
    /// All the slices, end to end, and where each of them ends.
    items: Vec<T>,
    ends: Vec<usize>,
    /// Their numbers by hash. It stays empty while there are [`FEW_SLICES`].
    table: HashTable<u32>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The number of `slice`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> (u32, bool) {
        if let Some(number) = self.find(slice) {
            return (number, false);
        }
        self.items.extend_from_slice(slice);
        self.ends.push(self.items.len());
        if self.len() > FEW_SLICES {
            let hash = |&number: &u32| FxBuildHasher.hash_one(slice_at(&self.items, &self.ends, number));
            for number in self.table.len() as u32..self.ends.len() as u32 {
                self.table.insert_unique(hash(&number), number, hash);
            }
        }
        (self.len() as u32 - 1, true)
    }

    #[inline]
    pub fn find(&self, slice: &[T]) -> Option<u32> {
        let is_equal = |&number: &u32| is_same(self.get(number), slice);
        if self.len() <= FEW_SLICES {
            (0..self.len() as u32).find(is_equal)
        } else {
            self.table.find(FxBuildHasher.hash_one(slice), is_equal).copied()
        }
    }

    /// Brings into the cache what [`Self::intern`] will need for `slices`. Each step waits for memory on all of them at
    /// once, where `intern` would wait for one after another.
    pub fn prefetch<'s>(&self, slices: impl Iterator<Item = &'s [T]>)
    where
        T: 's,
    {
        if self.len() < CACHED_SLICES {
            return;
        }
        let hashes: Vec<u64> = slices.map(|slice| FxBuildHasher.hash_one(slice)).collect();
        let likely: Vec<u32> = hashes.iter().filter_map(|&hash| self.table.find(hash, |_| true).copied()).collect();
        for number in likely {
            std::hint::black_box(self.get(number).first().copied());
        }
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        slice_at(&self.items, &self.ends, number)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len() as u32).map(|number| self.get(number))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Roughly the bytes in use.
    pub fn memory(&self) -> usize {
        size_of_val(self.items.as_slice()) + OVERHEAD_BYTES * self.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
        if self.table.capacity() > OVERSIZE_FACTOR * self.table.len() + SMALL_TABLE {
            self.table = HashTable::new();
        } else if !self.table.is_empty() {
            self.table.clear();
        }
    }
}

#[inline]
fn slice_at<'a, T>(items: &'a [T], ends: &[usize], number: u32) -> &'a [T] {
    let start = number.checked_sub(1).map_or(0, |previous| ends[previous as usize]);
    &items[start..ends[number as usize]]
}

/// `==`, but quick for slices that are mostly short.
#[inline]
pub(crate) fn is_same<T: Eq>(one: &[T], other: &[T]) -> bool {
    one.len() == other.len() && if one.len() > SHORT_SLICE { one == other } else { one.iter().eq(other) }
}
