//! `--why`: where a sequence that is not accepted went astray.

use std::collections::VecDeque;

use super::Names;
use crate::automata::StateId;
use crate::engine::Machine;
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

pub(super) fn why(machine: &Machine, names: &Names, events: &[char]) -> Result<Why> {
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

/// The shortest ending that makes `events` accepted: a search over MATCH_WORD's configurations in which reading the
/// sequence is free, and a move on a tape that has run out costs one.
fn completion(machine: &Machine, names: &Names, events: &[char]) -> Result<Option<Vec<char>>> {
    let mut lanes: Vec<Vec<Class>> = vec![Vec::new(); machine.lane_count()];
    for class in events.iter().map(|&letter| machine.alphabet.class_of(letter)) {
        let Some(lane) = machine.lane(class) else { return Ok(None) };
        lanes[lane].push(class);
    }
    let (start, end) =
        (Boundary { before: Kind::Edge, after: Kind::Other }, Boundary { before: Kind::Other, after: Kind::Edge });
    // A configuration is the head on each lane and then the state. Each waits with the step that led to it.
    type Step = (Option<u32>, Option<char>);
    let open = machine.nfa.starts().iter().filter(|entry| entry.when.contains(start));
    let mut waiting: VecDeque<(Vec<usize>, Step)> =
        open.map(|entry| ([vec![0; lanes.len()], vec![entry.state.index()]].concat(), (None, None))).collect();
    let (mut seen, mut steps) = (Interner::default(), Vec::<Step>::new());
    while let Some((configuration, step)) = waiting.pop_front() {
        let (number, true) = seen.intern(&configuration) else { continue };
        limits::WHY_BYTES.check(seen.memory())?;
        steps.push(step);
        let state = StateId(configuration[lanes.len()] as u32);
        if machine.nfa.accepts(state).contains(end)
            && lanes.iter().zip(&configuration).all(|(lane, &head)| head == lane.len())
        {
            let path = std::iter::successors(Some(step), |&(from, _)| Some(steps[from? as usize]));
            return Ok(Some(path.filter_map(|(_, added)| added).collect::<Vec<_>>().into_iter().rev().collect()));
        }
        for (lane, step) in machine.nfa.moves(state).iter().filter_map(|step| Some((machine.lane(step.on)?, step))) {
            let next = lanes[lane].get(configuration[lane]);
            let moved = |read: usize| {
                let mut moved = configuration.clone();
                (moved[lane], moved[lanes.len()]) = (moved[lane] + read, step.to.index());
                moved
            };
            if next == Some(&step.on) {
                waiting.push_front((moved(1), (Some(number), None)));
            } else if next.is_none()
                && let Some((letter, _)) =
                    names.iter().find(|&(letter, _)| machine.alphabet.class_of(letter) == step.on)
            {
                waiting.push_back((moved(0), (Some(number), Some(letter))));
            }
        }
    }
    Ok(None)
}
