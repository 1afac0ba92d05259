//! What is certain about a sequence that is still growing.
//!
//! A lazy DFA tracks each sequence's undecided letters, at one look-up an event. It says *when* something is certain.
//! The scanner then says what, and it stands in wherever the DFA gives up.

use std::ops::Range;

use super::level::{Deadline, Level, run};
use super::sequence::{Sequence, Tracked};
use crate::engine::{DfaState, Found, LazyDfa, Window};
use crate::error::Result;
use crate::search::{CheapestFirst, Hit, Query};
use crate::text::{Boundaries, Boundary, Kind, Text, letters};
use crate::time::Micros;

/// Up to this many undecided letters are cheap enough to scan again at every event.
const FEW_LETTERS: usize = 128;
/// Enough for a new state of a flow at every event, which is cheaper than scanning the sequence again.
const CREDIT_PER_EVENT: usize = 64;

/// A match, as places among the events that were undecided.
pub(super) struct Matched {
    pub events: Range<usize>,
    pub cost: u32,
    pub start: Option<Micros>,
    pub duration: Option<Micros>,
}

pub(super) struct Judge<'a> {
    query: &'a Query,
    within: Option<Micros>,
    order: CheapestFirst,
    levels: Vec<Level>,
    sweeper: LazyDfa,
    /// Whether matches start only where the sequence does.
    is_anchored: bool,
    /// Whether a match stays one whatever follows it, as it does without `$`.
    ends_anywhere: bool,
    /// Whether no match is certain before the sequence ends, as under `-x`.
    ends_only_at_end: bool,
    /// The undecided letters, behind one that stands for the dropped ones if there are any.
    text: Vec<u8>,
    /// One for each byte of that, if the sequence has times.
    times: Vec<Micros>,
}

impl<'a> Judge<'a> {
    pub fn new(query: &'a Query, within: Option<Micros>) -> Self {
        let machine = &query.plan.machine;
        let is_anchored = machine.nfa.starts().iter().all(|start| start.when.iter().all(|at| at.before.is_line_edge()));
        let ends_anywhere =
            machine.nfa.states().all(|state| [Boundaries::NONE, Boundaries::ALL].contains(&machine.nfa.accepts(state)));
        let ends_only_at_end = machine.nfa.states().all(|state| machine.nfa.accepts(state) != Boundaries::ALL);
        let levels = query.by_cost.iter().map(|(_, plan)| Level::new(plan)).collect();
        let (order, sweeper) = (CheapestFirst::default(), LazyDfa::sweeping(machine.clone()));
        let (text, times) = Default::default();
        Self { query, within, order, levels, sweeper, is_anchored, ends_anywhere, ends_only_at_end, text, times }
    }

    /// Adds an event, and says whether the sequence has a match as soon as that is certain.
    #[inline]
    pub fn has_match_after(&mut self, sequence: &mut Sequence, letter: char) -> Result<Option<bool>> {
        if let Some(most) = self.within {
            sequence.push(letter);
            return if has_grown(sequence) { self.look_for_fit(sequence, most, true) } else { Ok(None) };
        }
        let before = state_of(&mut self.sweeper, sequence);
        let after = step(&mut self.sweeper, before, letter, sequence);
        // A letter that changes no state changes no verdict.
        if after.is_none() || after != before {
            sequence.push(letter);
        }
        Ok(match after {
            Some(state) if self.sweeper.accepts(state) == Boundaries::ALL => Some(true),
            Some(state) if self.sweeper.is_between_matches(state) => {
                sequence.drop_letters(sequence.letters().len());
                sequence.has_past = true;
                self.is_anchored.then_some(false)
            }
            // Such a scan could only free a few letters.
            None if self.ends_only_at_end && sequence.letters().len() <= FEW_LETTERS => None,
            None if is_due(sequence, letter) => self.scan_for_match(sequence, true)?.then_some(true),
            _ => None,
        })
    }

    pub fn has_match_at_end(&mut self, sequence: &mut Sequence) -> Result<bool> {
        if let Some(most) = self.within {
            return Ok(self.look_for_fit(sequence, most, false)? == Some(true));
        }
        match state_of(&mut self.sweeper, sequence) {
            Some(state) => {
                Ok(self.sweeper.accepts(state).contains(Boundary { before: Kind::Other, after: Kind::Edge }))
            }
            None => self.scan_for_match(sequence, false),
        }
    }

    /// Whether further events, from `now` on, could give a match to a sequence that has none. `None` if the DFA cannot
    /// tell, and then the undecided letters are all that has come.
    pub fn could_match(&mut self, sequence: &Sequence, now: Micros) -> Option<bool> {
        let is_late =
            self.within.zip(sequence.timing.as_deref()).is_some_and(|(most, timing)| now - timing.first > most);
        if !self.is_anchored || sequence.has_past || sequence.is_hopeless || is_late {
            return Some(!self.is_anchored);
        }
        run(&mut self.levels.last_mut()?.dfa, false, sequence.letters()).map(|state| state != DfaState::DEAD)
    }

    fn look_for_fit(&mut self, sequence: &mut Sequence, most: Micros, is_cut: bool) -> Result<Option<bool>> {
        let (all, last) = (self.load(sequence), self.levels.len() - 1);
        let window = Window { unit: 0..all.end, starts: all.clone(), limit: all.end, is_cut };
        let fits = self.levels[last].fits(Text::new(&self.text), &window, Deadline { most, times: &self.times })?;
        if fits.iter().any(|fit| fit.end.is_some() && (self.ends_anywhere || !fit.is_open)) {
            return Ok(Some(true));
        }
        // The end of the sequence is asked about again if it turns out to be one.
        if is_cut {
            forget(sequence, fits.iter().position(|fit| fit.is_open).unwrap_or(all.len()));
        }
        Ok((self.is_anchored && sequence.has_past).then_some(false))
    }

    /// How many of a sequence's first letters rule out a match from its start, if the DFA can tell.
    pub fn hopeless_after(&mut self, letters: &[char]) -> Option<usize> {
        let dfa = &mut self.levels.last_mut()?.dfa;
        let mut state = run(dfa, false, &[])?;
        for (index, &letter) in letters.iter().enumerate() {
            dfa.earn(CREDIT_PER_EVENT);
            state = dfa.read(state, letter)?;
            if state == DfaState::DEAD {
                return Some(index + 1);
            }
        }
        None
    }

    /// Where the DFA stands after the first letters of a sequence, with the generation of its cache.
    pub fn state_after(&mut self, letters: &[char]) -> Option<(DfaState, u32)> {
        let dfa = &mut self.levels.last_mut()?.dfa;
        let start = run(dfa, false, &[])?;
        Some((letters.iter().try_fold(start, |state, &letter| dfa.read(state, letter))?, dfa.generation()))
    }

    /// Whether a match can go on from such a state by `letter`, if the DFA can tell.
    pub fn may_go_on(&mut self, (state, generation): (DfaState, u32), letter: char) -> Option<bool> {
        let dfa = self.levels.last_mut().map(|level| &mut level.dfa).filter(|dfa| dfa.generation() == generation)?;
        dfa.read(state, letter).map(|next| next != DfaState::DEAD)
    }

    fn scan_for_match(&mut self, sequence: &mut Sequence, is_cut: bool) -> Result<bool> {
        let (starts, last) = (self.load(sequence), self.levels.len() - 1);
        let window = Window { unit: 0..starts.end, starts: starts.clone(), limit: starts.end, is_cut };
        let mut scan = self.levels[last].scanner.scan(Text::new(&self.text));
        let settled = match scan.find(&window, false)? {
            Found::Match(_) => return Ok(true),
            Found::Undecided(start) => {
                // Where the longest match ends is open, but any match will do.
                let so_far = Window { starts: start..starts.end, is_cut: false, ..window };
                if self.ends_anywhere && scan.find(&so_far, false)? != Found::Nothing {
                    return Ok(true);
                }
                start
            }
            Found::Nothing => starts.end,
        };
        forget(sequence, if is_cut { settled - starts.start } else { 0 });
        Ok(false)
    }

    /// Adds an event. Appends the matches that are now certain, and says how many of the undecided events are settled.
    #[inline]
    pub fn matches_after(&mut self, sequence: &mut Sequence, letter: char, hits: &mut Vec<Matched>) -> Result<usize> {
        if self.within.is_some() {
            sequence.push(letter);
            return if has_grown(sequence) { self.settle(sequence, true, hits) } else { Ok(0) };
        }
        let last = self.levels.len() - 1;
        let dfa = &mut self.levels[last].dfa;
        let before = state_of(dfa, sequence);
        let after = step(dfa, before, letter, sequence);
        sequence.push(letter);
        // A cheaper match may be certain while the dearest is still open.
        let is_worth_a_look = after.is_some_and(|state| !dfa.is_open(state))
            || ((after.is_none() || last > 0) && is_due(sequence, letter));
        if is_worth_a_look { self.settle(sequence, true, hits) } else { Ok(0) }
    }

    pub fn matches_at_end(&mut self, sequence: &mut Sequence, hits: &mut Vec<Matched>) -> Result<usize> {
        self.settle(sequence, false, hits)
    }

    fn load(&mut self, sequence: &Sequence) -> Range<usize> {
        self.text.clear();
        self.text.extend(sequence.has_past.then_some(b' '));
        self.text.extend_from_slice(sequence.letters());
        self.times.clear();
        if let Some(timing) = &sequence.timing {
            self.times.extend(sequence.has_past.then_some(timing.first).iter().chain(&timing.times));
        }
        usize::from(sequence.has_past)..self.text.len()
    }

    fn settle(&mut self, sequence: &mut Sequence, is_cut: bool, hits: &mut Vec<Matched>) -> Result<usize> {
        let all = self.load(sequence);
        self.order.begin(Window { unit: 0..all.end, starts: all.clone(), limit: all.end, is_cut });
        let (text, deadline) = (Text::new(&self.text), self.within.map(|most| Deadline { most, times: &self.times }));
        let (mut at, mut count) = (all.start, 0);
        let mut events_before = |end: usize| {
            count += letters(&text[std::mem::replace(&mut at, end)..end]).count();
            count
        };
        let mut find = |level: usize, window: &Window| self.levels[level].find(text, window, deadline);
        while let Some(Hit { range, cost }) = self.order.next(self.query, &mut find).transpose()? {
            let start = self.times.get(range.start).copied();
            let duration = self.times.get(range.clone()).map(|times| times[times.len() - 1] - times[0]);
            hits.push(Matched { events: events_before(range.start)..events_before(range.end), cost, start, duration });
        }
        forget(sequence, self.order.settled_to - all.start);
        Ok(events_before(self.order.settled_to))
    }
}

fn forget(sequence: &mut Sequence, length: usize) {
    if length > 0 {
        sequence.drop_letters(length);
        sequence.tracked = Tracked::NotYet;
    }
    if let Some(timing) = &mut sequence.timing {
        timing.looked_at = timing.times.len();
    }
}

/// Under `--within` a look lets go of about as many letters as have come, so growth is measured from the last one.
fn has_grown(sequence: &Sequence) -> bool {
    let (length, looked_at) = (sequence.letters().len(), sequence.timing.as_ref().map_or(0, |timing| timing.looked_at));
    length <= FEW_LETTERS || length >= looked_at + looked_at / 4
}

/// Where the DFA cannot say when, a long sequence is scanned only each time that it has grown by a share.
fn is_due(sequence: &Sequence, last: char) -> bool {
    let length = sequence.letters().len();
    length <= FEW_LETTERS || length % (length.next_power_of_two() / 8) < last.len_utf8()
}

#[inline]
fn state_of(dfa: &mut LazyDfa, sequence: &Sequence) -> Option<DfaState> {
    match sequence.tracked {
        Tracked::At(state, generation) if generation == dfa.generation() => Some(state),
        Tracked::Lost => None,
        _ => run(dfa, sequence.has_past, sequence.letters()),
    }
}

#[inline]
fn step(dfa: &mut LazyDfa, state: Option<DfaState>, letter: char, sequence: &mut Sequence) -> Option<DfaState> {
    dfa.earn(CREDIT_PER_EVENT);
    let next = state.and_then(|state| dfa.read(state, letter));
    sequence.tracked = next.map_or(Tracked::Lost, |state| Tracked::At(state, dfa.generation()));
    next
}
