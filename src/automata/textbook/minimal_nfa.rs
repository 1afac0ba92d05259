//! The smallest nondeterministic automaton of a language, sought among the covering automata (Kameda and Weiner).
//!
//! Every automaton of L maps into COM(L), onto blocks that cover # and accept L. So the fewest such blocks are a
//! smallest automaton. The converse fails: a cover need not accept L, so each one is verified. The problem is
//! PSPACE-complete, and the search stops when its budget of counted work is spent.

use fixedbitset::FixedBitSet;

use super::relation::START;
use crate::automata::{Block, Nfa, Relation, covering_automaton, is_trim, minimal, subset};
use crate::error::{Error, Result};
use crate::limits::{self, Budget, Limit};

/// A pair A # X, as its row and its column.
type Cell = (usize, usize);

pub(crate) struct Smallest {
    pub nfa: Nfa,
    pub blocks: Vec<Block>,
    /// No automaton of the language has fewer states. If `nfa` has just this many, it is proved minimal.
    pub lower_bound: usize,
}

/// `known` is some automaton of the language, with no ε moves or useless states. The result is never larger.
pub(crate) fn minimal_nfa(relation: &Relation, known: &Nfa, most_steps: Limit) -> Result<Smallest> {
    debug_assert!(!known.has_epsilons() && is_trim(known));
    let mut needed = Budget::new(limits::BLOCK_STEPS);
    let first = first_cover(relation, known, &mut needed)?;
    let mut search = Search::new(relation, first, Budget::new(most_steps));
    match search.run() {
        Ok(()) | Err(Error::Limit { .. }) => {}
        Err(other) => return Err(other),
    }
    let Search { best: mut blocks, lower_bound, .. } = search;
    blocks.sort_by_cached_key(|block| (block.alpha.minimum(), block.alpha.count_ones(..)));
    Ok(Smallest { nfa: covering_automaton(relation, &blocks, &mut needed)?, blocks, lower_bound })
}

/// The image in COM(L) of the smallest automaton at hand: `known`, the canonical one, or the mirror's turned round.
fn first_cover(relation: &Relation, known: &Nfa, budget: &mut Budget) -> Result<Vec<Block>> {
    let (height, width) = (relation.rows.len(), relation.columns.len());
    let row_sets = if known.state_count() < height.min(width) {
        rows_reached_together(&relation.canonical, known, budget)?
    } else if width < height {
        relation.columns.clone()
    } else {
        (0..height).map(|row| FixedBitSet::from_iter([row])).collect()
    };
    let mut blocks = row_sets.iter().map(|rows| relation.block_around(rows, budget)).collect::<Result<Vec<_>>>()?;
    blocks.sort_unstable();
    blocks.dedup();
    Ok(blocks)
}

/// For each state of `nfa`, the states of `canonical` that the same words lead to.
fn rows_reached_together(canonical: &Nfa, nfa: &Nfa, budget: &mut Budget) -> Result<Vec<FixedBitSet>> {
    let mut rows = vec![FixedBitSet::with_capacity(canonical.state_count()); nfa.state_count()];
    let mut waiting: Vec<_> = nfa.starts().iter().map(|start| (start.state, START)).collect();
    while let Some((state, row)) = waiting.pop() {
        if !rows[state.index()].put(row.index()) {
            budget.spend(4 * nfa.moves(state).len())?;
            let moves = nfa.moves(state).iter();
            waiting.extend(moves.flat_map(|step| canonical.targets(row, step.on).map(|row| (step.to, row))));
        }
    }
    Ok(rows)
}

struct Search<'a> {
    relation: &'a Relation,
    budget: Budget,
    best: Vec<Block>,
    lower_bound: usize,
    chosen: Vec<Block>,
    /// Whether a cover was passed over because verifying it would take too many states.
    skipped_a_cover: bool,
}

impl<'a> Search<'a> {
    fn new(relation: &'a Relation, best: Vec<Block>, budget: Budget) -> Self {
        // n states have 2^n − 1 non-empty subsets, and the canonical automata are no larger than that.
        let sides = relation.rows.len().max(relation.columns.len());
        let lower_bound = (sides + 1).next_power_of_two().ilog2() as usize;
        Self { relation, budget, best, lower_bound, chosen: Vec::new(), skipped_a_cover: false }
    }

    fn run(&mut self) -> Result<()> {
        let mut cells = self.cells()?;
        self.lower_bound = self.lower_bound.max(self.fooling_set(&cells)?);
        if self.best.len() > self.lower_bound {
            self.drop_needless_blocks()?;
        }
        if self.best.len() > self.lower_bound {
            let mut blocks = self.relation.blocks(&mut self.budget)?;
            blocks.sort_by_cached_key(|block| usize::MAX - block.alpha.count_ones(..) * block.beta.count_ones(..));
            self.budget.spend(cells.len() * blocks.len())?;
            cells.sort_by_cached_key(|&cell| blocks.iter().filter(|block| block.contains(cell)).count());
            self.lower_bound = self.lower_bound.max(self.fooling_set(&cells)?);
            self.extend(&cells, &blocks.iter().collect::<Vec<_>>())?;
            if !self.skipped_a_cover {
                self.lower_bound = self.best.len();
            }
        }
        Ok(())
    }

    /// All of #, starting with the cells that the fewest blocks are likely to hold.
    fn cells(&mut self) -> Result<Vec<Cell>> {
        let sizes = |sets: &[FixedBitSet]| sets.iter().map(|set| set.count_ones(..)).collect::<Vec<_>>();
        let (widths, heights) = (sizes(&self.relation.rows), sizes(&self.relation.columns));
        self.budget.spend(32 * widths.iter().sum::<usize>())?;
        let rows = self.relation.rows.iter().enumerate();
        let mut cells: Vec<Cell> = rows.flat_map(|(row, set)| set.ones().map(move |column| (row, column))).collect();
        cells.sort_by_key(|&(row, column)| widths[row] * heights[column]);
        Ok(cells)
    }

    /// The size of a set of `cells`, chosen greedily, of which no block holds two: so many blocks are needed at least.
    fn fooling_set(&mut self, cells: &[Cell]) -> Result<usize> {
        let (rows, mut apart) = (&self.relation.rows, Vec::<Cell>::new());
        for &(a, x) in cells {
            let sharing = apart.iter().position(|&(b, y)| rows[a][y] && rows[b][x]);
            self.budget.spend(1 + sharing.unwrap_or(apart.len()))?;
            apart.extend(sharing.is_none().then_some((a, x)));
        }
        Ok(apart.len())
    }

    /// A cheap first improvement, which needs no list of all the blocks.
    fn drop_needless_blocks(&mut self) -> Result<()> {
        let width = self.relation.columns.len();
        let mut holders = vec![0_u16; self.relation.rows.len() * width];
        for block in &self.best {
            self.budget.spend(2 * block.alpha.count_ones(..) * block.beta.count_ones(..))?;
            block.cells().for_each(|(row, column)| holders[row * width + column] += 1);
        }
        for place in (0..self.best.len()).rev() {
            if self.best[place].cells().all(|(row, column)| holders[row * width + column] > 1) {
                let mut fewer = self.best.clone();
                let dropped = fewer.remove(place);
                if self.accepts_language(&fewer)? == Some(true) {
                    dropped.cells().for_each(|(row, column)| holders[row * width + column] -= 1);
                    self.best = fewer;
                }
            }
        }
        Ok(())
    }

    /// Branch and bound: tries the ways to add blocks of `allowed` to those chosen that could beat the best so far.
    fn extend(&mut self, uncovered: &[Cell], allowed: &[&Block]) -> Result<()> {
        if uncovered.is_empty() && self.chosen.len() < self.best.len() {
            let chosen = self.chosen.clone();
            match self.accepts_language(&chosen)? {
                Some(true) => self.best = chosen,
                Some(false) => {}
                None => self.skipped_a_cover = true,
            }
        }
        let at_least = self.lower_bound.max(self.chosen.len() + self.fooling_set(uncovered)?.max(1));
        // Some block must hold the first uncovered cell. A cover that misses words may be mended by any block.
        let mut allowed = allowed.to_vec();
        let helps = |block: &&Block| uncovered.first().is_none_or(|&cell| block.contains(cell));
        while at_least < self.best.len()
            && let Some(place) = allowed.iter().position(helps)
        {
            self.budget.spend(64 + 2 * (allowed.len() + uncovered.len()))?;
            // The block stays out of the later branches, so that no set of blocks is met twice.
            let block = allowed.remove(place);
            let left: Vec<Cell> = uncovered.iter().copied().filter(|&cell| !block.contains(cell)).collect();
            self.chosen.push(block.clone());
            self.extend(&left, &allowed)?;
            self.chosen.pop();
        }
        Ok(())
    }

    /// Equal languages have the very same canonical automaton. `None` if the cover's is too large to build.
    fn accepts_language(&mut self, blocks: &[Block]) -> Result<Option<bool>> {
        let canonical = &self.relation.canonical;
        let cover = covering_automaton(self.relation, blocks, &mut self.budget)?;
        let most_states = 16 * canonical.state_count() + 1000;
        let built = subset(&cover, limits::DETERMINISTIC_STATES.at(most_states)).ok();
        let states = built.as_ref().map_or(most_states, |(dfa, _)| dfa.state_count());
        self.budget.spend(1000 + states * (100 + 4 * cover.move_count()))?;
        built.map(|(dfa, _)| Ok(minimal(dfa)? == *canonical)).transpose()
    }
}
