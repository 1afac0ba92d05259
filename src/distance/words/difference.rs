//! The words of one pattern that the other may lack, as an automaton: its product with the other's lazy DFA.
//!
//! The lazy DFA accepts every order of the other's words, so it is enough to walk the orders that the first automaton
//! spells. Where the DFA gives up or the work runs out, all that follows stays a candidate. So the result always holds
//! every word that the other pattern lacks, and holds nothing else if the product was finished.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automata::{Builder, Nfa, StateId, trim};
use crate::distance::pair::Pair;
use crate::distance::work::{LOOKUP, Work};
use crate::engine::{DfaState, LazyDfa, Machine};
use crate::error::Result;
use crate::limits;
use crate::text::{Boundaries, Boundary};

/// The candidates for the words that only the first pattern has, and for those that only the second has.
pub(in crate::distance) fn difference_candidates(pair: &Pair, work: &mut Work) -> Result<[Nfa; 2]> {
    if pair.is_one_expr {
        return Ok([Builder::default().finish(), Builder::default().finish()]);
    }
    let mut one_way = |ours: usize| {
        let theirs = &pair.languages[1 - ours];
        // Words that both spell alike go first: that DFA is always finite, and the one over tapes is often not.
        work.start_phase(5);
        let as_spelled = Arc::new(Machine::new(pair.one_tape.clone(), theirs.nfa.clone()));
        let candidates = without(&pair.languages[ours].nfa, as_spelled, work)?;
        work.start_phase(20);
        if theirs.machine.commutes() { without(&candidates, theirs.machine.clone(), work) } else { Ok(candidates) }
    };
    Ok([one_way(0)?, one_way(1)?])
}

fn without(ours: &Nfa, theirs: Arc<Machine>, work: &mut Work) -> Result<Nfa> {
    // The DFA's unit of credit is about two steps.
    let credit = isize::try_from(work.left() / 2).unwrap_or(isize::MAX);
    let mut dfa = LazyDfa::anchored(theirs).allowed(limits::DISTANCE_BYTES.most, credit);
    let generation = dfa.generation();
    let mut product = Product::default();
    let their_start = dfa.start(Boundary::at(b"", 0)).unwrap_or(DfaState::DEAD);
    for start in ours.starts() {
        let state = product.number(ours, start.state, &dfa, their_start)?;
        product.nfa.start(state, Boundaries::ALL);
    }
    let (mut from, mut move_count) = (StateId(0), 0);
    while let Some(&(our_state, their_state)) = product.pairs.get(from.index()) {
        for step in ours.moves(our_state) {
            move_count += 1;
            let can_step = their_state != DfaState::DEAD
                && dfa.generation() == generation
                && move_count * BYTES_PER_MOVE <= limits::DISTANCE_BYTES.most
                && work.spend(5 * LOOKUP).is_ok();
            // Not to know what the other accepts is, for a candidate, the same as to know that it accepts nothing.
            let their_next = can_step.then(|| dfa.step(their_state, step.on)).flatten().unwrap_or(DfaState::DEAD);
            let to = product.number(ours, step.to, &dfa, their_next)?;
            product.nfa.add_move(from, step.on, to)?;
        }
        from.0 += 1;
    }
    trim(product.nfa.finish())
}

/// With the state that it may lead to.
const BYTES_PER_MOVE: usize = 64;

#[derive(Default)]
struct Product {
    nfa: Builder,
    pairs: Vec<(StateId, DfaState)>,
    numbers: FxHashMap<(StateId, DfaState), StateId>,
}

impl Product {
    fn number(&mut self, ours: &Nfa, our_state: StateId, dfa: &LazyDfa, their_state: DfaState) -> Result<StateId> {
        if let Some(&known) = self.numbers.get(&(our_state, their_state)) {
            return Ok(known);
        }
        let state = self.nfa.add_state()?;
        if ours.is_final(our_state) && dfa.accepts(their_state) == Boundaries::NONE {
            self.nfa.accept(state, Boundaries::ALL);
        }
        self.numbers.insert((our_state, their_state), state);
        self.pairs.push((our_state, their_state));
        Ok(state)
    }
}
