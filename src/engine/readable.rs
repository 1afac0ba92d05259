//! What can still be read from each state. MATCH_WORD drops a configuration that has skipped more than that.
//!
//! Take `ab` with each letter on its own tape, and the text `bbbba`. Reading the `a` skips four `b`s, and a match would
//! have to read them all later. Only one `b` can be read after the `a`, so the configuration is dropped at once.

use std::collections::BinaryHeap;

use crate::automata::{Move, Nfa, Rows, StateId};
use crate::pattern::Class;

/// A count that has no bound, or none worth knowing.
pub(super) const UNBOUNDED: u8 = 64;

/// Past this many counts nothing is worked out, and every one of them is [`UNBOUNDED`].
const MOST_COUNTS: usize = 16 << 20;

#[derive(Debug)]
pub(super) struct ReadableTable {
    lane_count: usize,
    /// For each state and lane, the most letters on any path.
    on_any_path: Vec<u8>,
    /// The same for the paths that do not begin with a loop on the state itself.
    after_leaving: Vec<u8>,
    /// For each state, a superset of the classes on any path, as [`Class::bit`]s.
    classes: Vec<u64>,
}

/// What the paths from one state can read.
#[derive(Clone, Copy)]
pub(super) struct Readable<'a> {
    /// For each lane, the most letters. A lane that is missing has no bound.
    most: &'a [u8],
    classes: u64,
}

impl Readable<'_> {
    /// Any number of letters of these classes.
    pub fn unbounded(classes: u64) -> Self {
        Self { most: &[], classes }
    }

    pub fn most_letters(self, lane: usize) -> u8 {
        self.most.get(lane).copied().unwrap_or(UNBOUNDED)
    }

    pub fn may_read(self, class: Class) -> bool {
        self.classes & class.bit() != 0
    }
}

impl ReadableTable {
    /// `moves_into` has the moves of `nfa` turned round, and `lanes` the lane of each class.
    pub fn new(nfa: &Nfa, moves_into: &Rows<Move>, lanes: &[Option<u8>], lane_count: usize) -> Self {
        let state_count = nfa.state_count();
        let lane_count = if state_count * lane_count <= MOST_COUNTS { lane_count } else { 0 };
        let mut table = Self {
            lane_count,
            on_any_path: vec![0; state_count * lane_count],
            after_leaving: vec![0; state_count * lane_count],
            classes: vec![0; state_count],
        };
        // Moves mostly lead to later states, so taking the last one first settles most in one visit.
        let mut waiting: BinaryHeap<StateId> = nfa.states().collect();
        let mut is_waiting = vec![true; state_count];
        while let Some(state) = waiting.pop() {
            is_waiting[state.index()] = false;
            if !table.absorb_successors(nfa, lanes, state) {
                continue;
            }
            for source in moves_into.row(state).iter().map(|step| step.to) {
                if !is_waiting[source.index()] {
                    is_waiting[source.index()] = true;
                    waiting.push(source);
                }
            }
        }
        table
    }

    /// Adds to `state` what its successors can read, and says whether that changed anything.
    fn absorb_successors(&mut self, nfa: &Nfa, lanes: &[Option<u8>], state: StateId) -> bool {
        let mut grew = false;
        for step in nfa.moves(state) {
            let classes = self.classes[state.index()] | self.classes[step.to.index()] | step.on.bit();
            grew |= classes != self.classes[state.index()];
            self.classes[state.index()] = classes;
            for lane in 0..self.lane_count {
                let here = state.index() * self.lane_count + lane;
                let there = step.to.index() * self.lane_count + lane;
                let reads_lane = lanes[step.on.index()].map(usize::from) == Some(lane);
                let most = if step.to == state {
                    if reads_lane { UNBOUNDED } else { 0 }
                } else {
                    let most = UNBOUNDED.min(self.on_any_path[there] + u8::from(reads_lane));
                    self.after_leaving[here] = self.after_leaving[here].max(most);
                    most
                };
                grew |= most > self.on_any_path[here];
                self.on_any_path[here] = self.on_any_path[here].max(most);
            }
        }
        grew
    }

    pub(super) fn on_any_path(&self, state: StateId) -> Readable<'_> {
        self.row(&self.on_any_path, state)
    }

    pub(super) fn after_leaving(&self, state: StateId) -> Readable<'_> {
        self.row(&self.after_leaving, state)
    }

    fn row<'a>(&self, counts: &'a [u8], state: StateId) -> Readable<'a> {
        Readable {
            most: &counts[state.index() * self.lane_count..][..self.lane_count],
            classes: self.classes[state.index()],
        }
    }
}
