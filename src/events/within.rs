//! `--within`: for each start, the longest match that does not last too long.
//!
//! Trying each start up to its own deadline would take the events times those in a window. So all starts run at once,
//! and those that reach the same DFA state go on as one group. Groups that meet get a common parent, and a start's
//! longest match is the last end on the way from its first group to the root, read off when its time is up.

use crate::engine::{DfaState, LazyDfa, Window};
use crate::text::{Boundary, Kind, letter_at};
use crate::time::Micros;

/// What starts at one position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    /// Of the longest match so far.
    pub end: Option<usize>,
    /// Whether letters past the limit could change that.
    pub is_open: bool,
}

#[derive(Clone, Copy)]
struct Group {
    /// Itself, until it meets another.
    parent: usize,
    end: Option<usize>,
    is_open: bool,
}

/// A group that is under way.
#[derive(Clone, Copy)]
struct Run {
    state: DfaState,
    group: usize,
    latest_start: usize,
}

/// One for each byte from the window's first start to its limit, of which `times` has the times. `None` if the DFA gives up.
pub(super) fn fits(
    dfa: &mut LazyDfa,
    text: &[u8],
    window: &Window,
    times: &[Micros],
    most: Micros,
) -> Option<Vec<Fit>> {
    let (first, length) = (window.starts.start, window.limit.saturating_sub(window.starts.start));
    // The first groups are those of the starts.
    let mut groups: Vec<Group> = (0..length).map(|parent| Group { parent, end: None, is_open: false }).collect();
    let (mut fits, mut runs, mut at) = (Vec::with_capacity(length), Vec::<Run>::new(), 0);
    while at < length {
        while times[at] - times[fits.len()] > most {
            fits.push(fit_of(&mut groups, fits.len()));
        }
        let before = if first + at == 0 { Kind::Edge } else { Kind::Other };
        runs.push(Run { state: dfa.start(Boundary { before, after: Kind::Other })?, group: at, latest_start: at });
        let (letter, bytes) = letter_at(text, first + at);
        at += bytes;
        dfa.earn(runs.len());
        runs.iter_mut().try_for_each(|run| dfa.read(run.state, letter).map(|state| run.state = state))?;
        runs.retain(|run| run.state != DfaState::DEAD && run.latest_start >= fits.len());
        runs.sort_unstable_by_key(|run| run.state);
        runs.dedup_by(|other, kept| {
            if other.state == kept.state {
                let parent = groups.len();
                groups.push(Group { parent, end: None, is_open: false });
                (groups[other.group].parent, groups[kept.group].parent) = (parent, parent);
                (kept.group, kept.latest_start) = (parent, kept.latest_start.max(other.latest_start));
            }
            other.state == kept.state
        });
        for run in runs.iter().filter(|run| dfa.accepts(run.state).hold_at(text, first + at)) {
            groups[run.group].end = Some(first + at);
        }
    }
    let generation = dfa.generation();
    for run in runs.iter().filter(|_| window.is_cut) {
        groups[run.group].is_open = dfa.is_open(run.state);
        (dfa.generation() == generation).then_some(())?;
    }
    (fits.len()..length).for_each(|start| fits.push(fit_of(&mut groups, start)));
    Some(fits)
}

/// Halves the way to the root as it goes, so that all starts together take little more than linear time.
fn fit_of(groups: &mut [Group], mut group: usize) -> Fit {
    let mut end = None;
    while groups[group].parent != group {
        let parent = groups[groups[group].parent];
        if parent.parent != groups[group].parent {
            groups[group] = Group { parent: parent.parent, end: groups[group].end.max(parent.end), is_open: false };
        }
        (end, group) = (end.max(groups[group].end), groups[group].parent);
    }
    Fit { end: end.max(groups[group].end), is_open: groups[group].is_open }
}
