//! Moving a head along its tape. A head is the position in the text of its tape's next letter, so the text is never
//! copied into projections. It stops early at a letter that no match holds, and at the limit.

use std::collections::BTreeMap;

use crate::engine::{Attempt, Machine, Size};

/// A longer walk to the next letter is remembered. With `ab` on two tapes and the text `aaa…ab`, every start would
/// otherwise walk all the way to the `b`.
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
        let at = walk(machine, attempt.text, lane, from, near);
        let has_come_to_rest = at < near || at >= attempt.limit;
        if has_come_to_rest { at } else { self.seek_far(machine, attempt, lane, at) }
    }

    /// Walks only as far as the start of the next walk that is known, and from there takes its end.
    fn seek_far(&mut self, machine: &Machine, attempt: &Attempt, lane: usize, from: usize) -> usize {
        let known = match self.long_walks.range((lane, from)..(lane + 1, 0)).next() {
            Some((&(_, end), &start)) => start..end,
            None => attempt.limit..attempt.limit,
        };
        if known.start <= from {
            return known.end;
        }
        let at = walk(machine, attempt.text, lane, from, known.start);
        let end = if at < known.start { at } else { known.end };
        if self.long_walks.len() == MOST_LONG_WALKS.get() {
            self.clear();
        }
        self.long_walks.insert((lane, end), from);
        end
    }
}

/// Passes over the letters of other lanes, up to `until`.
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
