//! What can still be read from each state. MATCH_WORD drops a configuration that has skipped more than that.

use std::collections::BinaryHeap;

use crate::automata::StateId;
use crate::engine::Machine;
use crate::pattern::Class;

/// A count that has no bound, or none worth knowing.
pub(super) const UNBOUNDED: u8 = 64;

/// Past this many counts nothing is worked out, and every one of them is [`UNBOUNDED`].
const MOST_COUNTS: usize = 16 << 20;

#[derive(Debug)]
pub(in crate::engine) struct ReadableTable {
    lanes: usize,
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
    pub fn new(machine: &Machine) -> Self {
        let (count, lanes) = (machine.nfa.state_count(), machine.lane_count());
        let lanes = if count * lanes <= MOST_COUNTS { lanes } else { 0 };
        let counts = vec![0; count * lanes];
        let mut table = Self { lanes, on_any_path: counts.clone(), after_leaving: counts, classes: vec![0; count] };
        // Moves mostly lead to later states, so taking the last one first settles most in one visit.
        let mut waiting: BinaryHeap<StateId> = machine.nfa.states().collect();
        let mut is_waiting = vec![true; count];
        while let Some(state) = waiting.pop() {
            is_waiting[state.index()] = false;
            if table.absorb_successors(machine, state) {
                let sources = machine.moves_into().row(state).iter().map(|step| step.to);
                waiting.extend(sources.filter(|source| !std::mem::replace(&mut is_waiting[source.index()], true)));
            }
        }
        table
    }

    /// Takes in what the successors of `state` can read, and says whether that was news.
    fn absorb_successors(&mut self, machine: &Machine, state: StateId) -> bool {
        let mut grew = false;
        for step in machine.nfa.moves(state) {
            let classes = self.classes[state.index()] | self.classes[step.to.index()] | step.on.bit();
            grew |= std::mem::replace(&mut self.classes[state.index()], classes) != classes;
            for lane in 0..self.lanes {
                let (here, there) = (state.index() * self.lanes + lane, step.to.index() * self.lanes + lane);
                let reads = u8::from(machine.lane(step.on) == Some(lane));
                let most =
                    if step.to == state { reads * UNBOUNDED } else { UNBOUNDED.min(self.on_any_path[there] + reads) };
                if step.to != state {
                    self.after_leaving[here] = self.after_leaving[here].max(most);
                }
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
        Readable { most: &counts[state.index() * self.lanes..][..self.lanes], classes: self.classes[state.index()] }
    }
}
