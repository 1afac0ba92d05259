//! The covering automaton of some blocks. That of all the blocks is COM(L), Conway's universal automaton: every
//! automaton of L with no useless state maps into it, move for move.

use fixedbitset::FixedBitSet;

use super::relation::START;
use crate::automata::{Block, Builder, Nfa, Relation, StateId};
use crate::error::Result;
use crate::limits::Budget;
use crate::pattern::Class;
use crate::text::Boundaries;

/// What finding a move of the canonical automaton takes from a budget.
const STEPS_TO_FIND_MOVE: usize = 4;

/// State i is `blocks[i]`. The automaton accepts no word outside L, but may miss some.
///
/// A letter leads from one block to another if it leads every row of the first to a row of the second. That is the
/// paper's condition (1). Its mirror image, condition (2), follows because blocks cannot be made larger.
pub(crate) fn covering_automaton(relation: &Relation, blocks: &[Block], budget: &mut Budget) -> Result<Nfa> {
    let mut nfa = Builder::with_states(blocks.len())?;
    for (from, block) in blocks.iter().enumerate() {
        let from = StateId(from as u32);
        if block.alpha[START.index()] {
            nfa.start(from, Boundaries::ALL);
        }
        if block.beta[START.index()] {
            nfa.accept(from, Boundaries::ALL);
        }
        // Every row must have a move on the letter, so it is enough to try the letters of the first.
        let Some(first_row) = block.alpha.minimum() else { continue };
        for step in relation.canonical.moves(StateId(first_row as u32)) {
            budget.spend(STEPS_TO_FIND_MOVE * block.height() + block.alpha.as_slice().len() + blocks.len())?;
            let Some(image) = image(&relation.canonical, &block.alpha, step.on) else { continue };
            for (to, target) in blocks.iter().enumerate() {
                // One row of the image rules out most blocks, before whole sets are compared.
                if !target.alpha[step.to.index()] {
                    continue;
                }
                budget.spend(image.as_slice().len())?;
                if image.is_subset(&target.alpha) {
                    nfa.add_move(from, step.on, StateId(to as u32))?;
                }
            }
        }
    }
    Ok(nfa.finish())
}

/// Where `class` leads from `states`, if every one of them has a move on it.
fn image(dfa: &Nfa, states: &FixedBitSet, class: Class) -> Option<FixedBitSet> {
    let mut image = FixedBitSet::with_capacity(states.len());
    for state in states.ones() {
        let target = dfa.targets(StateId(state as u32), class).next()?;
        image.insert(target.index());
    }
    Some(image)
}
