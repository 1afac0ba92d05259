//! `--top`: the keys with the most selections, or the longest selections.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Question, Selection, printed_key};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::Limit;

/// A count or a duration, and a key as it is printed. The greater figure comes first, and ties are in byte order.
type Rank = (Reverse<i64>, Vec<u8>);

pub(crate) struct Ranking {
    places: usize,
    is_by_duration: bool,
    /// The last of them is on top.
    best: BinaryHeap<Rank>,
    keys: Interner<u8>,
    counts: Vec<i64>,
    memory: Limit,
}

impl Ranking {
    pub fn new(places: usize, is_by_duration: bool, question: &Question) -> Self {
        let (best, keys, counts) = Default::default();
        Self { places, is_by_duration, best, keys, counts, memory: question.memory }
    }

    pub fn add(&mut self, selection: &Selection) -> Result<()> {
        let key = selection.key.unwrap_or_default();
        if self.is_by_duration {
            offer(&mut self.best, self.places, selection.duration.unwrap_or(0), key);
            return Ok(());
        }
        let (number, _) = self.keys.intern(key);
        self.counts.resize(self.keys.len(), 0);
        self.counts[number as usize] += 1;
        Ok(self.memory.check(self.keys.memory() + size_of_val(self.counts.as_slice()))?)
    }

    pub fn top(mut self) -> impl Iterator<Item = (i64, Vec<u8>)> {
        self.counts
            .iter()
            .zip(self.keys.iter())
            .for_each(|(&count, key)| offer(&mut self.best, self.places, count, key));
        self.best.into_sorted_vec().into_iter().map(|(Reverse(figure), key)| (figure, key))
    }
}

fn offer(best: &mut BinaryHeap<Rank>, places: usize, figure: i64, key: &[u8]) {
    if best.len() < places || best.peek().is_some_and(|(Reverse(last), _)| figure >= *last) {
        best.push((Reverse(figure), printed_key(key).into_owned()));
    }
    if best.len() > places {
        best.pop();
    }
}
