//! The smallest nondeterministic automaton of a language, sought among the covering automata (Kameda and Weiner).
//!
//! Every automaton of L maps into COM(L), onto blocks that cover # and accept L. So the fewest such blocks are a
//! smallest automaton. The converse fails: a cover need not accept L, so each one is verified. The problem is
//! PSPACE-complete, and the search stops when its budget of counted work is spent.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::relation::{Cell, START};
use crate::automata::{Block, Nfa, Relation, covering_automaton, is_trim, minimal, subset};
use crate::error::{Error, Result};
use crate::limits::{self, Budget, Limit};

// What each piece of work takes from a budget, where one step is about one look at a cell of #.
const STEPS_TO_FOLLOW_MOVE: usize = 4;
const STEPS_TO_SORT_CELL: usize = 32;
const STEPS_TO_BRANCH: usize = 64;
const STEPS_TO_START_VERIFYING: usize = 1000;
const STEPS_TO_MINIMISE_STATE: usize = 100;

/// A cover is verified by the subset construction, which may blow up. It is given this many times the states of the
/// canonical automaton, and some to spare for small ones.
const MOST_GROWTH: usize = 16;
const SPARE_STATES: usize = 1000;

pub(crate) struct Smallest {
    pub nfa: Nfa,
    pub blocks: Vec<Block>,
    /// No automaton of the language has fewer states. If `nfa` has just this many, it is proved minimal.
    pub lower_bound: usize,
}

/// `known` is some automaton of the language, with no ε moves or useless states. The result is never larger.
pub(crate) fn minimal_nfa(relation: &Relation, known: &Nfa, most_steps: Limit) -> Result<Smallest> {
    debug_assert!(!known.has_epsilons() && is_trim(known));
    // Without a first cover and its automaton there is no answer, so they do not draw on the budget of the search.
    let mut essential_work = Budget::new(limits::BLOCK_STEPS);
    let first = first_cover(relation, known, &mut essential_work)?;
    let mut search = Search::new(relation, first, Budget::new(most_steps));
    match search.run() {
        // At a limit, the best cover so far stands.
        Ok(()) | Err(Error::Limit { .. }) => {}
        Err(other) => return Err(other),
    }
    let mut blocks = search.best;
    blocks.sort_by_cached_key(|block| (block.alpha.minimum(), block.height()));
    let nfa = covering_automaton(relation, &blocks, &mut essential_work)?;
    Ok(Smallest { nfa, blocks, lower_bound: search.lower_bound })
}

/// The image in COM(L) of the smallest automaton at hand: `known`, the canonical one, or the mirror's turned round.
fn first_cover(relation: &Relation, known: &Nfa, budget: &mut Budget) -> Result<Vec<Block>> {
    let canonical_states = relation.rows.len();
    let mirror_states = relation.columns.len();
    let rows_of_each_state = if known.state_count() < canonical_states.min(mirror_states) {
        rows_reached_together(&relation.canonical, known, budget)?
    } else if mirror_states < canonical_states {
        relation.columns.clone()
    } else {
        (0..canonical_states).map(|row| FixedBitSet::from_iter([row])).collect()
    };
    let mut blocks = Vec::new();
    for rows in &rows_of_each_state {
        blocks.push(relation.block_around(rows, budget)?);
    }
    blocks.sort_unstable();
    blocks.dedup();
    Ok(blocks)
}

/// For each state of `nfa`, the states of `canonical` that the same words lead to.
fn rows_reached_together(canonical: &Nfa, nfa: &Nfa, budget: &mut Budget) -> Result<Vec<FixedBitSet>> {
    let mut rows = vec![FixedBitSet::with_capacity(canonical.state_count()); nfa.state_count()];
    let mut waiting: Vec<_> = nfa.starts().iter().map(|start| (start.state, START)).collect();
    while let Some((state, row)) = waiting.pop() {
        let was_known = rows[state.index()].put(row.index());
        if was_known {
            continue;
        }
        budget.spend(STEPS_TO_FOLLOW_MOVE * nfa.moves(state).len())?;
        for step in nfa.moves(state) {
            for next_row in canonical.targets(row, step.on) {
                waiting.push((step.to, next_row));
            }
        }
    }
    Ok(rows)
}

/// What became of the check that a cover's automaton accepts the language.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    AcceptsLanguage,
    MissesWords,
    TooLargeToTell,
}

struct Search<'a> {
    relation: &'a Relation,
    budget: Budget,
    /// The smallest cover so far that accepts the language.
    best: Vec<Block>,
    lower_bound: usize,
    /// The blocks on the current branch of the search.
    chosen: Vec<Block>,
    /// Whether a cover was passed over because verifying it would take too many states.
    skipped_a_cover: bool,
}

impl<'a> Search<'a> {
    fn new(relation: &'a Relation, best: Vec<Block>, budget: Budget) -> Self {
        // n states have 2^n − 1 non-empty subsets, and the canonical automata are no larger than that.
        let larger_side = relation.rows.len().max(relation.columns.len());
        let lower_bound = (larger_side + 1).next_power_of_two().ilog2() as usize;
        Self { relation, budget, best, lower_bound, chosen: Vec::new(), skipped_a_cover: false }
    }

    /// Narrows the gap between the lower bound and the best cover, by the cheapest means first.
    fn run(&mut self) -> Result<()> {
        let mut cells = self.cells()?;
        self.raise_lower_bound(&cells)?;
        if self.is_proved_minimal() {
            return Ok(());
        }
        self.drop_needless_blocks()?;
        if self.is_proved_minimal() {
            return Ok(());
        }

        // The search branches least if it takes the cells that few blocks hold first, and tries large blocks first.
        let mut blocks = self.relation.blocks(&mut self.budget)?;
        blocks.sort_by_cached_key(|block| Reverse(block.area()));
        self.budget.spend(cells.len() * blocks.len())?;
        cells.sort_by_cached_key(|&cell| blocks.iter().filter(|block| block.contains(cell)).count());
        self.raise_lower_bound(&cells)?;

        let allowed: Vec<&Block> = blocks.iter().collect();
        self.branch_and_bound(&cells, &allowed)?;
        if !self.skipped_a_cover {
            self.lower_bound = self.best.len();
        }
        Ok(())
    }

    fn is_proved_minimal(&self) -> bool {
        self.best.len() <= self.lower_bound
    }

    fn raise_lower_bound(&mut self, cells: &[Cell]) -> Result<()> {
        self.lower_bound = self.lower_bound.max(self.fooling_set_size(cells)?);
        Ok(())
    }

    /// All of #, starting with the cells that the fewest blocks are likely to hold.
    fn cells(&mut self) -> Result<Vec<Cell>> {
        let row_sizes: Vec<usize> = self.relation.rows.iter().map(|row| row.count_ones(..)).collect();
        let column_sizes: Vec<usize> = self.relation.columns.iter().map(|column| column.count_ones(..)).collect();
        self.budget.spend(STEPS_TO_SORT_CELL * row_sizes.iter().sum::<usize>())?;
        let mut cells = Vec::new();
        for (row, columns) in self.relation.rows.iter().enumerate() {
            cells.extend(columns.ones().map(|column| Cell { row, column }));
        }
        cells.sort_by_key(|cell| row_sizes[cell.row] * column_sizes[cell.column]);
        Ok(cells)
    }

    /// The size of a set of `cells`, chosen greedily, of which no block holds two: so many blocks are needed at least.
    fn fooling_set_size(&mut self, cells: &[Cell]) -> Result<usize> {
        let mut fooling_set: Vec<Cell> = Vec::new();
        for &cell in cells {
            let clash = fooling_set.iter().position(|&member| self.relation.share_a_block(cell, member));
            self.budget.spend(1 + clash.unwrap_or(fooling_set.len()))?;
            if clash.is_none() {
                fooling_set.push(cell);
            }
        }
        Ok(fooling_set.len())
    }

    /// A cheap first improvement, which needs no list of all the blocks: drops each whose cells others cover too.
    fn drop_needless_blocks(&mut self) -> Result<()> {
        let width = self.relation.columns.len();
        let index = |cell: Cell| cell.row * width + cell.column;
        // For each cell, how many blocks of the best cover hold it.
        let mut holders = vec![0_u16; self.relation.rows.len() * width];
        for block in &self.best {
            // Its cells are visited here, and again below.
            self.budget.spend(2 * block.area())?;
            for cell in block.cells() {
                holders[index(cell)] += 1;
            }
        }
        for place in (0..self.best.len()).rev() {
            if self.best[place].cells().any(|cell| holders[index(cell)] <= 1) {
                continue;
            }
            let mut fewer = self.best.clone();
            let dropped = fewer.remove(place);
            if self.verify(&fewer)? == Verdict::AcceptsLanguage {
                for cell in dropped.cells() {
                    holders[index(cell)] -= 1;
                }
                self.best = fewer;
            }
        }
        Ok(())
    }

    /// Tries the ways to add blocks of `allowed` to those chosen that could beat the best so far.
    fn branch_and_bound(&mut self, uncovered: &[Cell], allowed: &[&Block]) -> Result<()> {
        if uncovered.is_empty() && self.chosen.len() < self.best.len() {
            let chosen = self.chosen.clone();
            match self.verify(&chosen)? {
                Verdict::AcceptsLanguage => self.best = chosen,
                Verdict::MissesWords => {}
                Verdict::TooLargeToTell => self.skipped_a_cover = true,
            }
        }
        let still_needed = self.fooling_set_size(uncovered)?.max(1);
        let smallest_possible = self.lower_bound.max(self.chosen.len() + still_needed);
        // Some block must hold the first uncovered cell. A cover that misses words may be mended by any block.
        let helps = |block: &&Block| uncovered.first().is_none_or(|&cell| block.contains(cell));
        let mut allowed = allowed.to_vec();
        while smallest_possible < self.best.len()
            && let Some(place) = allowed.iter().position(helps)
        {
            self.budget.spend(STEPS_TO_BRANCH + 2 * (allowed.len() + uncovered.len()))?;
            // The block stays out of the later branches, so that no set of blocks is met twice.
            let block = allowed.remove(place);
            let left: Vec<Cell> = uncovered.iter().copied().filter(|&cell| !block.contains(cell)).collect();
            self.chosen.push(block.clone());
            self.branch_and_bound(&left, &allowed)?;
            self.chosen.pop();
        }
        Ok(())
    }

    /// Equal languages have the very same canonical automaton, so the cover's is built and compared.
    fn verify(&mut self, blocks: &[Block]) -> Result<Verdict> {
        let canonical = &self.relation.canonical;
        let cover = covering_automaton(self.relation, blocks, &mut self.budget)?;
        let most_states = MOST_GROWTH * canonical.state_count() + SPARE_STATES;
        let dfa = subset(&cover, limits::DETERMINISTIC_STATES.at(most_states)).ok().map(|(dfa, _)| dfa);

        let states_built = dfa.as_ref().map_or(most_states, Nfa::state_count);
        let steps_per_state = STEPS_TO_MINIMISE_STATE + STEPS_TO_FOLLOW_MOVE * cover.move_count();
        self.budget.spend(STEPS_TO_START_VERIFYING + states_built * steps_per_state)?;

        let Some(dfa) = dfa else { return Ok(Verdict::TooLargeToTell) };
        Ok(if minimal(dfa)? == *canonical { Verdict::AcceptsLanguage } else { Verdict::MissesWords })
    }
}
