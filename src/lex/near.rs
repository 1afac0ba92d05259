//! Steps i and ii: the nondeterministic analyser whose states are pairs (q, i), an exact state and the cost spent.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Action;
use super::exact::ExactAnalyser;
use crate::automata::{self, Builder, Costs, Nfa, StateId, Tolerance};
use crate::error::Result;
use crate::pattern::{Alphabet, Class};

pub(super) struct NearAnalyser {
    pub alphabet: Alphabet,
    /// A missing letter is an ε move.
    pub nfa: Nfa,
    /// On one tape, the paper's `·`: an edit is one move, and not one for each letter. No word holds a line break, so
    /// its class is free for this.
    any_letter: Class,
    infos: Vec<StateInfo>,
    exact: ExactAnalyser,
}

/// What a state stands for.
#[derive(Clone, Copy)]
struct StateInfo {
    state: StateId,
    spent: u32,
    /// States of one family differ only in what they have spent.
    family: u32,
    /// Whether every word that leads here does so with no edit.
    is_unedited: bool,
    is_useful: bool,
}

impl NearAnalyser {
    pub fn new(exact: ExactAnalyser, alphabet: Alphabet, tolerance: Tolerance) -> Result<Self> {
        let any_letter = alphabet.class_of('\n');
        let error_classes =
            if alphabet.tapes().are_several() { alphabet.classes().collect() } else { vec![any_letter] };
        let (mut nfa, positions) = automata::neighbourhood_with(&exact.nfa, &alphabet, tolerance, &error_classes)?;
        let Costs { insertion, deletion, substitution } = tolerance.costs;
        let has_free_edits = [insertion, deletion, substitution].contains(&0);

        let mut families = FxHashMap::default();
        let mut infos = Vec::with_capacity(positions.len());
        for (at, is_useful) in positions.into_iter().zip(automata::useful(&nfa)) {
            let fresh = families.len() as u32;
            let family = *families.entry((at.state, at.text_ended, at.word_ended)).or_insert(fresh);
            let is_unedited = at.spent == 0 && !has_free_edits;
            infos.push(StateInfo { state: at.state, spent: at.spent, family, is_unedited, is_useful });
        }
        // Under a quasi-distance (q, 0) no longer means an exact word, so the exact analyser runs alongside.
        if has_free_edits {
            let mut both = Builder::default();
            both.append(&nfa)?;
            both.append(&exact.nfa)?;
            nfa = both.finish();
            let family = |state: StateId| families.len() as u32 + state.0;
            let unedited =
                |state| StateInfo { state, spent: 0, family: family(state), is_unedited: true, is_useful: true };
            infos.extend(exact.nfa.states().map(unedited));
        }
        debug_assert_eq!(infos.len(), nfa.state_count());
        Ok(Self { alphabet, nfa, any_letter, infos, exact })
    }

    pub fn targets(&self, state: StateId, class: Class) -> impl Iterator<Item = StateId> {
        self.nfa.targets(state, class).chain(self.nfa.targets(state, self.any_letter))
    }

    /// What a word that leads to just these states is.
    pub fn action(&self, states: &[StateId]) -> Action {
        let infos = states.iter().map(|state| &self.infos[state.index()]);
        let rules = |info: &StateInfo| self.exact.accepting.row(info.state).iter().copied();
        let name = |rule: u32| self.exact.names[rule as usize];
        if let Some(first) = infos.clone().filter(|info| info.is_unedited).flat_map(rules).min() {
            return Action::Exact(name(first));
        }
        let (mut near, mut seen): (Vec<u32>, _) = (infos.flat_map(rules).collect(), FxHashSet::default());
        near.sort_unstable();
        let names: Vec<u32> = near.into_iter().map(name).filter(|&name| seen.insert(name)).collect();
        if names.is_empty() { Action::Unknown } else { Action::Near(names) }
    }
}

/// Makes a set of states into a state of the deterministic analyser.
pub(super) struct Closure {
    /// For each family, its cheapest state so far. All are `None` between uses.
    cheapest: Vec<Option<StateId>>,
    families: Vec<u32>,
}

impl Closure {
    pub fn new(near: &NearAnalyser) -> Self {
        Self { cheapest: vec![None; near.nfa.state_count()], families: Vec::new() }
    }

    /// Adds what ε moves reach, and drops useless and dominated states: (q, j) can do nothing that (q, i) cannot if
    /// i < j. The result is sorted.
    pub fn close(&mut self, near: &NearAnalyser, states: &mut Vec<StateId>) {
        while let Some(state) = states.pop() {
            let StateInfo { spent, family, is_useful, .. } = near.infos[state.index()];
            let cheapest = &mut self.cheapest[family as usize];
            if is_useful && cheapest.is_none_or(|known| spent < near.infos[known.index()].spent) {
                self.families.extend(cheapest.replace(state).is_none().then_some(family));
                states.extend(near.nfa.epsilons(state).iter().map(|step| step.to));
            }
        }
        states.extend(self.families.drain(..).filter_map(|family| self.cheapest[family as usize].take()));
        states.sort_unstable();
    }
}
