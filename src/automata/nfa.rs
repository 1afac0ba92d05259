//! A nondeterministic automaton over letter classes. Read over the tapes of its [`Alphabet`] it is the paper's
//! NMFA-MSM: a state may have moves on any tape.
//!
//! Assertions survive in two places only: a start holds at some boundaries of the text, and so does acceptance.
//!
//! [`Alphabet`]: crate::pattern::Alphabet

use crate::error::Result;
use crate::limits;
use crate::pattern::Class;
use crate::text::Boundaries;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StateId(pub u32);

impl StateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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
        self.moves.items.len() + self.epsilons.items.len()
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

    pub fn epsilons(&self, state: StateId) -> &[Move<Boundaries>] {
        self.epsilons.row(state)
    }

    /// Where one move of either sort leads.
    pub fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.moves(state).iter().map(|step| step.to).chain(self.epsilons(state).iter().map(|step| step.to))
    }

    /// For each state, the moves on letters into it, turned round: `to` is where each came from.
    pub fn reversed_moves(&self) -> Rows<Move> {
        let turned = |from| self.moves(from).iter().map(move |step| (step.to, Move { on: step.on, to: from }));
        Rows::new(self.state_count(), self.states().flat_map(turned).collect())
    }

    /// The automaton of the same words read backwards. `self` has no ε moves or assertions.
    pub fn reversed(&self) -> Nfa {
        debug_assert!(!self.has_epsilons() && !self.has_assertions());
        let mut accepts = vec![Boundaries::NONE; self.state_count()];
        self.starts.iter().for_each(|start| accepts[start.state.index()] = Boundaries::ALL);
        let finals = self.states().filter(|&state| self.is_final(state));
        let starts = finals.map(|state| Start { when: Boundaries::ALL, state }).collect();
        Nfa { starts, accepts, moves: self.reversed_moves(), epsilons: Rows::new(self.state_count(), Vec::new()) }
    }

    /// For each state, the states with a move of either sort into it, each once.
    pub fn predecessors(&self) -> Rows<StateId> {
        let arrows = self.states().flat_map(|from| self.successors(from).map(move |to| (to, from)));
        // A wildcard is a move on every class, and one of them is enough.
        let mut last_source = vec![None; self.state_count()];
        let is_new = |&(to, from): &(StateId, StateId)| last_source[to.index()].replace(from) != Some(from);
        Rows::new(self.state_count(), arrows.filter(is_new).collect())
    }

    pub fn has_epsilons(&self) -> bool {
        !self.epsilons.items.is_empty()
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
            image(start.state).into_iter().for_each(|state| builder.start(state, start.when));
        }
        for (state, from) in self.states().filter_map(|state| Some((state, image(state)?))) {
            builder.accept(from, self.accepts(state));
            for (on, to) in self.moves(state).iter().filter_map(|step| Some((step.on, image(step.to)?))) {
                builder.add_move(from, on, to)?;
            }
            for (on, to) in self.epsilons(state).iter().filter_map(|step| Some((step.on, image(step.to)?))) {
                builder.add_assertion(from, on, to)?;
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
        if !std::mem::replace(&mut reached[state.index()], true) {
            waiting.extend(next(state));
        }
    }
    reached
}

/// A sorted set for each state, all in one allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<T> {
    /// Where each row starts in `items`, and where the last one ends. Empty if there are no items.
    offsets: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Ord + Default> Rows<T> {
    pub fn new(state_count: usize, entries: Vec<(StateId, T)>) -> Self {
        if entries.is_empty() {
            return Self { offsets: Vec::new(), items: Vec::new() };
        }
        // A counting sort: each offset starts at its row's end and moves down as the row fills.
        let mut offsets = vec![0_u32; state_count + 1];
        entries.iter().for_each(|(state, _)| offsets[state.index()] += 1);
        (1..=state_count).for_each(|row| offsets[row] += offsets[row - 1]);
        let mut items = vec![T::default(); entries.len()];
        for (state, item) in entries.into_iter().rev() {
            offsets[state.index()] -= 1;
            items[offsets[state.index()] as usize] = item;
        }
        let mut kept = 0;
        for row in 0..state_count {
            let (range, first) = (offsets[row] as usize..offsets[row + 1] as usize, kept);
            items[range.clone()].sort_unstable();
            for at in range {
                if kept == first || items[kept - 1] != items[at] {
                    items[kept] = items[at];
                    kept += 1;
                }
            }
            offsets[row] = first as u32;
        }
        offsets[state_count] = kept as u32;
        items.truncate(kept);
        Self { offsets, items }
    }

    #[inline]
    pub fn row(&self, state: StateId) -> &[T] {
        match self.offsets.get(state.index()..state.index() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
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
        nfa.starts.iter().for_each(|start| self.start(moved(start.state), start.when));
        for from in nfa.states() {
            nfa.moves(from).iter().try_for_each(|step| self.add_move(moved(from), step.on, moved(step.to)))?;
            nfa.epsilons(from).iter().try_for_each(|step| self.add_assertion(moved(from), step.on, moved(step.to)))?;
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
