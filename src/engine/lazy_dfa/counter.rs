//! Counting matches that lie thick, in one pass with no branch.
//!
//! In a text of `a`, `b` and `c`, the pattern `a*(cc|b)` matches every two or three bytes. Finding each match by itself
//! costs a mispredicted branch or two. This automaton only counts: each move says by how much the count changes.
//!
//! A state is the list of *runs* of the anchored DFA that are still alive, the earliest start first. Each has a *tally*:
//! its own match so far, if any, and the matches of the runs that began after it and have ended. When a run accepts, its
//! match swallows all that began after it, so those tallies are taken off the count again, and one is added.
//!
//! For `ab|abcd|c` on `abcd`: after `ab` the first run has tally 1. `c` is a match of a later run, which ends, so the
//! tally is 2. `d` lengthens the first match over it, and the count goes from 2 back to 1.
//!
//! The count is right only where no run is undecided. So counting stops at a letter that ends every run before it.

use super::{DfaState, LazyDfa, UNDECODED};
use crate::engine::Size;
use crate::interner::Interner;
use crate::pattern::Class;
use crate::text::{Boundaries, Boundary, Kind};

/// So many stretches are read side by side, since each look-up has to wait for the one before it in its stretch.
const STREAMS: usize = 4;
const STRETCH_BYTES: Size = Size { usual: 1 << 10, tiny: 4 };
/// How far past a round of stretches a letter is looked for that ends every run.
const MOST_BYTES_TO_SETTLE: Size = Size { usual: 1 << 10, tiny: 6 };
/// Beyond these, the runs of a pattern are too varied to be worth listing.
const MOST_MOVES: Size = Size { usual: 1 << 18, tiny: 400 };
const MOST_RUNS: usize = 32;

/// Where the moves of a state start in the table.
type Row = u32;

/// All moves from here lead back here. A move that is not built yet leads here, so the fast loop need not test for one.
const UNBUILT: Row = 0;

#[derive(Clone, Copy, Debug, Default)]
struct Move {
    to: Row,
    change: i16,
    /// Set if the letter ends every run that began before it. It is then a place from which a search can go on afresh.
    is_fresh_start: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Run {
    state: u32,
    tally: i16,
}

/// The matches that start before `end`, after which a search can go on as if the text began there.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Counted {
    pub matches: u64,
    pub end: usize,
}

/// A stretch that is being read.
#[derive(Clone, Copy)]
struct Cursor {
    row: Row,
    count: i64,
}

#[derive(Debug, Default)]
pub(in crate::engine) struct Counter {
    table: Vec<Move>,
    /// The number of each is one less than that of its row.
    states: Interner<Run>,
    /// The moves in a row: one for each column of the DFA.
    width: usize,
    /// That of the DFA whose states the runs are in.
    generation: u32,
}

impl Counter {
    /// Counts the non-empty matches from the start of `text`, as far as that is easy. The pattern has no assertions.
    pub fn count(&mut self, dfa: &mut LazyDfa, text: &[u8]) -> Counted {
        if self.table.is_empty() || self.generation != dfa.generation() {
            self.reset(dfa);
        }
        let mut counted = Counted { matches: 0, end: 0 };
        while let Some(round) = self.count_round(dfa, &text[counted.end..]) {
            counted = Counted { matches: counted.matches + round.matches, end: counted.end + round.end };
        }
        counted
    }

    fn reset(&mut self, dfa: &LazyDfa) {
        self.width = super::CLASS_COLUMNS + dfa.machine.alphabet.class_count();
        self.generation = dfa.generation();
        self.table = vec![Move::default(); self.width];
        self.states.clear();
        self.row_of(&[]);
    }

    /// With no run alive.
    fn start(&self) -> Cursor {
        Cursor { row: self.width as Row, count: 0 }
    }

    /// Reads the first stretches of `text` side by side, each as if no run reached into it, and then mends the joints.
    fn count_round(&mut self, dfa: &mut LazyDfa, text: &[u8]) -> Option<Counted> {
        let length = STRETCH_BYTES.get();
        let (round, rest) = text.split_at_checked(STREAMS * length)?;
        let stretches: [&[u8]; STREAMS] = std::array::from_fn(|place| &round[place * length..][..length]);
        let mut guesses = [self.start(); STREAMS];
        for at in 0..length {
            for (guess, stretch) in guesses.iter_mut().zip(stretches) {
                let step = self.table[guess.row as usize + usize::from(dfa.columns[usize::from(stretch[at])])];
                *guess = Cursor { row: step.to, count: guess.count + i64::from(step.change) };
            }
        }
        let mut cursor = self.start();
        for (guess, stretch) in guesses.into_iter().zip(stretches) {
            cursor = self.mend(dfa, cursor, stretch, guess)?;
        }
        for (at, &byte) in rest.iter().enumerate().take(MOST_BYTES_TO_SETTLE.get()) {
            let before = cursor.count;
            if self.step(dfa, &mut cursor, byte)?.is_fresh_start {
                return Some(Counted { matches: before as u64, end: round.len() + at });
            }
        }
        None
    }

    /// Reads `stretch` from the true `cursor`, until that agrees with the guess which ended in `guess_at_end`.
    fn mend(&mut self, dfa: &mut LazyDfa, mut cursor: Cursor, stretch: &[u8], guess_at_end: Cursor) -> Option<Cursor> {
        let mut guess = self.start();
        for &byte in stretch {
            if guess_at_end.row != UNBUILT {
                if guess.row == cursor.row {
                    return Some(Cursor { count: cursor.count + guess_at_end.count - guess.count, ..guess_at_end });
                }
                self.step(dfa, &mut guess, byte)?;
            }
            self.step(dfa, &mut cursor, byte)?;
        }
        Some(cursor)
    }

    /// `None` if the byte is not a letter by itself, or the move cannot be built.
    #[inline]
    fn step(&mut self, dfa: &mut LazyDfa, cursor: &mut Cursor, byte: u8) -> Option<Move> {
        let column = dfa.columns[usize::from(byte)];
        let place = cursor.row as usize + usize::from(column);
        if self.table[place].to == UNBUILT {
            if column == UNDECODED {
                return None;
            }
            self.table[place] = self.build_move(dfa, cursor.row, dfa.machine.alphabet.class_of(char::from(byte)))?;
        }
        let step = self.table[place];
        *cursor = Cursor { row: step.to, count: cursor.count + i64::from(step.change) };
        Some(step)
    }

    #[cold]
    fn build_move(&mut self, dfa: &mut LazyDfa, from: Row, class: Class) -> Option<Move> {
        let mut runs = self.states.get(from / self.width as Row - 1).to_vec();
        let older_runs = runs.len();
        runs.push(Run { state: dfa.start(Boundary { before: Kind::Edge, after: Kind::Edge })?.0, tally: 0 });

        let mut alive: Vec<Run> = Vec::new();
        let mut step = Move { is_fresh_start: true, ..Move::default() };
        for (place, run) in runs.iter().enumerate() {
            let state = if DfaState(run.state) == DfaState::DEAD {
                DfaState::DEAD
            } else {
                dfa.step(DfaState(run.state), class)?
            };
            if dfa.generation() != self.generation {
                return None;
            }
            // Whatever a run accepts, an earlier one in the same state accepts too, and then swallows it.
            if state == DfaState::DEAD || alive.iter().any(|earlier| earlier.state == state.0) {
                if let Some(earlier) = alive.last_mut() {
                    earlier.tally = earlier.tally.checked_add(run.tally)?;
                }
                continue;
            }
            step.is_fresh_start &= place == older_runs;
            if dfa.accepts(state) == Boundaries::ALL {
                let swallowed = runs[place..].iter().try_fold(0_i16, |sum, run| sum.checked_add(run.tally))?;
                step.change = 1 - swallowed;
                alive.push(Run { state: state.0, tally: 1 });
                break;
            }
            alive.push(Run { state: state.0, tally: run.tally });
        }
        let has_room = self.table.len() + self.width <= MOST_MOVES.get() || self.states.find(&alive).is_some();
        (has_room && alive.len() <= MOST_RUNS).then(|| Move { to: self.row_of(&alive), ..step })
    }

    fn row_of(&mut self, runs: &[Run]) -> Row {
        let (number, is_new) = self.states.intern(runs);
        if is_new {
            self.table.resize(self.table.len() + self.width, Move::default());
        }
        (number + 1) * self.width as Row
    }
}
