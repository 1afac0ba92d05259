//! The fewest edits between any word of one automaton and any word of another, each in the order in which it is
//! spelled: a shortest path through the pairs of their states.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::automata::{Move, Nfa, StateId};
use crate::distance::pair::Letter;
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, TapeId};

/// What each pair of states costs before any way out of it is tried, and what sorting one of its moves costs.
const STEPS_PER_PAIR: usize = 4 * LOOKUP;
const STEPS_PER_MOVE: usize = 4;

/// A state of each automaton.
type States = [StateId; 2];

pub(super) struct Alignment {
    pub edits: u32,
    pub words: [Vec<Letter>; 2],
}

/// One column of an alignment: a move of both automata, or of just one.
#[derive(Clone, Copy)]
struct Column {
    moves: [Option<Move>; 2],
    is_free: bool,
}

/// How a pair of states is reached: from which pair, and by which letter of each word.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    edits: u32,
    from: Option<States>,
    read: [Option<Class>; 2],
}

/// `None` if an automaton has no word. With `only`, edits on the other tapes are free.
pub(super) fn align(
    nfas: [&Nfa; 2],
    only: Option<TapeId>,
    alphabet: &Alphabet,
    work: &mut Work,
) -> Result<Option<Alignment>> {
    let [first, second] = nfas;
    let mut search = Search::default();
    for first_start in first.starts() {
        work.spend(LOOKUP * second.starts().len())?;
        for second_start in second.starts() {
            search.start([first_start.state, second_start.state]);
        }
    }
    while let Some((here, edits)) = search.waiting.pop_front() {
        // A cheaper way here was found after this one was queued.
        if edits > search.arrivals[&here].edits {
            continue;
        }
        if first.is_final(here[0]) && second.is_final(here[1]) {
            return Ok(Some(Alignment { edits, words: search.words(here) }));
        }
        let mut column_count = 0;
        for_each_column(nfas, here, only, alphabet, |column| {
            search.follow(here, edits, column);
            column_count += 1;
        });
        let move_count = first.moves(here[0]).len() + second.moves(here[1]).len();
        work.spend(STEPS_PER_PAIR + column_count * LOOKUP + move_count * STEPS_PER_MOVE)?;
        limits::DISTANCE_BYTES.check(search.arrivals.len() * size_of::<(States, Arrival)>())?;
    }
    Ok(None)
}

/// Shows `visit` every column that can come next.
fn for_each_column(
    [first, second]: [&Nfa; 2],
    here: States,
    only: Option<TapeId>,
    alphabet: &Alphabet,
    mut visit: impl FnMut(Column),
) {
    // Both words have the same letter.
    for &ours in first.moves(here[0]) {
        for to in second.targets(here[1], ours.on) {
            visit(Column { moves: [Some(ours), Some(Move { on: ours.on, to })], is_free: true });
        }
    }
    let is_free = |step: Move| only.is_some_and(|tape| alphabet.tape(step.on) != tape);
    let second_moves = moves_to_edit(second, here[1], alphabet);
    for ours in moves_to_edit(first, here[0], alphabet) {
        // A substitution.
        for &theirs in &second_moves {
            if alphabet.tape(theirs.on) == alphabet.tape(ours.on) {
                visit(Column { moves: [Some(ours), Some(theirs)], is_free: is_free(ours) });
            }
        }
        // A deletion.
        visit(Column { moves: [Some(ours), None], is_free: is_free(ours) });
    }
    // An insertion.
    for theirs in second_moves {
        visit(Column { moves: [None, Some(theirs)], is_free: is_free(theirs) });
    }
}

/// Moves on one tape that differ only in their letter are the same to an edit, so one of them is kept.
fn moves_to_edit(nfa: &Nfa, state: StateId, alphabet: &Alphabet) -> Vec<Move> {
    let mut moves = nfa.moves(state).to_vec();
    moves.sort_unstable_by_key(|step| (step.to, alphabet.tape(step.on), step.on));
    moves.dedup_by_key(|step| (step.to, alphabet.tape(step.on)));
    moves
}

/// A 0-1 breadth-first search: what is reached for free goes to the front of the queue.
#[derive(Default)]
struct Search {
    arrivals: FxHashMap<States, Arrival>,
    /// Each pair, with the edits that it had when it was queued.
    waiting: VecDeque<(States, u32)>,
}

impl Search {
    fn start(&mut self, states: States) {
        if self.record(states, Arrival { edits: 0, from: None, read: [None, None] }) {
            self.waiting.push_front((states, 0));
        }
    }

    fn follow(&mut self, from: States, edits_so_far: u32, column: Column) {
        let mut to = from;
        let mut read = [None, None];
        for (side, step) in column.moves.into_iter().enumerate() {
            if let Some(step) = step {
                to[side] = step.to;
                read[side] = Some(step.on);
            }
        }
        let edits = if column.is_free { edits_so_far } else { edits_so_far + 1 };
        if !self.record(to, Arrival { edits, from: Some(from), read }) {
            return;
        }
        if column.is_free {
            self.waiting.push_front((to, edits));
        } else {
            self.waiting.push_back((to, edits));
        }
    }

    /// Keeps `arrival` if it is the cheapest way to `states` so far, and says whether it is.
    fn record(&mut self, states: States, arrival: Arrival) -> bool {
        let is_cheapest = self.arrivals.get(&states).is_none_or(|known| arrival.edits < known.edits);
        if is_cheapest {
            self.arrivals.insert(states, arrival);
        }
        is_cheapest
    }

    /// The two words that lead to `end`.
    fn words(&self, end: States) -> [Vec<Letter>; 2] {
        let mut words = [Vec::new(), Vec::new()];
        let mut at = Some(end);
        while let Some(states) = at {
            let arrival = self.arrivals[&states];
            for (word, read) in words.iter_mut().zip(arrival.read) {
                word.extend(read.map(Letter::from));
            }
            at = arrival.from;
        }
        for word in &mut words {
            word.reverse();
        }
        words
    }
}
