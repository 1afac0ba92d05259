//! MATCH_WORD, memoized: right for every pattern, and the engine of last resort.
//!
//! A configuration is a state and one head for each tape. It accepts when the state is final and the heads cut the
//! text at one place. The paper's Algorithm 1 recurses over the tapes, and meets a configuration once for every order
//! of reading that leads to it. Every such order has the same length, so here the search goes level by level and
//! merges equal configurations: each is taken once, there is no stack, and only two levels are in memory.

mod balance;
mod heads;
mod packed;
mod readable;
mod waste;

use std::sync::Arc;

pub(super) use readable::ReadableTable;

use super::dead_ends::{CHECKPOINT, DeadEnds};
use super::{Attempt, Machine, Outcome, Size, States};
use crate::automata::StateId;
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::text::{Boundaries, Boundary, letters};
use heads::Heads;
use packed::Packed;
use readable::{Readable, UNBOUNDED};
use waste::Waste;

// A configuration is stored as its state, its reach (the end of the furthest letter read), and then its heads.
const STATE: usize = 0;
const REACH: usize = 1;
const HEADS: usize = 2;

/// The states of a flow are kept from one run to the next until they take this much.
const KEPT_FLOW_BYTES: Size = Size { usual: 8 << 20, tiny: 0 };

#[derive(Debug)]
pub(crate) struct MatchWord {
    machine: Arc<Machine>,
    states: States,
    targets: Vec<StateId>,
    levels: [Interner<usize>; 2],
    scratch: Vec<usize>,
    heads: Heads,
    dead_ends: DeadEnds<Box<[usize]>>,
    waste: Waste,
    /// Made for the first run, if the machine is small enough.
    packed: Option<Option<Box<Packed>>>,
}

impl MatchWord {
    pub fn new(machine: Arc<Machine>) -> Self {
        let (targets, levels, scratch, heads, dead_ends, waste, packed) = Default::default();
        Self {
            states: States::new(machine.clone()),
            machine,
            targets,
            levels,
            scratch,
            heads,
            dead_ends,
            waste,
            packed,
        }
    }

    pub(super) fn clear_memos(&mut self) {
        self.heads.clear();
        self.dead_ends.clear();
        self.waste.clear();
        self.packed.iter_mut().flatten().for_each(|packed| packed.clear_memos());
    }

    /// Whether the whole of `word` is accepted.
    pub fn accepts(&mut self, word: &[u8]) -> Result<bool> {
        if word.is_empty() {
            return Ok(self.machine.nfa.accepts_empty().contains(Boundary::at(word, 0)));
        }
        Ok(self.longest_prefix(word)?.end == Some(word.len()))
    }

    /// The longest accepted prefix of `word` that is not empty.
    pub fn longest_prefix(&mut self, word: &[u8]) -> Result<Outcome> {
        self.clear_memos();
        let boundary = Boundary::at(word, 0);
        self.search(&Attempt { text: word, start: 0, boundary, limit: word.len(), is_cut: false, any_end: false })
    }

    /// The final states in which the whole of `word`, which is not empty, can end. The machine has no assertions.
    pub fn ending_states(&mut self, word: &[u8]) -> Result<Vec<StateId>> {
        if !self.accepts(word)? {
            return Ok(Vec::new());
        }
        // The two levels take turns, and the one that has read every letter is still there.
        let last = &self.levels[letters(word).count() % 2];
        let states = last.iter().map(|configuration| StateId(configuration[STATE] as u32));
        Ok(states.filter(|&state| self.machine.nfa.is_final(state)).collect())
    }

    /// Goes on with the memos of earlier runs, which the scanner clears when they no longer hold.
    #[inline]
    pub(super) fn run(&mut self, attempt: &Attempt) -> Result<Outcome> {
        if let Some(packed) = self.packed.get_or_insert_with(|| Packed::new(&self.machine))
            && let Some(outcome) = packed.run(&self.machine, attempt)
        {
            return Ok(outcome);
        }
        let outcome = self.search(attempt)?;
        self.waste.note(&self.machine, attempt, &outcome)?;
        Ok(outcome)
    }

    /// Whether earlier runs have shown that only the empty word can match at `start`.
    #[inline]
    pub(super) fn is_hopeless(&self, start: usize) -> bool {
        self.waste.hopeless.contains(&start)
    }

    fn search(&mut self, attempt: &Attempt) -> Result<Outcome> {
        if self.states.memory() > KEPT_FLOW_BYTES.get() {
            *self = Self { waste: std::mem::take(&mut self.waste), ..Self::new(self.machine.clone()) };
        }
        let Self { machine, states, targets, levels: [level, next], scratch, heads, dead_ends, .. } = self;
        let (mut level, mut next) = (level, next);
        dead_ends.abandon_run();
        let outcome = Outcome::default();
        let mut search =
            Search { machine, states, attempt, scratch, heads, dead_ends, depth: 0, accepted_depth: 0, outcome };
        level.clear();
        search.begin(level);
        let mut extra = Budget::new(limits::MATCH_WORD_STEPS);
        while !level.is_empty() {
            next.clear();
            search.depth += 1;
            for configuration in level.iter() {
                search.expand(configuration, targets, next);
                if machine.flow.is_some() {
                    limits::FLOW_BYTES.check(search.states.memory() + next.memory())?;
                } else if next.len() > machine.nfa.state_count() {
                    limits::MATCH_WORD_BYTES.check(next.memory())?;
                }
            }
            if attempt.any_end && search.outcome.end.is_some() {
                return Ok(search.outcome);
            }
            search.outcome.steps += level.len();
            extra.spend(level.len().saturating_sub(machine.nfa.state_count()))?;
            std::mem::swap(&mut level, &mut next);
        }
        search.dead_ends.finish_run(attempt.start, search.accepted_depth);
        Ok(search.outcome)
    }
}

/// One run from one start.
struct Search<'a> {
    machine: &'a Machine,
    states: &'a mut States,
    attempt: &'a Attempt<'a>,
    scratch: &'a mut Vec<usize>,
    heads: &'a mut Heads,
    dead_ends: &'a mut DeadEnds<Box<[usize]>>,
    /// The letters that the configurations now being made have read.
    depth: usize,
    accepted_depth: usize,
    outcome: Outcome,
}

impl Search<'_> {
    fn begin(&mut self, level: &mut Interner<usize>) {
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
    fn expand(&mut self, configuration: &[usize], targets: &mut Vec<StateId>, next: &mut Interner<usize>) {
        let (machine, Attempt { text, limit, .. }) = (self.machine, *self.attempt);
        let state = StateId(configuration[STATE] as u32);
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
            let (reach, moved) = (configuration[REACH].max(after), self.heads.seek(machine, self.attempt, lane, after));
            self.scratch[REACH] = reach;
            for (place, (new, &old)) in self.scratch[HEADS..].iter_mut().zip(&configuration[HEADS..]).enumerate() {
                *new = if place == lane { moved } else { old };
            }
            for &target in &*targets {
                self.scratch[STATE] = target.index();
                if self.can_read_skipped(state, head) && !self.is_dead_end(lane, head) && next.intern(self.scratch).1 {
                    let is_cut = self.scratch[HEADS..].iter().all(|&head| head >= reach);
                    if is_cut && self.states.accepts(target).hold_at(text, reach) {
                        (self.outcome.end, self.accepted_depth) = (Some(reach), self.depth);
                    }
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
        let (machine, state) = (self.machine, StateId(self.scratch[STATE] as u32));
        // Loops on one state may be taken in any order, so take them in the text's: then whatever one of them skips
        // is read only after leaving the state. This keeps `(a|b)*` on two tapes linear.
        let is_loop = state == source && machine.flow.is_none();
        (!is_loop || self.can_read_up_to(read_at, machine.readable().after_leaving(state)))
            && self.can_read_from(state, self.scratch[REACH])
    }

    fn can_read_from(&mut self, state: StateId, cut: usize) -> bool {
        let readable = match self.states.flow() {
            Some(flow) => Readable::unbounded(flow.readable(state)),
            None => self.machine.readable().on_any_path(state),
        };
        self.can_read_up_to(cut, readable)
    }

    fn can_read_up_to(&mut self, cut: usize, readable: Readable) -> bool {
        (0..self.machine.lane_count()).all(|lane| {
            let (mut head, mut room) = (self.scratch[HEADS + lane], readable.most_letters(lane));
            while head < cut {
                let (class, after) = self.machine.class_at(self.attempt.text, head);
                if room == 0 || !readable.may_read(class) {
                    return false;
                }
                if room == UNBOUNDED {
                    break;
                }
                (head, room) = (self.heads.seek(self.machine, self.attempt, lane, after), room - 1);
            }
            true
        })
    }

    #[inline]
    fn is_dead_end(&mut self, lane: usize, read_at: usize) -> bool {
        let head = self.scratch[HEADS + lane];
        self.depth > CHECKPOINT.get()
            && head / CHECKPOINT.get() != read_at / CHECKPOINT.get()
            && self.dead_ends.is_dead_end(self.attempt.start, head, self.scratch.as_slice().into(), self.depth)
    }

    /// Whether more text could matter to a configuration whose head on `lane` has reached the limit.
    fn could_go_on(&mut self, configuration: &[usize], lane: usize) -> bool {
        let (machine, limit, state) = (self.machine, self.attempt.limit, StateId(configuration[STATE] as u32));
        let looks_ahead = ![Boundaries::NONE, Boundaries::ALL].contains(&self.states.accepts(state));
        self.scratch.clear();
        self.scratch.extend_from_slice(configuration);
        (looks_ahead && configuration[REACH] >= limit)
            || (self.states.reads_lane(state, lane) && (!machine.commutes() || self.can_read_from(state, limit)))
    }
}
