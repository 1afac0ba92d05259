//! MATCH_WORD's work, remembered as a DFA whose states are built when first met: one table look-up a letter.
//!
//! A state is a set of [derivatives](derivative). The cache is capped, and building is paid for with credit that
//! only searching earns, so a pattern that thrashes the cache spends a bounded share of its time here. When a state
//! cannot be had the run gives up, and the caller asks MATCH_WORD.

mod counter;
mod derivative;
mod gap;
mod run;
mod share;

use std::sync::Arc;

pub(super) use counter::Counter;
pub(super) use run::Swept;

use super::dead_ends::DeadEnds;
use super::{Machine, Size};
use crate::interner::Interner;
use crate::pattern::Class;
use crate::text::{Boundaries, Boundary, Kind};
use derivative::{Derivatives, ListId, TooLarge};
use share::Share;

const CACHE_BYTES: Size = Size { usual: 8 << 20, tiny: 200 };

/// Credit is counted in moves looked at, some ten nanoseconds each. A new DFA may so build for about 20 ms.
const FIRST_CREDIT: isize = 2_000_000;
/// A move that takes more work than this to build is left to MATCH_WORD.
const MOST_WORK_FOR_A_STATE: usize = 2_000_000;
/// What building a move costs besides the moves of the automaton that it looks at.
const CREDIT_PER_MOVE: usize = 16;
/// Filling in so many columns of a new row costs one unit.
const COLUMNS_PER_CREDIT: usize = 16;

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
/// A move that has not been built yet.
const UNKNOWN: DfaState = DfaState(u32::MAX);
/// A move that could not be built, and is not tried again.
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

#[derive(Clone, Copy, Debug)]
struct StateInfo {
    /// What stands in the table for a move to the state.
    entry: DfaState,
    accepts: Boundaries,
}

#[derive(Debug)]
pub(crate) struct LazyDfa {
    machine: Arc<Machine>,
    /// Whether a match may start at every letter, and not only at the first.
    sweeps: bool,
    /// For each byte, its column in a row of `table`.
    columns: [u8; 256],
    table: Vec<DfaState>,
    starts: [DfaState; Boundary::COUNT],
    derivatives: Derivatives,
    /// The lists of each state, followed by the kind of the last letter, which a sweep needs to test a start.
    sets: Interner<ListId>,
    /// By the number that `sets` gives a state.
    states: Vec<StateInfo>,
    dead_ends: DeadEnds<DfaState>,
    cache_bytes: usize,
    /// Its part of the bound on all caches. `None` if it was [given](Self::allowed) an allowance of its own.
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
        Self {
            derivatives: Derivatives::new(machine.clone()),
            machine,
            sweeps: false,
            columns,
            table: Vec::new(),
            starts: [UNKNOWN; Boundary::COUNT],
            sets: Interner::default(),
            states: Vec::new(),
            dead_ends: DeadEnds::default(),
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
        if state == DfaState::DEAD { Boundaries::NONE } else { self.states[self.number(state) as usize].accepts }
    }

    /// Whether what follows could change the longest match of a run that has reached `state`.
    pub fn is_open(&mut self, state: DfaState) -> bool {
        if state == DfaState::DEAD {
            return false;
        }
        if self.accepts(state) != Boundaries::ALL {
            return true;
        }
        let mut classes = (0..self.machine.alphabet.class_count() as u32).map(Class);
        classes.any(|class| self.step(state, class) != Some(DfaState::DEAD))
    }

    /// Whether `state` was made since the cache was last emptied, as far as that can be told.
    fn is_current(&self, state: DfaState) -> bool {
        let Some(number) = self.table.get(state.row() + NUMBER_COLUMN) else { return false };
        self.states.get(number.0 as usize).is_some_and(|known| known.entry.row() == state.row())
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
        let before = Kind::ALL[lists.pop()?.0 as usize];
        let after = self.machine.alphabet.kind(class);
        if self.sweeps {
            lists.extend(self.derivatives.starts(Boundary { before, after }));
        }
        let mut derived = Vec::new();
        let result = lists
            .iter()
            .try_for_each(|&list| self.derivatives.derive(list, class, MOST_WORK_FOR_A_STATE, &mut derived));
        self.credit -= (CREDIT_PER_MOVE + self.derivatives.take_work()) as isize;
        let next = match result {
            Ok(()) => self.state_of(derived, after)?,
            Err(TooLarge) => {
                if self.flush_if_full() {
                    return None;
                }
                TOO_LARGE
            }
        };
        self.table[state.row() + CLASS_COLUMNS + class.index()] = next;
        if next == TOO_LARGE { None } else { Some(next) }
    }

    /// The state for `lists`, reached by a letter of the kind `last`. `None` if the cache had to be emptied.
    fn state_of(&mut self, mut lists: Vec<ListId>, last: Kind) -> Option<DfaState> {
        if lists.is_empty() && !self.sweeps {
            return Some(DfaState::DEAD);
        }
        if self.flush_if_full() {
            return None;
        }
        lists.sort_unstable();
        lists.dedup();
        let accepts = lists.iter().fold(Boundaries::NONE, |when, &list| when | self.derivatives.accepts(list));
        let is_marked = if self.sweeps { lists.is_empty() } else { accepts == Boundaries::ALL };
        // Only a sweep for a pattern such as `\bword` needs the last letter. Elsewhere it would just multiply states.
        let last_matters = self.sweeps && self.machine.nfa.starts().iter().any(|start| start.when != Boundaries::ALL);
        lists.push(ListId(if last_matters { last as u32 } else { 0 }));
        let (number, is_new) = self.sets.intern(&lists);
        if is_new {
            self.add_row(number, accepts, is_marked);
        }
        Some(self.states[number as usize].entry)
    }

    fn add_row(&mut self, number: u32, accepts: Boundaries, is_marked: bool) {
        let row = self.table.len().next_multiple_of(2) + usize::from(is_marked);
        let width = CLASS_COLUMNS + self.machine.alphabet.class_count();
        self.table.resize(row + width, UNKNOWN);
        self.table[row + NUMBER_COLUMN] = DfaState(number);
        let leave_loop = if !is_marked && accepts != Boundaries::NONE { LEAVE_LOOP } else { 0 };
        self.states.push(StateInfo { entry: DfaState(row as u32 | leave_loop), accepts });
        self.credit -= (width / COLUMNS_PER_CREDIT) as isize;
    }

    /// Empties the cache if it is full, and says whether it did. Every [`DfaState`] is then void.
    fn flush_if_full(&mut self) -> bool {
        let used = size_of_val(self.table.as_slice()) + self.sets.memory() + self.derivatives.memory();
        if used <= self.cache_bytes && self.share.as_mut().is_none_or(|share| share.grow_to(used)) {
            return false;
        }
        *self = Self {
            sweeps: self.sweeps,
            cache_bytes: self.cache_bytes,
            share: self.share.is_some().then(Share::default),
            credit: self.credit,
            generation: self.generation.wrapping_add(1),
            ..Self::anchored(self.machine.clone())
        };
        true
    }
}
