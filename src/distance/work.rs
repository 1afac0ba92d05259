//! Work is counted in steps and never timed, so that an answer is the same on every machine.
//! A step is a few nanoseconds: one look at a move, a letter or a table cell.

use crate::error::{Error, Result};
use crate::limits::{self, Budget};

/// Looking something up in a hash table, or storing it there.
pub(super) const LOOKUP: usize = 12;

const EFFORT_WITH_DEPTH: u32 = 10;
const STEPS_BETWEEN_REPORTS: usize = 2_000_000;

/// The depth and the effort that the user allows a search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowance {
    pub depth: Option<usize>,
    pub effort: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// The level being searched and the value so far, once the levels have begun.
    pub level: Option<(usize, f64)>,
    /// The steps of the current phase.
    pub spent: usize,
    pub allowed: usize,
}

/// A [`Budget`] for each phase of a measurement, with reports of how much of it is spent.
pub(super) struct Work<'a> {
    pub allowance: Allowance,
    /// For [`Progress::level`].
    pub level: Option<(usize, f64)>,
    budget: Budget,
    next_report: usize,
    on_progress: &'a mut dyn FnMut(Progress),
}

impl<'a> Work<'a> {
    /// Nothing may be spent until a phase starts.
    pub fn new(allowance: Allowance, on_progress: &'a mut dyn FnMut(Progress)) -> Self {
        Self { allowance, level: None, budget: Budget::new(limits::DISTANCE_STEPS.at(0)), next_report: 0, on_progress }
    }

    /// Starts a phase that may take `1 / parts` of the effort.
    pub fn start_phase(&mut self, parts: usize) {
        self.start(self.allowance.effort.unwrap_or(1), parts);
    }

    /// Starts the search by levels.
    pub fn start_levels(&mut self) {
        self.start(self.allowance.effort.or(self.allowance.depth.and(Some(EFFORT_WITH_DEPTH))).unwrap_or(1), 1);
    }

    fn start(&mut self, effort: u32, parts: usize) {
        let steps = (limits::DISTANCE_STEPS.most / parts).saturating_mul(effort as usize);
        self.budget = Budget::new(limits::DISTANCE_STEPS.at(steps));
        (self.level, self.next_report) = (None, STEPS_BETWEEN_REPORTS);
    }

    pub fn left(&self) -> usize {
        self.budget.allowed().saturating_sub(self.budget.spent())
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let within_budget = self.budget.spend(steps);
        let spent = self.budget.spent();
        if spent >= self.next_report {
            self.next_report = spent + STEPS_BETWEEN_REPORTS;
            (self.on_progress)(Progress { level: self.level, spent, allowed: self.budget.allowed() });
        }
        Ok(within_budget?)
    }
}

/// `None` if the attempt ran into a limit. Other errors stay errors.
pub(super) fn unless_over_limit<T>(attempt: Result<T>) -> Result<Option<T>> {
    match attempt {
        Err(Error::Limit { .. }) => Ok(None),
        other => other.map(Some),
    }
}
