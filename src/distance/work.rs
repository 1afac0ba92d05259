//! Work is counted in steps and never timed, so that an answer is the same on every machine.
//! A step is a few nanoseconds: one look at a move, a letter or a table cell.

use crate::error::{Error, Result};
use crate::limits::{self, Budget};

/// Looking something up in a hash table, or storing it there.
pub(super) const LOOKUP: usize = 12;

const DEFAULT_EFFORT: u32 = 1;
/// Someone who asks for a depth would rather wait than be cut short.
const EFFORT_WITH_DEPTH: u32 = 10;
const STEPS_BETWEEN_REPORTS: usize = 2_000_000;

/// A part of a measurement with a budget of its own, so that one which runs out leaves the later ones their share.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// Taking out of one language the words that the other spells alike.
    DifferenceAsSpelled,
    /// Taking out those that the other has in another order. Often that has no end, so its share is small.
    DifferenceOverTapes,
    /// Aligning the automata on one tape, which gives the edit distance.
    Alignment,
    /// Aligning them on several, which gives only a bound.
    AlignmentAsBound,
    /// The search, one length after another.
    Levels,
    /// Going on to the end of finite languages.
    PastAskedDepth,
    /// The Congruence Builder's attempt to prove the patterns equal.
    LastProof,
}

impl Phase {
    /// The phase may take one part in so many of the effort.
    fn parts(self) -> usize {
        match self {
            Self::Alignment | Self::Levels | Self::PastAskedDepth => 1,
            Self::AlignmentAsBound => 4,
            Self::DifferenceAsSpelled => 5,
            Self::LastProof => 10,
            Self::DifferenceOverTapes => 20,
        }
    }
}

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

    pub fn start_phase(&mut self, phase: Phase) {
        let effort = match self.allowance.effort {
            Some(effort) => effort,
            None if phase == Phase::Levels && self.allowance.depth.is_some() => EFFORT_WITH_DEPTH,
            None => DEFAULT_EFFORT,
        };
        let steps = (limits::DISTANCE_STEPS.most / phase.parts()).saturating_mul(effort as usize);
        self.budget = Budget::new(limits::DISTANCE_STEPS.at(steps));
        self.level = None;
        self.next_report = STEPS_BETWEEN_REPORTS;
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
        Ok(value) => Ok(Some(value)),
        Err(Error::Limit { .. }) => Ok(None),
        Err(other) => Err(other),
    }
}
