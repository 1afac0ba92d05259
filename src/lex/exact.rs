//! The analyser that the paper starts from: one automaton for all the rules, with no errors allowed.

use rustc_hash::FxHashMap;

use super::Rule;
use crate::automata::{self, Builder, Nfa, Rows, StateId};
use crate::error::Result;
use crate::limits;
use crate::pattern::Alphabet;

pub(super) struct ExactAnalyser {
    /// It has no ε moves, assertions or useless states.
    pub nfa: Nfa,
    /// All the rules that accept in each state. One that an earlier rule hides may still be near another word.
    pub accepting: Rows<u32>,
    /// For each rule, the first one with its name.
    pub names: Vec<u32>,
}

impl ExactAnalyser {
    pub fn new(rules: &[Rule], alphabet: &Alphabet) -> Result<Self> {
        let (mut union, mut accepting) = (Builder::default(), Vec::new());
        for (number, rule) in (0..).zip(rules) {
            let (nfa, _) = automata::whole_word(&automata::thompson(&rule.expr, alphabet)?, alphabet)?;
            let first = union.append(&nfa)?;
            let finals = nfa.states().filter(|&state| nfa.is_final(state));
            accepting.extend(finals.map(|state| (StateId(first.0 + state.0), number)));
        }
        let mut first_with = FxHashMap::default();
        let names = (0..).zip(rules).map(|(number, rule)| *first_with.entry(&rule.name).or_insert(number)).collect();
        let nfa = union.finish();
        Self { accepting: Rows::new(nfa.state_count(), accepting), nfa, names }.determinised()
    }

    /// Rules then share their prefixes, which keeps the sets of step iii small. No later step needs determinism, so
    /// rules whose automaton would grow much by it, as that of `.*a.{20}` does, stay as they are.
    fn determinised(self) -> Result<Self> {
        let most_states = limits::DETERMINISTIC_STATES.at(2 * self.nfa.state_count() + 1000);
        let Ok((dfa, sets)) = automata::subset(&self.nfa, most_states) else { return Ok(self) };
        let rules_of =
            |state: StateId| sets.get(state.0).iter().flat_map(|&member| self.accepting.row(member)).copied();
        let by_state = dfa.states().flat_map(|state| rules_of(state).map(move |rule| (state, rule)));
        let by_state = Rows::new(dfa.state_count(), by_state.collect());
        let (nfa, kept) = automata::minimal_by(&dfa, |state| by_state.row(state))?;
        let accepting =
            nfa.states().zip(kept).flat_map(|(new, old)| by_state.row(old).iter().map(move |&rule| (new, rule)));
        Ok(Self { accepting: Rows::new(nfa.state_count(), accepting.collect()), nfa, names: self.names })
    }
}
