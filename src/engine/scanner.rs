//! One thread's search for the leftmost match: the prefilter proposes starts, and the engines try them.
//!
//! Trying a start costs a few steps even when it fails at once. Where the failures come so thickly that one pass over
//! the text would be cheaper, a second DFA sweeps it for the end of a match, and only the starts near that are tried.

use std::ops::Range;
use std::sync::Arc;

use super::lazy_dfa::Swept;
use super::prefilter::Candidates;
use super::{Attempt, Engine, LazyDfa, MatchWord, Outcome, Plan};
use crate::error::Result;
use crate::text::{Boundaries, Boundary, Kind, letter_at, letter_start, line_end};

/// What a failed start costs besides its steps, in steps of a sweep.
const FALSE_START: usize = 12;
/// The waste after which sweeping is considered, and the bytes that are then swept.
const TRIAL_WASTE: usize = 8 << 10;
const SWEEP_BYTES: usize = 256 << 10;

/// Where to search in the text of a [`Scan`].
#[derive(Clone, Debug)]
pub(crate) struct Window {
    /// All that assertions can see: a record, or any number of whole lines.
    pub unit: Range<usize>,
    pub starts: Range<usize>,
    /// Matches end here at the latest. It is the start of a letter.
    pub limit: usize,
    /// Whether matches really may go on past the limit, so that those which try to are undecided.
    pub is_cut: bool,
}

impl Window {
    pub fn whole(unit: Range<usize>) -> Self {
        Self { starts: unit.clone(), limit: unit.end, unit, is_cut: false }
    }

    /// Leaves the starts that come after the match `found`.
    #[inline]
    pub fn pass(&mut self, found: &Range<usize>) {
        self.starts.start = found.end.max(found.start + 1);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Match(Range<usize>),
    Nothing,
    /// Nothing starts before this position, and what starts there depends on text past the limit.
    Undecided(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// The leftmost longest match that is not empty.
    Word,
    WordOrEmpty,
    /// Any part of any match in the first line that has one.
    Sign,
}

/// The caches that one thread keeps for a plan.
#[derive(Debug)]
pub(crate) struct Scanner {
    plan: Arc<Plan>,
    candidates: Candidates,
    dfa: LazyDfa,
    sweeper: LazyDfa,
    match_word: MatchWord,
    /// The limit under which the engines' memos were made.
    limit: usize,
    waste: usize,
    waste_since: usize,
    left_to_sweep: usize,
}

impl Scanner {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self {
            candidates: Candidates::default(),
            dfa: LazyDfa::anchored(plan.machine.clone()),
            sweeper: LazyDfa::sweeping(plan.machine.clone()),
            match_word: MatchWord::new(plan.machine.clone()),
            plan,
            limit: usize::MAX,
            waste: 0,
            waste_since: 0,
            left_to_sweep: 0,
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Must be called before the text changes.
    pub fn forget_text(&mut self) {
        self.candidates.forget_text();
        (self.limit, self.waste, self.waste_since) = (usize::MAX, 0, 0);
    }

    /// Goes on with what has been learnt about `text`.
    pub fn scan<'a>(&'a mut self, text: &'a [u8]) -> Scan<'a> {
        Scan { scanner: self, text }
    }

    #[inline(always)]
    fn try_start(&mut self, attempt: &Attempt) -> Result<Outcome> {
        if self.plan.engine == Engine::Auto
            && let Some(outcome) = self.dfa.run(attempt)
        {
            return Ok(outcome);
        }
        self.hand_over(attempt)
    }

    #[inline(never)]
    fn hand_over(&mut self, attempt: &Attempt) -> Result<Outcome> {
        let outcome = self.match_word.run(attempt)?;
        self.dfa.earn(outcome.steps);
        Ok(outcome)
    }

    #[inline]
    fn note_false_start(&mut self, start: usize, steps: usize) {
        self.waste += FALSE_START + steps;
        if self.waste > TRIAL_WASTE {
            // A sweep finds no empty match.
            let can_sweep = self.plan.engine == Engine::Auto && self.plan.empty == Boundaries::NONE;
            if can_sweep && self.waste > start.saturating_sub(self.waste_since) {
                self.left_to_sweep = SWEEP_BYTES;
            }
            self.sweeper.earn(self.waste / 32);
            self.dfa.earn(self.waste / 8);
            (self.waste, self.waste_since) = (0, start);
        }
    }
}

/// A scanner at work on one text.
pub(crate) struct Scan<'a> {
    scanner: &'a mut Scanner,
    text: &'a [u8],
}

impl Scan<'_> {
    /// The leftmost longest match. An empty one counts only with `keep_empty`, and only where a letter follows.
    #[inline(always)]
    pub fn find(&mut self, window: &Window, keep_empty: bool) -> Result<Found> {
        self.search(window, if keep_empty { Goal::WordOrEmpty } else { Goal::Word })
    }

    /// A position in the first line of `unit`, from `from` on, that holds a match, empty or not.
    #[inline]
    pub fn find_sign(&mut self, unit: Range<usize>, from: usize) -> Result<Option<usize>> {
        let window = Window { starts: from..unit.end, ..Window::whole(unit) };
        Ok(match self.search(&window, Goal::Sign)? {
            Found::Match(part) => Some(part.start),
            _ => self
                .ends_in_empty_match(&window.unit)
                .then_some(window.unit.end)
                .filter(|&end| from < end || end == window.unit.start),
        })
    }

    /// How many of `lines` hold a match.
    pub fn count_lines(&mut self, lines: Range<usize>) -> Result<u64> {
        let (mut count, mut from) = (0, lines.start);
        while from < lines.end
            && let Some(sign) = self.find_sign(lines.clone(), from)?
        {
            (count, from) = (count + 1, line_end(&self.text[..lines.end], sign));
        }
        Ok(count)
    }

    /// A last line with no ending has one more position, and a text that ends with its last line has not.
    pub fn ends_in_empty_match(&self, unit: &Range<usize>) -> bool {
        let boundary = Boundary::at(&self.text[unit.clone()], unit.len());
        boundary.before != Kind::Newline && self.scanner.plan.empty.contains(boundary)
    }

    /// The first position in `starts` that the prefilter cannot rule out for a match, empty or not.
    pub fn first_candidate(&mut self, starts: Range<usize>) -> Option<usize> {
        self.candidate(starts, Goal::Sign)
    }

    #[inline(always)]
    fn search(&mut self, window: &Window, goal: Goal) -> Result<Found> {
        if window.limit != self.scanner.limit {
            self.scanner.limit = window.limit;
            self.scanner.dfa.forget_text();
            self.scanner.match_word.forget_text();
        }
        let (mut from, mut swept_to) = (window.starts.start, 0);
        while let Some(start) = self.candidate(from..window.starts.end, goal) {
            let attempt = self.attempt(window, start, goal);
            let is_empty_match = goal != Goal::Word && self.scanner.plan.empty.contains(attempt.boundary);
            if is_empty_match && goal == Goal::Sign {
                return Ok(Found::Match(start..start));
            }
            if self.scanner.left_to_sweep > 0
                && start >= swept_to
                && let Some(Swept { quiet, stop, found }) = self.sweep(window, attempt)
            {
                if found && goal == Goal::Sign {
                    return Ok(Found::Match(stop - 1..stop));
                }
                (from, swept_to) = (quiet, stop);
                continue;
            }
            let outcome = self.scanner.try_start(&attempt)?;
            match outcome.end {
                _ if outcome.open && window.is_cut => return Ok(Found::Undecided(start)),
                Some(end) => return Ok(Found::Match(start..end)),
                None if is_empty_match && self.is_letter(start) => return Ok(Found::Match(start..start)),
                None => self.scanner.note_false_start(start, outcome.steps),
            }
            from = start + 1;
        }
        Ok(Found::Nothing)
    }

    #[inline(always)]
    fn candidate(&mut self, mut starts: Range<usize>, goal: Goal) -> Option<usize> {
        let Scanner { plan, candidates, .. } = &mut *self.scanner;
        // The prefilter of a pattern that matches the empty word everywhere looks for its other words.
        let prefilter = plan.prefilter.as_ref().filter(|_| goal == Goal::Word || plan.empty != Boundaries::ALL);
        loop {
            let start = match prefilter {
                Some(prefilter) => candidates.first(prefilter, self.text, starts.clone())?,
                None => starts.next()?,
            };
            if letter_start(self.text, start) == start {
                return Some(start);
            }
            starts.start = start + 1;
        }
    }

    #[inline(always)]
    fn attempt<'t>(&self, window: &Window, start: usize, goal: Goal) -> Attempt<'t>
    where
        Self: 't,
    {
        let boundary = if self.scanner.plan.has_assertions {
            Boundary::at(&self.text[window.unit.clone()], start - window.unit.start)
        } else {
            Boundary { before: Kind::Edge, after: Kind::Edge }
        };
        Attempt {
            text: &self.text[..window.unit.end],
            start,
            boundary,
            limit: window.limit,
            any_end: goal == Goal::Sign,
        }
    }

    /// Sweeps from the start of `attempt`. No match starts before the `quiet` of the answer.
    #[inline(never)]
    fn sweep(&mut self, window: &Window, attempt: Attempt) -> Option<Swept> {
        let scanner = &mut *self.scanner;
        let ahead = (attempt.start + scanner.left_to_sweep).min(window.starts.end) + CHECK_PAST;
        let limit = if ahead < window.limit { letter_start(attempt.text, ahead) } else { window.limit };
        let swept = scanner.sweeper.sweep(&Attempt { limit, ..attempt });
        scanner.left_to_sweep =
            swept.map_or(0, |swept| scanner.left_to_sweep.saturating_sub(swept.stop - attempt.start));
        let swept = swept?;
        (scanner.waste, scanner.waste_since) = (0, swept.stop);
        let is_all_clear = !swept.found && swept.stop >= window.limit && !window.is_cut;
        let longest = if is_all_clear { Some(0) } else { scanner.plan.longest_bytes };
        Some(Swept {
            quiet: longest.map_or(swept.quiet, |longest| swept.quiet.max(swept.stop.saturating_sub(longest))),
            ..swept
        })
    }

    fn is_letter(&self, at: usize) -> bool {
        self.scanner.plan.machine.alphabet.is_multi_line() || letter_at(self.text, at).0 != '\n'
    }
}

/// How far a sweep goes past the last start that it is to settle.
const CHECK_PAST: usize = 256;
