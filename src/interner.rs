//! Numbers for slices: equal slices get the same number, counted from 0 in the order in which they were first seen.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Up to this many slices are compared one by one, which is quicker than hashing them.
const FEW: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Interner<T> {
    items: Vec<T>,
    ends: Vec<usize>,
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
        if self.len() > FEW {
            let hash = |&number: &u32| FxBuildHasher.hash_one(cut(&self.items, &self.ends, number));
            for number in self.table.len() as u32..self.ends.len() as u32 {
                self.table.insert_unique(hash(&number), number, hash);
            }
        }
        (self.len() as u32 - 1, true)
    }

    #[inline]
    pub fn find(&self, slice: &[T]) -> Option<u32> {
        // A call to compare memory pays only for the longer slices.
        let is_it = |&number: &u32| match self.get(number) {
            known if slice.len() > FEW => known == slice,
            known => known.iter().eq(slice),
        };
        if self.len() <= FEW {
            (0..self.len() as u32).find(is_it)
        } else {
            self.table.find(FxBuildHasher.hash_one(slice), is_it).copied()
        }
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        cut(&self.items, &self.ends, number)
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
        size_of_val(self.items.as_slice()) + 16 * self.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
        // Clearing a table costs its capacity, so one that was once large is not kept for small uses.
        if self.table.capacity() > 8 * self.table.len() + 256 {
            self.table = HashTable::new();
        } else if !self.table.is_empty() {
            self.table.clear();
        }
    }
}

#[inline]
fn cut<'a, T>(items: &'a [T], ends: &[usize], number: u32) -> &'a [T] {
    let start = number.checked_sub(1).map_or(0, |previous| ends[previous as usize]);
    &items[start..ends[number as usize]]
}
