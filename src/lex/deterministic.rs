//! Steps iii and iv: the subset construction without dominated states, and minimisation by action.
//!
//! The states are built as words reach them. Only [`Deterministic::minimal`] builds them all.

use std::sync::Arc;

use super::Action;
use super::near::{Closure, NearAnalyser};
use crate::automata::{self, Builder, Nfa, StateId};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget, Limit};
use crate::pattern::Class;
use crate::text::{Boundaries, letters};

/// While words are read, the states are forgotten whenever they take more than this.
const CACHE_BYTES: usize = 128 << 20;

/// The state of the empty set, from which no word is near any rule.
const DEAD: u32 = 0;
/// In the table, a move that has not been worked out yet.
const NOT_BUILT: u32 = u32::MAX;

/// The states met so far.
pub(super) struct Deterministic {
    near: Arc<NearAnalyser>,
    closure: Closure,
    /// For each state, the states of the near analyser that it stands for.
    sets: Interner<StateId>,
    start: u32,
    /// A row for each state, with a column for each class.
    table: Vec<u32>,
    actions: Vec<Action>,
    action_bytes: usize,
    pub(super) cache_bytes: usize,
}

impl Deterministic {
    pub fn new(near: Arc<NearAnalyser>) -> Self {
        let mut analyser = Self {
            closure: Closure::new(&near),
            near,
            sets: Interner::default(),
            start: DEAD,
            table: Vec::new(),
            actions: Vec::new(),
            action_bytes: 0,
            cache_bytes: CACHE_BYTES,
        };
        analyser.clear_cache();
        analyser
    }

    pub fn action(&mut self, word: &[u8]) -> &Action {
        let mut state = self.start;
        for (letter, _) in letters(word) {
            let class = self.near.alphabet.class_of(letter);
            state = match self.table[self.cell(state, class)] {
                NOT_BUILT => self.build_move_within_cache(state, class),
                known => known,
            };
            if state == DEAD {
                break;
            }
        }
        &self.actions[state as usize]
    }

    /// Builds every state, and merges those that no word leads to different actions.
    pub fn minimal(mut self) -> Result<(Nfa, Vec<Action>)> {
        // The dead state is left out, so the others move down by one.
        let number = |state: u32| StateId(state - 1);
        let classes: Vec<Class> = self.near.alphabet.classes().collect();
        let mut dfa = Builder::default();
        let mut budget = Budget::new(limits::ANALYSER_STEPS);
        let most_states = Limit { hint: limits::ANALYSER_STEPS.hint, ..limits::DETERMINISTIC_STATES };
        let mut from = DEAD + 1;
        while (from as usize) < self.sets.len() {
            most_states.check(self.sets.len() - 1)?;
            budget.spend(classes.len() * self.sets.get(from).len())?;
            dfa.add_state()?;
            if self.actions[from as usize] != Action::Unknown {
                dfa.accept(number(from), Boundaries::ALL);
            }
            for &class in &classes {
                let to = self.build_move(from, class);
                if to != DEAD {
                    dfa.add_move(number(from), class, number(to))?;
                }
            }
            from += 1;
        }
        if self.start != DEAD {
            dfa.start(number(self.start), Boundaries::ALL);
        }
        let action = |state: StateId| &self.actions[state.index() + 1];
        let (minimal, kept) = automata::minimal_by(&dfa.finish(), action)?;
        Ok((minimal, kept.into_iter().map(|state| action(state).clone()).collect()))
    }

    #[inline]
    fn cell(&self, state: u32, class: Class) -> usize {
        state as usize * self.near.alphabet.class_count() + class.index()
    }

    #[cold]
    fn build_move_within_cache(&mut self, mut state: u32, class: Class) -> u32 {
        let bytes_held = size_of_val(self.table.as_slice()) + self.sets.memory() + self.action_bytes;
        if bytes_held > self.cache_bytes {
            let set = self.sets.get(state).to_vec();
            self.clear_cache();
            state = self.state_of(set);
        }
        self.build_move(state, class)
    }

    fn build_move(&mut self, state: u32, class: Class) -> u32 {
        let targets = self.sets.get(state).iter().flat_map(|&member| self.near.targets(member, class)).collect();
        let next = self.state_of(targets);
        let cell = self.cell(state, class);
        self.table[cell] = next;
        next
    }

    fn state_of(&mut self, mut set: Vec<StateId>) -> u32 {
        self.closure.close(&self.near, &mut set);
        let (state, is_new) = self.sets.intern(&set);
        if is_new {
            let action = self.near.action(&set);
            self.action_bytes += action.memory();
            self.actions.push(action);
            self.table.resize(self.table.len() + self.near.alphabet.class_count(), NOT_BUILT);
        }
        state
    }

    /// Leaves only the dead state and the start.
    fn clear_cache(&mut self) {
        self.sets.clear();
        self.table.clear();
        self.actions.clear();
        self.action_bytes = 0;
        let dead = self.state_of(Vec::new());
        debug_assert_eq!(dead, DEAD);
        self.start = self.state_of(self.near.nfa.starts().iter().map(|start| start.state).collect());
    }
}
