//! Whether a sequence has a match at all, which is all that `--keys`, `-q` and `-v` need to know.
//!
//! For `failed{3} accepted`, the answer is yes as soon as `accepted` follows a third `failed`. For `^ open read`, it is
//! no as soon as the first event is not `open`. Otherwise it is only known when the sequence ends.

use super::{
    FEW_LETTERS, Growth, Judge, MatchEnds, current_state, drop_settled, is_scan_due, is_timed_scan_due, most_tolerant,
    track,
};
use crate::engine::{Found, Window};
use crate::error::Result;
use crate::events::sequence::Sequence;
use crate::events::within::{LongestMatch, TimeLimit};
use crate::text::{Boundaries, Boundary, Kind, Text};
use crate::time::Micros;

impl Judge<'_> {
    /// Adds an event, and says whether the sequence has a match. `None` means that this is not certain yet.
    #[inline]
    pub fn has_match_after(&mut self, sequence: &mut Sequence, letter: char) -> Result<Option<bool>> {
        if let Some(max_duration) = self.within {
            sequence.push(letter);
            if !is_timed_scan_due(sequence) {
                return Ok(None);
            }
            return self.scan_for_timely_match(sequence, max_duration, Growth::Growing);
        }

        let before = current_state(&mut self.sweeper, sequence);
        let Some(after) = track(&mut self.sweeper, sequence, before, letter) else {
            sequence.push(letter);
            return self.has_match_without_dfa(sequence, letter);
        };
        // A letter that changes no state changes no answer, so `open read* close` keeps few of a million `read`s.
        if before != Some(after) {
            sequence.push(letter);
        }
        if self.sweeper.accepts(after) == Boundaries::ALL {
            return Ok(Some(true));
        }
        if self.sweeper.is_between_matches(after) {
            sequence.drop_letters(sequence.letters().len());
            sequence.is_past_start = true;
            if self.is_anchored {
                return Ok(Some(false));
            }
        }
        Ok(None)
    }

    pub fn has_match_at_end(&mut self, sequence: &mut Sequence) -> Result<bool> {
        if let Some(max_duration) = self.within {
            return Ok(self.scan_for_timely_match(sequence, max_duration, Growth::Ended)? == Some(true));
        }
        let end = Boundary { before: Kind::Other, after: Kind::Edge };
        match current_state(&mut self.sweeper, sequence) {
            Some(state) => Ok(self.sweeper.accepts(state).contains(end)),
            None => self.scan_for_match(sequence, Growth::Ended),
        }
    }

    /// [`Self::has_match_after`] for a sequence that the DFA has given up on, once `newest` has been added.
    fn has_match_without_dfa(&mut self, sequence: &mut Sequence, newest: char) -> Result<Option<bool>> {
        // Such a scan could find no match, and would free only a few letters.
        let is_pointless = self.match_ends == MatchEnds::OnlyAtEnd && sequence.letters().len() <= FEW_LETTERS;
        if is_pointless || !is_scan_due(sequence, newest) {
            return Ok(None);
        }
        let has_match = self.scan_for_match(sequence, Growth::Growing)?;
        Ok(if has_match { Some(true) } else { None })
    }

    /// Whether a match is certain. If none is, the letters at which none can start are dropped.
    fn scan_for_match(&mut self, sequence: &mut Sequence, growth: Growth) -> Result<bool> {
        let window = self.loaded.load(sequence, growth);
        let mut scan = most_tolerant(&mut self.levels).scanner.scan(Text::new(&self.loaded.text));
        let first_undecided = match scan.find(&window, false)? {
            Found::Match(_) => return Ok(true),
            Found::Nothing => window.limit,
            Found::Undecided(start) => {
                // Where the longest match ends is not known yet, but a shorter one will do.
                let so_far = Window { starts: start..window.limit, is_cut: false, ..window.clone() };
                if self.match_ends == MatchEnds::Anywhere && scan.find(&so_far, false)? != Found::Nothing {
                    return Ok(true);
                }
                start
            }
        };
        if growth == Growth::Growing {
            drop_settled(sequence, first_undecided - window.starts.start);
        }
        Ok(false)
    }

    /// Whether there is a match that lasts at most `max_duration`. `None` means that none has been found so far.
    fn scan_for_timely_match(
        &mut self,
        sequence: &mut Sequence,
        max_duration: Micros,
        growth: Growth,
    ) -> Result<Option<bool>> {
        let window = self.loaded.load(sequence, growth);
        let text = Text::new(&self.loaded.text);
        let limit = TimeLimit { max_duration, times: &self.loaded.times };
        let by_start = most_tolerant(&mut self.levels).longest_matches(text, &window, limit)?;

        // A match that needs `$` is void if another event follows.
        let is_certain = |longest: &LongestMatch| {
            longest.end.is_some() && (self.match_ends == MatchEnds::Anywhere || !longest.may_change)
        };
        if by_start.iter().any(is_certain) {
            return Ok(Some(true));
        }
        if growth == Growth::Growing {
            let settled_bytes = by_start.iter().take_while(|longest| !longest.may_change).count();
            drop_settled(sequence, settled_bytes);
        }
        let has_lost_only_start = self.is_anchored && sequence.is_past_start;
        Ok(if has_lost_only_start { Some(false) } else { None })
    }
}
