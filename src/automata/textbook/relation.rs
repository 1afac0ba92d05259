//! The relation # of Dolgov and Melnikov, and its blocks.
//!
//! Its rows are the states A of the canonical automaton of L, and its columns the states X of that of L's mirror.
//! A # X holds when a word that leads to A, followed by the mirror of a word that leads to X, is in L. A block is a
//! rectangle α × β inside # that cannot be made larger.

use fixedbitset::FixedBitSet;

use crate::automata::{Nfa, StateId, subset};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};

/// The one start of a canonical automaton, s_π or s_ρ in the paper.
pub(super) const START: StateId = StateId(0);

/// What looking up a set takes from a budget, besides one step for each of its machine words.
const STEPS_TO_LOOK_UP: usize = 4;

pub(crate) struct Relation {
    /// The minimal deterministic automata of L and of its mirror.
    pub canonical: Nfa,
    pub mirror: Nfa,
    /// For each A, the X with A # X.
    pub rows: Vec<FixedBitSet>,
    /// For each X, the A with A # X.
    pub columns: Vec<FixedBitSet>,
}

/// A pair A # X.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Block {
    /// Its rows.
    pub alpha: FixedBitSet,
    /// Its columns.
    pub beta: FixedBitSet,
}

impl Block {
    pub fn contains(&self, cell: Cell) -> bool {
        self.alpha[cell.row] && self.beta[cell.column]
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.alpha.ones().flat_map(|row| self.beta.ones().map(move |column| Cell { row, column }))
    }

    pub fn height(&self) -> usize {
        self.alpha.count_ones(..)
    }

    pub fn area(&self) -> usize {
        self.height() * self.beta.count_ones(..)
    }
}

impl Relation {
    /// `canonical` is minimal and has no assertions. The subset construction on its reverse is then minimal too
    /// (Brzozowski), and the set behind each state is a column of #.
    pub fn new(canonical: Nfa) -> Result<Self> {
        debug_assert!(canonical.starts().iter().all(|start| start.state == START));
        let (mirror, sets) = subset(&canonical.reversed(), limits::DETERMINISTIC_STATES)?;
        let height = canonical.state_count();
        let width = mirror.state_count();
        limits::RELATION_CELLS.check(height.saturating_mul(width))?;
        let mut rows = vec![FixedBitSet::with_capacity(width); height];
        let mut columns = vec![FixedBitSet::with_capacity(height); width];
        for (column, set) in sets.iter().enumerate() {
            for row in set {
                rows[row.index()].insert(column);
                columns[column].insert(row.index());
            }
        }
        Ok(Self { canonical, mirror, rows, columns })
    }

    /// Every block, those with the fewest rows first.
    ///
    /// The paper's Algorithms 1 and 2 try every set of rows or of columns. But α is always an intersection of columns,
    /// so it is enough to cut each α found so far with each column in turn. Algorithm 3 intersects only two sets that
    /// are both one row larger than the result, and so misses blocks; a test shows it.
    pub fn blocks(&self, budget: &mut Budget) -> Result<Vec<Block>> {
        // Each α is kept as the machine words of its bit set.
        let mut alphas = Interner::default();
        let mut cut = Vec::new();
        for column in self.columns.iter().map(FixedBitSet::as_slice) {
            alphas.intern(column);
            budget.spend(alphas.len() * (column.len() + STEPS_TO_LOOK_UP))?;
            for known in 0..alphas.len() as u32 {
                cut.clear();
                cut.extend(alphas.get(known).iter().zip(column).map(|(a, b)| a & b));
                if cut.iter().any(|&word| word != 0) {
                    alphas.intern(&cut);
                }
            }
            limits::BLOCKS.check(alphas.len())?;
        }
        let mut blocks = Vec::with_capacity(alphas.len());
        for words in alphas.iter() {
            let alpha = FixedBitSet::with_capacity_and_blocks(self.rows.len(), words.iter().copied());
            blocks.push(self.block_around(&alpha, budget)?);
        }
        blocks.sort_by_cached_key(Block::height);
        Ok(blocks)
    }

    /// The block with the fewest rows that has all of `rows`, which share a column.
    pub fn block_around(&self, rows: &FixedBitSet, budget: &mut Budget) -> Result<Block> {
        let beta = intersection(&self.rows, rows, self.columns.len(), budget)?;
        let alpha = intersection(&self.columns, &beta, self.rows.len(), budget)?;
        Ok(Block { alpha, beta })
    }

    /// Two cells of # lie in one block just if the other two corners of their rectangle are in # too.
    pub fn share_a_block(&self, one: Cell, other: Cell) -> bool {
        self.rows[one.row][other.column] && self.rows[other.row][one.column]
    }
}

/// The intersection of the `chosen` ones among `sets`, each of which has `length` bits.
fn intersection(sets: &[FixedBitSet], chosen: &FixedBitSet, length: usize, budget: &mut Budget) -> Result<FixedBitSet> {
    let mut common = FixedBitSet::with_capacity(length);
    common.insert_range(..);
    budget.spend(chosen.as_slice().len() + chosen.count_ones(..) * common.as_slice().len())?;
    for place in chosen.ones() {
        common.intersect_with(&sets[place]);
    }
    Ok(common)
}
