//! The analyser that the paper starts from: one automaton for all the rules, with no errors allowed.

use rustc_hash::FxHashMap;

use super::Rule;
use crate::automata::{self, Builder, Nfa, Rows, StateId};
use crate::error::Result;
use crate::limits;
use crate::pattern::Alphabet;

/// The rules are made deterministic only if that leaves them within this many times their states, with some to spare
/// for small ones. Lists of words shrink by it, and `.*a.{20}` would grow to two million states.
const MOST_GROWTH: usize = 2;
const SPARE_STATES: usize = 1000;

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
        let mut union = Builder::default();
        let mut accepting = Vec::new();
        let mut first_with_name = FxHashMap::default();
        let mut names = Vec::with_capacity(rules.len());
        for (number, rule) in rules.iter().enumerate() {
            let number = number as u32;
            let with_epsilons = automata::thompson(&rule.expr, alphabet)?;
            let (nfa, _) = automata::whole_word(&with_epsilons, alphabet)?;
            let offset = union.append(&nfa)?;
            for state in nfa.finals() {
                accepting.push((StateId(offset.0 + state.0), number));
            }
            names.push(*first_with_name.entry(&rule.name).or_insert(number));
        }
        let nfa = union.finish();
        let accepting = Rows::new(nfa.state_count(), accepting);
        Self { nfa, accepting, names }.determinised()
    }

    /// Rules then share their prefixes, which keeps the sets of step iii small. No later step needs determinism, so
    /// rules whose automaton would grow much by it stay as they are.
    fn determinised(self) -> Result<Self> {
        let most_states = limits::DETERMINISTIC_STATES.at(MOST_GROWTH * self.nfa.state_count() + SPARE_STATES);
        let Ok((dfa, sets)) = automata::subset(&self.nfa, most_states) else { return Ok(self) };
        let accepting = inherited_rules(&self.accepting, sets.iter(), dfa.state_count());

        let (nfa, kept) = automata::minimal_by(&dfa, |state| accepting.row(state))?;
        let accepting = inherited_rules(&accepting, kept.iter().map(std::slice::from_ref), nfa.state_count());
        Ok(Self { nfa, accepting, names: self.names })
    }
}

/// The rules that accept in each new state, given the old states that each one stands for.
fn inherited_rules<'a>(old: &Rows<u32>, members: impl Iterator<Item = &'a [StateId]>, state_count: usize) -> Rows<u32> {
    let mut entries = Vec::new();
    for (state, members) in members.enumerate() {
        for &member in members {
            entries.extend(old.row(member).iter().map(|&rule| (StateId(state as u32), rule)));
        }
    }
    Rows::new(state_count, entries)
}
