//! What is asked of the sequences, compiled.

use super::names::Names;
use super::settings::{Explanation, Repeats, Timing};
use crate::limits::Limit;
use crate::search::Query;

#[derive(Debug)]
pub(crate) struct Question {
    pub names: Names,
    /// Over the events' letters. If it is inverted, whole sequences are selected.
    pub query: Query,
    pub grouping: Grouping,
    pub(super) goal: Goal,
    pub(super) repeats: Repeats,
    pub(super) kept: Kept,
    pub(super) explanation: Option<Explanation>,
    pub(super) timing: Timing,
    pub(super) most_selected: Option<u64>,
    pub(super) memory: Limit,
}

impl Question {
    pub fn keeps_text(&self) -> bool {
        self.kept == Kept::Text
    }
}

/// Which events make one sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    ByKey,
    ByInput,
}

/// What has to be found out about a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// Where each of its matches is.
    Matches,
    /// Nothing: each event is a match by itself, and only its key is wanted. So no sequence is kept.
    EachEvent,
    /// Whether it has a match, as soon as that is certain.
    EarliestVerdict,
    /// The same, but a sequence that is selected is held back until it has ended, since all of it is wanted.
    VerdictAtEnd,
}

/// What a sequence keeps of the events that may yet be selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kept {
    Nothing,
    /// Their inputs and line numbers.
    Places,
    /// Their text too.
    Text,
}
