//! `--top`: the keys with the most selections, or the longest selections.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::classify::Events;
use super::keys::printed;
use super::question::Question;
use super::selection::Selection;
use super::settings::Figure;
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::Limit;

/// The greater figure comes first, and ties are in the byte order of their keys.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    figure: Reverse<i64>,
    /// As it is printed.
    pub key: Vec<u8>,
}

impl Rank {
    pub fn figure(&self) -> i64 {
        self.figure.0
    }
}

pub(crate) struct Ranking {
    figure: Figure,
    leaders: Leaders,
    keys: Interner<u8>,
    /// One for each of `keys`.
    counts: Vec<i64>,
    memory: Limit,
}

impl Ranking {
    pub fn new(places: usize, figure: Figure, question: &Question) -> Self {
        Self {
            figure,
            leaders: Leaders { places, ranks: BinaryHeap::new() },
            keys: Interner::default(),
            counts: Vec::new(),
            memory: question.memory,
        }
    }

    /// Makes it quicker to add the selections that these events make.
    pub fn prefetch(&self, events: &Events) {
        self.keys.prefetch(events.list.iter().map(|event| events.key(event)));
    }

    pub fn add(&mut self, selection: &Selection) -> Result<()> {
        let key = selection.key.unwrap_or_default();
        if self.figure == Figure::Duration {
            self.leaders.offer(selection.duration.unwrap_or(0), key);
            return Ok(());
        }
        let (number, _) = self.keys.intern(key);
        self.counts.resize(self.keys.len(), 0);
        self.counts[number as usize] += 1;
        Ok(self.memory.check(self.keys.memory() + size_of_val(self.counts.as_slice()))?)
    }

    pub fn top(mut self) -> Vec<Rank> {
        for (&count, key) in self.counts.iter().zip(self.keys.iter()) {
            self.leaders.offer(count, key);
        }
        self.leaders.ranks.into_sorted_vec()
    }
}

/// The best ranks so far.
struct Leaders {
    places: usize,
    /// The last of them is on top.
    ranks: BinaryHeap<Rank>,
}

impl Leaders {
    fn offer(&mut self, figure: i64, key: &[u8]) {
        if self.ranks.len() < self.places || self.ranks.peek().is_some_and(|last| figure >= last.figure()) {
            self.ranks.push(Rank { figure: Reverse(figure), key: printed(key).into_owned() });
        }
        if self.ranks.len() > self.places {
            self.ranks.pop();
        }
    }
}
