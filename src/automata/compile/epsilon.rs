//! Removal of ε moves, and with them of assertions, which are ε moves that are open only at some boundaries.
//!
//! | The assertion | As in | Becomes |
//! | --- | --- | --- |
//! | Leading: no letter can precede it | `^ab` | The condition of a start |
//! | Trailing: no letter can follow it | `ab$` | The condition of acceptance |
//! | Inner: it stands between two letters | `.\b.` | Nothing: it is decided here |
//!
//! The first two test an edge of the stretch in the text, whatever the tapes. To decide an inner one, each new state
//! remembers the kind of the last letter. That is right only if the text has the letters in the word's order, so only
//! on one tape.

use crate::automata::nfa::{Start, reachable};
use crate::automata::{Builder, Move, Nfa, StateId};
use crate::error::{Error, Result};
use crate::limits::{self, Budget};
use crate::pattern::Alphabet;
use crate::text::{Boundaries, Boundary, Kind};

/// Passing an ε move costs about a quarter of what storing a move does.
const EPSILONS_PASSED_PER_MOVE: usize = 4;

/// The automaton without ε moves, and the old state that each new one comes from: a start, or the target of a move on
/// a letter.
pub(in crate::automata) fn remove_epsilon(nfa: &Nfa, alphabet: &Alphabet) -> Result<(Nfa, Vec<StateId>)> {
    let letters_around = LettersAround::new(nfa);
    let remembers_kind = letters_around.has_inner_assertion(nfa);
    if remembers_kind && alphabet.tapes().are_several() {
        return Err(Error::conflict(
            "with several tapes, ^, $ and \\b may stand only at an edge of the pattern: letters pass each other, so \
             the text has no one place that lies between two of them",
        ));
    }
    // If no kind is remembered, the first one stands for all.
    let kinds: &[Kind] = if remembers_kind { &Kind::ALL } else { &Kind::ALL[..1] };
    let mut result = NewStates::new(nfa.state_count(), kinds.len());
    let mut closure = Closure::new(nfa);

    // The new starts are the old ones, and the states behind the leading assertions.
    for &start in nfa.starts() {
        let mut entries = vec![start];
        for &Reached { state, open } in closure.of(start.state, |_, _| true)? {
            for &epsilon in nfa.epsilons(state) {
                if letters_around.is_leading(state, epsilon) {
                    entries.push(Start { state: epsilon.to, when: start.when & open & epsilon.on });
                }
            }
        }
        for entry in entries {
            for &kind in kinds {
                let mut when = entry.when;
                if remembers_kind {
                    when = when & Boundaries::when(|before, _| before == kind);
                }
                if when != Boundaries::NONE {
                    let state = result.state_for(entry.state, kind)?;
                    result.nfa.start(state, when);
                }
            }
        }
    }

    // Each new state takes over the acceptance and the moves of its closure.
    let mut from = StateId(0);
    while let Some(&(origin, before)) = result.origins.get(from.index()) {
        let may_pass = |state, epsilon| !letters_around.is_leading(state, epsilon);
        for &Reached { state, open } in closure.of(origin, may_pass)? {
            result.nfa.accept(from, open & nfa.accepts(state));
            for step in nfa.moves(state) {
                let after = if remembers_kind { alphabet.kind(step.on) } else { before };
                if open.contains(Boundary { before, after }) {
                    let to = result.state_for(step.to, after)?;
                    result.nfa.add_move(from, step.on, to)?;
                }
            }
        }
        from.0 += 1;
    }
    let origins = result.origins.into_iter().map(|(origin, _)| origin).collect();
    Ok((result.nfa.finish(), origins))
}

/// The states of the result. Each is an old state with the kind of the letter that led to it.
///
/// Every search comes this way, at times with millions of states, so they are found in a table and not by hashing.
struct NewStates {
    nfa: Builder,
    /// A row for each old state, with a column for each kind.
    table: Vec<Option<StateId>>,
    kind_count: usize,
    origins: Vec<(StateId, Kind)>,
}

impl NewStates {
    fn new(old_state_count: usize, kind_count: usize) -> Self {
        let table = vec![None; old_state_count * kind_count];
        Self { nfa: Builder::default(), table, kind_count, origins: Vec::new() }
    }

    fn state_for(&mut self, old: StateId, kind: Kind) -> Result<StateId> {
        let cell = old.index() * self.kind_count + kind as usize;
        if let Some(known) = self.table[cell] {
            return Ok(known);
        }
        let state = self.nfa.add_state()?;
        self.table[cell] = Some(state);
        self.origins.push((old, kind));
        Ok(state)
    }
}

/// For each state, whether a letter can come before it and after it. Empty if there is no assertion to place.
#[derive(Default)]
struct LettersAround {
    follows_letter: Vec<bool>,
    precedes_letter: Vec<bool>,
}

impl LettersAround {
    fn new(nfa: &Nfa) -> Self {
        if assertions(nfa).next().is_none() {
            return Self::default();
        }
        // The target of every move on a letter is a seed, so following ε moves is enough.
        let letter_targets = nfa.states().flat_map(|state| nfa.moves(state)).map(|step| step.to);
        let epsilon_targets = |state| nfa.epsilons(state).iter().map(|epsilon| epsilon.to);
        let follows_letter = reachable(nfa.state_count(), letter_targets, epsilon_targets);

        let letter_sources = nfa.states().filter(|&state| !nfa.moves(state).is_empty());
        let predecessors = nfa.predecessors();
        let sources = |state| predecessors.row(state).iter().copied();
        let precedes_letter = reachable(nfa.state_count(), letter_sources, sources);
        Self { follows_letter, precedes_letter }
    }

    /// In `^$` each assertion is at both edges. Which is meant matters once errors add letters, so one that looks only
    /// ahead, as `$` does, is then taken as trailing.
    fn is_leading(&self, from: StateId, epsilon: Move<Boundaries>) -> bool {
        is_assertion(epsilon)
            && !self.follows_letter[from.index()]
            && (self.precedes_letter[epsilon.to.index()] || !epsilon.on.looks_ahead_only())
    }

    fn has_inner_assertion(&self, nfa: &Nfa) -> bool {
        assertions(nfa).any(|(from, to)| self.follows_letter[from.index()] && self.precedes_letter[to.index()])
    }
}

fn is_assertion(epsilon: Move<Boundaries>) -> bool {
    epsilon.on != Boundaries::ALL
}

/// The source and the target of each assertion.
fn assertions(nfa: &Nfa) -> impl Iterator<Item = (StateId, StateId)> {
    nfa.states().flat_map(|from| {
        nfa.epsilons(from).iter().filter(|&&epsilon| is_assertion(epsilon)).map(move |epsilon| (from, epsilon.to))
    })
}

/// The work allowed for all the closures of one automaton.
pub(super) fn closure_budget() -> Budget {
    Budget::in_steps(limits::MOVES, EPSILONS_PASSED_PER_MOVE)
}

/// A state that ε moves lead to, with the boundaries at which some such way is open.
#[derive(Clone, Copy)]
struct Reached {
    state: StateId,
    open: Boundaries,
}

/// Works out ε closures, in buffers that are kept from one to the next.
struct Closure<'a> {
    nfa: &'a Nfa,
    /// For each state, the boundaries at which it has been reached. All are empty between closures.
    open: Vec<Boundaries>,
    members: Vec<Reached>,
    waiting: Vec<Reached>,
    budget: Budget,
}

impl<'a> Closure<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        let open = vec![Boundaries::NONE; nfa.state_count()];
        Self { nfa, open, members: Vec::new(), waiting: Vec::new(), budget: closure_budget() }
    }

    /// `origin`, and all that it reaches by the ε moves that it `may_pass`.
    fn of(&mut self, origin: StateId, may_pass: impl Fn(StateId, Move<Boundaries>) -> bool) -> Result<&[Reached]> {
        self.members.clear();
        self.waiting.push(Reached { state: origin, open: Boundaries::ALL });
        while let Some(Reached { state, open }) = self.waiting.pop() {
            self.budget.spend(1)?;
            let known = self.open[state.index()];
            let widened = known | open;
            if widened == known {
                continue;
            }
            if known == Boundaries::NONE {
                self.members.push(Reached { state, open });
            }
            self.open[state.index()] = widened;
            for &epsilon in self.nfa.epsilons(state) {
                if may_pass(state, epsilon) {
                    self.waiting.push(Reached { state: epsilon.to, open: open & epsilon.on });
                }
            }
        }
        for member in &mut self.members {
            member.open = std::mem::take(&mut self.open[member.state.index()]);
        }
        Ok(&self.members)
    }
}
