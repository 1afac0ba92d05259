//! Whether the first events of a sequence can still grow into a match, as far as the DFA can tell.
//!
//! For `-x 'open read close'`, the events `open read` can, and only by `close`. The events `open close` cannot. Each
//! answer here is cheap, and is `None` where the DFA gives up. The caller then falls back on the search in `why.rs`.

use super::{CREDIT_PER_EVENT, Judge, most_tolerant};
use crate::engine::DfaState;
use crate::events::level::run_dfa;
use crate::events::sequence::{SavedState, Sequence, Status};
use crate::time::Micros;

impl Judge<'_> {
    /// Whether further events, from `now` on, could give a match to a sequence that has none. If the answer is `None`,
    /// no letter of the sequence has been dropped.
    pub fn could_match(&mut self, sequence: &Sequence, now: Micros) -> Option<bool> {
        if !self.is_anchored {
            // A match could start with the next event.
            return Some(true);
        }
        let is_out_of_time = match (self.within, &sequence.timing) {
            (Some(max_duration), Some(timing)) => now - timing.first > max_duration,
            _ => false,
        };
        if sequence.is_past_start || sequence.status == Status::CannotMatch || is_out_of_time {
            return Some(false);
        }
        let dfa = &mut most_tolerant(&mut self.levels).dfa;
        let state = run_dfa(dfa, sequence.is_past_start, sequence.letters())?;
        Some(state != DfaState::DEAD)
    }

    /// The length of the shortest prefix of `letters` with which no match begins, if the DFA finds one.
    pub fn shortest_hopeless_prefix(&mut self, letters: &[char]) -> Option<usize> {
        let level = most_tolerant(&mut self.levels);
        let mut state = level.start_of_sequence()?;
        for (index, &letter) in letters.iter().enumerate() {
            level.dfa.earn(CREDIT_PER_EVENT);
            state = level.dfa.read(state, letter)?;
            if state == DfaState::DEAD {
                return Some(index + 1);
            }
        }
        None
    }

    /// Where the DFA stands after the first letters of a sequence, for [`Self::may_continue`].
    pub fn state_after(&mut self, prefix: &[char]) -> Option<SavedState> {
        let level = most_tolerant(&mut self.levels);
        let mut state = level.start_of_sequence()?;
        for &letter in prefix {
            state = level.dfa.read(state, letter)?;
        }
        Some(SavedState::new(&level.dfa, state))
    }

    /// Whether a match can go on by `letter` from the prefix that led to `saved`.
    pub fn may_continue(&mut self, saved: SavedState, letter: char) -> Option<bool> {
        let dfa = &mut most_tolerant(&mut self.levels).dfa;
        let state = saved.restore(dfa)?;
        Some(dfa.read(state, letter)? != DfaState::DEAD)
    }
}
