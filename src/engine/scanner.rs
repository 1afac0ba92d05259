//! One thread's search for the leftmost match: the prefilter proposes starts, and the engines try them.
//!
//! Trying a start costs a few steps even when it fails at once. To the prefilter `(ab|ba){20}` is just 40 of those two
//! letters, so in a text of `a`s and `b`s it leaves every start, and nearly all fail. Where failures cost more than one
//! pass over the text would, a second DFA *sweeps* it: it follows all starts at once to the end of a match, and only
//! the starts near that end are tried.
//!
//! No cache goes stale: [`Scanner::scan`] is the only way in, and drops what was learnt about any other [`Text`].

use std::ops::Range;
use std::sync::Arc;

use super::lazy_dfa::{Counter, Swept};
use super::prefilter::{Candidates, Prefilter};
use super::{Attempt, Engine, Found, LazyDfa, MatchWord, Outcome, Plan, Size, Window};
use crate::error::Result;
use crate::text::{Boundaries, Boundary, Kind, LONGEST_LETTER, Text, TextId, letter_at, letter_start, line_end};

/// What a failed start costs besides its steps, in steps of a sweep.
const FAILED_START_STEPS: usize = 12;
/// The steps wasted on failed starts after which sweeping is considered.
const WASTE_BEFORE_SWEEP: Size = Size { usual: 8 << 10, tiny: 20 };
/// So much is then swept, before single starts get another chance.
const SWEEP_BYTES: Size = Size { usual: 256 << 10, tiny: 8 };
/// How far a sweep goes past the last start that it is to settle. It is at least one letter.
const SWEEP_OVERRUN: Size = Size { usual: 256, tiny: LONGEST_LETTER };

/// Failed starts earn both DFAs credit for building states: one unit for so many wasted steps.
const WASTE_PER_SWEEPER_CREDIT: usize = 32;
const WASTE_PER_DFA_CREDIT: usize = 8;

/// When matches are only counted, it is asked after so many whether they lie thick enough for the [`Counter`].
const MATCHES_BEFORE_COUNTER: Size = Size { usual: 256, tiny: 1 };
/// It reads every byte, where a search costs about as much for each match as the counter does for this many bytes.
const MOST_BYTES_PER_COUNTED_MATCH: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// The leftmost longest match that is not empty.
    Word,
    /// The same, or an empty match where no longer one starts.
    WordOrEmpty,
    /// Any part of any match in the first line that has one.
    AnyMatch,
}

/// What the engines' memos depend on, besides the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct MemoScope {
    unit_end: usize,
    limit: usize,
    is_cut: bool,
}

/// The caches that one thread keeps for a plan.
#[derive(Debug)]
pub(crate) struct Scanner {
    plan: Arc<Plan>,
    prefilter: Option<Arc<Prefilter>>,
    candidates: Candidates,
    dfa: LazyDfa,
    sweeper: LazyDfa,
    match_word: MatchWord,
    counter: Counter,
    /// The text that the candidates and the memos are about.
    text: TextId,
    /// `None` if the memos hold for no further search.
    memo_scope: Option<MemoScope>,
    /// The steps spent on failed starts since the position `waste_since`.
    waste: usize,
    waste_since: usize,
    /// The bytes that are still to be swept. While it is zero, starts are tried one by one.
    left_to_sweep: usize,
}

impl Scanner {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self {
            prefilter: plan.prefilter.clone(),
            candidates: Candidates::default(),
            dfa: LazyDfa::anchored(plan.machine.clone()),
            sweeper: LazyDfa::sweeping(plan.machine.clone()),
            match_word: MatchWord::new(plan.machine.clone()),
            counter: Counter::default(),
            plan,
            text: TextId::default(),
            memo_scope: None,
            waste: 0,
            waste_since: 0,
            left_to_sweep: 0,
        }
    }

    /// For a text that is searched before all of it has come. The prefilter would rule out the unfinished matches.
    pub fn for_growing_text(plan: Arc<Plan>) -> Self {
        Self { prefilter: None, ..Self::new(plan) }
    }

    pub fn is_multi_line(&self) -> bool {
        self.plan.machine.alphabet.is_multi_line()
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Goes on with what has been learnt about `text`, if the last scan was of the same.
    #[inline]
    pub fn scan<'a>(&'a mut self, text: Text<'a>) -> Scan<'a> {
        if self.text != text.id() {
            self.candidates.clear();
            self.text = text.id();
            self.memo_scope = None;
            self.reset_waste(0);
        }
        Scan { scanner: self, text: text.bytes() }
    }

    #[inline(always)]
    fn try_start(&mut self, attempt: &Attempt) -> Result<Outcome> {
        if let Some(literal) = &self.plan.literal
            && let Some(end) = literal.end_of_match(attempt)
        {
            return Ok(Outcome { end: Some(end), ..Outcome::default() });
        }
        if self.match_word.is_hopeless(attempt.start) {
            return Ok(Outcome::default());
        }
        if self.plan.engine != Engine::MatchWord
            && let Some(outcome) = self.dfa.run(attempt)
        {
            return Ok(outcome);
        }
        self.try_by_match_word(attempt)
    }

    #[inline(never)]
    fn try_by_match_word(&mut self, attempt: &Attempt) -> Result<Outcome> {
        let outcome = self.match_word.run(attempt)?;
        self.dfa.earn(outcome.steps);
        Ok(outcome)
    }

    #[inline]
    fn note_failed_start(&mut self, start: usize, steps: usize) {
        self.candidates.note_failed_start();
        self.waste += FAILED_START_STEPS + steps;
        if self.waste > WASTE_BEFORE_SWEEP.get() {
            // A sweep finds no empty match.
            let can_sweep = self.plan.engine != Engine::MatchWord && self.plan.empty == Boundaries::NONE;
            // A sweep takes one step for each byte.
            let steps_of_a_sweep = start.saturating_sub(self.waste_since);
            if can_sweep && self.waste > steps_of_a_sweep {
                self.left_to_sweep = SWEEP_BYTES.get();
            }
            self.sweeper.earn(self.waste / WASTE_PER_SWEEPER_CREDIT);
            self.dfa.earn(self.waste / WASTE_PER_DFA_CREDIT);
            self.reset_waste(start);
        }
    }

    #[inline]
    fn reset_waste(&mut self, at: usize) {
        self.waste = 0;
        self.waste_since = at;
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

    /// Counts what [`Self::find`] would find, and moves the starts of `window` past it. Says what ended that: a start
    /// that is undecided, or nothing.
    pub fn count_matches(&mut self, window: &mut Window, keep_empty: bool, count: &mut u64) -> Result<Found> {
        let plan = &self.scanner.plan;
        let counts_empty = keep_empty && plan.empty != Boundaries::NONE;
        let can_use_counter = plan.engine != Engine::MatchWord && !plan.has_assertions && !counts_empty;
        let mut round = MATCHES_BEFORE_COUNTER.get();
        loop {
            let began = window.starts.start;
            for _ in 0..round {
                match self.find(window, keep_empty)? {
                    Found::Match(found) => window.pass(&found),
                    last => return Ok(last),
                }
                *count += 1;
            }
            let lie_thick = window.starts.start - began <= round * MOST_BYTES_PER_COUNTED_MATCH;
            if can_use_counter
                && lie_thick
                && let Some(rest) = self.text.get(window.starts.start..window.starts.end.min(window.limit))
            {
                let Scanner { counter, dfa, .. } = &mut *self.scanner;
                let counted = counter.count(dfa, rest);
                *count += counted.matches;
                window.starts.start += counted.end;
                // Each time that the counter gets nowhere, it is left alone for twice as long.
                round = if counted.end == 0 { 2 * round } else { MATCHES_BEFORE_COUNTER.get() };
            }
        }
    }

    /// A position in the first line of `unit`, from `from` on, that holds a match, empty or not.
    #[inline]
    pub fn find_matching_line(&mut self, unit: Range<usize>, from: usize) -> Result<Option<usize>> {
        let window = Window { starts: from..unit.end, ..Window::whole(unit) };
        if let Found::Match(part) = self.search(&window, Goal::AnyMatch)? {
            return Ok(Some(part.start));
        }
        // No start stands for the position after the last letter, where `$` may still match.
        let unit = window.unit;
        if self.ends_in_empty_match(&unit) && (from < unit.end || unit.start == unit.end) {
            return Ok(Some(unit.end));
        }
        Ok(None)
    }

    /// How many of `lines` hold a match.
    pub fn count_lines(&mut self, lines: Range<usize>) -> Result<u64> {
        let mut count = 0;
        let mut from = lines.start;
        while from < lines.end
            && let Some(inside) = self.find_matching_line(lines.clone(), from)?
        {
            count += 1;
            from = line_end(&self.text[..lines.end], inside);
        }
        Ok(count)
    }

    /// Whether the empty word matches after the last letter of `unit`. After a final line break it does not, since no
    /// line begins there.
    pub fn ends_in_empty_match(&self, unit: &Range<usize>) -> bool {
        let boundary = Boundary::at(&self.text[unit.clone()], unit.len());
        boundary.before != Kind::Newline && self.scanner.plan.empty.contains(boundary)
    }

    /// The first position in `starts` that the prefilter cannot rule out for a match, empty or not.
    pub fn first_candidate(&mut self, starts: Range<usize>) -> Option<usize> {
        self.candidate(starts, Goal::AnyMatch)
    }

    /// Tries one start in whole `lines` for any match that is not empty.
    #[inline]
    pub fn try_one_start(&mut self, lines: Range<usize>, start: usize) -> Result<Outcome> {
        let window = Window::whole(lines);
        self.keep_memos_for(&window);
        let attempt = self.attempt(&window, start, Goal::AnyMatch);
        self.scanner.try_start(&attempt)
    }

    /// Clears the engines' memos, unless they were made for a window that ends as this one does.
    #[inline(always)]
    fn keep_memos_for(&mut self, window: &Window) {
        debug_assert!(window.limit <= window.unit.end && window.unit.end <= self.text.len(), "{window:?}");
        let scope = Some(MemoScope { unit_end: window.unit.end, limit: window.limit, is_cut: window.is_cut });
        if scope != self.scanner.memo_scope {
            self.scanner.memo_scope = scope;
            self.scanner.dfa.clear_memos();
            self.scanner.match_word.clear_memos();
        }
    }

    #[inline(always)]
    fn search(&mut self, window: &Window, goal: Goal) -> Result<Found> {
        self.keep_memos_for(window);
        let mut from = window.starts.start;
        let mut swept_to = 0;
        while let Some(start) = self.candidate(from..window.starts.end, goal) {
            if goal == Goal::AnyMatch && self.scanner.candidates.is_known_match(start, window.limit) {
                return Ok(Found::Match(start..start + 1));
            }
            let attempt = self.attempt(window, start, goal);
            let is_empty_match = goal != Goal::Word && self.scanner.plan.empty.contains(attempt.boundary);
            if is_empty_match && goal == Goal::AnyMatch {
                return Ok(Found::Match(start..start));
            }
            if self.scanner.left_to_sweep > 0
                && start >= swept_to
                && let Some(Swept { earliest_start, stop, found }) = self.sweep(window, attempt)
            {
                if found && goal == Goal::AnyMatch {
                    return Ok(Found::Match(stop - 1..stop));
                }
                // The starts before `swept_to` are now tried one by one, and are not swept again.
                from = earliest_start;
                swept_to = stop;
                continue;
            }
            let outcome = self.scanner.try_start(&attempt)?;
            if outcome.needs_more_text && window.is_cut {
                // This run only met the limit, but the memos have noted it as a dead end.
                self.scanner.memo_scope = None;
                return Ok(Found::Undecided(start));
            }
            match outcome.end {
                Some(end) => return Ok(Found::Match(start..end)),
                None if is_empty_match && self.is_letter(start) => return Ok(Found::Match(start..start)),
                None => self.scanner.note_failed_start(start, outcome.steps),
            }
            from = start + 1;
        }
        Ok(Found::Nothing)
    }

    #[inline(always)]
    fn candidate(&mut self, mut starts: Range<usize>, goal: Goal) -> Option<usize> {
        let Scanner { plan, prefilter, candidates, .. } = &mut *self.scanner;
        // The prefilter of a pattern that matches the empty word everywhere looks for its other words, so it
        // cannot be used when an empty match counts.
        let prefilter = prefilter.as_deref().filter(|_| goal == Goal::Word || plan.empty != Boundaries::ALL);
        loop {
            let start = match prefilter {
                Some(prefilter) => candidates.first(prefilter, self.text, starts.clone())?,
                None if goal == Goal::Word || plan.empty == Boundaries::NONE => {
                    let rest = self.text.get(starts.clone())?;
                    starts.start + rest.iter().position(|&byte| plan.machine.may_start_with(byte))?
                }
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
            // Nothing looks at it, so any boundary will do.
            Boundary { before: Kind::Edge, after: Kind::Edge }
        };
        Attempt {
            text: &self.text[..window.unit.end],
            start,
            boundary,
            limit: window.limit,
            is_cut: window.is_cut,
            any_end: goal == Goal::AnyMatch,
        }
    }

    /// Sweeps from the start of `attempt`. No match starts before the `earliest_start` of the answer.
    #[inline(never)]
    fn sweep(&mut self, window: &Window, attempt: Attempt) -> Option<Swept> {
        let scanner = &mut *self.scanner;
        let ahead = (attempt.start + scanner.left_to_sweep).min(window.starts.end) + SWEEP_OVERRUN.get();
        let limit = if ahead < window.limit { letter_start(attempt.text, ahead) } else { window.limit };
        let Some(mut swept) = scanner.sweeper.sweep(&Attempt { limit, ..attempt }) else {
            scanner.left_to_sweep = 0;
            return None;
        };
        scanner.left_to_sweep = scanner.left_to_sweep.saturating_sub(swept.stop - attempt.start);
        scanner.reset_waste(swept.stop);

        let is_all_clear = !swept.found && swept.stop >= window.limit && !window.is_cut;
        if is_all_clear {
            swept.earliest_start = swept.stop;
        } else if let Some(longest) = scanner.plan.longest_bytes {
            // No match ends before the stop, so none starts further back from it than a match is long.
            swept.earliest_start = swept.earliest_start.max(swept.stop.saturating_sub(longest));
        }
        Some(swept)
    }

    /// A line break is a letter only where matches may span lines.
    fn is_letter(&self, at: usize) -> bool {
        self.scanner.plan.machine.alphabet.is_multi_line() || letter_at(self.text, at).0 != '\n'
    }
}
