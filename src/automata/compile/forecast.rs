//! Counts what a neighbourhood will hold before any of it is built, so that one past a limit is refused at once.
//!
//! With `-k 2`, each state of `abc` has three copies: with 0, 1 and 2 errors spent. A long pattern with a large `-k`
//! has millions, and building them only to meet the limit would take seconds.
//!
//! Every count is a lower bound: nothing that would fit is refused.

use std::collections::VecDeque;

use super::epsilon::closure_budget;
use crate::automata::{ErrorMetric, Nfa, StateId, Tolerance};
use crate::error::Result;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Class};

pub(super) struct Forecast<'a> {
    exact: &'a Nfa,
    tolerance: Tolerance,
    /// How many moves of any state read an extra letter.
    insertions: usize,
    /// For each state, how many moves replace its next letter.
    substitutions: Vec<usize>,
    /// For each state, the copies of it that are sure to be made.
    copies: Vec<Copies>,
}

/// `count` copies of a state, which have spent 0, `cost_apart`, twice that, and so on.
#[derive(Clone, Copy, Default)]
struct Copies {
    count: usize,
    cost_apart: usize,
}

impl Copies {
    /// The copies that one kind of edit makes, if it can be made `most_times` on the way to the state.
    fn by_edit(tolerance: Tolerance, cost: u32, most_times: usize) -> Self {
        let affordable = tolerance.most_edits(cost).unwrap_or(0);
        Self { count: affordable.min(most_times) + 1, cost_apart: cost as usize }
    }

    /// The copies of a state that lies `depth` letters from a start. Mixing the kinds of edit may make more.
    fn at_depth(tolerance: Tolerance, depth: usize, can_replace_every_letter: bool) -> Self {
        let costs = tolerance.costs;
        let anywhere = tolerance.metric == ErrorMetric::Levenshtein;
        let by_kind = [
            Self::by_edit(tolerance, costs.insertion, if anywhere { usize::MAX } else { 0 }),
            Self::by_edit(tolerance, costs.substitution, if can_replace_every_letter { depth } else { 0 }),
            // A copy outlives the removal of ε moves only if its last letter is read.
            Self::by_edit(tolerance, costs.deletion, if anywhere { depth.saturating_sub(1) } else { 0 }),
        ];
        by_kind.into_iter().max_by_key(|copies| copies.count).unwrap_or_default()
    }
}

impl<'a> Forecast<'a> {
    pub fn new(exact: &'a Nfa, alphabet: &Alphabet, tolerance: Tolerance, error_classes: &[Class]) -> Self {
        let mut error_classes_on_tape = vec![0; limits::TAPES.most];
        for &class in error_classes {
            error_classes_on_tape[alphabet.tape(class).index()] += 1;
        }

        let mut substitutions = Vec::with_capacity(exact.state_count());
        let mut can_replace_every_letter = true;
        for state in exact.states() {
            let mut count = 0;
            for (tape, _) in exact.moves_by_tape(state, alphabet) {
                let replacements = error_classes_on_tape[tape.index()];
                can_replace_every_letter &= replacements > 0;
                count += replacements;
            }
            substitutions.push(count);
        }

        let copies = depths(exact).into_iter().map(|depth| match depth {
            Some(depth) => Copies::at_depth(tolerance, depth, can_replace_every_letter),
            None => Copies::default(),
        });
        let insertions = match tolerance.metric {
            ErrorMetric::Levenshtein => error_classes.len(),
            ErrorMetric::PrefixHamming => 0,
        };
        Self { exact, tolerance, insertions, substitutions, copies: copies.collect() }
    }

    /// Checks the neighbourhood itself.
    pub fn check(&self) -> Result<()> {
        let mut states = Budget::new(limits::STATES);
        for copies in &self.copies {
            states.spend(copies.count)?;
        }
        if self.tolerance.metric == ErrorMetric::PrefixHamming {
            // Behind each final state lies a chain of states that read extra letters.
            let chain_length = self.tolerance.most_edits(self.tolerance.costs.insertion).unwrap_or(0);
            states.spend(self.exact.finals().count().saturating_mul(chain_length))?;
        }
        let mut moves = Budget::new(limits::MOVES);
        for state in self.exact.states() {
            moves.spend(self.move_count(self.copies[state.index()], state, 0))?;
        }
        Ok(())
    }

    /// Checks it without its ε moves, where a state also has the moves of all that missing letters lead to.
    pub fn check_without_epsilons(&self) -> Result<()> {
        let mut closure_work = closure_budget();
        let mut moves = Budget::new(limits::MOVES);
        let anywhere = self.tolerance.metric == ErrorMetric::Levenshtein;
        // For each state, the origin and the cost with which it was last queued.
        let mut last_visit = vec![None; self.exact.state_count()];
        let mut waiting = VecDeque::new();
        for origin in self.exact.states() {
            let copies = self.copies[origin.index()];
            last_visit[origin.index()] = Some((origin, 0));
            waiting.push_back((origin, 0));
            while let Some((state, paid)) = waiting.pop_front() {
                closure_work.spend(self.able_to_pay(copies, paid))?;
                if anywhere || (state == origin && paid == 0) {
                    moves.spend(self.move_count(copies, state, paid))?;
                }
                let paid = paid + self.tolerance.costs.deletion as usize;
                if self.able_to_pay(copies, paid) == 0 {
                    continue;
                }
                let visit = Some((origin, paid));
                for step in self.exact.moves(state) {
                    if last_visit[step.to.index()] != visit {
                        last_visit[step.to.index()] = visit;
                        waiting.push_back((step.to, paid));
                    }
                }
            }
        }
        Ok(())
    }

    /// How many of the copies can pay `cost` on top of what they have spent.
    fn able_to_pay(&self, copies: Copies, cost: usize) -> usize {
        let Some(most_spent) = (self.tolerance.radius as usize).checked_sub(cost) else { return 0 };
        let edited_copies = most_spent.checked_div(copies.cost_apart).unwrap_or(0);
        copies.count.min(edited_copies + 1)
    }

    /// The moves on letters from `state`, summed over the copies that pay `paid` to get there.
    fn move_count(&self, copies: Copies, state: StateId, paid: usize) -> usize {
        let costs = self.tolerance.costs;
        let in_all = |moves: usize, cost: u32| moves.saturating_mul(self.able_to_pay(copies, paid + cost as usize));
        let exact = in_all(self.exact.moves(state).len(), 0);
        let insertions = in_all(self.insertions, costs.insertion);
        let substitutions = in_all(self.substitutions[state.index()], costs.substitution);
        exact.saturating_add(insertions).saturating_add(substitutions)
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
