//! `--within`: for each start, the longest match that does not last too long.
//!
//! Take `--within 10s 'failed+'`, and four `failed` events:
//!
//! | Start | At | Its longest match ends with the event at |
//! | --- | --- | --- |
//! | first | 0 s | 8 s, since 12 s is too late for it |
//! | second | 4 s | 12 s so far |
//! | third | 8 s | 12 s so far |
//! | fourth | 12 s | 12 s so far |
//!
//! Trying each start up to its own deadline would read every event once for each start in the ten seconds before it. So
//! all starts run at once. Those that reach the same DFA state have the same future, and go on as one *group*. Above,
//! each new start joins the others after one event, so that an event costs two look-ups however many starts are alive.
//!
//! The groups form a forest, as in union-find. Each start is a leaf, and two groups that meet get a new common parent.
//! A match's end is noted only in the group that is running, which is a root. So a start's longest match is the greatest
//! end on the path from its leaf to the root. That is read when the start's time is up, before any later end is noted.

use crate::engine::{DfaState, LazyDfa, Window};
use crate::text::{Boundary, Kind, letter_at};
use crate::time::Micros;

/// How long a match may last, with the times by which to tell.
#[derive(Clone, Copy)]
pub(super) struct TimeLimit<'a> {
    pub max_duration: Micros,
    /// The time of each byte of the text.
    pub times: &'a [Micros],
}

/// The longest match from one start that keeps the time limit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LongestMatch {
    /// Its end in the text, or `None` if there is no match so far.
    pub end: Option<usize>,
    /// Whether events that are still to come could change that.
    pub may_change: bool,
}

/// One for each byte from the window's first start to its limit. `None` if the DFA gives up.
pub(super) fn longest_matches(
    dfa: &mut LazyDfa,
    text: &[u8],
    window: &Window,
    time_limit: TimeLimit,
) -> Option<Vec<LongestMatch>> {
    // Starts are numbered from the window's first, and each one's leaf has its number.
    let first = window.starts.start;
    let start_count = window.limit.saturating_sub(first);
    let times = &time_limit.times[first..];
    let mut forest = Forest::with_leaves(start_count);
    let mut runs: Vec<Run> = Vec::new();
    // Time runs out for the starts in order, so the length of this is the earliest start that is still alive.
    let mut finished = Vec::with_capacity(start_count);

    let mut start = 0;
    while start < start_count {
        while times[start] - times[finished.len()] > time_limit.max_duration {
            finished.push(forest.longest_match(finished.len()));
        }

        let offset = first + start;
        let before = if offset == 0 { Kind::Edge } else { Kind::Other };
        let state = dfa.start(Boundary { before, after: Kind::Other })?;
        runs.push(Run { state, group: start, latest_start: start });

        let (letter, letter_bytes) = letter_at(text, offset);
        dfa.earn(runs.len());
        for run in &mut runs {
            run.state = dfa.read(run.state, letter)?;
        }
        runs.retain(|run| run.state != DfaState::DEAD && run.latest_start >= finished.len());
        merge_runs_in_same_state(&mut runs, &mut forest);

        let end = offset + letter_bytes;
        for run in &runs {
            if dfa.accepts(run.state).hold_at(text, end) {
                forest.groups[run.group].end = Some(end);
            }
        }
        start += letter_bytes;
    }

    if window.is_cut {
        let generation = dfa.generation();
        for run in &runs {
            forest.groups[run.group].may_change = dfa.is_open(run.state);
            // Asking builds states, which may have emptied the cache and voided those of the other runs.
            if dfa.generation() != generation {
                return None;
            }
        }
    }
    for start in finished.len()..start_count {
        finished.push(forest.longest_match(start));
    }
    Some(finished)
}

/// A group that the DFA is still following.
#[derive(Clone, Copy)]
struct Run {
    state: DfaState,
    /// A root of the forest.
    group: usize,
    /// The run is dropped when time is up for this start, since it then is for all the others.
    latest_start: usize,
}

fn merge_runs_in_same_state(runs: &mut Vec<Run>, forest: &mut Forest) {
    runs.sort_unstable_by_key(|run| run.state);
    runs.dedup_by(|removed, kept| {
        if removed.state != kept.state {
            return false;
        }
        kept.group = forest.join(kept.group, removed.group);
        kept.latest_start = kept.latest_start.max(removed.latest_start);
        true
    });
}

/// Some starts that have reached the same state.
#[derive(Clone, Copy)]
struct Group {
    /// A root is its own parent.
    parent: usize,
    /// The end of the last match that all its starts share.
    end: Option<usize>,
    /// [`LongestMatch::may_change`] for all its starts. Only a root's is read.
    may_change: bool,
}

impl Group {
    fn root(index: usize) -> Self {
        Self { parent: index, end: None, may_change: false }
    }
}

struct Forest {
    groups: Vec<Group>,
}

impl Forest {
    fn with_leaves(count: usize) -> Self {
        Self { groups: (0..count).map(Group::root).collect() }
    }

    /// Gives two roots a common parent, and returns it.
    fn join(&mut self, one: usize, other: usize) -> usize {
        let parent = self.groups.len();
        self.groups.push(Group::root(parent));
        self.groups[one].parent = parent;
        self.groups[other].parent = parent;
        parent
    }

    /// Walks from a start's leaf to its root. It halves the path as it goes, so that all starts together take little
    /// more than linear time.
    fn longest_match(&mut self, start: usize) -> LongestMatch {
        let mut end = None;
        let mut index = start;
        while !self.is_root(index) {
            self.skip_parent(index);
            end = end.max(self.groups[index].end);
            index = self.groups[index].parent;
        }
        let root = self.groups[index];
        LongestMatch { end: end.max(root.end), may_change: root.may_change }
    }

    /// Hangs a group from its grandparent, if it has one. It takes over the end that it would have met on the way.
    fn skip_parent(&mut self, index: usize) {
        let parent_index = self.groups[index].parent;
        if !self.is_root(parent_index) {
            let parent = self.groups[parent_index];
            let group = &mut self.groups[index];
            group.parent = parent.parent;
            group.end = group.end.max(parent.end);
        }
    }

    fn is_root(&self, index: usize) -> bool {
        self.groups[index].parent == index
    }
}
