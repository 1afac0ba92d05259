//! A nondeterministic automaton over letter classes. Read over the tapes of its [`Alphabet`] it is the paper's
//! NMFA-MSM, the nondeterministic multitape automaton of the mixed-state model: a state may have moves on any tape.
//!
//! Once its ε moves are removed, assertions survive in two places only: a start holds at some boundaries of the text,
//! and so does acceptance.

use super::rows::{Rows, StateId};
use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, TapeId};
use crate::text::Boundaries;

/// A move that reads a letter class or, as `Move<Boundaries>`, an ε move that is open at those boundaries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Move<Label = Class> {
    pub on: Label,
    pub to: StateId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Start {
    pub when: Boundaries,
    pub state: StateId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nfa {
    starts: Vec<Start>,
    accepts: Vec<Boundaries>,
    moves: Rows<Move>,
    epsilons: Rows<Move<Boundaries>>,
}

impl Nfa {
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    pub fn move_count(&self) -> usize {
        self.moves.item_count() + self.epsilons.item_count()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// The boundaries at which a word may end in `state`.
    #[inline]
    pub fn accepts(&self, state: StateId) -> Boundaries {
        self.accepts[state.index()]
    }

    pub fn is_final(&self, state: StateId) -> bool {
        self.accepts(state) != Boundaries::NONE
    }

    pub fn finals(&self) -> impl Iterator<Item = StateId> {
        self.states().filter(|&state| self.is_final(state))
    }

    /// The boundaries at which the empty word is accepted, if there are no ε moves.
    pub fn accepts_empty(&self) -> Boundaries {
        debug_assert!(!self.has_epsilons());
        self.starts.iter().fold(Boundaries::NONE, |when, start| when | (start.when & self.accepts(start.state)))
    }

    /// Sorted by class, then by target.
    #[inline]
    pub fn moves(&self, state: StateId) -> &[Move] {
        self.moves.row(state)
    }

    #[inline]
    pub fn targets(&self, state: StateId, class: Class) -> impl Iterator<Item = StateId> {
        let moves = self.moves(state);
        let first = moves.partition_point(|step| step.on < class);
        moves[first..].iter().take_while(move |step| step.on == class).map(|step| step.to)
    }

    /// The tape and the target of each move, without repeats. An edit does not care which letter it drops or replaces.
    pub(super) fn moves_by_tape(&self, state: StateId, alphabet: &Alphabet) -> Vec<(TapeId, StateId)> {
        let mut moves: Vec<_> = self.moves(state).iter().map(|step| (alphabet.tape(step.on), step.to)).collect();
        moves.sort_unstable();
        moves.dedup();
        moves
    }

    pub fn epsilons(&self, state: StateId) -> &[Move<Boundaries>] {
        self.epsilons.row(state)
    }

    /// Where one move of either sort leads.
    pub fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.moves(state).iter().map(|step| step.to).chain(self.epsilons(state).iter().map(|step| step.to))
    }

    /// For each state, the moves on letters into it, turned round: `to` is where each came from.
    pub fn reversed_moves(&self) -> Rows<Move> {
        let mut entries = Vec::with_capacity(self.moves.item_count());
        for from in self.states() {
            for step in self.moves(from) {
                entries.push((step.to, Move { on: step.on, to: from }));
            }
        }
        Rows::new(self.state_count(), entries)
    }

    /// The automaton of the same words read backwards. `self` has no ε moves or assertions.
    pub fn reversed(&self) -> Nfa {
        debug_assert!(!self.has_epsilons() && !self.has_assertions());
        let mut accepts = vec![Boundaries::NONE; self.state_count()];
        for start in &self.starts {
            accepts[start.state.index()] = Boundaries::ALL;
        }
        let starts = self.finals().map(|state| Start { when: Boundaries::ALL, state }).collect();
        Nfa { starts, accepts, moves: self.reversed_moves(), epsilons: Rows::new(self.state_count(), Vec::new()) }
    }

    /// For each state, the states with a move of either sort into it, each once.
    pub fn predecessors(&self) -> Rows<StateId> {
        // A wildcard is a move on every class. Skipping the repeats at once keeps the list of entries short.
        let mut last_source = vec![None; self.state_count()];
        let mut entries = Vec::new();
        for from in self.states() {
            for to in self.successors(from) {
                if last_source[to.index()] != Some(from) {
                    last_source[to.index()] = Some(from);
                    entries.push((to, from));
                }
            }
        }
        Rows::new(self.state_count(), entries)
    }

    pub fn has_epsilons(&self) -> bool {
        self.epsilons.item_count() > 0
    }

    /// Whether there are no ε moves, and no state has two moves on one class.
    pub fn has_deterministic_moves(&self) -> bool {
        !self.has_epsilons() && self.states().all(|state| self.moves(state).is_sorted_by(|a, b| a.on < b.on))
    }

    /// Whether any start or acceptance depends on the text around the word.
    pub fn has_assertions(&self) -> bool {
        self.starts.iter().any(|start| start.when != Boundaries::ALL)
            || self.accepts.iter().any(|&when| when != Boundaries::ALL && when != Boundaries::NONE)
    }

    /// The automaton of `count` states in which each state is replaced by its image, or dropped if it has none.
    pub fn renamed(&self, count: usize, image: impl Fn(StateId) -> Option<StateId>) -> Result<Nfa> {
        let mut builder = Builder::with_states(count)?;
        for start in &self.starts {
            if let Some(state) = image(start.state) {
                builder.start(state, start.when);
            }
        }
        for state in self.states() {
            let Some(from) = image(state) else { continue };
            builder.accept(from, self.accepts(state));
            for step in self.moves(state) {
                if let Some(to) = image(step.to) {
                    builder.add_move(from, step.on, to)?;
                }
            }
            for epsilon in self.epsilons(state) {
                if let Some(to) = image(epsilon.to) {
                    builder.add_assertion(from, epsilon.on, to)?;
                }
            }
        }
        Ok(builder.finish())
    }
}

/// Marks the states that can be reached from `seeds` along `next`.
pub(crate) fn reachable<I: IntoIterator<Item = StateId>>(
    state_count: usize,
    seeds: impl IntoIterator<Item = StateId>,
    next: impl Fn(StateId) -> I,
) -> Vec<bool> {
    let mut reached = vec![false; state_count];
    let mut waiting: Vec<StateId> = seeds.into_iter().collect();
    while let Some(state) = waiting.pop() {
        if !reached[state.index()] {
            reached[state.index()] = true;
            waiting.extend(next(state));
        }
    }
    reached
}

/// Collects states and moves in any order, and holds them to the size limits.
#[derive(Default)]
pub(crate) struct Builder {
    starts: Vec<Start>,
    accepts: Vec<Boundaries>,
    moves: Vec<(StateId, Move)>,
    epsilons: Vec<(StateId, Move<Boundaries>)>,
}

impl Builder {
    pub fn with_states(count: usize) -> Result<Self> {
        limits::STATES.check(count)?;
        Ok(Self { accepts: vec![Boundaries::NONE; count], ..Self::default() })
    }

    pub fn add_state(&mut self) -> Result<StateId> {
        limits::STATES.check(self.accepts.len() + 1)?;
        self.accepts.push(Boundaries::NONE);
        Ok(StateId(self.accepts.len() as u32 - 1))
    }

    pub fn start(&mut self, state: StateId, when: Boundaries) {
        self.starts.push(Start { when, state });
    }

    pub fn accept(&mut self, state: StateId, when: Boundaries) {
        self.accepts[state.index()] = self.accepts[state.index()] | when;
    }

    pub fn add_move(&mut self, from: StateId, on: Class, to: StateId) -> Result<()> {
        self.moves.push((from, Move { on, to }));
        self.check_moves()
    }

    pub fn add_epsilon(&mut self, from: StateId, to: StateId) -> Result<()> {
        self.add_assertion(from, Boundaries::ALL, to)
    }

    pub fn add_assertion(&mut self, from: StateId, on: Boundaries, to: StateId) -> Result<()> {
        self.epsilons.push((from, Move { on, to }));
        self.check_moves()
    }

    /// Adds a copy of `nfa`, starts and all, and returns the number that its state 0 gets.
    pub fn append(&mut self, nfa: &Nfa) -> Result<StateId> {
        let first = StateId(self.accepts.len() as u32);
        let moved = |state: StateId| StateId(first.0 + state.0);
        limits::STATES.check(first.index() + nfa.state_count())?;
        self.accepts.extend(&nfa.accepts);
        for start in &nfa.starts {
            self.start(moved(start.state), start.when);
        }
        for from in nfa.states() {
            for step in nfa.moves(from) {
                self.add_move(moved(from), step.on, moved(step.to))?;
            }
            for epsilon in nfa.epsilons(from) {
                self.add_assertion(moved(from), epsilon.on, moved(epsilon.to))?;
            }
        }
        Ok(first)
    }

    fn check_moves(&self) -> Result<()> {
        Ok(limits::MOVES.check(self.moves.len() + self.epsilons.len())?)
    }

    pub fn finish(mut self) -> Nfa {
        self.starts.sort_unstable();
        self.starts.dedup();
        let count = self.accepts.len();
        Nfa {
            starts: self.starts,
            accepts: self.accepts,
            moves: Rows::new(count, self.moves),
            epsilons: Rows::new(count, self.epsilons),
        }
    }
}
