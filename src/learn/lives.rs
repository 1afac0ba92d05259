//! The sequence of each key, and which of them the start or the end of the log has cut off.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::interner::Interner;
use crate::limits;

/// The commonest lives, this many of them, are compared with those that may be cut off.
const MOST_COMPARED: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    ByStart,
    ByEnd,
}

#[derive(Default)]
pub(super) struct Life {
    /// Numbers of shapes at first, and later of events.
    pub steps: Vec<u32>,
    /// Its first and last lines, counted through all inputs, and the most lines between two of its own.
    first: u64,
    last: u64,
    longest_pause: u64,
}

/// Past the limit, only the keys with certain hashes are kept: a sample that does not depend on how the log is read.
#[derive(Default)]
pub(super) struct Lives {
    pub keys: Interner<u8>,
    pub lives: Vec<Life>,
    /// One key in two to the power of this is kept.
    pub halvings: u32,
    steps: usize,
}

impl Lives {
    pub fn add(&mut self, key: &[u8], step: u32, line: u64) {
        if self.halvings > 0 && !self.is_sampled(key) {
            return;
        }
        let (number, is_new) = self.keys.intern(key);
        self.lives.extend(is_new.then(|| Life { first: line, last: line, ..Life::default() }));
        let life = &mut self.lives[number as usize];
        (life.longest_pause, life.last) = (life.longest_pause.max(line - life.last), line);
        life.steps.push(step);
        self.steps += 1;
        while limits::LIFE_BYTES.check(self.keys.memory() + size_of_val(&self.lives[..]) + 8 * self.steps).is_err() {
            self.halve();
        }
    }

    fn is_sampled(&self, key: &[u8]) -> bool {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(key).trailing_zeros() >= self.halvings
    }

    fn halve(&mut self) {
        let all = std::mem::replace(self, Self { halvings: self.halvings + 1, ..Self::default() });
        for (key, life) in all.keys.iter().zip(all.lives) {
            if self.is_sampled(key) {
                self.keys.intern(key);
                self.steps += life.steps.len();
                self.lives.push(life);
            }
        }
    }

    /// A life is taken to be cut off if it comes nearer to an end of the log than lives usually pause, and if its steps
    /// are only a part of those of enough lives in the middle.
    pub fn cuts(&self, lines: u64) -> Vec<Option<Cut>> {
        let mut pauses: Vec<u64> = self.lives.iter().map(|life| life.longest_pause).collect();
        pauses.sort_unstable();
        let margin = pauses.get(pauses.len() * 99 / 100).map_or(0, |&pause| pause.min(lines / 8));
        let edge = |life: &Life| match () {
            () if lines - life.last <= margin => Some(Cut::ByEnd),
            () => (life.first <= margin + 1).then_some(Cut::ByStart),
        };
        // For each count of steps, how many lives have it in the middle, and how many at an edge.
        let counts: Vec<Vec<(u32, usize)>> = self.lives.iter().map(|life| count_steps(&life.steps)).collect();
        let mut tally: BTreeMap<&[(u32, usize)], [usize; 2]> = BTreeMap::new();
        self.lives
            .iter()
            .zip(&counts)
            .for_each(|(life, counts)| tally.entry(counts).or_default()[usize::from(edge(life).is_some())] += 1);
        let mut whole: Vec<_> = tally
            .iter()
            .filter(|(_, [inside, _])| *inside > 0)
            .map(|(counts, [inside, _])| (*inside, *counts))
            .collect();
        whole.sort_by_key(|&(inside, _)| std::cmp::Reverse(inside));
        whole.truncate(MOST_COMPARED);
        let is_cut = |(&own, &[inside, at_edge]): (&&[(u32, usize)], &[usize; 2])| {
            let holds = |other: &[(u32, usize)]| {
                own.iter().all(|&(step, count)| other.iter().any(|&(known, more)| known == step && more >= count))
            };
            let larger = whole.iter().filter(|(_, other)| *other != own && holds(other)).map(|(inside, _)| inside);
            let larger: usize = larger.sum();
            larger >= at_edge && (at_edge > inside || larger > 50 * inside)
        };
        let is_cut: BTreeMap<&[(u32, usize)], bool> = tally.iter().map(|entry| (*entry.0, is_cut(entry))).collect();
        self.lives.iter().zip(&counts).map(|(life, counts)| edge(life).filter(|_| is_cut[&counts[..]])).collect()
    }
}

fn count_steps(steps: &[u32]) -> Vec<(u32, usize)> {
    let mut sorted = steps.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(u32::eq).map(|run| (run[0], run.len())).collect()
}
