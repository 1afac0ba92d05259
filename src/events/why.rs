//! `--why`: where a sequence that is not accepted went astray.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Names;
use crate::automata::StateId;
use crate::engine::{Machine, States};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::Class;
use crate::text::{Boundary, Kind};

pub(super) enum Why {
    /// No accepted sequence begins with the events up to and including this one.
    Stray(usize),
    /// The fewest events that would have completed it.
    Missing(Vec<char>),
}

pub(super) fn why(machine: &Arc<Machine>, names: &Names, events: &[char]) -> Result<Why> {
    if let Some(missing) = completion(machine, names, events)? {
        return Ok(Why::Missing(missing));
    }
    // Whatever cannot be completed stays so as it grows. The last event is the likeliest stray, so it is tried first.
    let (mut good, mut bad) = (0, events.len());
    while good + 1 < bad {
        let middle = if bad == events.len() { bad - 1 } else { good.midpoint(bad) };
        *if completion(machine, names, &events[..middle])?.is_some() { &mut good } else { &mut bad } = middle;
    }
    Ok(Why::Stray(good))
}

/// The head on each lane and then the state, with the configuration and the added event that led to it.
type Waiting = (Vec<usize>, Step);
type Step = (Option<u32>, Option<char>);

/// The shortest ending that makes `events` accepted: a search over MATCH_WORD's configurations in which reading the
/// sequence is free, and a move on a tape that has run out costs one. A flow knows the fewest letters that each state
/// still needs, which makes this A*, and spares it the subsets of the missing branches.
pub(super) fn completion(machine: &Arc<Machine>, names: &Names, events: &[char]) -> Result<Option<Vec<char>>> {
    let mut lanes: Vec<Vec<Class>> = vec![Vec::new(); machine.lane_count()];
    for class in events.iter().map(|&letter| machine.alphabet.class_of(letter)) {
        let Some(lane) = machine.lane(class) else { return Ok(None) };
        lanes[lane].push(class);
    }
    let (start, end) =
        (Boundary { before: Kind::Edge, after: Kind::Other }, Boundary { before: Kind::Other, after: Kind::Edge });
    let (mut states, mut targets) = (States::new(machine.clone()), Vec::new());
    let mut readable = first_of_each_class(machine, names);
    if states.flow().is_some() {
        // Steps that cost nothing are stacked, and the events should come out in the order of their definitions.
        readable.reverse();
    }
    let first = |state: StateId| ([vec![0; lanes.len()], vec![state.index()]].concat(), (None, None));
    // One queue for each further cost.
    let mut waiting: VecDeque<VecDeque<Waiting>> = VecDeque::from([states.starts(start).map(first).collect()]);
    let (mut seen, mut steps) = (Interner::default(), Vec::<Step>::new());
    while let Some(cheapest) = waiting.front_mut() {
        let Some((configuration, step)) = cheapest.pop_front() else {
            waiting.pop_front();
            continue;
        };
        let (number, true) = seen.intern(&configuration) else { continue };
        limits::WHY_BYTES.check(seen.memory() + states.memory())?;
        steps.push(step);
        let state = StateId(configuration[lanes.len()] as u32);
        let unread: usize = lanes.iter().zip(&configuration).map(|(lane, head)| lane.len() - head).sum();
        if unread == 0 && states.accepts(state).contains(end) {
            let path = std::iter::successors(Some(step), |&(from, _)| Some(steps[from? as usize]));
            return Ok(Some(path.filter_map(|(_, added)| added).collect::<Vec<_>>().into_iter().rev().collect()));
        }
        let mut next_classes = lanes.iter().zip(&configuration).filter_map(|(lane, &head)| lane.get(head));
        if states.flow().is_some_and(|flow| next_classes.any(|class| flow.readable(state) & class.bit() == 0)) {
            continue;
        }
        let estimate = |states: &States, state, unread| {
            states.flow().map_or(0, |flow| flow.fewest_letters(state).saturating_sub(unread))
        };
        for &(class, lane, letter) in &readable {
            let (read, added) = match lanes[lane].get(configuration[lane]) {
                Some(&next) if next == class => (1, None),
                Some(_) => continue,
                None => (0, Some(letter)),
            };
            states.targets(state, class, &mut targets);
            for &target in &targets {
                let mut moved = configuration.clone();
                (moved[lane], moved[lanes.len()]) = (moved[lane] + read, target.index());
                let (before, after) = (estimate(&states, state, unread), estimate(&states, target, unread - read));
                let cost = (1 - read + after).saturating_sub(before);
                limits::WHY_BYTES.check(cost * size_of::<VecDeque<Waiting>>())?;
                waiting.resize(waiting.len().max(cost + 1), VecDeque::new());
                let moved = (moved, (Some(number), added));
                if cost == 0 { waiting[0].push_front(moved) } else { waiting[cost].push_back(moved) }
            }
        }
    }
    Ok(None)
}

/// The classes that the machine reads, ascending, each with its lane and its first event.
fn first_of_each_class(machine: &Machine, names: &Names) -> Vec<(Class, usize, char)> {
    let classes = names.iter().map(|(letter, _)| (machine.alphabet.class_of(letter), letter));
    let mut read: Vec<_> = classes.filter_map(|(class, letter)| Some((class, machine.lane(class)?, letter))).collect();
    read.sort_unstable();
    read.dedup_by_key(|(class, ..)| *class);
    read
}
