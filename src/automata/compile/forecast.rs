//! Counts what a neighbourhood will hold before any of it is built, so that one past a limit is refused at once.
//!
//! Every count is a lower bound: nothing that would fit is refused.

use std::collections::VecDeque;

use super::epsilon::closure_budget;
use super::{ErrorMetric, Tolerance};
use crate::automata::{Nfa, StateId};
use crate::error::Result;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Class};

pub(super) struct Forecast<'a> {
    exact: &'a Nfa,
    tolerance: Tolerance,
    /// How many letters may be extra.
    extra_letters: usize,
    /// For each state, the moves that replace its next letter.
    replacements: Vec<usize>,
    /// For each state, the costs with which a letter surely leads to it.
    copies: Vec<Copies>,
}

/// The costs 0, `step`, 2 `step` and so on, `count` in all.
#[derive(Clone, Copy, Default)]
struct Copies {
    count: usize,
    step: usize,
}

impl<'a> Forecast<'a> {
    pub fn new(exact: &'a Nfa, alphabet: &Alphabet, tolerance: Tolerance, error_classes: &[Class]) -> Self {
        let mut on_tape = vec![0; limits::TAPES.most];
        error_classes.iter().for_each(|&class| on_tape[alphabet.tape(class).index()] += 1);
        let replacements = exact.states().map(|state| {
            let mut edits: Vec<_> = exact.moves(state).iter().map(|step| (alphabet.tape(step.on), step.to)).collect();
            edits.sort_unstable();
            edits.dedup();
            edits.iter().map(|(tape, _)| on_tape[tape.index()]).sum()
        });
        let (costs, anywhere) = (tolerance.costs, tolerance.metric == ErrorMetric::Levenshtein);
        let can_replace =
            exact.states().flat_map(|state| exact.moves(state)).all(|step| on_tape[alphabet.tape(step.on).index()] > 0);
        let copies = depths(exact).into_iter().map(|depth| {
            let Some(depth) = depth else { return Copies::default() };
            let ways = [
                (costs.insertion, if anywhere { usize::MAX } else { 0 }),
                (costs.substitution, if can_replace { depth } else { 0 }),
                (costs.deletion, if anywhere { depth.saturating_sub(1) } else { 0 }),
            ];
            let copies = ways.map(|(cost, most)| Copies {
                count: tolerance.most_edits(cost).unwrap_or(0).min(most) + 1,
                step: cost as usize,
            });
            copies.into_iter().max_by_key(|copies| copies.count).unwrap_or_default()
        });
        Self {
            exact,
            tolerance,
            extra_letters: error_classes.len(),
            replacements: replacements.collect(),
            copies: copies.collect(),
        }
    }

    /// Checks the neighbourhood itself.
    pub fn check(&self) -> Result<()> {
        let (mut states, mut moves) = (Budget::new(limits::STATES), Budget::new(limits::MOVES));
        self.copies.iter().try_for_each(|copies| states.spend(copies.count))?;
        if self.tolerance.metric == ErrorMetric::PrefixHamming {
            let finals = self.exact.states().filter(|&state| self.exact.is_final(state)).count();
            states
                .spend(finals.saturating_mul(self.tolerance.most_edits(self.tolerance.costs.insertion).unwrap_or(0)))?;
        }
        Ok(self.exact.states().try_for_each(|state| moves.spend(self.moves(self.copies[state.index()], state, 0)))?)
    }

    /// Checks it without its ε moves, where a state also has the moves of all that missing letters lead to.
    pub fn check_without_epsilons(&self) -> Result<()> {
        let (mut steps, mut moves) = (closure_budget(), Budget::new(limits::MOVES));
        let (deletion, anywhere) =
            (self.tolerance.costs.deletion as usize, self.tolerance.metric == ErrorMetric::Levenshtein);
        // The origin and the cost with which each state was last met.
        let (mut met, mut waiting) = (vec![None; self.exact.state_count()], VecDeque::new());
        for origin in self.exact.states() {
            let copies = self.copies[origin.index()];
            met[origin.index()] = Some((origin, 0));
            waiting.push_back((origin, 0));
            while let Some((state, paid)) = waiting.pop_front() {
                steps.spend(self.affording(copies, paid))?;
                if anywhere || state == origin && paid == 0 {
                    moves.spend(self.moves(copies, state, paid))?;
                }
                let paid = paid + deletion;
                for step in self.exact.moves(state).iter().filter(|_| self.affording(copies, paid) > 0) {
                    if met[step.to.index()].replace((origin, paid)) != Some((origin, paid)) {
                        waiting.push_back((step.to, paid));
                    }
                }
            }
        }
        Ok(())
    }

    /// How many of the copies can pay `more`.
    fn affording(&self, copies: Copies, more: usize) -> usize {
        let left = (self.tolerance.radius as usize).checked_sub(more);
        left.map_or(0, |left| copies.count.min(left.checked_div(copies.step).unwrap_or(0) + 1))
    }

    /// The moves on letters from `state`, summed over the copies that pay `paid` to get there.
    fn moves(&self, copies: Copies, state: StateId, paid: usize) -> usize {
        let costs = self.tolerance.costs;
        let extra_letters = if self.tolerance.metric == ErrorMetric::Levenshtein { self.extra_letters } else { 0 };
        let kinds = [
            (self.exact.moves(state).len(), 0),
            (extra_letters, costs.insertion),
            (self.replacements[state.index()], costs.substitution),
        ];
        kinds
            .into_iter()
            .map(|(moves, cost)| moves.saturating_mul(self.affording(copies, paid + cost as usize)))
            .fold(0, usize::saturating_add)
    }
}

/// The fewest letters that lead to each state, if any do.
fn depths(nfa: &Nfa) -> Vec<Option<usize>> {
    let mut depths = vec![None; nfa.state_count()];
    let mut waiting: VecDeque<_> = nfa.starts().iter().map(|start| (start.state, 0)).collect();
    while let Some((state, depth)) = waiting.pop_front() {
        if depths[state.index()].is_none() {
            depths[state.index()] = Some(depth);
            waiting.extend(nfa.moves(state).iter().map(|step| (step.to, depth + 1)));
        }
    }
    depths
}
