//! Keeping account of long runs that find no match, or read far past the one that they find.
//!
//! With `(ab)+` on two tapes and a line of 2n `a`s and n `b`s, each of the first n starts fails only after some n steps.
//! Once that has wasted as much as a pass over the letters would take, they are [counted](super::balance), which rules
//! out those starts together. If the waste on one line still passes its limit, the search is refused.

use std::ops::Range;

use super::balance::Balance;
use crate::engine::{Attempt, Machine, Outcome, Size};
use crate::error::Result;
use crate::limits;
use crate::text::line_end;

/// Shorter runs add up to linear time, and are not counted.
const LONG_RUN_STEPS: Size = Size { usual: 1 << 10, tiny: 1 };

#[derive(Debug, Default)]
pub(super) struct Waste {
    /// The steps that have been wasted on starts before `line_end`.
    steps: usize,
    line_end: usize,
    /// The steps since letters were last counted.
    credit: usize,
    /// The starts that counting has ruled out, whatever text follows the limit.
    pub hopeless: Range<usize>,
    /// Worked out when first needed.
    balances: Option<Vec<Balance>>,
}

impl Waste {
    pub fn clear(&mut self) {
        self.steps = 0;
        self.line_end = 0;
        self.credit = 0;
        self.hopeless = 0..0;
    }

    #[inline]
    pub fn note(&mut self, machine: &Machine, attempt: &Attempt, outcome: &Outcome) -> Result<()> {
        let matched = outcome.end.map_or(0, |end| end - attempt.start);
        // A match excuses one step for each of its bytes and each state.
        let wasted = outcome.steps.saturating_sub(matched.saturating_mul(machine.nfa.state_count()));
        if wasted > LONG_RUN_STEPS.get() && machine.commutes() { self.add(machine, attempt, wasted) } else { Ok(()) }
    }

    #[cold]
    fn add(&mut self, machine: &Machine, attempt: &Attempt, steps: usize) -> Result<()> {
        if attempt.start >= self.line_end {
            self.steps = 0;
            self.line_end = line_end(attempt.text, attempt.start);
        }
        let old_credit = self.credit;
        self.steps += steps;
        self.credit += steps;
        limits::WASTED_STEPS.check(self.steps)?;
        // Counting may find its credit too small. It is tried again at each power of two, so all tries stay linear.
        if self.credit.ilog2() != old_credit.max(1).ilog2() {
            self.count_letters(machine, attempt);
        }
        Ok(())
    }

    /// Counting has to see all the letters that a match could hold. If they are more than the credit, nothing is done.
    fn count_letters(&mut self, machine: &Machine, attempt: &Attempt) {
        let furthest = attempt.start.saturating_add(self.credit).min(attempt.limit);
        let mut end = attempt.start;
        while end < furthest {
            let (class, after) = machine.class_at(attempt.text, end);
            if machine.lane(class).is_none() {
                break;
            }
            end = after;
        }
        let has_seen_all = end < furthest || (end >= attempt.limit && !attempt.is_cut);
        if has_seen_all {
            let balances = self.balances.get_or_insert_with(|| Balance::all(machine));
            let first = balances.iter().map(|balance| balance.first_start(machine, attempt, end)).max();
            self.hopeless = attempt.start..first.unwrap_or(attempt.start);
            self.credit = 0;
        }
    }
}
