//! `--top`: the keys with the most selections.

use std::cmp::Reverse;

use super::{Question, Selection};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::Limit;

pub(crate) struct Ranking {
    places: usize,
    keys: Interner<u8>,
    counts: Vec<u64>,
    memory: Limit,
}

impl Ranking {
    pub fn new(places: usize, question: &Question) -> Self {
        Self { places, keys: Interner::default(), counts: Vec::new(), memory: question.memory }
    }

    pub fn add(&mut self, selection: &Selection) -> Result<()> {
        let (number, _) = self.keys.intern(selection.key.unwrap_or_default());
        self.counts.resize(self.keys.len(), 0);
        self.counts[number as usize] += 1;
        Ok(self.memory.check(self.keys.memory() + size_of_val(self.counts.as_slice()))?)
    }

    /// Each key as it is printed, behind its count. Ties are in byte order.
    pub fn top(&self) -> Vec<(u64, Vec<u8>)> {
        let keys = self.keys.iter().map(super::printed_key);
        let mut ranked: Vec<_> = self.counts.iter().copied().map(Reverse).zip(keys).collect();
        if ranked.len() > self.places {
            ranked.select_nth_unstable(self.places);
            ranked.truncate(self.places);
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|(Reverse(count), key)| (count, key.into_owned())).collect()
    }
}
