//! The automaton of a pattern with `&`, whose states are made as they are reached.
//!
//! The product of 24 branches has 16 million states, and a log visits few of them. A state is a [term](terms) with the
//! cost of the errors so far. Each engine has a copy of its own, and starts afresh when that has grown too large.

mod anchors;
mod derivative;
mod terms;

use super::nfa::Start;
use super::{Builder, Nfa, StateId, Tolerance};
use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::pattern::{Alphabet, Class, Expr, TapeId};
use crate::text::{Boundaries, Kind};
use anchors::has_inner_anchor;
use derivative::{Derivative, Letters};
use terms::{NEVER, Term, Terms, is_start_anchor};

/// Every [`Class::bit`].
const ANY_CLASS: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    terms: Terms,
    /// The [`Position`] of each state, as its two numbers.
    states: Interner<u32>,
    starts: Vec<Start>,
    /// By Levenshtein's metric.
    tolerance: Option<Tolerance>,
    /// The classes that it may read.
    classes: Vec<Class>,
    /// For each class of the alphabet, its tape.
    tapes: Vec<TapeId>,
    has_end_anchor: bool,
    /// The boundaries at which `$` holds.
    at_end: Boundaries,
}

/// What a state stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    term: Term,
    /// The cost of the errors so far.
    spent: u32,
}

impl Flow {
    pub fn new(expr: &Expr, alphabet: &Alphabet, tolerance: Option<Tolerance>) -> Result<Self> {
        if alphabet.tapes().are_several() && has_inner_anchor(expr) {
            return Err(Error::conflict("with several tapes, ^ and $ may stand only at an edge of the pattern"));
        }
        let mut terms = Terms::new();
        let inside = terms.of(expr, alphabet);
        let at_start = terms.at_start(inside);
        let classes = match tolerance {
            Some(_) => alphabet.classes().collect(),
            None => alphabet.classes_of(&expr.letters()),
        };
        let mut flow = Self {
            terms,
            states: Interner::default(),
            starts: Vec::new(),
            tolerance,
            classes,
            tapes: alphabet.all_classes().map(|class| alphabet.tape(class)).collect(),
            has_end_anchor: expr.any(|part| matches!(part, Expr::Assert(when) if !is_start_anchor(*when))),
            at_end: Boundaries::when(|_, after| after == Kind::Edge),
        };
        if at_start == inside {
            flow.add_start(inside, Boundaries::ALL);
        } else {
            flow.add_start(at_start, Boundaries::when(|before, _| before == Kind::Edge));
            flow.add_start(inside, Boundaries::when(|before, _| before != Kind::Edge));
        }
        Ok(flow)
    }

    fn add_start(&mut self, term: Term, when: Boundaries) {
        if let Some(state) = self.state_for(Position { term, spent: 0 }) {
            self.starts.push(Start { state, when });
        }
    }

    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// The boundaries at which a word may end in `state`.
    pub fn accepts(&self, state: StateId) -> Boundaries {
        let Position { term, spent } = self.position(state);
        let facts = self.terms.facts(term);
        let may_skip = self.may_skip(spent);
        if facts.shortest_inside <= may_skip {
            Boundaries::ALL
        } else if facts.shortest_at_end <= may_skip {
            self.at_end
        } else {
            Boundaries::NONE
        }
    }

    /// The fewest letters that lead from `state` to acceptance.
    pub fn fewest_letters(&self, state: StateId) -> usize {
        let Position { term, spent } = self.position(state);
        self.terms.facts(term).shortest_at_end.saturating_sub(self.may_skip(spent)) as usize
    }

    /// A superset of the classes on any path from `state`, as [`Class::bit`]s.
    pub fn readable(&self, state: StateId) -> u64 {
        let Position { term, spent } = self.position(state);
        if let Some(tolerance) = self.tolerance {
            let wrong_letter_cost = tolerance.costs.insertion.min(tolerance.costs.substitution);
            if tolerance.pay(spent, wrong_letter_cost).is_some() {
                return ANY_CLASS;
            }
        }
        self.terms.facts(term).classes
    }

    /// Appends the states that `class` leads to.
    pub fn targets(&mut self, state: StateId, class: Class, into: &mut Vec<StateId>) {
        let Position { term, spent } = self.position(state);
        let deletion_cost = self.tolerance.map_or(0, |tolerance| tolerance.costs.deletion);
        let position_of = |derivative: Derivative, spent: u32| Position {
            term: derivative.rest,
            spent: spent + derivative.skipped * deletion_cost,
        };

        // The letter is one that the term waits for.
        let mut derivatives = Vec::new();
        let this_letter = Letters { class_bits: class.bit(), contains: &|other| other == class };
        self.terms.derive(term, &this_letter, self.may_skip(spent), &mut derivatives);
        let mut reached: Vec<Position> = derivatives.into_iter().map(|found| position_of(found, spent)).collect();

        if let Some(tolerance) = self.tolerance {
            // It stands in the place of another letter of its tape.
            if let Some(spent) = tolerance.pay(spent, tolerance.costs.substitution) {
                let is_on_its_tape = |other: Class| self.tapes[other.index()] == self.tapes[class.index()];
                let its_tape = Letters { class_bits: ANY_CLASS, contains: &is_on_its_tape };
                let mut derivatives = Vec::new();
                self.terms.derive(term, &its_tape, self.may_skip(spent), &mut derivatives);
                reached.extend(derivatives.into_iter().map(|found| position_of(found, spent)));
            }
            // It is a letter too many.
            if let Some(spent) = tolerance.pay(spent, tolerance.costs.insertion) {
                reached.push(Position { term, spent });
            }
        }

        // Only the cheapest way to each term is kept.
        reached.sort_unstable();
        reached.dedup_by_key(|position| position.term);
        for position in reached {
            if let Some(target) = self.state_for(position) {
                into.push(target);
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + self.states.memory()
    }

    /// The whole automaton, unless it has more than `most_states`.
    pub fn write_out(mut self, most_states: usize) -> Result<Option<Nfa>> {
        let classes = self.classes.clone();
        let mut moves = Vec::new();
        let mut targets = Vec::new();
        let mut from = StateId(0);
        while from.index() < self.states.len() {
            for &class in &classes {
                self.targets(from, class, &mut targets);
                moves.extend(targets.drain(..).map(|to| (from, class, to)));
            }
            if self.states.len() > most_states {
                return Ok(None);
            }
            from.0 += 1;
        }

        let mut nfa = Builder::with_states(self.states.len())?;
        for start in &self.starts {
            nfa.start(start.state, start.when);
        }
        for state in (0..self.states.len() as u32).map(StateId) {
            nfa.accept(state, self.accepts(state));
        }
        for (from, class, to) in moves {
            nfa.add_move(from, class, to)?;
        }
        Ok(Some(nfa.finish()))
    }

    /// A small automaton that starts where the flow does, has the same empty matches, and otherwise reads its classes
    /// in any order. It stands in for the flow in questions such as which tapes are read.
    pub fn outline(&self) -> Result<Nfa> {
        let mut nfa = Builder::default();
        let later = nfa.add_state()?;
        nfa.accept(later, if self.has_end_anchor { self.at_end } else { Boundaries::ALL });
        for &class in &self.classes {
            nfa.add_move(later, class, later)?;
        }
        for start in &self.starts {
            let first = nfa.add_state()?;
            nfa.start(first, start.when);
            nfa.accept(first, self.accepts(start.state));
            for &class in &self.classes {
                nfa.add_move(first, class, later)?;
            }
        }
        Ok(nfa.finish())
    }

    /// `None` if nothing is accepted from there.
    fn state_for(&mut self, position: Position) -> Option<StateId> {
        if self.terms.facts(position.term).shortest_at_end == NEVER {
            return None;
        }
        let (number, _) = self.states.intern(&[position.term, position.spent]);
        Some(StateId(number))
    }

    fn position(&self, state: StateId) -> Position {
        let numbers = self.states.get(state.0);
        Position { term: numbers[0], spent: numbers[1] }
    }

    /// How many letters may still be missing. Even if they are free, that is too few to finish a term with no word.
    fn may_skip(&self, spent: u32) -> u32 {
        let Some(Tolerance { radius, costs, .. }) = self.tolerance else { return 0 };
        let affordable = (radius - spent).checked_div(costs.deletion).unwrap_or(NEVER);
        affordable.min(NEVER - 1)
    }
}
