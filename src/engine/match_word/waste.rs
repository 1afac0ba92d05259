//! Long runs that read far past their match, or find none. They pay for [counting](super::balance), and one line may
//! have only so many of them.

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
    /// No match starts here, or reaches the limit.
    pub hopeless: Range<usize>,
    balances: Option<Vec<Balance>>,
}

impl Waste {
    pub fn clear(&mut self) {
        (self.steps, self.line_end, self.credit, self.hopeless) = (0, 0, 0, 0..0);
    }

    #[inline]
    pub fn note(&mut self, machine: &Machine, attempt: &Attempt, outcome: &Outcome) -> Result<()> {
        let matched = outcome.end.map_or(0, |end| end - attempt.start);
        let wasted = outcome.steps.saturating_sub(matched.saturating_mul(machine.nfa.state_count()));
        if wasted > LONG_RUN_STEPS.get() && machine.commutes() { self.add(machine, attempt, wasted) } else { Ok(()) }
    }

    #[cold]
    fn add(&mut self, machine: &Machine, attempt: &Attempt, steps: usize) -> Result<()> {
        if attempt.start >= self.line_end {
            (self.steps, self.line_end) = (0, line_end(attempt.text, attempt.start));
        }
        self.steps += steps;
        self.credit += steps;
        limits::WASTED_STEPS.check(self.steps)?;
        // Counting has to see all the letters that a match could hold, so it waits until as much has been wasted.
        let (mut end, furthest) = (attempt.start, attempt.start.saturating_add(self.credit).min(attempt.limit));
        if self.credit.ilog2() == (self.credit - steps).max(1).ilog2() {
            return Ok(());
        }
        while end < furthest {
            let (class, after) = machine.class_at(attempt.text, end);
            if machine.lane(class).is_none() {
                break;
            }
            end = after;
        }
        if end < furthest || (end >= attempt.limit && !attempt.is_cut) {
            let balances = self.balances.get_or_insert_with(|| Balance::all(machine));
            let first = balances.iter().map(|balance| balance.first_start(machine, attempt, end)).max();
            (self.hopeless, self.credit) = (attempt.start..first.unwrap_or(attempt.start), 0);
        }
        Ok(())
    }
}
