//! Removal of ε moves, and with them of assertions.
//!
//! An assertion that no letter can precede becomes the condition of a start, and one that no letter can follow
//! becomes the condition of acceptance: both test an edge of the stretch in the text, whatever the tapes. Any other
//! stands between two letters of the word. It is settled here, by remembering the kind of the last letter in the state,
//! which is right only if the text has the letters in the word's order: on one tape.

use crate::automata::nfa::reachable;
use crate::automata::{Builder, Move, Nfa, StateId};
use crate::error::{Error, Result};
use crate::limits::{self, Budget};
use crate::pattern::Alphabet;
use crate::text::{Boundaries, Boundary, Kind};

pub(super) fn remove_epsilon(nfa: &Nfa, alphabet: &Alphabet) -> Result<Nfa> {
    Ok(remove_epsilon_traced(nfa, alphabet)?.0)
}

/// Also returns the old state that each new one comes from: a start, or the target of a move on a letter.
pub(in crate::automata) fn remove_epsilon_traced(nfa: &Nfa, alphabet: &Alphabet) -> Result<(Nfa, Vec<StateId>)> {
    let letters_around = LettersAround::new(nfa);
    let remembers_kind = letters_around.any_inner(nfa);
    if remembers_kind && alphabet.tapes().are_several() {
        return Err(Error::conflict(
            "with several tapes, ^, $ and \\b may stand only at an edge of the pattern: letters pass each other, so \
             the text has no one place that lies between two of them",
        ));
    }
    let kinds: &[Kind] = if remembers_kind { &Kind::ALL } else { &Kind::ALL[..1] };
    let mut result = Renumbering {
        nfa: Builder::default(),
        numbers: vec![None; nfa.state_count() * kinds.len()],
        met: Vec::new(),
        kinds,
    };
    let mut closure = Closure::new(nfa);

    for start in nfa.starts() {
        let mut entries = vec![(start.state, start.when)];
        for &(state, open) in closure.of(start.state, |_, _| true)? {
            let leading = nfa.epsilons(state).iter().filter(|&&step| letters_around.is_leading(state, step));
            entries.extend(leading.map(|step| (step.to, start.when & open & step.on)));
        }
        for (state, when) in entries {
            for &kind in kinds {
                let when = if remembers_kind { when & Boundaries::when(|before, _| before == kind) } else { when };
                if when != Boundaries::NONE {
                    let state = result.number(state, kind)?;
                    result.nfa.start(state, when);
                }
            }
        }
    }

    let mut from = StateId(0);
    while let Some(&(origin, before)) = result.met.get(from.index()) {
        for &(state, open) in closure.of(origin, |state, step| !letters_around.is_leading(state, step))? {
            result.nfa.accept(from, open & nfa.accepts(state));
            for step in nfa.moves(state) {
                let after = if remembers_kind { alphabet.kind(step.on) } else { before };
                if open.contains(Boundary { before, after }) {
                    let to = result.number(step.to, after)?;
                    result.nfa.add_move(from, step.on, to)?;
                }
            }
        }
        from.0 += 1;
    }
    Ok((result.nfa.finish(), result.met.into_iter().map(|(origin, _)| origin).collect()))
}

/// The new states: an old one, with the kind of the letter that led to it.
struct Renumbering<'a> {
    nfa: Builder,
    numbers: Vec<Option<StateId>>,
    met: Vec<(StateId, Kind)>,
    kinds: &'a [Kind],
}

impl Renumbering<'_> {
    fn number(&mut self, state: StateId, kind: Kind) -> Result<StateId> {
        let slot = &mut self.numbers[state.index() * self.kinds.len() + kind as usize];
        if let Some(number) = *slot {
            return Ok(number);
        }
        self.met.push((state, kind));
        Ok(*slot.insert(self.nfa.add_state()?))
    }
}

/// Where each state lies among the letters of a word. Empty if there is no assertion to place.
#[derive(Default)]
struct LettersAround {
    after_letter: Vec<bool>,
    before_letter: Vec<bool>,
}

impl LettersAround {
    fn new(nfa: &Nfa) -> Self {
        if assertions(nfa).next().is_none() {
            return Self::default();
        }
        // Moves on letters are among the seeds, so following ε moves is enough.
        let read_into = nfa.states().flat_map(|state| nfa.moves(state)).map(|step| step.to);
        let reading = nfa.states().filter(|&state| !nfa.moves(state).is_empty());
        let predecessors = nfa.predecessors();
        Self {
            after_letter: reachable(nfa.state_count(), read_into, |state| {
                nfa.epsilons(state).iter().map(|step| step.to)
            }),
            before_letter: reachable(nfa.state_count(), reading, |state| predecessors.row(state).iter().copied()),
        }
    }

    /// In a word with no letters an assertion is at both edges; which is meant matters once errors add letters.
    fn is_leading(&self, from: StateId, step: Move<Boundaries>) -> bool {
        step.on != Boundaries::ALL
            && !self.after_letter[from.index()]
            && (self.before_letter[step.to.index()] || !step.on.looks_ahead_only())
    }

    fn any_inner(&self, nfa: &Nfa) -> bool {
        assertions(nfa).any(|(from, to)| self.after_letter[from.index()] && self.before_letter[to.index()])
    }
}

fn assertions(nfa: &Nfa) -> impl Iterator<Item = (StateId, StateId)> {
    nfa.states().flat_map(|from| {
        nfa.epsilons(from).iter().filter(|step| step.on != Boundaries::ALL).map(move |step| (from, step.to))
    })
}

/// Passing an ε move costs about a quarter of what storing a move does.
pub(super) fn closure_budget() -> Budget {
    Budget::in_steps(limits::MOVES, 4)
}

/// The states that ε moves lead to, each with the boundaries at which some such way is open.
struct Closure<'a> {
    nfa: &'a Nfa,
    open: Vec<Boundaries>,
    members: Vec<(StateId, Boundaries)>,
    waiting: Vec<(StateId, Boundaries)>,
    budget: Budget,
}

impl<'a> Closure<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        let open = vec![Boundaries::NONE; nfa.state_count()];
        Self { nfa, open, members: Vec::new(), waiting: Vec::new(), budget: closure_budget() }
    }

    fn of(
        &mut self,
        origin: StateId,
        passes: impl Fn(StateId, Move<Boundaries>) -> bool,
    ) -> Result<&[(StateId, Boundaries)]> {
        self.members.clear();
        self.waiting.push((origin, Boundaries::ALL));
        while let Some((state, when)) = self.waiting.pop() {
            self.budget.spend(1)?;
            let known = self.open[state.index()];
            if known | when == known {
                continue;
            }
            if known == Boundaries::NONE {
                self.members.push((state, when));
            }
            self.open[state.index()] = known | when;
            let onward = self.nfa.epsilons(state).iter().filter(|&&step| passes(state, step));
            self.waiting.extend(onward.map(|step| (step.to, when & step.on)));
        }
        for (state, when) in &mut self.members {
            *when = std::mem::take(&mut self.open[state.index()]);
        }
        Ok(&self.members)
    }
}
