//! The life of each key, which is the sequence of its lines, and which lives the start or the end of the log has cut off.
//!
//! A log that ends with `order-2080 placed` has no fault there: the rest of that order is in the next file. Such a life
//! must not teach that an order may stop after `placed`, and as a stray it is marked as possibly cut.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::interner::Interner;
use crate::limits::{self, Limit};

/// A step takes four bytes, in a vector that may be half empty.
const BYTES_PER_STEP: usize = 8;
/// The lines that count as an edge of the log are as many as this percentile of lives pause for at most.
const PAUSE_PERCENTILE: usize = 99;
/// An edge is at most one part in this many, so that a log whose lives are as long as itself still has a middle.
const PARTS_PER_EDGE: u64 = 8;
/// Only this many of the commonest contents are compared with those that may be cut off, to bound the work.
const MOST_COMPARED: usize = 500;
/// A content that is also found in the middle of the log is a fragment if fuller ones are over this many times as common.
const FULLER_PER_FRAGMENT: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    ByStart,
    ByEnd,
}

pub(super) struct Life {
    /// Numbers of shapes at first, and later of events.
    pub steps: Vec<u32>,
    /// Lines are counted from 1, through all inputs.
    first_line: u64,
    last_line: u64,
    /// The most lines from one of its steps to the next.
    longest_pause: u64,
}

/// Past the limit, only the keys with certain hashes are kept: a sample that does not depend on how the log is read.
pub(super) struct Lives {
    pub keys: Interner<u8>,
    /// By the numbers of their keys.
    pub lives: Vec<Life>,
    /// One key in two to the power of this is kept.
    pub halvings: u32,
    step_count: usize,
    limit: Limit,
}

impl Default for Lives {
    fn default() -> Self {
        Self::with_limit(limits::LIFE_BYTES)
    }
}

impl Lives {
    /// `limit` is on the bytes that are kept.
    pub fn with_limit(limit: Limit) -> Self {
        Self { keys: Interner::default(), lives: Vec::new(), halvings: 0, step_count: 0, limit }
    }

    /// Lines are added in ascending order.
    pub fn add(&mut self, key: &[u8], step: u32, line: u64) {
        if self.halvings > 0 && !self.is_sampled(key) {
            return;
        }
        let (number, is_new) = self.keys.intern(key);
        if is_new {
            self.lives.push(Life { steps: Vec::new(), first_line: line, last_line: line, longest_pause: 0 });
        }
        let life = &mut self.lives[number as usize];
        life.longest_pause = life.longest_pause.max(line - life.last_line);
        life.last_line = line;
        life.steps.push(step);
        self.step_count += 1;
        while self.limit.check(self.memory()).is_err() {
            self.halve_sample();
        }
    }

    fn memory(&self) -> usize {
        self.keys.memory() + size_of_val(self.lives.as_slice()) + BYTES_PER_STEP * self.step_count
    }

    /// Each sample is a part of the one before it, so a key that is kept has all its steps.
    fn is_sampled(&self, key: &[u8]) -> bool {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(key);
        hash.trailing_zeros() >= self.halvings
    }

    fn halve_sample(&mut self) {
        let keys = std::mem::take(&mut self.keys);
        let lives = std::mem::take(&mut self.lives);
        self.halvings += 1;
        self.step_count = 0;
        for (key, life) in keys.iter().zip(lives) {
            if self.is_sampled(key) {
                self.keys.intern(key);
                self.step_count += life.steps.len();
                self.lives.push(life);
            }
        }
    }

    /// For each life, the end of a log of `lines` lines that has cut it off, if any.
    ///
    /// A life is taken to be cut off if it comes nearer to an end of the log than lives usually pause, and if its steps
    /// are only a part of those of enough lives in the middle.
    pub fn cuts(&self, lines: u64) -> Vec<Option<Cut>> {
        let margin = self.usual_pause().min(lines / PARTS_PER_EDGE);
        let edges: Vec<Option<Cut>> = self.lives.iter().map(|life| life.nearby_edge(lines, margin)).collect();
        let contents: Vec<Content> = self.lives.iter().map(|life| Content::of(&life.steps)).collect();

        let mut tallies: BTreeMap<&Content, Tally> = BTreeMap::new();
        for (content, edge) in contents.iter().zip(&edges) {
            let tally = tallies.entry(content).or_default();
            match edge {
                Some(_) => tally.at_edge += 1,
                None => tally.in_middle += 1,
            }
        }
        let is_fragment = find_fragments(&tallies);
        edges.iter().zip(&contents).map(|(edge, content)| edge.filter(|_| is_fragment[content])).collect()
    }

    fn usual_pause(&self) -> u64 {
        let mut pauses: Vec<u64> = self.lives.iter().map(|life| life.longest_pause).collect();
        pauses.sort_unstable();
        pauses.get(pauses.len() * PAUSE_PERCENTILE / 100).copied().unwrap_or(0)
    }
}

impl Life {
    /// The end of the log that it comes within `margin` lines of.
    fn nearby_edge(&self, lines: u64, margin: u64) -> Option<Cut> {
        if lines - self.last_line <= margin {
            Some(Cut::ByEnd)
        } else if self.first_line <= margin + 1 {
            Some(Cut::ByStart)
        } else {
            None
        }
    }
}

/// The steps of a life, whatever their order. They are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Content(Vec<StepCount>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct StepCount {
    step: u32,
    count: usize,
}

impl Content {
    fn of(steps: &[u32]) -> Self {
        let mut sorted = steps.to_vec();
        sorted.sort_unstable();
        Self(sorted.chunk_by(u32::eq).map(|run| StepCount { step: run[0], count: run.len() }).collect())
    }

    fn is_proper_part_of(&self, whole: &Self) -> bool {
        let is_in_whole =
            |own: &StepCount| whole.0.iter().any(|other| other.step == own.step && other.count >= own.count);
        self != whole && self.0.iter().all(is_in_whole)
    }
}

/// How many lives have a certain content, by where they lie in the log.
#[derive(Default)]
struct Tally {
    in_middle: usize,
    at_edge: usize,
}

/// For each content, whether it is better explained as a fragment of fuller lives than as a short life of its own.
fn find_fragments<'a>(tallies: &BTreeMap<&'a Content, Tally>) -> BTreeMap<&'a Content, bool> {
    let mut commonest: Vec<_> = tallies.iter().filter(|(_, tally)| tally.in_middle > 0).collect();
    commonest.sort_by_key(|(_, tally)| Reverse(tally.in_middle));
    commonest.truncate(MOST_COMPARED);

    let mut is_fragment = BTreeMap::new();
    for (&content, tally) in tallies {
        let fuller = commonest.iter().filter(|(other, _)| content.is_proper_part_of(other));
        let fuller_lives: usize = fuller.map(|(_, tally)| tally.in_middle).sum();
        let is_unusual_in_middle =
            tally.at_edge > tally.in_middle || fuller_lives > FULLER_PER_FRAGMENT * tally.in_middle;
        is_fragment.insert(content, fuller_lives >= tally.at_edge && is_unusual_in_middle);
    }
    is_fragment
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    const KEYS: usize = 1000;
    const STEPS: [u32; 3] = [7, 8, 9];

    fn key(number: usize) -> Vec<u8> {
        format!("job-{number}").into_bytes()
    }

    /// Each step is the number of a key with the step's own.
    fn read(most_bytes: usize, steps: impl Iterator<Item = (usize, u32)>) -> Lives {
        let mut lives = Lives::with_limit(limits::LIFE_BYTES.at(most_bytes));
        for (line, (number, step)) in (1..).zip(steps) {
            lives.add(&key(number), step, line);
            assert!(lives.memory() <= most_bytes);
        }
        lives
    }

    fn one_key_after_another() -> impl Iterator<Item = (usize, u32)> {
        (0..KEYS).flat_map(|number| STEPS.map(|step| (number, step)))
    }

    fn all_keys_at_once() -> impl Iterator<Item = (usize, u32)> {
        STEPS.into_iter().flat_map(|step| (0..KEYS).rev().map(move |number| (number, step)))
    }

    #[test]
    fn keys_are_sampled_only_past_the_limit() {
        let needed = read(usize::MAX, one_key_after_another()).memory();
        let at_limit = read(needed, one_key_after_another());
        assert_eq!((at_limit.halvings, at_limit.lives.len()), (0, KEYS));
        assert_eq!(read(needed - 1, one_key_after_another()).halvings, 1);
    }

    #[test]
    fn a_sample_has_whole_lives_and_its_share_of_the_keys() {
        let lives = read(16 << 10, all_keys_at_once());
        assert!(lives.halvings >= 2);
        let expected = KEYS >> lives.halvings;
        assert!((expected / 2..expected * 2).contains(&lives.lives.len()));
        assert_eq!(lives.keys.len(), lives.lives.len());
        for (own_key, life) in lives.keys.iter().zip(&lives.lives) {
            assert_eq!(life.steps, STEPS);
            assert_eq!(own_key, key(KEYS - life.first_line as usize));
        }
    }

    #[test]
    fn the_sample_does_not_depend_on_the_order_of_the_lines() {
        let sample = |lives: Lives| lives.keys.iter().map(<[u8]>::to_vec).collect::<BTreeSet<_>>();
        let in_turn = sample(read(16 << 10, one_key_after_another()));
        assert!(!in_turn.is_empty());
        assert_eq!(in_turn, sample(read(16 << 10, all_keys_at_once())));
    }

    #[test]
    fn one_life_that_is_past_the_limit_by_itself_is_dropped() {
        let lives = read(200, std::iter::repeat_n((0, 7), 100));
        assert!(lives.lives.is_empty());
        assert!(lives.cuts(100).is_empty());
    }

    #[test]
    fn only_short_lives_at_an_edge_are_cut() {
        let is_lost = |&(number, step): &(usize, u32)| matches!((number, step), (0, 7) | (500, 9) | (999, 9));
        let lives = read(usize::MAX, one_key_after_another().filter(|step| !is_lost(step)));
        let cuts = lives.cuts(lives.step_count as u64);
        let cut: Vec<_> = cuts.iter().enumerate().filter_map(|(number, cut)| Some((number, (*cut)?))).collect();
        assert_eq!(cut, [(0, Cut::ByStart), (999, Cut::ByEnd)]);
    }
}
