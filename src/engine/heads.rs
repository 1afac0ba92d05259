//! Moving a head along its tape. A head is the position in the text of its tape's next letter, so the text is never
//! copied into projections. It stops early at a wall, a letter that no match holds, and at the limit.

use std::collections::BTreeMap;

use super::{Attempt, Machine};
use crate::pattern::Class;
use crate::text::letter_at;

/// A longer way to the next letter is remembered, or every start before a distant letter would walk it again.
const SHORT_WAY: usize = 32;
const MOST_WAYS: usize = 50_000;

#[derive(Debug, Default)]
pub(super) struct Heads {
    /// From a lane and the end of a long way on it, to the earliest place known to lead there.
    long_ways: BTreeMap<(usize, usize), usize>,
}

impl Heads {
    pub fn clear(&mut self) {
        self.long_ways.clear();
    }

    /// Where the head of `lane` comes to rest when it is put down at `from`.
    #[inline]
    pub fn seek(&mut self, machine: &Machine, attempt: &Attempt, lane: usize, from: usize) -> usize {
        if !machine.commutes() {
            return from;
        }
        let near = attempt.limit.min(from + SHORT_WAY);
        match walk(machine, attempt.text, lane, from, near) {
            at if at < near || at >= attempt.limit => at,
            at => self.seek_far(machine, attempt, lane, at),
        }
    }

    fn seek_far(&mut self, machine: &Machine, attempt: &Attempt, lane: usize, from: usize) -> usize {
        let known = self.long_ways.range((lane, from)..(lane + 1, 0)).next();
        let (end, start) = known.map_or((attempt.limit, attempt.limit), |(&(_, end), &start)| (end, start));
        if start <= from {
            return end;
        }
        let at = walk(machine, attempt.text, lane, from, start);
        let end = if at < start { at } else { end };
        if self.long_ways.len() == MOST_WAYS {
            self.clear();
        }
        self.long_ways.insert((lane, end), from);
        end
    }
}

/// The class of the letter at `at`, and the position after it.
#[inline]
pub(super) fn read(machine: &Machine, text: &[u8], at: usize) -> (Class, usize) {
    let (letter, length) = letter_at(text, at);
    (machine.alphabet.class_of(letter), at + length)
}

#[inline]
fn walk(machine: &Machine, text: &[u8], lane: usize, mut at: usize, until: usize) -> usize {
    while at < until {
        let (class, after) = read(machine, text, at);
        if machine.lane(class).is_none_or(|found| found == lane) {
            break;
        }
        at = after;
    }
    at
}
