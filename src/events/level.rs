//! The engines for the matches of events up to one cost.

use std::sync::Arc;

use super::within::{self, Fit};
use crate::engine::{DfaState, Engine, Found, LazyDfa, Plan, Scanner, Window};
use crate::error::Result;
use crate::text::{Boundary, Kind, Text, TextId, letter_start, letters};
use crate::time::Micros;

/// `--within`, and the time of each byte of the text.
#[derive(Clone, Copy)]
pub(super) struct Deadline<'a> {
    pub most: Micros,
    pub times: &'a [Micros],
}

pub(super) struct Level {
    pub scanner: Scanner,
    pub dfa: LazyDfa,
    /// For the starts before a limit in a text.
    fits: (Vec<Fit>, usize, TextId),
}

impl Level {
    pub fn new(plan: &Arc<Plan>) -> Self {
        let (scanner, dfa) = (Scanner::for_growing_text(plan.clone()), LazyDfa::anchored(plan.machine.clone()));
        Self { scanner, dfa, fits: Default::default() }
    }

    /// The leftmost longest match among those that keep the deadline.
    pub fn find(&mut self, text: Text, window: &Window, deadline: Option<Deadline>) -> Result<Found> {
        let Some(deadline) = deadline else { return self.find_any(text, window) };
        let mut fits = (window.starts.start..).zip(self.fits(text, window, deadline)?);
        let found = |(start, fit): (usize, &Fit)| match fit.is_open {
            true => Some(Found::Undecided(start)),
            false => fit.end.map(|end| Found::Match(start..end)),
        };
        Ok(fits.find_map(found).unwrap_or(Found::Nothing))
    }

    /// One for each byte from the window's first start to its limit.
    pub fn fits(&mut self, text: Text, window: &Window, deadline: Deadline) -> Result<&[Fit]> {
        let length = window.limit.saturating_sub(window.starts.start);
        if (self.fits.1, self.fits.2) != (window.limit, text.id()) || self.fits.0.len() < length {
            let times = &deadline.times[window.starts.start..];
            let together = (self.scanner.plan().engine == Engine::Auto)
                .then(|| within::fits(&mut self.dfa, &text, window, times, deadline.most));
            let one_by_one =
                (window.starts.start..window.limit).map(|start| self.fit_at(text, window, start, deadline));
            self.fits = (together.flatten().map_or_else(|| one_by_one.collect(), Ok)?, window.limit, text.id());
        }
        Ok(&self.fits.0[self.fits.0.len() - length..])
    }

    fn fit_at(&mut self, text: Text, window: &Window, start: usize, Deadline { most, times }: Deadline) -> Result<Fit> {
        if letter_start(&text, start) != start {
            return Ok(Fit::default());
        }
        let limit = times[..window.limit].partition_point(|&time| time - times[start] <= most);
        let so_far = Window { starts: start..start + 1, limit, is_cut: false, unit: window.unit.clone() };
        let end = if let Found::Match(found) = self.find_any(text, &so_far)? { Some(found.end) } else { None };
        let is_cut = window.is_cut && limit == window.limit;
        Ok(Fit {
            end,
            is_open: is_cut && self.find_any(text, &Window { is_cut, ..so_far })? == Found::Undecided(start),
        })
    }

    /// MATCH_WORD may doubt what the DFA is sure of, and the order of results must not depend on the engine.
    fn find_any(&mut self, text: Text, window: &Window) -> Result<Found> {
        let mut window = window.clone();
        loop {
            let found = self.scanner.scan(text).find(&window, false)?;
            let Found::Undecided(start) = found else { return Ok(found) };
            if run(&mut self.dfa, start > 0, &text[start..window.limit]).is_none_or(|state| self.dfa.is_open(state)) {
                return Ok(found);
            }
            let only_there = Window { starts: start..start + 1, is_cut: false, ..window.clone() };
            match self.scanner.scan(text).find(&only_there, false)? {
                Found::Nothing => window.starts.start = start + 1,
                found => return Ok(found),
            }
        }
    }
}

/// Where `dfa` stands after `text`, which is the start of its sequence unless that `has_past`.
pub(super) fn run(dfa: &mut LazyDfa, has_past: bool, text: &[u8]) -> Option<DfaState> {
    let start = dfa.start(Boundary { before: if has_past { Kind::Other } else { Kind::Edge }, after: Kind::Other })?;
    letters(text).try_fold(start, |state, (letter, _)| dfa.read(state, letter))
}
