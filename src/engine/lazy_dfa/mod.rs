//! MATCH_WORD's work, remembered as a DFA whose states are built when first met: one table look-up a letter.
//!
//! A state is a set of [derivatives](derivative). The cache is capped, and building is paid for with credit that
//! only searching earns, so a pattern that thrashes the cache spends a bounded share of its time here. When a state
//! cannot be had the run gives up, and the caller asks MATCH_WORD.

mod derivative;
mod gap;
mod run;
mod share;

use std::sync::Arc;

pub(super) use run::Swept;

use super::dead_ends::DeadEnds;
use super::{Machine, Size};
use crate::interner::Interner;
use crate::pattern::Class;
use crate::text::{Boundaries, Boundary, Kind};
use derivative::{Derivatives, ListId, TooLarge};
use share::Share;

const CACHE_BYTES: Size = Size { usual: 8 << 20, tiny: 200 };

/// Credit is counted in moves looked at, some ten nanoseconds each.
const FIRST_CREDIT: isize = 2_000_000;
const MOST_WORK_FOR_A_STATE: usize = 2_000_000;

/// An entry of the table: where the row of a state starts, or one of the constants below. The inner loops test only
/// two things, so a row starts at an odd place if the state is *marked*, and [`LEAVE_LOOP`] is set to leave the loop.
///
/// | | marked | leaves the loop |
/// | --- | --- | --- |
/// | anchored | accepts anywhere | accepts at some boundaries |
/// | sweeping | no match is under way | accepts |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DfaState(u32);

const LEAVE_LOOP: u32 = 1 << 31;
const UNKNOWN: DfaState = DfaState(u32::MAX);
const TOO_LARGE: DfaState = DfaState(u32::MAX - 1);

impl DfaState {
    /// Nothing is accepted from here.
    pub const DEAD: Self = Self(u32::MAX - 2);

    #[inline]
    fn row(self) -> usize {
        (self.0 & !LEAVE_LOOP) as usize
    }

    #[inline]
    fn is_marked(self) -> bool {
        self.0 & 1 == 1
    }
}

// A row holds the number of the state, and then one column for each class.
const NUMBER_COLUMN: usize = 0;
const CLASS_COLUMNS: usize = 1;
/// In place of a column, for the bytes that may not be a letter by themselves.
const UNDECODED: u8 = 0;

#[derive(Debug)]
pub(crate) struct LazyDfa {
    machine: Arc<Machine>,
    /// Whether a match may start at every letter, and not only at the first.
    sweeps: bool,
    columns: [u8; 256],
    table: Vec<DfaState>,
    starts: [DfaState; Boundary::COUNT],
    derivatives: Derivatives,
    /// The lists of each state, followed by the kind of the last letter, which a sweep needs to test a start.
    sets: Interner<ListId>,
    states: Vec<(DfaState, Boundaries)>,
    dead_ends: DeadEnds<DfaState>,
    cache_bytes: usize,
    /// `None` if it has an allowance of its own.
    share: Option<Share>,
    credit: isize,
    generation: u32,
}

impl LazyDfa {
    pub fn anchored(machine: Arc<Machine>) -> Self {
        let columns = std::array::from_fn(|byte| match byte as u8 {
            b'\r' | 0x80.. => UNDECODED,
            // Classes are numbered by their first letters, so those of ASCII come first.
            byte => (CLASS_COLUMNS + machine.alphabet.class_of(char::from(byte)).index()) as u8,
        });
        let (table, sets, states, dead_ends) = Default::default();
        Self {
            derivatives: Derivatives::new(machine.clone()),
            machine,
            sweeps: false,
            columns,
            table,
            starts: [UNKNOWN; Boundary::COUNT],
            sets,
            states,
            dead_ends,
            cache_bytes: CACHE_BYTES.get(),
            share: Some(Share::default()),
            credit: FIRST_CREDIT,
            generation: 0,
        }
    }

    pub fn sweeping(machine: Arc<Machine>) -> Self {
        Self { sweeps: true, ..Self::anchored(machine) }
    }

    /// The same DFA with other allowances, for a caller that explores it and has no text to earn credit on.
    pub fn allowed(self, cache_bytes: usize, credit: isize) -> Self {
        Self { cache_bytes: cache_bytes.min(LEAVE_LOOP as usize), credit, share: None, ..self }
    }

    /// Changes when the cache is emptied, which voids every [`DfaState`].
    pub fn generation(&self) -> u32 {
        self.generation
    }

    pub fn earn(&mut self, credit: usize) {
        self.credit = self.credit.saturating_add_unsigned(credit);
    }

    /// The states stay, since they do not depend on the text.
    pub(super) fn clear_memos(&mut self) {
        self.dead_ends.clear();
    }

    /// Here and in [`Self::step`], `None` means that the DFA gives up.
    #[inline]
    pub fn start(&mut self, boundary: Boundary) -> Option<DfaState> {
        match self.starts[boundary.index()] {
            UNKNOWN => self.build_start(boundary),
            known => Some(known),
        }
    }

    /// `state` must not be [`DfaState::DEAD`].
    #[inline]
    pub fn step(&mut self, state: DfaState, class: Class) -> Option<DfaState> {
        debug_assert!(self.is_current(state), "{state:?} is dead, or from before the cache was emptied");
        match self.table[state.row() + CLASS_COLUMNS + class.index()] {
            UNKNOWN => self.build_step(state, class),
            TOO_LARGE => None,
            known => Some(known),
        }
    }

    /// [`Self::step`] by a letter, from any state.
    #[inline]
    pub fn read(&mut self, state: DfaState, letter: char) -> Option<DfaState> {
        if state == DfaState::DEAD { Some(state) } else { self.step(state, self.machine.alphabet.class_of(letter)) }
    }

    /// Whether a sweep that has reached `state` has no match under way.
    pub fn is_between_matches(&self, state: DfaState) -> bool {
        self.sweeps && state.is_marked()
    }

    /// The boundaries at which a stretch that leads to `state` is accepted.
    #[inline]
    pub fn accepts(&self, state: DfaState) -> Boundaries {
        if state == DfaState::DEAD { Boundaries::NONE } else { self.states[self.number(state) as usize].1 }
    }

    /// Whether what follows could change the longest match of a run that has reached `state`.
    pub fn is_open(&mut self, state: DfaState) -> bool {
        let mut classes = (0..self.machine.alphabet.class_count() as u32).map(Class);
        state != DfaState::DEAD
            && (self.accepts(state) != Boundaries::ALL
                || classes.any(|class| self.step(state, class) != Some(DfaState::DEAD)))
    }

    fn is_current(&self, state: DfaState) -> bool {
        let number = self.table.get(state.row() + NUMBER_COLUMN);
        number.and_then(|number| self.states.get(number.0 as usize)).is_some_and(|known| known.0.row() == state.row())
    }

    fn number(&self, state: DfaState) -> u32 {
        self.table[state.row() + NUMBER_COLUMN].0
    }

    #[cold]
    fn build_start(&mut self, boundary: Boundary) -> Option<DfaState> {
        let lists = if self.sweeps { Vec::new() } else { self.derivatives.starts(boundary) };
        let state = self.state_of(lists, boundary.before)?;
        self.starts[boundary.index()] = state;
        Some(state)
    }

    #[cold]
    fn build_step(&mut self, state: DfaState, class: Class) -> Option<DfaState> {
        if self.credit <= 0 {
            return None;
        }
        let mut lists = self.sets.get(self.number(state)).to_vec();
        let (before, after) = (Kind::ALL[lists.pop()?.0 as usize], self.machine.alphabet.kind(class));
        if self.sweeps {
            lists.extend(self.derivatives.starts(Boundary { before, after }));
        }
        let mut derived = Vec::new();
        let result = lists
            .iter()
            .try_for_each(|&list| self.derivatives.derive(list, class, MOST_WORK_FOR_A_STATE, &mut derived));
        self.credit -= (16 + self.derivatives.take_work()) as isize;
        let next = match result {
            Ok(()) => self.state_of(derived, after)?,
            Err(TooLarge) => self.has_room().then_some(TOO_LARGE)?,
        };
        self.table[state.row() + CLASS_COLUMNS + class.index()] = next;
        Some(next).filter(|&next| next != TOO_LARGE)
    }

    fn state_of(&mut self, mut lists: Vec<ListId>, last: Kind) -> Option<DfaState> {
        if lists.is_empty() && !self.sweeps {
            return Some(DfaState::DEAD);
        }
        self.has_room().then_some(())?;
        lists.sort_unstable();
        lists.dedup();
        let accepts = lists.iter().fold(Boundaries::NONE, |when, &list| when | self.derivatives.accepts(list));
        let marked = if self.sweeps { lists.is_empty() } else { accepts == Boundaries::ALL };
        let last_matters = self.sweeps && self.machine.nfa.starts().iter().any(|start| start.when != Boundaries::ALL);
        lists.push(ListId(if last_matters { last as u32 } else { 0 }));
        let (number, is_new) = self.sets.intern(&lists);
        if is_new {
            let row = self.table.len().next_multiple_of(2) + usize::from(marked);
            let width = CLASS_COLUMNS + self.machine.alphabet.class_count();
            self.table.resize(row + width, UNKNOWN);
            self.table[row + NUMBER_COLUMN] = DfaState(number);
            let leave_loop = if !marked && accepts != Boundaries::NONE { LEAVE_LOOP } else { 0 };
            self.states.push((DfaState(row as u32 | leave_loop), accepts));
            self.credit -= (width / 16) as isize;
        }
        Some(self.states[number as usize].0)
    }

    /// Empties the cache if it is full.
    fn has_room(&mut self) -> bool {
        let used = size_of_val(self.table.as_slice()) + self.sets.memory() + self.derivatives.memory();
        let fits = used <= self.cache_bytes && self.share.as_mut().is_none_or(|share| share.grow_to(used));
        if !fits {
            let Self { sweeps, cache_bytes, credit, generation, .. } = *self;
            let generation = generation.wrapping_add(1);
            let share = self.share.as_ref().map(|_| Share::default());
            *self = Self { sweeps, cache_bytes, share, credit, generation, ..Self::anchored(self.machine.clone()) };
        }
        fits
    }
}
