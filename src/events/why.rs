//! `--why`: where a sequence that is not accepted went astray.
//!
//! Take the pattern `placed (charged & reserved) shipped`.
//!
//! | Events | Answer |
//! | --- | --- |
//! | `placed reserved` | `charged shipped` is missing |
//! | `placed reserved shipped charged` | `shipped` is the stray: nothing accepted begins with `placed reserved shipped` |
//!
//! Both answers come from one search, for the *completion* of some events: the fewest further events that make them
//! accepted. The stray is the last event of the shortest prefix that has no completion.

use std::collections::VecDeque;
use std::sync::Arc;

use super::names::Names;
use crate::automata::StateId;
use crate::engine::{Machine, States};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::Class;
use crate::text::{Boundary, Kind};

const SEQUENCE_START: Boundary = Boundary { before: Kind::Edge, after: Kind::Other };
const SEQUENCE_END: Boundary = Boundary { before: Kind::Other, after: Kind::Edge };

pub(super) enum Why {
    /// No accepted sequence begins with the events up to and including the one at this index.
    Stray(usize),
    /// The fewest events that would have completed it.
    Missing(Vec<char>),
}

pub(super) fn why(machine: &Arc<Machine>, names: &Names, events: &[char]) -> Result<Why> {
    if let Some(missing) = completion(machine, names, events)? {
        return Ok(Why::Missing(missing));
    }
    // A prefix that has no completion gets none by growing, so the shortest such prefix is found by bisection.
    let mut good_length = 0;
    let mut bad_length = events.len();
    while good_length + 1 < bad_length {
        // The last event is the likeliest stray, so the first try leaves out only that one.
        let is_first_try = bad_length == events.len();
        let length = if is_first_try { bad_length - 1 } else { good_length.midpoint(bad_length) };
        if completion(machine, names, &events[..length])?.is_some() {
            good_length = length;
        } else {
            bad_length = length;
        }
    }
    Ok(Why::Stray(good_length))
}

/// The fewest events after which `events` are accepted, or `None` if nothing accepted begins with them.
pub(super) fn completion(machine: &Arc<Machine>, names: &Names, events: &[char]) -> Result<Option<Vec<char>>> {
    let mut lanes = vec![Vec::new(); machine.lane_count()];
    for &letter in events {
        let class = machine.alphabet.class_of(letter);
        // The pattern reads nothing on this event's tape.
        let Some(lane) = machine.lane(class) else { return Ok(None) };
        lanes[lane].push(class);
    }
    CompletionSearch::new(machine, names, lanes).run()
}

/// A search for the cheapest path through MATCH_WORD's configurations, from a start to acceptance.
///
/// Reading an event of the sequence is free. A lane that has been read to its end may be given a new event, which costs
/// one. A flow knows the fewest letters that each of its states still needs, and with that estimate the search is A*.
/// Without it, a wide `&` would have it try every subset of the missing branches.
struct CompletionSearch {
    /// The classes of the sequence's events, dealt out to their lanes.
    lanes: Vec<Vec<Class>>,
    states: States,
    /// In the order in which they are tried.
    moves: Vec<Move>,
    frontier: Frontier,
    /// It numbers the configurations as they are visited.
    visited: Interner<usize>,
    /// How each visited configuration was reached, by its number.
    arrivals: Vec<Arrival>,
    /// Room for the targets of one move.
    targets: Vec<StateId>,
}

impl CompletionSearch {
    fn new(machine: &Arc<Machine>, names: &Names, lanes: Vec<Vec<Class>>) -> Self {
        let states = States::new(machine.clone());
        let mut moves = Move::all(machine, names);
        if states.flow().is_some() {
            // With an estimate, the useful moves are free, and the free move that was tried last is followed first.
            // Missing events should be listed in the order of their definitions.
            moves.reverse();
        }
        let starts = states.starts(SEQUENCE_START).map(|state| Candidate {
            configuration: Configuration::start(lanes.len(), state),
            arrival: Arrival { from: None, added: None },
        });
        let frontier = Frontier { by_extra_cost: VecDeque::from([starts.collect()]) };
        Self { lanes, states, moves, frontier, visited: Interner::default(), arrivals: Vec::new(), targets: Vec::new() }
    }

    fn run(mut self) -> Result<Option<Vec<char>>> {
        while let Some(Candidate { configuration, arrival }) = self.frontier.pop_cheapest() {
            let (number, is_new) = self.visited.intern(&configuration.heads_and_state);
            if !is_new {
                continue;
            }
            limits::WHY_BYTES.check(self.visited.memory() + self.states.memory())?;
            self.arrivals.push(arrival);

            let unread = self.unread_events(&configuration);
            if unread == 0 && self.states.accepts(configuration.state()).contains(SEQUENCE_END) {
                return Ok(Some(self.events_added_up_to(number)));
            }
            if !self.is_dead_end(&configuration) {
                self.expand(&configuration, number, unread)?;
            }
        }
        Ok(None)
    }

    /// Puts all that is one move away from `configuration` on the frontier.
    fn expand(&mut self, configuration: &Configuration, number: u32, unread: usize) -> Result<()> {
        let state = configuration.state();
        let estimate_here = self.estimate(state, unread);
        for &Move { class, lane, letter } in &self.moves {
            let added = match self.lanes[lane].get(configuration.heads()[lane]) {
                Some(&next) if next == class => None,
                Some(_) => continue,
                None => Some(letter),
            };
            let events_added = usize::from(added.is_some());
            let events_read = usize::from(added.is_none());

            self.states.targets(state, class, &mut self.targets);
            for &target in &self.targets {
                let estimate_there = self.estimate(target, unread - events_read);
                let extra_cost = (events_added + estimate_there).saturating_sub(estimate_here);
                let candidate = Candidate {
                    configuration: configuration.moved(lane, events_read, target),
                    arrival: Arrival { from: Some(number), added },
                };
                self.frontier.push(candidate, extra_cost)?;
            }
        }
        Ok(())
    }

    fn unread_events(&self, configuration: &Configuration) -> usize {
        self.lanes.iter().zip(configuration.heads()).map(|(lane, head)| lane.len() - head).sum()
    }

    /// A lower bound on the events that must still be added from `state`.
    fn estimate(&self, state: StateId, unread: usize) -> usize {
        self.states.flow().map_or(0, |flow| flow.fewest_letters(state).saturating_sub(unread))
    }

    /// Whether some lane's next event is known to lie on no path from here. Only a flow can tell.
    fn is_dead_end(&self, configuration: &Configuration) -> bool {
        let Some(flow) = self.states.flow() else { return false };
        let readable = flow.readable(configuration.state());
        let mut next_classes = self.lanes.iter().zip(configuration.heads()).filter_map(|(lane, &head)| lane.get(head));
        next_classes.any(|class| readable & class.bit() == 0)
    }

    /// The events that were added on the path from a start to the configuration with this number.
    fn events_added_up_to(&self, number: u32) -> Vec<char> {
        let mut events = Vec::new();
        let mut current = Some(number);
        while let Some(number) = current {
            let arrival = self.arrivals[number as usize];
            if let Some(letter) = arrival.added {
                events.push(letter);
            }
            current = arrival.from;
        }
        events.reverse();
        events
    }
}

/// A class that the machine reads.
#[derive(Clone, Copy)]
struct Move {
    class: Class,
    lane: usize,
    /// The first event of the class, which is the one to name if the class is missing.
    letter: char,
}

impl Move {
    /// In the order of their classes.
    fn all(machine: &Machine, names: &Names) -> Vec<Self> {
        let mut moves = Vec::new();
        for (letter, _) in names.iter() {
            let class = machine.alphabet.class_of(letter);
            if let Some(lane) = machine.lane(class) {
                moves.push(Self { class, lane, letter });
            }
        }
        moves.sort_unstable_by_key(|each| (each.class, each.letter));
        moves.dedup_by_key(|each| each.class);
        moves
    }
}

/// How many events have been read on each lane, and the state that they led to.
struct Configuration {
    /// The state comes last. Both are in one slice so that it can be interned.
    heads_and_state: Vec<usize>,
}

impl Configuration {
    fn start(lane_count: usize, state: StateId) -> Self {
        let mut heads_and_state = vec![0; lane_count + 1];
        heads_and_state[lane_count] = state.index();
        Self { heads_and_state }
    }

    fn lane_count(&self) -> usize {
        self.heads_and_state.len() - 1
    }

    fn heads(&self) -> &[usize] {
        &self.heads_and_state[..self.lane_count()]
    }

    fn state(&self) -> StateId {
        StateId(self.heads_and_state[self.lane_count()] as u32)
    }

    fn moved(&self, lane: usize, events_read: usize, target: StateId) -> Self {
        let mut heads_and_state = self.heads_and_state.clone();
        heads_and_state[lane] += events_read;
        heads_and_state[self.lane_count()] = target.index();
        Self { heads_and_state }
    }
}

/// The last move of a path.
#[derive(Clone, Copy)]
struct Arrival {
    /// The number of the configuration before it, or `None` at a start.
    from: Option<u32>,
    /// The event that it added, or `None` if it read one of the sequence.
    added: Option<char>,
}

/// A configuration that is yet to be visited.
struct Candidate {
    configuration: Configuration,
    arrival: Arrival,
}

/// The candidates, cheapest first. Costs are small numbers, so each has a queue of its own, as in Dial's algorithm.
struct Frontier {
    /// Those at index `n` cost `n` more than the candidate that was taken last.
    by_extra_cost: VecDeque<VecDeque<Candidate>>,
}

impl Frontier {
    fn pop_cheapest(&mut self) -> Option<Candidate> {
        loop {
            let cheapest = self.by_extra_cost.front_mut()?;
            if let Some(candidate) = cheapest.pop_front() {
                return Some(candidate);
            }
            self.by_extra_cost.pop_front();
        }
    }

    fn push(&mut self, candidate: Candidate, extra_cost: usize) -> Result<()> {
        limits::WHY_BYTES.check(extra_cost * size_of::<VecDeque<Candidate>>())?;
        if self.by_extra_cost.len() <= extra_cost {
            self.by_extra_cost.resize_with(extra_cost + 1, VecDeque::new);
        }
        if extra_cost == 0 {
            // Free moves are followed depth first, which reaches acceptance without trying all their orders.
            self.by_extra_cost[0].push_front(candidate);
        } else {
            self.by_extra_cost[extra_cost].push_back(candidate);
        }
        Ok(())
    }
}
