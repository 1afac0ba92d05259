//! One run of MATCH_WORD: how a configuration leads to those of the next level, and which of them are worth keeping.
//!
//! Take `abc` with `a` and `c` on one tape and `b` on another, and the text `bac`. The heads start at 1 and 0. Reading
//! `a` *skips* the `b`: the text is read up to 2, with a hole. Reading `b` fills the hole, and reading `c` reaches a
//! final state with no hole left, so `bac` is a match.

use super::heads::Heads;
use crate::automata::StateId;
use crate::engine::dead_ends::{CHECKPOINT, DeadEnds};
use crate::engine::readable::{Readable, UNBOUNDED};
use crate::engine::{Attempt, Machine, Outcome, States};
use crate::interner::Interner;
use crate::text::Boundaries;

// A configuration is a slice, so that it can be interned: its state, its reach (the end of the furthest letter read),
// and then one head for each lane.
const STATE: usize = 0;
const REACH: usize = 1;
const HEADS: usize = 2;

#[inline]
pub(super) fn state_of(configuration: &[usize]) -> StateId {
    StateId(configuration[STATE] as u32)
}

/// One run from one start.
pub(super) struct Search<'a> {
    pub machine: &'a Machine,
    pub states: &'a mut States,
    pub attempt: &'a Attempt<'a>,
    /// The configuration that is being made.
    pub scratch: &'a mut Vec<usize>,
    pub heads: &'a mut Heads,
    pub dead_ends: &'a mut DeadEnds<Box<[usize]>>,
    /// The letters that the configurations now being made have read.
    pub depth: usize,
    /// The depth of the last configuration that accepted.
    pub accepted_depth: usize,
    pub outcome: Outcome,
}

impl Search<'_> {
    /// Adds to `level` the configurations that have read nothing.
    pub fn begin(&mut self, level: &mut Interner<usize>) {
        let Attempt { start, boundary, .. } = *self.attempt;
        self.scratch.clear();
        self.scratch.extend([0, start]);
        for lane in 0..self.machine.lane_count().max(1) {
            self.scratch.push(self.heads.seek(self.machine, self.attempt, lane, start));
        }
        for state in self.states.starts(boundary) {
            self.scratch[STATE] = state.index();
            level.intern(self.scratch);
        }
    }

    /// Adds to `next` every configuration that reading one letter leads to.
    #[inline]
    pub fn expand(&mut self, configuration: &[usize], targets: &mut Vec<StateId>, next: &mut Interner<usize>) {
        let machine = self.machine;
        let Attempt { text, limit, .. } = *self.attempt;
        let state = state_of(configuration);
        for (lane, &head) in configuration[HEADS..].iter().enumerate() {
            if head >= limit {
                self.outcome.needs_more_text = self.outcome.needs_more_text || self.could_go_on(configuration, lane);
                continue;
            }
            let (class, after) = machine.class_at(text, head);
            self.states.targets(state, class, targets);
            if targets.is_empty() {
                continue;
            }
            let reach = configuration[REACH].max(after);
            let moved = self.heads.seek(machine, self.attempt, lane, after);
            self.scratch[REACH] = reach;
            for (place, (new, &old)) in self.scratch[HEADS..].iter_mut().zip(&configuration[HEADS..]).enumerate() {
                *new = if place == lane { moved } else { old };
            }
            for &target in &*targets {
                self.scratch[STATE] = target.index();
                if !self.can_read_skipped(state, head) || self.is_dead_end(lane, head) {
                    continue;
                }
                let (_, is_new) = next.intern(self.scratch);
                if !is_new {
                    continue;
                }
                let has_no_holes = self.scratch[HEADS..].iter().all(|&head| head >= reach);
                if has_no_holes && self.states.accepts(target).hold_at(text, reach) {
                    self.outcome.end = Some(reach);
                    self.accepted_depth = self.depth;
                }
            }
        }
    }

    /// Whether the new configuration, made from `source` by reading at `read_at`, can still read all that it skipped.
    #[inline]
    fn can_read_skipped(&mut self, source: StateId, read_at: usize) -> bool {
        if !self.machine.commutes() {
            return true;
        }
        let machine = self.machine;
        let state = state_of(self.scratch);
        // Loops on one state may be taken in any order, so take them in the text's: then whatever one of them skips
        // is read only after leaving the state. This keeps `(a|b)*` on two tapes linear.
        let is_loop = state == source && machine.flow.is_none();
        if is_loop && !self.can_read_up_to(read_at, machine.readable().after_leaving(state)) {
            return false;
        }
        self.can_read_from(state, self.scratch[REACH])
    }

    /// Whether some path from `state` could read all the unread letters before `cut`.
    fn can_read_from(&mut self, state: StateId, cut: usize) -> bool {
        let readable = match self.states.flow() {
            Some(flow) => Readable::unbounded(flow.readable(state)),
            None => self.machine.readable().on_any_path(state),
        };
        self.can_read_up_to(cut, readable)
    }

    /// Whether `readable` allows, on every lane, the letters from its head up to `cut`.
    fn can_read_up_to(&mut self, cut: usize, readable: Readable) -> bool {
        for lane in 0..self.machine.lane_count() {
            let mut head = self.scratch[HEADS + lane];
            let mut room = readable.most_letters(lane);
            while head < cut {
                let (class, after) = self.machine.class_at(self.attempt.text, head);
                if room == 0 || !readable.may_read(class) {
                    return false;
                }
                if room == UNBOUNDED {
                    // Walking on would cost the length of the hole for every configuration.
                    break;
                }
                head = self.heads.seek(self.machine, self.attempt, lane, after);
                room -= 1;
            }
        }
        true
    }

    /// Asks the memo about the new configuration, if the run is a long one and the head has just passed a checkpoint.
    #[inline]
    fn is_dead_end(&mut self, lane: usize, read_at: usize) -> bool {
        let head = self.scratch[HEADS + lane];
        self.depth > CHECKPOINT.get()
            && head / CHECKPOINT.get() != read_at / CHECKPOINT.get()
            && self.dead_ends.is_dead_end(self.attempt.start, head, self.scratch.as_slice().into(), self.depth)
    }

    /// Whether more text could matter to a configuration whose head on `lane` has reached the limit.
    fn could_go_on(&mut self, configuration: &[usize], lane: usize) -> bool {
        let limit = self.attempt.limit;
        let state = state_of(configuration);
        self.scratch.clear();
        self.scratch.extend_from_slice(configuration);
        // A state that ends in `$` or `\b` accepts or not by the letter that follows.
        let accepts = self.states.accepts(state);
        let looks_ahead = accepts != Boundaries::NONE && accepts != Boundaries::ALL;
        if looks_ahead && configuration[REACH] >= limit {
            return true;
        }
        self.states.reads_lane(state, lane) && (!self.machine.commutes() || self.can_read_from(state, limit))
    }
}
