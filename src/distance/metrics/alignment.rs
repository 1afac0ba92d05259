//! The fewest edits between any word of one automaton and any word of another, each in the order in which it is
//! spelled: a shortest path through the pairs of their states.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::automata::{Move, Nfa, StateId};
use crate::distance::pair::Letter;
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, TapeId};

type States = [StateId; 2];

/// How a pair of states is reached: from which pair, and by which letter of each word.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    edits: u32,
    from: Option<States>,
    read: [Option<Class>; 2],
}

/// The number of edits and the two words, unless an automaton has none. With `only`, other tapes are free.
pub(super) fn align(
    nfas: [&Nfa; 2],
    only: Option<TapeId>,
    alphabet: &Alphabet,
    work: &mut Work,
) -> Result<Option<(u32, [Vec<Letter>; 2])>> {
    let counts = |step: &Move| only.is_none_or(|tape| alphabet.tape(step.on) == tape);
    let mut search = Search::default();
    for first in nfas[0].starts() {
        work.spend(LOOKUP * nfas[1].starts().len())?;
        for second in nfas[1].starts() {
            search.reach([first.state, second.state], Arrival { edits: 0, from: None, read: [None; 2] }, true);
        }
    }
    // Moves that differ only in their letter are one move to an edit.
    let edited = |nfa: &Nfa, state: StateId| {
        let mut moves = nfa.moves(state).to_vec();
        moves.sort_unstable_by_key(|step| (step.to, alphabet.tape(step.on), step.on));
        moves.dedup_by_key(|step| (step.to, alphabet.tape(step.on)));
        moves
    };
    while let Some((here, edits)) = search.waiting.pop_front() {
        if edits > search.arrivals[&here].edits {
            continue;
        }
        if nfas[0].is_final(here[0]) && nfas[1].is_final(here[1]) {
            return Ok(Some((edits, search.words(here))));
        }
        let mut offers = 4;
        let mut offer = |steps: [Option<Move>; 2], is_free: bool| {
            let to = [0, 1].map(|side| steps[side].map_or(here[side], |step| step.to));
            let read = steps.map(|step| step.map(|step| step.on));
            search.reach(to, Arrival { edits: edits + u32::from(!is_free), from: Some(here), read }, is_free);
            offers += 1;
        };
        for &step in nfas[0].moves(here[0]) {
            nfas[1].targets(here[1], step.on).for_each(|to| offer([Some(step), Some(Move { to, ..step })], true));
        }
        let (firsts, seconds) = (edited(nfas[0], here[0]), edited(nfas[1], here[1]));
        for &first in &firsts {
            let same_tape = seconds.iter().filter(|second| alphabet.tape(second.on) == alphabet.tape(first.on));
            same_tape.for_each(|&second| offer([Some(first), Some(second)], !counts(&first)));
            offer([Some(first), None], !counts(&first));
        }
        seconds.iter().for_each(|&second| offer([None, Some(second)], !counts(&second)));
        work.spend(offers * LOOKUP + 4 * (nfas[0].moves(here[0]).len() + nfas[1].moves(here[1]).len()))?;
        limits::DISTANCE_BYTES.check(search.arrivals.len() * size_of::<(States, Arrival)>())?;
    }
    Ok(None)
}

/// Breadth first, with the free steps at the front of the queue.
#[derive(Default)]
struct Search {
    arrivals: FxHashMap<States, Arrival>,
    waiting: VecDeque<(States, u32)>,
}

impl Search {
    fn reach(&mut self, states: States, arrival: Arrival, is_free: bool) {
        match self.arrivals.entry(states) {
            Entry::Occupied(known) if known.get().edits <= arrival.edits => return,
            entry => entry.insert_entry(arrival),
        };
        if is_free {
            self.waiting.push_front((states, arrival.edits));
        } else {
            self.waiting.push_back((states, arrival.edits));
        }
    }

    fn words(&self, end: States) -> [Vec<Letter>; 2] {
        let backwards: Vec<&Arrival> =
            std::iter::successors(self.arrivals.get(&end), |arrival| self.arrivals.get(&arrival.from?)).collect();
        [0, 1].map(|side| backwards.iter().rev().filter_map(|arrival| arrival.read[side]).map(Letter::from).collect())
    }
}
