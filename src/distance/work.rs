//! Work is counted in steps and never timed, so that an answer is the same on every machine.
//! A step is a few nanoseconds: one look at a move, a letter or a table cell.

use crate::error::{Error, Result};
use crate::limits;

/// Looking something up in a hash table, or storing it there.
pub(super) const LOOKUP: usize = 12;

const EFFORT_WITH_DEPTH: u32 = 10;
const STEPS_BETWEEN_REPORTS: usize = 2_000_000;

/// How far the user lets a search go.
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
    pub granted: usize,
}

pub(super) struct Work<'a> {
    pub allowance: Allowance,
    pub progress: Progress,
    next_report: usize,
    watch: &'a mut dyn FnMut(Progress),
}

impl<'a> Work<'a> {
    pub fn new(allowance: Allowance, watch: &'a mut dyn FnMut(Progress)) -> Self {
        Self { allowance, progress: Progress::default(), next_report: 0, watch }
    }

    /// Starts a phase that may take `1 / parts` of the effort.
    pub fn grant_share(&mut self, parts: usize) {
        self.grant(self.allowance.effort.unwrap_or(1), parts);
    }

    /// Starts the search by levels.
    pub fn grant_levels(&mut self) {
        self.grant(self.allowance.effort.or(self.allowance.depth.and(Some(EFFORT_WITH_DEPTH))).unwrap_or(1), 1);
    }

    fn grant(&mut self, effort: u32, parts: usize) {
        let granted = (limits::DISTANCE_STEPS.most / parts).saturating_mul(effort as usize);
        (self.progress, self.next_report) = (Progress { level: None, spent: 0, granted }, STEPS_BETWEEN_REPORTS);
    }

    pub fn left(&self) -> usize {
        self.progress.granted.saturating_sub(self.progress.spent)
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.progress.spent += steps;
        if self.progress.spent >= self.next_report {
            self.next_report = self.progress.spent + STEPS_BETWEEN_REPORTS;
            (self.watch)(self.progress);
        }
        Ok(limits::DISTANCE_STEPS.at(self.progress.granted).check(self.progress.spent)?)
    }
}

/// `None` if the attempt ran into a limit. Other errors stay errors.
pub(super) fn if_affordable<T>(attempt: Result<T>) -> Result<Option<T>> {
    match attempt {
        Err(Error::Limit { .. }) => Ok(None),
        other => other.map(Some),
    }
}
