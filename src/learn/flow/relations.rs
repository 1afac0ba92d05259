//! How each two events of some traces stand to each other, and the ways in which that lets the events be divided.

use std::collections::BTreeSet;

use super::{Event, Rarity, Traces};

/// Each lists places in [`Relations::events`].
type Groups = Vec<Vec<usize>>;

#[derive(Clone, Copy, Default)]
struct Pair {
    /// The traces that have both, those in which one of the first comes before one of the second, and those in which
    /// the two take turns and one comes twice.
    together: u64,
    before: u64,
    in_turns: u64,
    /// Those in which one of them comes twice.
    repeated: u64,
}

pub(super) struct Relations {
    /// In the order in which they tend to come.
    pub events: Vec<Event>,
    pairs: Vec<Vec<Pair>>,
    traces: u64,
    rarity: Rarity,
    /// The traces that the whole flow rests on.
    total: u64,
}

impl Relations {
    pub fn new(traces: &Traces, rarity: Rarity, total: u64) -> Self {
        let mut events: Vec<Event> = traces.keys().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let mut places = vec![(0.0, 0.0); events.last().map_or(0, |&last| last as usize + 1)];
        for (trace, &count) in traces {
            for (place, &event) in trace.iter().enumerate() {
                let (sum, weight) = &mut places[event as usize];
                (*sum, *weight) =
                    (*sum + count as f64 * (place as f64 + 0.5) / trace.len() as f64, *weight + count as f64);
            }
        }
        let mean = |&event: &Event| places[event as usize].0 / places[event as usize].1;
        events.sort_by(|one, other| mean(one).total_cmp(&mean(other)));

        let (mut pairs, mut spots) =
            (vec![vec![Pair::default(); events.len()]; events.len()], vec![Vec::new(); places.len()]);
        for (trace, &count) in traces {
            trace.iter().enumerate().for_each(|(place, &event)| spots[event as usize].push(place));
            let present: Vec<_> = events
                .iter()
                .map(|&event| &spots[event as usize])
                .enumerate()
                .filter(|(_, spots)| !spots.is_empty())
                .collect();
            for (&(one, own), &(other, others)) in
                present.iter().flat_map(|one| present.iter().map(move |other| (one, other)))
            {
                let (pair, is_repeated) = (&mut pairs[one][other], own.len().max(others.len()) > 1);
                pair.together += count;
                pair.before += count * u64::from(own[0] < others[others.len() - 1]);
                pair.repeated += count * u64::from(is_repeated);
                pair.in_turns += count * u64::from(is_repeated && take_turns(own, others));
            }
            trace.iter().for_each(|&event| spots[event as usize].clear());
        }
        Self { events, pairs, traces: traces.values().sum(), rarity, total }
    }

    fn is_rare(&self, count: u64) -> bool {
        self.rarity.holds(count, self.total)
    }

    fn count(&self, event: usize) -> u64 {
        self.pairs[event][event].together
    }

    fn exclude_each_other(&self, one: usize, other: usize) -> bool {
        self.rarity.holds(self.pairs[one][other].together, self.count(one).min(self.count(other)))
    }

    /// Whether both may be missing, and one never comes without the other.
    fn depend(&self, one: usize, other: usize) -> bool {
        let is_optional = |event| !self.is_rare(self.traces - self.count(event));
        let fewer = self.count(one).min(self.count(other));
        is_optional(one) && is_optional(other) && self.rarity.holds(fewer - self.pairs[one][other].together, fewer)
    }

    fn may_precede(&self, one: usize, other: usize) -> bool {
        let Pair { before, together, .. } = self.pairs[one][other];
        let repeats = |&event: &usize| !self.rarity.holds(self.pairs[event][event].repeated, self.count(event));
        let is_background =
            |event: &usize| repeats(event) && !self.is_rare(self.total.saturating_sub(self.count(*event)));
        // A step that comes several times has stragglers, so there one case shows a race. If two such steps need not
        // come at all, they are taken for background work, which keeps no order for certain.
        !self.exclude_each_other(one, other)
            && match [one, other] {
                both if both.iter().all(is_background) && !self.take_turns(one, other) => true,
                either if either.iter().any(repeats) => before > 0,
                _ => !self.rarity.holds_of_order(before, together),
            }
    }

    pub fn take_turns(&self, one: usize, other: usize) -> bool {
        let Pair { in_turns, repeated, .. } = self.pairs[one][other];
        one != other && !self.is_rare(in_turns) && self.rarity.holds_of_order(repeated - in_turns, repeated)
    }

    /// Groups of which a trace has only one.
    pub fn choices(&self) -> Groups {
        components(self.events.len(), |one, other| !self.exclude_each_other(one, other))
    }

    /// Groups that come one after another. What is optional together, or is a choice, stays in one group if it can.
    pub fn stages(&self) -> Groups {
        let count = self.events.len();
        let mut reaches: Vec<Vec<bool>> = (0..count)
            .map(|one| (0..count).map(|other| one == other || self.may_precede(one, other)).collect())
            .collect();
        for middle in 0..count {
            let onward = reaches[middle].clone();
            for row in reaches.iter_mut().filter(|row| row[middle]) {
                row.iter_mut().zip(&onward).for_each(|(known, more)| *known |= more);
            }
        }
        let mut strict = components(count, |one, other| reaches[one][other] && reaches[other][one]);
        strict.sort_by_key(|group| reaches.iter().filter(|row| row[group[0]]).count());
        let mut joined: Groups = Vec::new();
        for group in &strict {
            let is_linked = |earlier: &Vec<usize>| {
                earlier.iter().any(|&one| {
                    group.iter().any(|&other| self.exclude_each_other(one, other) || self.depend(one, other))
                })
            };
            let first = joined.iter().position(is_linked).unwrap_or(joined.len());
            let merged = joined.split_off(first).into_iter().flatten().chain(group.iter().copied()).collect();
            joined.push(merged);
        }
        if joined.len() > 1 { joined } else { strict }
    }

    fn are_tied(&self, one: usize, other: usize) -> bool {
        !(self.may_precede(one, other) && self.may_precede(other, one))
            || self.take_turns(one, other)
            || self.depend(one, other)
    }

    /// Groups that run side by side, and have nothing to do with each other.
    pub fn branches(&self) -> Groups {
        components(self.events.len(), |one, other| self.are_tied(one, other))
    }

    /// Two groups between which as little order as possible is lost if they run side by side.
    pub fn loosest_halves(&self) -> Groups {
        // Stoer and Wagner's minimum cut (1997). An order that was never broken weighs most.
        let weight = |one: usize, other: usize| {
            let is_certain = self.pairs[one][other].before.min(self.pairs[other][one].before) == 0;
            u64::from(one != other && self.are_tied(one, other)) * if is_certain { 4 } else { 1 }
        };
        let count = self.events.len();
        let mut weights: Vec<Vec<u64>> =
            (0..count).map(|one| (0..count).map(|other| weight(one, other)).collect()).collect();
        let (mut merged, mut left): (Groups, Vec<usize>) =
            ((0..count).map(|event| vec![event]).collect(), (0..count).collect());
        let mut best = (u64::MAX, Vec::new());
        while left.len() > 1 {
            let (mut waiting, mut pull, mut last_two) = (left.clone(), vec![0; count], (0, 0));
            while let Some(place) = (0..waiting.len()).max_by_key(|&place| pull[waiting[place]]) {
                last_two = (last_two.1, waiting.remove(place));
                waiting.iter().for_each(|&other| pull[other] += weights[last_two.1][other]);
            }
            let (kept, gone) = last_two;
            best = best.min((pull[gone], merged[gone].clone()));
            let moved = std::mem::take(&mut merged[gone]);
            merged[kept].extend(moved);
            left.retain(|&other| other != gone);
            for &other in &left {
                weights[kept][other] += weights[gone][other];
                weights[other][kept] = weights[kept][other];
            }
        }
        let (one, other): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|event| best.1.contains(event) == best.1.contains(&0));
        vec![one, other]
    }
}

/// Whether two ascending lists of places alternate.
fn take_turns(one: &[usize], other: &[usize]) -> bool {
    let (first, second) = if one[0] < other[0] { (one, other) } else { (other, one) };
    (second.len()..=second.len() + 1).contains(&first.len())
        && first.iter().zip(second).all(|(own, next)| own < next)
        && second.iter().zip(&first[1..]).all(|(own, next)| own < next)
}

fn components(count: usize, are_linked: impl Fn(usize, usize) -> bool) -> Groups {
    let (mut left, mut groups): (Vec<usize>, Groups) = ((0..count).rev().collect(), Vec::new());
    while let Some(first) = left.pop() {
        let (mut group, mut done) = (vec![first], 0);
        while let Some(&event) = group.get(done) {
            group.extend(left.extract_if(.., |&mut other| are_linked(event, other)));
            done += 1;
        }
        groups.push(group);
    }
    groups
}
