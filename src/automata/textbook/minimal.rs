//! Minimisation of a deterministic automaton by Hopcroft's partition refinement.
//!
//! The states start in one block for each output. A block is split whenever a letter leads some of its states into a
//! given block, the splitter, and the others not. The blocks that are left are the states of the result.
//!
//! A missing move stands for the dead state. Its block is never a splitter, which is sound because every other initial
//! block is.

use std::collections::VecDeque;
use std::ops::Range;

use crate::automata::{Move, Nfa, StateId, trim};
use crate::error::Result;

/// The smallest deterministic automaton for the words of `dfa`, with no dead state.
pub(crate) fn minimal(dfa: Nfa) -> Result<Nfa> {
    let dfa = trim(dfa)?;
    let (minimal, _) = minimal_by(&dfa, |state| dfa.accepts(state))?;
    Ok(minimal)
}

/// Merges the states that no word leads to different outputs, such as a lexer's actions. `dfa` has no dead state.
/// Also returns one old state for each new one. States are numbered breadth first, so equal languages give equal tables.
pub(crate) fn minimal_by<O: Ord>(dfa: &Nfa, output: impl Fn(StateId) -> O) -> Result<(Nfa, Vec<StateId>)> {
    debug_assert!(dfa.has_deterministic_moves());
    let mut partition = Partition::by_output(dfa, output);
    hopcroft(dfa, &mut partition);

    let mut state_of_block = vec![None; partition.blocks.len()];
    let mut kept = Vec::new();
    let mut waiting: VecDeque<StateId> = dfa.starts().iter().map(|start| start.state).collect();
    while let Some(state) = waiting.pop_front() {
        let block = partition.block_of[state.index()];
        if state_of_block[block].is_none() {
            state_of_block[block] = Some(StateId(kept.len() as u32));
            kept.push(state);
            waiting.extend(dfa.successors(state));
        }
    }
    let minimal = dfa.renamed(kept.len(), |state| state_of_block[partition.block_of[state.index()]])?;
    Ok((minimal, kept))
}

fn hopcroft(dfa: &Nfa, partition: &mut Partition) {
    let incoming = dfa.reversed_moves();
    let mut entering: Vec<Move> = Vec::new();
    // The blocks from `splitter` on are waiting. A split adds its smaller half at the end, hence O(m log n).
    let mut splitter = 0;
    while let Some(block) = partition.blocks.get(splitter) {
        entering.clear();
        for &state in &partition.states[block.places.clone()] {
            entering.extend_from_slice(incoming.row(state));
        }
        entering.sort_unstable_by_key(|step| step.on);
        for same_class in entering.chunk_by(|a, b| a.on == b.on) {
            // The moves are turned round, so `to` is the state that enters the splitter.
            for step in same_class {
                partition.mark(step.to);
            }
            for step in same_class {
                partition.split_block_of(step.to);
            }
        }
        splitter += 1;
    }
}

struct Partition {
    /// Arranged so that each block is one stretch.
    states: Vec<StateId>,
    /// For each state, its place in `states`.
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<StateBlock>,
}

struct StateBlock {
    places: Range<usize>,
    /// During a split, how many states at the front of the block are to leave the others.
    marked: usize,
}

impl Partition {
    fn by_output<O: Ord>(dfa: &Nfa, output: impl Fn(StateId) -> O) -> Self {
        let mut states: Vec<StateId> = dfa.states().collect();
        states.sort_by_key(|&state| output(state));
        let mut place_of = vec![0; states.len()];
        let mut block_of = vec![0; states.len()];
        let mut blocks = Vec::new();
        let mut place = 0;
        for alike in states.chunk_by(|&a, &b| output(a) == output(b)) {
            let first_place = place;
            for state in alike {
                place_of[state.index()] = place;
                block_of[state.index()] = blocks.len();
                place += 1;
            }
            blocks.push(StateBlock { places: first_place..place, marked: 0 });
        }
        Self { states, place_of, block_of, blocks }
    }

    /// Moves `state` among the marked ones at the front of its block.
    fn mark(&mut self, state: StateId) {
        let block = &mut self.blocks[self.block_of[state.index()]];
        let old_place = self.place_of[state.index()];
        let new_place = block.places.start + block.marked;
        debug_assert!(old_place >= new_place, "a state was marked twice");
        let displaced = self.states[new_place];
        self.place_of.swap(state.index(), displaced.index());
        self.states.swap(old_place, new_place);
        block.marked += 1;
    }

    /// Parts the marked states of a block from the others, if it has both, and clears its marks.
    fn split_block_of(&mut self, state: StateId) {
        let new_block = self.blocks.len();
        let block = &mut self.blocks[self.block_of[state.index()]];
        let cut = block.places.start + block.marked;
        block.marked = 0;
        let marked = block.places.start..cut;
        let unmarked = cut..block.places.end;
        if marked.is_empty() || unmarked.is_empty() {
            return;
        }
        let (smaller, larger) = if marked.len() < unmarked.len() { (marked, unmarked) } else { (unmarked, marked) };
        block.places = larger;
        for moved in &self.states[smaller.clone()] {
            self.block_of[moved.index()] = new_block;
        }
        self.blocks.push(StateBlock { places: smaller, marked: 0 });
    }
}
