//! The engines that find the matches of events up to one cost.
//!
//! With `-k 1`, the pattern `open read close` has two levels. That of cost 0 finds only those three events. That of
//! cost 1 also finds `open close` and `open read read close`. Without `-k` there is a single level.

use std::sync::Arc;

use super::within::{self, LongestMatch, TimeLimit};
use crate::engine::{DfaState, Engine, Found, LazyDfa, Plan, Scanner, Window};
use crate::error::Result;
use crate::text::{Boundary, Kind, Text, TextId, letter_start, letters};

pub(super) struct CostLevel {
    pub scanner: Scanner,
    /// It follows the matches from a single start.
    pub dfa: LazyDfa,
    cache: LongestMatchCache,
}

/// The last answer of [`CostLevel::longest_matches`]. Listing the matches of a text asks again after each of them, for
/// ever fewer starts, and would take quadratic time without it.
#[derive(Default)]
struct LongestMatchCache {
    text: TextId,
    limit: usize,
    /// Entry `i` is for the start `limit - by_start.len() + i`.
    by_start: Vec<LongestMatch>,
}

impl CostLevel {
    pub fn new(plan: &Arc<Plan>) -> Self {
        Self {
            scanner: Scanner::for_growing_text(plan.clone()),
            dfa: LazyDfa::anchored(plan.machine.clone()),
            cache: LongestMatchCache::default(),
        }
    }

    /// Where the DFA stands before a sequence's first event, unless it gives up.
    pub fn start_of_sequence(&mut self) -> Option<DfaState> {
        self.dfa.start(Boundary { before: Kind::Edge, after: Kind::Other })
    }

    /// The leftmost longest match, among those that keep the time limit if there is one.
    pub fn find(&mut self, text: Text, window: &Window, time_limit: Option<TimeLimit>) -> Result<Found> {
        let Some(time_limit) = time_limit else { return self.find_untimed(text, window) };
        let by_start = self.longest_matches(text, window, time_limit)?;
        for (start, longest) in (window.starts.start..).zip(by_start) {
            if longest.may_change {
                return Ok(Found::Undecided(start));
            }
            if let Some(end) = longest.end {
                return Ok(Found::Match(start..end));
            }
        }
        Ok(Found::Nothing)
    }

    /// The longest match that keeps the time limit, for each byte from the window's first start to its limit.
    pub fn longest_matches(&mut self, text: Text, window: &Window, time_limit: TimeLimit) -> Result<&[LongestMatch]> {
        let start_count = window.limit.saturating_sub(window.starts.start);
        let is_cached = self.cache.text == text.id()
            && self.cache.limit == window.limit
            && self.cache.by_start.len() >= start_count;
        if !is_cached {
            let by_start = self.find_longest_matches(text, window, time_limit)?;
            self.cache = LongestMatchCache { text: text.id(), limit: window.limit, by_start };
        }
        let by_start = &self.cache.by_start;
        Ok(&by_start[by_start.len() - start_count..])
    }

    /// Runs all starts together on the DFA. If that is not allowed or gives up, tries them one by one.
    fn find_longest_matches(
        &mut self,
        text: Text,
        window: &Window,
        time_limit: TimeLimit,
    ) -> Result<Vec<LongestMatch>> {
        if self.scanner.plan().engine == Engine::Auto
            && let Some(by_start) = within::longest_matches(&mut self.dfa, &text, window, time_limit)
        {
            return Ok(by_start);
        }
        let starts = window.starts.start..window.limit;
        starts.map(|start| self.longest_match_at(text, window, start, time_limit)).collect()
    }

    fn longest_match_at(
        &mut self,
        text: Text,
        window: &Window,
        start: usize,
        time_limit: TimeLimit,
    ) -> Result<LongestMatch> {
        let is_inside_letter = letter_start(&text, start) != start;
        if is_inside_letter {
            return Ok(LongestMatch::default());
        }
        let TimeLimit { max_duration, times } = time_limit;
        // `times` has an entry for each byte of the text.
        let first_late = times[..window.limit].partition_point(|&time| time - times[start] <= max_duration);
        let in_time = Window { unit: window.unit.clone(), starts: start..start + 1, limit: first_late, is_cut: false };
        let end = match self.find_untimed(text, &in_time)? {
            Found::Match(found) => Some(found.end),
            Found::Nothing | Found::Undecided(_) => None,
        };
        let has_time_for_more = window.is_cut && first_late == window.limit;
        let may_change = has_time_for_more
            && self.find_untimed(text, &Window { is_cut: true, ..in_time })? == Found::Undecided(start);
        Ok(LongestMatch { end, may_change })
    }

    /// The leftmost longest match, however long it lasts.
    ///
    /// MATCH_WORD may call a start undecided when the DFA can see that no further event changes it. Results are printed
    /// as they become certain, and their order must not depend on the engine. So the DFA checks each undecided start.
    fn find_untimed(&mut self, text: Text, window: &Window) -> Result<Found> {
        let mut window = window.clone();
        loop {
            let found = self.scanner.scan(text).find(&window, false)?;
            let Found::Undecided(start) = found else { return Ok(found) };
            let is_past_start = start > 0;
            let state = run_dfa(&mut self.dfa, is_past_start, &text[start..window.limit]);
            let may_change = state.is_none_or(|state| self.dfa.is_open(state));
            if may_change {
                return Ok(found);
            }
            let only_this_start = Window { starts: start..start + 1, is_cut: false, ..window.clone() };
            match self.scanner.scan(text).find(&only_this_start, false)? {
                Found::Nothing => window.starts.start = start + 1,
                found => return Ok(found),
            }
        }
    }
}

/// Where `dfa` stands after `text`, or `None` if it gives up. `^` holds before the text unless it `is_past_start`.
pub(super) fn run_dfa(dfa: &mut LazyDfa, is_past_start: bool, text: &[u8]) -> Option<DfaState> {
    let before = if is_past_start { Kind::Other } else { Kind::Edge };
    let mut state = dfa.start(Boundary { before, after: Kind::Other })?;
    for (letter, _) in letters(text) {
        state = dfa.read(state, letter)?;
    }
    Some(state)
}
