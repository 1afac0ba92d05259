//! The automaton of a pattern with `&`, whose states are made as they are reached.
//!
//! The product of 24 branches has 16 million states, and a log visits few of them. A state is a [term](terms) with the
//! cost of the errors so far. Each engine has a copy of its own, and starts afresh when that has grown too large.

mod terms;

use super::nfa::Start;
use super::{Builder, Nfa, StateId, Tolerance};
use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::pattern::{Alphabet, Class, Expr, TapeId};
use crate::text::{Boundaries, Boundary, Kind};
use terms::{NEVER, Reading, Term, Terms};

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    terms: Terms,
    /// A term and the cost spent.
    states: Interner<u32>,
    starts: Vec<Start>,
    /// By Levenshtein's metric.
    tolerance: Option<Tolerance>,
    /// The classes that it may read.
    classes: Vec<Class>,
    /// For each class of the alphabet.
    tapes: Vec<TapeId>,
    looks_at_end: bool,
    at_end: Boundaries,
}

impl Flow {
    pub fn new(expr: &Expr, alphabet: &Alphabet, tolerance: Option<Tolerance>) -> Result<Self> {
        if alphabet.tapes().are_several() && has_inner_anchor(expr, false, false) {
            return Err(Error::conflict("with several tapes, ^ and $ may stand only at an edge of the pattern"));
        }
        let mut terms = Terms::new();
        let inside = terms.of(expr, alphabet);
        let at_start = terms.at_start(inside);
        let read =
            if tolerance.is_some() { alphabet.classes().collect() } else { alphabet.classes_of(&expr.letters()) };
        let first = Boundary { before: Kind::Edge, after: Kind::Other };
        let mut flow = Self {
            terms,
            states: Interner::default(),
            starts: Vec::new(),
            tolerance,
            classes: read,
            tapes: (0..alphabet.class_count() as u32).map(|class| alphabet.tape(Class(class))).collect(),
            looks_at_end: expr.any(|part| matches!(part, Expr::Assert(when) if !when.contains(first))),
            at_end: Boundaries::when(|_, after| after == Kind::Edge),
        };
        let when = |is_edge: bool| Boundaries::when(|before, _| (before == Kind::Edge) == is_edge);
        let starts = match at_start == inside {
            true => vec![(inside, Boundaries::ALL)],
            false => vec![(at_start, when(true)), (inside, when(false))],
        };
        let start = |(term, when)| Some(Start { state: flow.state(term, 0)?, when });
        flow.starts = starts.into_iter().filter_map(start).collect();
        Ok(flow)
    }

    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// The boundaries at which a word may end in `state`.
    pub fn accepts(&self, state: StateId) -> Boundaries {
        let (term, spent) = self.parts(state);
        match (self.terms.facts(term), self.may_skip(spent)) {
            (facts, missing) if facts.shortest_inside <= missing => Boundaries::ALL,
            (facts, missing) if facts.shortest_at_end <= missing => self.at_end,
            _ => Boundaries::NONE,
        }
    }

    /// The fewest letters that lead from `state` to acceptance.
    pub fn fewest_letters(&self, state: StateId) -> usize {
        let (term, spent) = self.parts(state);
        self.terms.facts(term).shortest_at_end.saturating_sub(self.may_skip(spent)) as usize
    }

    /// A superset of the classes on any path from `state`, as [`Class::bit`]s.
    pub fn readable(&self, state: StateId) -> u64 {
        let (term, spent) = self.parts(state);
        let affords = |near: Tolerance| near.costs.insertion.min(near.costs.substitution) <= near.radius - spent;
        if self.tolerance.is_some_and(affords) { u64::MAX } else { self.terms.facts(term).classes }
    }

    /// Appends the states that `class` leads to.
    pub fn targets(&mut self, state: StateId, class: Class, into: &mut Vec<StateId>) {
        let ((term, spent), mut found) = (self.parts(state), Vec::new());
        let Tolerance { radius, costs, .. } = self.tolerance.unwrap_or_default();
        let paying = |cost: u32| spent.checked_add(cost).filter(|&paid| paid <= radius && self.tolerance.is_some());
        let (replaced, extra) = (paying(costs.substitution), paying(costs.insertion));
        let (same_tape, is_it) =
            (|other: Class| self.tapes[other.index()] == self.tapes[class.index()], |other: Class| other == class);
        let readings = [
            (Some(spent), Reading { classes: class.bit(), has: &is_it }),
            (replaced, Reading { classes: u64::MAX, has: &same_tape }),
        ];
        for (paid, letters) in readings {
            let (Some(paid), first) = (paid, found.len()) else { continue };
            self.terms.read(term, &letters, may_skip(self.tolerance, paid), &mut found);
            found[first..].iter_mut().for_each(|(_, cost)| *cost = paid + *cost * costs.deletion);
        }
        found.extend(extra.map(|paid| (term, paid)));
        found.sort_unstable();
        found.dedup_by_key(|(term, _)| *term);
        into.extend(found.into_iter().filter_map(|(term, spent)| self.state(term, spent)));
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + self.states.memory()
    }

    /// The whole automaton, unless it has more than `most_states`.
    pub fn write_out(mut self, most_states: usize) -> Result<Option<Nfa>> {
        let (mut from, mut moves, mut targets) = (StateId(0), Vec::new(), Vec::new());
        while from.index() < self.states.len() {
            for class in self.classes.clone() {
                self.targets(from, class, &mut targets);
                moves.extend(targets.drain(..).map(|to| (from, class, to)));
            }
            if self.states.len() > most_states {
                return Ok(None);
            }
            from.0 += 1;
        }
        let mut nfa = Builder::with_states(self.states.len())?;
        self.starts.iter().for_each(|start| nfa.start(start.state, start.when));
        (0..from.0).for_each(|state| nfa.accept(StateId(state), self.accepts(StateId(state))));
        moves.into_iter().try_for_each(|(from, class, to)| nfa.add_move(from, class, to))?;
        Ok(Some(nfa.finish()))
    }

    /// A small automaton that starts where the flow does, has the same empty matches, and otherwise reads its classes
    /// in any order. It answers what is asked of a pattern as a whole.
    pub fn outline(&self) -> Result<Nfa> {
        let mut nfa = Builder::default();
        let later = nfa.add_state()?;
        nfa.accept(later, if self.looks_at_end { self.at_end } else { Boundaries::ALL });
        self.classes.iter().try_for_each(|&class| nfa.add_move(later, class, later))?;
        for start in &self.starts {
            let first = nfa.add_state()?;
            nfa.start(first, start.when);
            nfa.accept(first, self.accepts(start.state));
            self.classes.iter().try_for_each(|&class| nfa.add_move(first, class, later))?;
        }
        Ok(nfa.finish())
    }

    /// `None` if nothing is accepted from there.
    fn state(&mut self, term: Term, spent: u32) -> Option<StateId> {
        (self.terms.facts(term).shortest_at_end != NEVER).then(|| StateId(self.states.intern(&[term, spent]).0))
    }

    fn parts(&self, state: StateId) -> (Term, u32) {
        let parts = self.states.get(state.0);
        (parts[0], parts[1])
    }

    fn may_skip(&self, spent: u32) -> u32 {
        may_skip(self.tolerance, spent)
    }
}

/// How many letters may still be missing.
fn may_skip(tolerance: Option<Tolerance>, spent: u32) -> u32 {
    tolerance.map_or(0, |near| (near.radius - spent).checked_div(near.costs.deletion).unwrap_or(NEVER).min(NEVER - 1))
}

/// Whether an assertion has letters of its own branch on both sides.
fn has_inner_anchor(expr: &Expr, has_before: bool, has_after: bool) -> bool {
    let reads = |expr: &Expr| expr.lengths().most != Some(0);
    match expr {
        Expr::Assert(_) => has_before && has_after,
        Expr::Concat(parts) => {
            let (first, last) = (parts.iter().position(reads), parts.iter().rposition(reads));
            parts.iter().enumerate().any(|(place, part)| {
                let has_before = has_before || first.is_some_and(|first| first < place);
                has_inner_anchor(part, has_before, has_after || last.is_some_and(|last| last > place))
            })
        }
        Expr::Union(parts) | Expr::Interleave(parts) => {
            parts.iter().any(|part| has_inner_anchor(part, has_before, has_after))
        }
        Expr::Repeat { body, most, .. } => {
            let loops = reads(body) && most.is_none_or(|most| most > 1);
            has_inner_anchor(body, has_before || loops, has_after || loops)
        }
        Expr::Empty | Expr::Letter(_) | Expr::Words(_) => false,
    }
}
