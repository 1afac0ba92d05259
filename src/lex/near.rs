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
        for (position, is_useful) in positions.into_iter().zip(automata::useful(&nfa)) {
            let next_family = families.len() as u32;
            let all_but_cost = (position.state, position.text_ended, position.word_ended);
            let family = *families.entry(all_but_cost).or_insert(next_family);
            let is_unedited = position.spent == 0 && !has_free_edits;
            infos.push(StateInfo { state: position.state, spent: position.spent, family, is_unedited, is_useful });
        }
        // If some edit is free (the paper's quasi-distance), an edited word can end in (q, 0) too. So the exact analyser
        // runs alongside, to tell which words are exact.
        if has_free_edits {
            let mut both = Builder::default();
            both.append(&nfa)?;
            both.append(&exact.nfa)?;
            nfa = both.finish();
            for state in exact.nfa.states() {
                let family = families.len() as u32 + state.0;
                infos.push(StateInfo { state, spent: 0, family, is_unedited: true, is_useful: true });
            }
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

        let mut near_rules: Vec<u32> = infos.flat_map(rules).collect();
        if near_rules.is_empty() {
            return Action::Unknown;
        }
        near_rules.sort_unstable();
        let mut names = Vec::new();
        let mut seen = FxHashSet::default();
        for rule in near_rules {
            if seen.insert(name(rule)) {
                names.push(name(rule));
            }
        }
        Action::Near(names)
    }
}

/// Makes a set of states into a state of the deterministic analyser.
pub(super) struct Closure {
    /// For each family, its cheapest state so far. All are `None` between uses.
    cheapest: Vec<Option<StateId>>,
    /// The families that have a state in `cheapest`.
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
            if !is_useful {
                continue;
            }
            match self.cheapest[family as usize] {
                Some(known) if near.infos[known.index()].spent <= spent => continue,
                Some(_) => {}
                None => self.families.push(family),
            }
            self.cheapest[family as usize] = Some(state);
            states.extend(near.nfa.epsilons(state).iter().map(|epsilon| epsilon.to));
        }
        for family in self.families.drain(..) {
            if let Some(state) = self.cheapest[family as usize].take() {
                states.push(state);
            }
        }
        states.sort_unstable();
    }
}
