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
/// `(ab)+` gets 1 against 1, and `(aab)+` gets 1 for an `a` against 2 for a `b`.
const WEIGHTS: [(i64, i64); 9] = [(4, 1), (3, 1), (2, 1), (3, 2), (1, 1), (2, 3), (1, 2), (1, 3), (1, 4)];
/// The weight of the heaviest path to a state that no path reaches.
const UNREACHED: i64 = i64::MIN;
/// More than any word weighs, with room to add to it.
const TOO_HEAVY: i64 = i64::MAX / 2;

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
        let mut all = Vec::new();
        for heavy in 0..lanes {
            for light in (0..lanes).filter(|&light| light != heavy) {
                all.extend(Self::strictest(machine, heavy, light));
            }
        }
        all
    }

    /// Weighs the letters of the lane `heavy` against those of `light`. `None` if no weights bound the accepted words.
    fn strictest(machine: &Machine, heavy: usize, light: usize) -> Option<Self> {
        for (weight, counterweight) in WEIGHTS {
            let mut weights = [0; MOST_LANES];
            weights[heavy] = weight;
            weights[light] = -counterweight;
            if let Some(most) = heaviest_word(machine, |lane| Some(weights[lane])) {
                let without_light = heaviest_word(machine, |lane| (lane != light).then_some(0));
                return Some(Self { weights, most, needs_counterweight: without_light == Some(UNREACHED) });
            }
        }
        None
    }

    /// The first position from the start of `attempt` at which a stretch begins that is light enough and ends by `end`.
    pub fn first_start(&self, machine: &Machine, attempt: &Attempt, end: usize) -> usize {
        // The weight of the lightest stretch from `at`, and of the lightest that could be a word.
        let mut lightest = 0;
        let mut lightest_word = TOO_HEAVY;
        let mut first = end;
        let mut at = end;
        while at > attempt.start {
            at = letter_start(attempt.text, at - 1);
            let (class, _) = machine.class_at(attempt.text, at);
            let weight = machine.lane(class).map_or(0, |lane| self.weights[lane]);
            lightest = weight + lightest.min(0);
            lightest_word = if weight < 0 || !self.needs_counterweight { lightest } else { weight + lightest_word };
            first = if lightest_word <= self.most { at } else { first };
        }
        first
    }
}

/// The most that an accepted word weighs, by the algorithm of Bellman and Ford. Moves on a lane with no `weight` are not
/// taken. `None` if a loop gains weight, so that there is no bound.
fn heaviest_word(machine: &Machine, weight: impl Fn(usize) -> Option<i64>) -> Option<i64> {
    let nfa = &machine.nfa;
    let mut heaviest = vec![UNREACHED; nfa.state_count()];
    for start in nfa.starts() {
        heaviest[start.state.index()] = 0;
    }
    for _ in 0..=nfa.state_count() {
        let mut has_grown = false;
        for state in nfa.states() {
            for step in nfa.moves(state) {
                let here = heaviest[state.index()];
                if let Some(weight) = machine.lane(step.on).and_then(&weight)
                    && here != UNREACHED
                    && here + weight > heaviest[step.to.index()]
                {
                    heaviest[step.to.index()] = here + weight;
                    has_grown = true;
                }
            }
        }
        if !has_grown {
            return nfa.states().filter(|&state| nfa.is_final(state)).map(|state| heaviest[state.index()]).max();
        }
    }
    None
}
