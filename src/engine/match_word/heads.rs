//! Moving a head along its tape. A head is the position in the text of its tape's next letter, so the text is never
//! copied into projections. It stops early at a letter that no match holds, and at the limit.

use std::collections::BTreeMap;

use crate::engine::{Attempt, Machine, Size};

/// A longer walk to the next letter is remembered, or every start before a distant letter would repeat it.
const SHORT_WALK: Size = Size { usual: 32, tiny: 1 };
const MOST_LONG_WALKS: Size = Size { usual: 50_000, tiny: 2 };

#[derive(Debug, Default)]
pub(super) struct Heads {
    /// From a lane and the end of a long walk on it, to the earliest place known to lead there.
    long_walks: BTreeMap<(usize, usize), usize>,
}

impl Heads {
    pub fn clear(&mut self) {
        self.long_walks.clear();
    }

    /// Where the head of `lane` comes to rest when it is put down at `from`.
    #[inline]
    pub fn seek(&mut self, machine: &Machine, attempt: &Attempt, lane: usize, from: usize) -> usize {
        if !machine.commutes() {
            return from;
        }
        let near = attempt.limit.min(from + SHORT_WALK.get());
        match walk(machine, attempt.text, lane, from, near) {
            at if at < near || at >= attempt.limit => at,
            at => self.seek_far(machine, attempt, lane, at),
        }
    }

    fn seek_far(&mut self, machine: &Machine, attempt: &Attempt, lane: usize, from: usize) -> usize {
        let known = self.long_walks.range((lane, from)..(lane + 1, 0)).next();
        let (end, start) = known.map_or((attempt.limit, attempt.limit), |(&(_, end), &start)| (end, start));
        if start <= from {
            return end;
        }
        let at = walk(machine, attempt.text, lane, from, start);
        let end = if at < start { at } else { end };
        if self.long_walks.len() == MOST_LONG_WALKS.get() {
            self.clear();
        }
        self.long_walks.insert((lane, end), from);
        end
    }
}

#[inline]
fn walk(machine: &Machine, text: &[u8], lane: usize, mut at: usize, until: usize) -> usize {
    while at < until {
        let (class, after) = machine.class_at(text, at);
        if machine.lane(class).is_none_or(|found| found == lane) {
            break;
        }
        at = after;
    }
    at
}
