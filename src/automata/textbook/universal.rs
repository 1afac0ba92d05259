//! The covering automaton of some blocks. That of all the blocks is COM(L), Conway's universal automaton: every
//! automaton of L with no useless state maps into it, move for move.

use fixedbitset::FixedBitSet;

use super::relation::START;
use crate::automata::{Block, Builder, Nfa, Relation, StateId};
use crate::error::Result;
use crate::limits::Budget;
use crate::pattern::Class;
use crate::text::Boundaries;

/// State i is `blocks[i]`. The automaton accepts no word outside L, but may miss some.
pub(crate) fn covering_automaton(relation: &Relation, blocks: &[Block], budget: &mut Budget) -> Result<Nfa> {
    let mut nfa = Builder::with_states(blocks.len())?;
    let numbered = || (0..).map(StateId).zip(blocks);
    for (from, block) in numbered() {
        if block.alpha[START.index()] {
            nfa.start(from, Boundaries::ALL);
        }
        if block.beta[START.index()] {
            nfa.accept(from, Boundaries::ALL);
        }
        // The paper's condition (1). Its mirror image, condition (2), follows because blocks cannot be made larger.
        let Some(first) = block.alpha.minimum() else { continue };
        for step in relation.canonical.moves(StateId(first as u32)) {
            budget.spend(4 * block.alpha.count_ones(..) + block.alpha.as_slice().len() + blocks.len())?;
            let Some(image) = image(&relation.canonical, &block.alpha, step.on) else { continue };
            for (to, target) in numbered().filter(|(_, target)| target.alpha[step.to.index()]) {
                budget.spend(image.as_slice().len())?;
                if image.is_subset(&target.alpha) {
                    nfa.add_move(from, step.on, to)?;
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
        image.insert(dfa.targets(StateId(state as u32), class).next()?.index());
    }
    Some(image)
}
