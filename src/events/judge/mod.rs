//! What is certain about a sequence that is still growing.
//!
//! Take the pattern `open read+`, and one key's events as they come:
//!
//! | Event | Has it a match? | Where are its matches? |
//! | --- | --- | --- |
//! | `read` | Not yet. The letter can be in none, and is dropped. | The same |
//! | `open` | Not yet | Not known yet |
//! | `read` | Yes, whatever follows | Not known yet: another `read` would make this one longer |
//! | `open` | | `open read` is one. The second `open` stays undecided. |
//!
//! [`any_match`] answers the first question and [`all_matches`] the second. [`prefixes`] tells how a sequence could go on.
//!
//! Searching the undecided letters again at every event would take quadratic time. So a lazy DFA tracks them, at one
//! look-up an event, and says *when* something has become certain. A *scan*, which is an ordinary search of the letters,
//! then says what. Scans also stand in where the DFA gives up, and under `--within`, since a DFA knows nothing of time.

mod all_matches;
mod any_match;
mod prefixes;

pub(super) use all_matches::EventMatch;

use super::level::{CostLevel, run_dfa};
use super::sequence::{SavedState, Sequence, Tracking};
use crate::engine::{DfaState, LazyDfa, Machine, Window};
use crate::search::{CheapestFirst, Query};
use crate::text::Boundaries;
use crate::time::Micros;

/// Up to this many bytes of undecided letters are cheap enough to scan again at every event.
const FEW_LETTERS: usize = 128;
/// Where the DFA cannot say when to scan, a longer sequence is scanned this often while its length doubles.
const SCANS_PER_DOUBLING: usize = 4;
/// Enough for a new state of a flow at every event, which is cheaper than scanning the sequence again.
const CREDIT_PER_EVENT: usize = 64;
/// Stands for the dropped letters in a scan, so that `^` does not hold after it. No match starts on it.
const DROPPED_LETTERS: u8 = b' ';

/// Where in a sequence the pattern's matches may end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MatchEnds {
    /// As for `a b`: a match stays one whatever follows it.
    Anywhere,
    /// As for `a b $`, and under `-x`: no match is certain before the sequence ends.
    OnlyAtEnd,
    /// As for `a | b $`.
    Mixed,
}

impl MatchEnds {
    fn of(machine: &Machine) -> Self {
        let mut has_free_end = false;
        let mut has_anchored_end = false;
        for state in machine.nfa.states() {
            let accepts = machine.nfa.accepts(state);
            if accepts == Boundaries::ALL {
                has_free_end = true;
            } else if accepts != Boundaries::NONE {
                has_anchored_end = true;
            }
        }
        match (has_free_end, has_anchored_end) {
            (true, false) => Self::Anywhere,
            (true, true) => Self::Mixed,
            (false, _) => Self::OnlyAtEnd,
        }
    }
}

/// Whether more events may follow the letters that are scanned.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Growth {
    Growing,
    Ended,
}

/// One judge serves all the sequences of a search. What it knows of each is kept in the [`Sequence`].
pub(super) struct Judge<'a> {
    query: &'a Query,
    /// `--within`: how long a match may last.
    within: Option<Micros>,
    /// Whether matches start only where the sequence does.
    is_anchored: bool,
    match_ends: MatchEnds,
    /// One for each cost that a match can have, cheapest first. Without `-k` there is only one.
    levels: Vec<CostLevel>,
    order: CheapestFirst,
    /// The DFA that follows every start at once, and so tells whether there is any match.
    sweeper: LazyDfa,
    loaded: LoadedLetters,
}

impl<'a> Judge<'a> {
    pub fn new(query: &'a Query, within: Option<Micros>) -> Self {
        let machine = &query.plan.machine;
        let is_anchored = machine.nfa.starts().iter().all(|start| start.when.iter().all(|at| at.before.is_line_edge()));
        Self {
            query,
            within,
            is_anchored,
            match_ends: MatchEnds::of(machine),
            levels: query.by_cost.iter().map(|(_, plan)| CostLevel::new(plan)).collect(),
            order: CheapestFirst::default(),
            sweeper: LazyDfa::sweeping(machine.clone()),
            loaded: LoadedLetters::default(),
        }
    }

    /// Whether matches start only where the sequence does.
    pub fn is_anchored(&self) -> bool {
        self.is_anchored
    }
}

/// The level that allows the most errors, and so finds a match wherever any level does.
#[inline]
fn most_tolerant(levels: &mut [CostLevel]) -> &mut CostLevel {
    levels.last_mut().expect("a query has a plan for at least one cost")
}

/// A copy of one sequence's undecided letters, as a text for the engines to scan.
#[derive(Default)]
struct LoadedLetters {
    /// The letters, behind [`DROPPED_LETTERS`] if there were any before them.
    text: Vec<u8>,
    /// One for each byte of `text`. It is empty if the sequence has no times.
    times: Vec<Micros>,
}

impl LoadedLetters {
    /// Returns the window in which a match may start at any of the letters.
    fn load(&mut self, sequence: &Sequence, growth: Growth) -> Window {
        self.text.clear();
        self.times.clear();
        if sequence.is_past_start {
            self.text.push(DROPPED_LETTERS);
        }
        let starts = self.text.len()..self.text.len() + sequence.letters().len();
        self.text.extend_from_slice(sequence.letters());
        if let Some(timing) = &sequence.timing {
            if sequence.is_past_start {
                self.times.push(timing.first);
            }
            self.times.extend_from_slice(&timing.times);
        }
        Window { unit: 0..starts.end, limit: starts.end, starts, is_cut: growth == Growth::Growing }
    }
}

/// Ends a scan which found that nothing still to come depends on the first `settled_bytes` of the undecided letters.
fn drop_settled(sequence: &mut Sequence, settled_bytes: usize) {
    if settled_bytes > 0 {
        sequence.drop_letters(settled_bytes);
        sequence.tracking = Tracking::NotStarted;
    }
    if let Some(timing) = &mut sequence.timing {
        timing.left_by_last_scan = timing.times.len();
    }
}

/// Whether to scan a sequence of which the DFA cannot tell, now that `newest` has been added to it.
///
/// A long one is scanned only as its length passes a multiple of a step that grows with it: of 32 between 128 and 256
/// bytes, of 64 up to 512, and so on. All those scans together read each letter a bounded number of times.
fn is_scan_due(sequence: &Sequence, newest: char) -> bool {
    let length = sequence.letters().len();
    if length <= FEW_LETTERS {
        return true;
    }
    let step = length.next_power_of_two() / (2 * SCANS_PER_DOUBLING);
    length % step < newest.len_utf8()
}

/// The same under `--within`. There each scan drops about as many letters as have come, so the length may hover around
/// one multiple of the step. Growth is therefore measured from the last scan.
fn is_timed_scan_due(sequence: &Sequence) -> bool {
    let length = sequence.letters().len();
    let left = sequence.timing.as_ref().map_or(0, |timing| timing.left_by_last_scan);
    length <= FEW_LETTERS || length >= left + left / SCANS_PER_DOUBLING
}

/// Where `dfa` stands after the undecided letters, or `None` if it gives up on them.
#[inline]
fn current_state(dfa: &mut LazyDfa, sequence: &Sequence) -> Option<DfaState> {
    let saved = match sequence.tracking {
        Tracking::At(saved) => saved.restore(dfa),
        Tracking::NotStarted => None,
        Tracking::GaveUp => return None,
    };
    saved.or_else(|| run_dfa(dfa, sequence.is_past_start, sequence.letters()))
}

/// Moves on from the sequence's current `state` by `letter`, and saves the result in the sequence.
#[inline]
fn track(dfa: &mut LazyDfa, sequence: &mut Sequence, state: Option<DfaState>, letter: char) -> Option<DfaState> {
    dfa.earn(CREDIT_PER_EVENT);
    let next = state.and_then(|state| dfa.read(state, letter));
    sequence.tracking = match next {
        Some(state) => Tracking::At(SavedState::new(dfa, state)),
        None => Tracking::GaveUp,
    };
    next
}
