//! The words of one pattern that the other may lack, as an automaton: its product with the other's lazy DFA.
//!
//! The lazy DFA accepts every order of the other's words, so it is enough to walk the orders that the first automaton
//! spells. Where the DFA gives up or the work runs out, all that follows stays a candidate. So the result always holds
//! every word that the other pattern lacks, and holds nothing else if the product was finished.

use std::sync::Arc;

use crate::automata::{Builder, Exploration, Nfa, StateId, trim};
use crate::distance::pair::{Language, Pair};
use crate::distance::work::{LOOKUP, Phase, Work};
use crate::engine::{DfaState, LazyDfa, Machine};
use crate::error::Result;
use crate::limits;
use crate::text::{Boundaries, Boundary};

/// What a move of the product takes, with the state that it may lead to.
const BYTES_PER_MOVE: usize = 64;
const STEPS_PER_MOVE: usize = 5 * LOOKUP;
/// The lazy DFA counts its own work, in credit.
const STEPS_PER_CREDIT: usize = 2;

/// The candidates for the words that only the first pattern has, and for those that only the second has.
pub(in crate::distance) fn difference_candidates(pair: &Pair, work: &mut Work) -> Result<[Nfa; 2]> {
    if pair.is_one_expr {
        return Ok([Builder::default().finish(), Builder::default().finish()]);
    }
    let [first, second] = &pair.languages;
    Ok([candidates(first, second, pair, work)?, candidates(second, first, pair, work)?])
}

fn candidates(ours: &Language, theirs: &Language, pair: &Pair, work: &mut Work) -> Result<Nfa> {
    // Words that both spell alike are taken out first: that DFA is always finite, and the one over tapes is often not.
    work.start_phase(Phase::DifferenceAsSpelled);
    let as_spelled = Arc::new(Machine::new(pair.one_tape.clone(), theirs.nfa.clone()));
    let candidates = without(&ours.nfa, as_spelled, work)?;

    work.start_phase(Phase::DifferenceOverTapes);
    if theirs.machine.commutes() { without(&candidates, theirs.machine.clone(), work) } else { Ok(candidates) }
}

/// What a state of the product stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ProductState {
    ours: StateId,
    theirs: DfaState,
}

/// The words of `ours`, less those that `theirs` is found to accept.
fn without(ours: &Nfa, theirs: Arc<Machine>, work: &mut Work) -> Result<Nfa> {
    let credit = isize::try_from(work.left() / STEPS_PER_CREDIT).unwrap_or(isize::MAX);
    let mut dfa = LazyDfa::anchored(theirs).allowed(limits::DISTANCE_BYTES.most, credit);
    let generation = dfa.generation();
    let mut product = Exploration::new();
    let their_start = dfa.start(Boundary::at(b"", 0)).unwrap_or(DfaState::DEAD);
    for start in ours.starts() {
        let state = add_state(&mut product, ProductState { ours: start.state, theirs: their_start }, ours, &dfa)?;
        product.nfa.start(state, Boundaries::ALL);
    }
    let mut move_count = 0;
    while let Some((from, here)) = product.next_unexplored() {
        for step in ours.moves(here.ours) {
            move_count += 1;
            // Once the DFA has cleared its cache, the states that were taken from it mean nothing.
            let can_step = here.theirs != DfaState::DEAD
                && dfa.generation() == generation
                && move_count * BYTES_PER_MOVE <= limits::DISTANCE_BYTES.most
                && work.spend(STEPS_PER_MOVE).is_ok();
            let their_next = if can_step { dfa.step(here.theirs, step.on) } else { None };
            // Where the other's state is not known it is taken as dead, so that every word from here stays a candidate.
            let next = ProductState { ours: step.to, theirs: their_next.unwrap_or(DfaState::DEAD) };
            let to = add_state(&mut product, next, ours, &dfa)?;
            product.nfa.add_move(from, step.on, to)?;
        }
    }
    let (product, _) = product.finish();
    trim(product)
}

/// Acceptance is settled when a state is first met, because the DFA may have forgotten its state by the time that the
/// product explores it.
fn add_state(
    product: &mut Exploration<ProductState>,
    pair: ProductState,
    ours: &Nfa,
    dfa: &LazyDfa,
) -> Result<StateId> {
    let count_before = product.state_count();
    let state = product.state_for(pair)?;
    let is_new = product.state_count() > count_before;
    if is_new && ours.is_final(pair.ours) && dfa.accepts(pair.theirs) == Boundaries::NONE {
        product.nfa.accept(state, Boundaries::ALL);
    }
    Ok(state)
}
