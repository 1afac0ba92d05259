//! Ruling out starts by counting, where runs from them would be long and in vain.
//!
//! A word of `(ab)+` has no more `a`s than `b`s. So in a²ⁿbⁿ no match starts among the first n letters: every stretch
//! from there has too many `a`s. One pass backwards over the text finds that for all starts, where MATCH_WORD would take
//! n steps to fail from each.

use crate::engine::{Attempt, Machine};
use crate::text::letter_start;

/// Larger automata are not examined.
const MOST_STATES: usize = 200;
const MOST_LANES: usize = 4;
/// The weights that are tried for a letter of one lane and against a letter of another, the strictest first.
const WEIGHTS: [(i64, i64); 9] = [(4, 1), (3, 1), (2, 1), (3, 2), (1, 1), (2, 3), (1, 2), (1, 3), (1, 4)];
const UNREACHED: i64 = i64::MIN;

/// No accepted word weighs more than `most`.
#[derive(Debug)]
pub(super) struct Balance {
    /// For each lane.
    weights: [i64; MOST_LANES],
    most: i64,
    /// Whether every accepted word has a letter of negative weight.
    needs_counterweight: bool,
}

impl Balance {
    /// The strictest for each pair of lanes that has one.
    pub fn all(machine: &Machine) -> Vec<Self> {
        let lanes = machine.lane_count();
        if machine.flow.is_some() || lanes > MOST_LANES || machine.nfa.state_count() > MOST_STATES {
            return Vec::new();
        }
        let strictest = |(heavy, light): (usize, usize)| {
            WEIGHTS.iter().find_map(|&(weight, counterweight)| {
                let mut weights = [0; MOST_LANES];
                (weights[heavy], weights[light]) = (weight, -counterweight);
                let most = heaviest_word(machine, |lane| Some(weights[lane]))?;
                let needs_counterweight =
                    heaviest_word(machine, |lane| (lane != light).then_some(0)) == Some(UNREACHED);
                Some(Self { weights, most, needs_counterweight })
            })
        };
        let pairs = (0..lanes).flat_map(|heavy| (0..lanes).map(move |light| (heavy, light)));
        pairs.filter(|(heavy, light)| heavy != light).filter_map(strictest).collect()
    }

    /// The first position from the start of `attempt` at which a stretch begins that is light enough and ends by `end`.
    pub fn first_start(&self, machine: &Machine, attempt: &Attempt, end: usize) -> usize {
        // The weight of the lightest stretch from `at`, and of the lightest that could be a word.
        let (mut lightest, mut lightest_word) = (0, i64::MAX / 2);
        let (mut at, mut first) = (end, end);
        while at > attempt.start {
            at = letter_start(attempt.text, at - 1);
            let weight = machine.lane(machine.class_at(attempt.text, at).0).map_or(0, |lane| self.weights[lane]);
            lightest = weight + lightest.min(0);
            lightest_word = if weight < 0 || !self.needs_counterweight { lightest } else { weight + lightest_word };
            first = if lightest_word <= self.most { at } else { first };
        }
        first
    }
}

/// By Bellman and Ford, over the lanes that have a `weight`. `None` if a loop gains weight, so that there is no bound.
fn heaviest_word(machine: &Machine, weight: impl Fn(usize) -> Option<i64>) -> Option<i64> {
    let nfa = &machine.nfa;
    let mut heaviest = vec![UNREACHED; nfa.state_count()];
    nfa.starts().iter().for_each(|start| heaviest[start.state.index()] = 0);
    for _ in 0..=nfa.state_count() {
        let mut has_grown = false;
        for state in nfa.states() {
            for step in nfa.moves(state) {
                let here = heaviest[state.index()];
                if let Some(weight) = machine.lane(step.on).and_then(&weight)
                    && here != UNREACHED
                    && here + weight > heaviest[step.to.index()]
                {
                    (heaviest[step.to.index()], has_grown) = (here + weight, true);
                }
            }
        }
        if !has_grown {
            return nfa.states().filter(|&state| nfa.is_final(state)).map(|state| heaviest[state.index()]).max();
        }
    }
    None
}
