//! What is certain about a sequence that is still growing.
//!
//! A lazy DFA tracks each sequence's undecided letters, at one look-up an event. It says *when* something is certain.
//! The scanner then says what, and it stands in wherever the DFA gives up.

use std::ops::Range;

use super::sequence::{Sequence, Tracked};
use crate::engine::{DfaState, Found, LazyDfa, Scanner, Window};
use crate::error::Result;
use crate::search::{CheapestFirst, Hit, Query};
use crate::text::{Boundaries, Boundary, Kind, Text, letters};

/// Up to this many undecided letters are cheap enough to scan again at every event.
const FEW_LETTERS: usize = 128;
/// Enough for a new state of a flow at every event, which is cheaper than scanning the sequence again.
const CREDIT_PER_EVENT: usize = 64;

/// The engines for the matches up to one cost.
struct Level {
    scanner: Scanner,
    dfa: LazyDfa,
}

pub(super) struct Judge<'a> {
    query: &'a Query,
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
}

impl<'a> Judge<'a> {
    pub fn new(query: &'a Query) -> Self {
        let level = |(_, plan): &(u32, std::sync::Arc<_>)| {
            let scanner = Scanner::for_growing_text(std::sync::Arc::clone(plan));
            Level { dfa: LazyDfa::anchored(scanner.plan().machine.clone()), scanner }
        };
        let machine = &query.plan.machine;
        let is_anchored = machine.nfa.starts().iter().all(|start| start.when.iter().all(|at| at.before.is_line_edge()));
        let ends_anywhere =
            machine.nfa.states().all(|state| [Boundaries::NONE, Boundaries::ALL].contains(&machine.nfa.accepts(state)));
        let ends_only_at_end = machine.nfa.states().all(|state| machine.nfa.accepts(state) != Boundaries::ALL);
        let levels = query.by_cost.iter().map(level).collect();
        let (order, sweeper) = (CheapestFirst::default(), LazyDfa::sweeping(machine.clone()));
        Self { query, order, levels, sweeper, is_anchored, ends_anywhere, ends_only_at_end, text: Vec::new() }
    }

    /// Adds an event, and says whether the sequence has a match as soon as that is certain.
    #[inline]
    pub fn has_match_after(&mut self, sequence: &mut Sequence, letter: char) -> Result<Option<bool>> {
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
        match state_of(&mut self.sweeper, sequence) {
            Some(state) => {
                Ok(self.sweeper.accepts(state).contains(Boundary { before: Kind::Other, after: Kind::Edge }))
            }
            None => self.scan_for_match(sequence, false),
        }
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
        forget(sequence, settled - starts.start);
        Ok(false)
    }

    /// Adds an event. Appends the matches that are now certain, and says how many of the undecided events are settled.
    /// The hits count events, from the first that was undecided.
    #[inline]
    pub fn matches_after(&mut self, sequence: &mut Sequence, letter: char, hits: &mut Vec<Hit>) -> Result<usize> {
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

    pub fn matches_at_end(&mut self, sequence: &mut Sequence, hits: &mut Vec<Hit>) -> Result<usize> {
        self.settle(sequence, false, hits)
    }

    fn load(&mut self, sequence: &Sequence) -> Range<usize> {
        self.text.clear();
        self.text.extend(sequence.has_past.then_some(b' '));
        self.text.extend_from_slice(sequence.letters());
        usize::from(sequence.has_past)..self.text.len()
    }

    fn settle(&mut self, sequence: &mut Sequence, is_cut: bool, hits: &mut Vec<Hit>) -> Result<usize> {
        let all = self.load(sequence);
        self.order.begin(Window { unit: 0..all.end, starts: all.clone(), limit: all.end, is_cut });
        let text = Text::new(&self.text);
        while let Some(hit) = self.order.next(self.query, |level, window| self.levels[level].find(text, window)) {
            hits.push(hit?);
        }
        let settled = self.order.settled_to;
        forget(sequence, settled - all.start);
        let (mut at, mut count) = (all.start, 0);
        let mut events_before = |end: usize| {
            count += letters(&self.text[std::mem::replace(&mut at, end)..end]).count();
            count
        };
        hits.iter_mut().for_each(|hit| hit.range = events_before(hit.range.start)..events_before(hit.range.end));
        Ok(events_before(settled))
    }
}

impl Level {
    /// MATCH_WORD may doubt what the DFA is sure of, and the order of results must not depend on the engine.
    fn find(&mut self, text: Text, window: &Window) -> Result<Found> {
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

fn forget(sequence: &mut Sequence, length: usize) {
    if length > 0 {
        sequence.drop_letters(length);
        sequence.tracked = Tracked::NotYet;
    }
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

fn run(dfa: &mut LazyDfa, has_past: bool, text: &[u8]) -> Option<DfaState> {
    let start = dfa.start(Boundary { before: if has_past { Kind::Other } else { Kind::Edge }, after: Kind::Other })?;
    letters(text).try_fold(start, |state, (letter, _)| dfa.read(state, letter))
}
