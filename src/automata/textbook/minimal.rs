//! Minimisation of a deterministic automaton by Hopcroft's partition refinement.
//!
//! A missing move stands for the dead state. That block is never used to split others, which is sound because every
//! other initial block is.

use std::ops::Range;

use crate::automata::{Move, Nfa, StateId, trim};
use crate::error::Result;

/// The smallest deterministic automaton for the words of `dfa`, with no dead state.
pub(crate) fn minimal(dfa: Nfa) -> Result<Nfa> {
    let dfa = trim(dfa)?;
    Ok(minimal_by(&dfa, |state| dfa.accepts(state))?.0)
}

/// Merges the states that no word leads to different outputs, such as a lexer's actions. `dfa` has no dead state.
/// Also returns one old state for each new one. States are numbered breadth first, so equal languages give equal tables.
pub(crate) fn minimal_by<O: Ord>(dfa: &Nfa, output: impl Fn(StateId) -> O) -> Result<(Nfa, Vec<StateId>)> {
    debug_assert!(dfa.has_deterministic_moves());
    let partition = refine(dfa, Partition::new(dfa, output));
    let mut numbers = vec![None; partition.blocks.len()];
    let mut kept = Vec::new();
    let mut meet = |kept: &mut Vec<StateId>, state: StateId| {
        numbers[partition.block_of[state.index()]].get_or_insert_with(|| {
            kept.push(state);
            StateId(kept.len() as u32 - 1)
        });
    };
    dfa.starts().iter().for_each(|start| meet(&mut kept, start.state));
    let mut next = 0;
    while let Some(&state) = kept.get(next) {
        dfa.successors(state).for_each(|to| meet(&mut kept, to));
        next += 1;
    }
    Ok((dfa.renamed(kept.len(), |state| numbers[partition.block_of[state.index()]])?, kept))
}

fn refine(dfa: &Nfa, mut partition: Partition) -> Partition {
    let incoming = dfa.reversed_moves();
    // The blocks from `splitter` on are waiting. A split adds its smaller half at the end, hence O(m log n).
    let (mut splitter, mut entering) = (0, Vec::<Move>::new());
    while let Some(block) = partition.blocks.get(splitter) {
        entering.clear();
        entering.extend(partition.states[block.places.clone()].iter().flat_map(|&state| incoming.row(state)));
        entering.sort_unstable_by_key(|step| step.on);
        for same_class in entering.chunk_by(|a, b| a.on == b.on) {
            partition.split(same_class.iter().map(|step| step.to));
        }
        splitter += 1;
    }
    partition
}

/// The states, arranged so that each block is one stretch.
struct Partition {
    states: Vec<StateId>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

struct Block {
    places: Range<usize>,
    /// During a split, how many states at the front of the block are to leave the others.
    marked: usize,
}

impl Partition {
    fn new<O: Ord>(dfa: &Nfa, output: impl Fn(StateId) -> O) -> Self {
        let mut states: Vec<StateId> = dfa.states().collect();
        states.sort_by_key(|&state| output(state));
        let (mut place_of, mut block_of, mut blocks) = (vec![0; states.len()], vec![0; states.len()], Vec::new());
        let mut place = 0;
        for alike in states.chunk_by(|&a, &b| output(a) == output(b)) {
            blocks.push(Block { places: place..place + alike.len(), marked: 0 });
            for state in alike {
                (place_of[state.index()], block_of[state.index()]) = (place, blocks.len() - 1);
                place += 1;
            }
        }
        Self { states, place_of, block_of, blocks }
    }

    /// Splits every block into the states that are among `chosen`, which has no repeats, and those that are not.
    fn split(&mut self, chosen: impl Iterator<Item = StateId> + Clone) {
        for state in chosen.clone() {
            let block = &mut self.blocks[self.block_of[state.index()]];
            let (from, to) = (self.place_of[state.index()], block.places.start + block.marked);
            debug_assert!(from >= to, "a state was chosen twice");
            self.place_of.swap(state.index(), self.states[to].index());
            self.states.swap(from, to);
            block.marked += 1;
        }
        for state in chosen {
            let fresh = self.blocks.len();
            let block = &mut self.blocks[self.block_of[state.index()]];
            let cut = block.places.start + std::mem::take(&mut block.marked);
            let (front, back) = (block.places.start..cut, cut..block.places.end);
            if !front.is_empty() && !back.is_empty() {
                let (smaller, larger) = if front.len() < back.len() { (front, back) } else { (back, front) };
                block.places = larger;
                self.states[smaller.clone()].iter().for_each(|state| self.block_of[state.index()] = fresh);
                self.blocks.push(Block { places: smaller, marked: 0 });
            }
        }
    }
}
