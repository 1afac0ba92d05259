//! The inner loops of the lazy DFA.
//!
//! Each has a fast loop that only follows entries of the table. An entry with [`LEAVE_LOOP`] set ends it: one that is
//! not built yet, the dead state, or a state whose acceptance has to be looked at. That letter is then read slowly.

use super::{CLASS_COLUMNS, DfaState, LEAVE_LOOP, LazyDfa, UNDECODED};
use crate::engine::dead_ends::CHECKPOINT;
use crate::engine::{Attempt, Outcome, Size};

/// The bytes of searching that earn one unit of credit.
const BYTES_PER_CREDIT: usize = 8;
/// While no dead end is known, a run first looks at the memo after this many checkpoints. That is more than the usual
/// line of a log has, so most searches never touch the memo.
const CHECKPOINTS_BEFORE_EMPTY_MEMO: Size = Size { usual: 10, tiny: 2 };
/// Once some are known. The first checkpoint may be a single byte away, so it is still passed over.
const CHECKPOINTS_BEFORE_MEMO: usize = 2;

/// How far a sweep got.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Swept {
    /// The last place at which no match was under way, so that none starts before it.
    pub earliest_start: usize,
    pub stop: usize,
    /// Whether a match ends at `stop`.
    pub found: bool,
}

impl LazyDfa {
    /// Finds the end of the match from one start. `None` if the DFA gives up.
    #[inline(always)]
    pub(in crate::engine) fn run(&mut self, attempt: &Attempt) -> Option<Outcome> {
        let Attempt { text, start, limit, any_end, .. } = *attempt;
        let mut state = self.start(attempt.boundary)?;
        let mut at = start;
        // The end of the longest match so far. It is `start` while there is none.
        let mut end = start;
        let spacing = CHECKPOINT.get();
        let unchecked =
            if self.dead_ends.is_empty() { CHECKPOINTS_BEFORE_EMPTY_MEMO.get() } else { CHECKPOINTS_BEFORE_MEMO };
        let mut next_checkpoint = limit.min((start / spacing + unchecked) * spacing);
        let mut needs_more_text = false;
        self.dead_ends.abandon_run();
        while state != DfaState::DEAD {
            let mut row = state.row();
            let mut next = state;
            while let Some(&byte) = text[..next_checkpoint].get(at) {
                let (column, after) = self.column(byte, text, at);
                next = self.table[row + column];
                if next.0 >= LEAVE_LOOP {
                    break;
                }
                let stays = next.0 as usize == row;
                row = next.0 as usize;
                at = after;
                if stays {
                    at = self.end_of_loop(next, &text[..next_checkpoint], at);
                }
                end = if next.is_marked() { at } else { end };
                if any_end && next.is_marked() {
                    break;
                }
            }
            if next == DfaState::DEAD {
                break;
            }
            state = DfaState(row as u32);
            if at < next_checkpoint && !(any_end && end > start) {
                (state, at) = self.slow_step(state, text, at)?;
                end = if self.accepts(state).hold_at(text, at) { at } else { end };
            }
            if any_end && end > start {
                return Some(Outcome { end: Some(end), needs_more_text, steps: at - start });
            }
            if at >= limit {
                let generation = self.generation;
                needs_more_text = self.is_open(state);
                if generation != self.generation {
                    // Building the state's moves emptied the cache, so that answer is void.
                    return None;
                }
                break;
            }
            if at >= next_checkpoint {
                if self.dead_ends.is_dead_end(start, at, DfaState(state.row() as u32), at) {
                    break;
                }
                self.earn(spacing / BYTES_PER_CREDIT);
                next_checkpoint = limit.min((at / spacing + 1) * spacing);
            }
        }
        self.dead_ends.finish_run(start, end);
        Some(Outcome { end: (end > start).then_some(end), needs_more_text, steps: at - start })
    }

    /// Follows every start at once, up to the first end of a non-empty match or the limit. `None` if the DFA gives up.
    pub(in crate::engine) fn sweep(&mut self, attempt: &Attempt) -> Option<Swept> {
        let Attempt { text, start, limit, .. } = *attempt;
        let mut row = self.start(attempt.boundary)?.row();
        let mut at = start;
        let mut earliest_start = start;
        let mut credited_to = start;
        loop {
            while let Some(&byte) = text[..limit].get(at) {
                let (column, after) = self.column(byte, text, at);
                let next = self.table[row + column];
                if next.0 >= LEAVE_LOOP {
                    break;
                }
                row = next.0 as usize;
                at = after;
                earliest_start = if next.is_marked() { at } else { earliest_start };
            }
            self.earn((at - credited_to) / BYTES_PER_CREDIT);
            credited_to = at;
            if at >= limit {
                return Some(Swept { earliest_start, stop: at, found: false });
            }
            let (state, after) = self.slow_step(DfaState(row as u32), text, at)?;
            at = after;
            if self.accepts(state).hold_at(text, at) {
                return Some(Swept { earliest_start, stop: at, found: true });
            }
            row = state.row();
            earliest_start = if state.is_marked() { at } else { earliest_start };
        }
    }

    /// Passes over the ASCII that leads from `state` back to it, as `.*` does. The row stays the same, so the CPU need
    /// not wait for one look-up before it starts the next.
    #[inline(always)]
    fn end_of_loop(&self, state: DfaState, text: &[u8], mut at: usize) -> usize {
        let row = &self.table[state.row()..];
        let stays = |byte: &u8| {
            let column = self.columns[usize::from(*byte)];
            column != UNDECODED && row[usize::from(column)] == state
        };
        while text.get(at).is_some_and(stays) {
            at += 1;
        }
        at
    }

    /// The column for the letter that starts with `byte` at `at`, and the position after it.
    #[inline(always)]
    fn column(&self, byte: u8, text: &[u8], at: usize) -> (usize, usize) {
        match self.columns[usize::from(byte)] {
            UNDECODED => {
                let (class, after) = self.machine.class_at(text, at);
                (CLASS_COLUMNS + class.index(), after)
            }
            column => (usize::from(column), at + 1),
        }
    }

    /// Reads a letter by a move that may not be built yet.
    fn slow_step(&mut self, state: DfaState, text: &[u8], at: usize) -> Option<(DfaState, usize)> {
        let (class, after) = self.machine.class_at(text, at);
        Some((self.step(state, class)?, after))
    }
}
