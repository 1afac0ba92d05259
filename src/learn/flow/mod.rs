//! The pattern that most sequences follow.
//!
//! As in the Inductive Miner (Leemans, Fahland and van der Aalst, 2013), the events are divided by a choice, a
//! sequence, a loop or a race, and each part is mined from what the traces have of it. Two things differ. Order is read
//! from all pairs of a trace, and not only from neighbours, which few traces of a wide race would show. And a step or a
//! loop keeps its count. Each division accepts all the traces that it has not set aside as rare.

mod relations;
mod tree;

use std::collections::BTreeMap;

pub(super) use tree::Tree;

use relations::Relations;

pub(super) type Event = u32;
/// Each different trace, with how many there are.
pub(super) type Traces = BTreeMap<Vec<Event>, u64>;

/// With this many different counts, a step may come any number of times.
const LOOP_COUNTS: usize = 3;
/// A fixed number of rounds up to this is mined round by round.
const FEW_ROUNDS: usize = 4;

/// What is too rare to be part of the pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rarity {
    share: f64,
    /// Whether a single case among ten or more is rare whatever its share.
    counts_single: bool,
}

impl Default for Rarity {
    fn default() -> Self {
        Self { share: 0.02, counts_single: true }
    }
}

impl Rarity {
    /// From `1%` or `0.01`.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let share = text
            .strip_suffix('%')
            .map_or(text.parse(), |percent| percent.trim().parse().map(|percent: f64| percent / 100.0));
        let share = share.ok().filter(|share| (0.0..=0.5).contains(share));
        share.map(|share| Self { share, counts_single: false }).ok_or("write a share from 0 to 50%, as in 1% or 0.01")
    }

    pub fn share(self) -> f64 {
        self.share
    }

    pub(super) fn holds(self, count: u64, total: u64) -> bool {
        count == 0 || (count as f64) < self.share * total as f64 || (self.counts_single && count == 1 && total >= 10)
    }

    /// A race has many orders, so each of them is rarer than the race itself.
    fn holds_of_order(self, count: u64, total: u64) -> bool {
        Self { share: self.share / 4.0, ..self }.holds(count, total)
    }
}

/// `None` if every trace has something rare.
pub(super) fn mine(mut traces: Traces, rarity: Rarity) -> Option<Tree> {
    let total = traces.values().sum();
    // What is wrong with a trace in one way should not be learnt from in another.
    let mut counts: BTreeMap<Event, BTreeMap<usize, u64>> = BTreeMap::new();
    for (trace, &weight) in &traces {
        count_events(trace)
            .into_iter()
            .for_each(|(event, count)| *counts.entry(event).or_default().entry(count).or_default() += weight);
    }
    counts.retain(|_, counts| !rarity.holds(counts.values().sum(), total));
    let usual: BTreeMap<Event, _> =
        counts.iter().map(|(&event, counts)| (event, usual_counts(counts, rarity))).collect();
    let is_always_there = |event: &Event| rarity.holds(total - counts[event].values().sum::<u64>(), total);
    let needed: Vec<Event> = counts.keys().copied().filter(is_always_there).collect();
    traces.retain(|trace, _| {
        let own = count_events(trace);
        let is_usual = |(event, &count): (&Event, &usize)| {
            usual.get(event).is_some_and(|usual: &Vec<Times>| usual.iter().any(|times| times.has(count)))
        };
        own.iter().all(is_usual) && needed.iter().all(|event| own.contains_key(event))
    });
    Miner { rarity, total: traces.values().sum() }.mine(traces)
}

fn count_events(trace: &[Event]) -> BTreeMap<Event, usize> {
    let mut counts = BTreeMap::new();
    trace.iter().for_each(|&event| *counts.entry(event).or_default() += 1);
    counts
}

#[derive(Clone, Copy)]
struct Times(usize, Option<usize>);

impl Times {
    fn has(self, count: usize) -> bool {
        count >= self.0 && self.1.is_none_or(|most| count <= most)
    }
}

/// `counts` has how many traces there are with each number of times.
fn usual_counts(counts: &BTreeMap<usize, u64>, rarity: Rarity) -> Vec<Times> {
    let total: u64 = counts.values().sum();
    let common: Vec<usize> =
        counts.iter().filter(|(_, traces)| !rarity.holds(**traces, total)).map(|(&count, _)| count).collect();
    let others: u64 = counts.iter().filter(|(count, _)| !common.contains(count)).map(|(_, traces)| traces).sum();
    // Counts that fall off one by one are those of a loop.
    let falls_off = matches!(common[..], [.., fewer, more] if counts[&more] < counts[&fewer] && counts.keys().next_back() > Some(&more));
    if common.len() >= LOOP_COUNTS || falls_off || !rarity.holds(others, total) {
        let mut fewer = 0;
        let least = counts.iter().find(|(_, traces)| {
            fewer += **traces;
            !rarity.holds(fewer, total)
        });
        // The fewest that were seen of a loop that mostly runs long say nothing of how few there may be.
        let least = least.map_or(1, |(&count, &traces)| if 10 * traces < total { count.min(1) } else { count });
        return vec![Times(least, None)];
    }
    common.chunk_by(|one, next| one + 1 == *next).map(|run| Times(run[0], run.last().copied())).collect()
}

struct Miner {
    rarity: Rarity,
    total: u64,
}

impl Miner {
    fn mine(&self, mut traces: Traces) -> Option<Tree> {
        let (empty, all) = (traces.remove(&Vec::new()).unwrap_or(0), traces.values().sum::<u64>());
        let relations = Relations::new(&traces, self.rarity, self.total);
        let tree = match relations.events[..] {
            [] => None,
            [event] => self.repeated(Tree::Step(event), traces.iter().map(|(trace, &weight)| (trace.len(), weight))),
            _ => self.divide(&traces, &relations),
        }?;
        Some(if self.rarity.holds(empty, all + empty) { tree } else { tree.repeat(0, Some(1)) })
    }

    /// A part that few traces lack is still optional if those are not few among the traces of some other event.
    fn mine_part(&self, traces: &Traces, events: &[Event]) -> Option<Tree> {
        let mut with_other: BTreeMap<Event, [u64; 2]> = BTreeMap::new();
        for (trace, weight) in traces {
            let lacks_part = !trace.iter().any(|event| events.contains(event));
            count_events(trace)
                .into_keys()
                .for_each(|event| with_other.entry(event).or_default()[usize::from(lacks_part)] += weight);
        }
        let is_optional = with_other.values().any(|&[with, without]| !self.rarity.holds(without, with + without));
        let part = self.mine(project(traces, events))?;
        Some(if is_optional { part.repeat(0, Some(1)) } else { part })
    }

    fn repeated(&self, body: Tree, times: impl Iterator<Item = (usize, u64)>) -> Option<Tree> {
        let choices = usual_counts(&tally(times), self.rarity)
            .into_iter()
            .map(|Times(least, most)| body.clone().repeat(least, most));
        join(Tree::Either, choices.collect())
    }

    fn divide(&self, traces: &Traces, relations: &Relations) -> Option<Tree> {
        let events = |groups: Vec<Vec<usize>>| -> Option<Vec<Vec<Event>>> {
            let named = |group: Vec<usize>| group.into_iter().map(|place| relations.events[place]).collect();
            (groups.len() > 1).then(|| groups.into_iter().map(named).collect())
        };
        let each = |groups: Vec<Vec<Event>>| groups.iter().filter_map(|group| self.mine_part(traces, group)).collect();
        if let Some(groups) = events(relations.choices()) {
            let own = |group: &Vec<Event>| {
                traces
                    .iter()
                    .filter(|(trace, _)| trace.iter().all(|event| group.contains(event)))
                    .map(|(trace, &weight)| (trace.clone(), weight))
                    .collect()
            };
            return join(Tree::Either, groups.iter().filter_map(|group| self.mine(own(group))).collect());
        }
        if let Some(groups) = events(relations.stages()) {
            return join(Tree::Then, each(groups));
        }
        if let Some(groups) = events(relations.branches()) {
            return join(Tree::AllOf, each(groups));
        }
        self.as_loop(traces, relations).or_else(|| join(Tree::AllOf, each(events(relations.loosest_halves())?)))
    }

    /// If the traces begin with one event, which takes turns with another, each of its occurrences begins a round.
    fn as_loop(&self, traces: &Traces, relations: &Relations) -> Option<Tree> {
        let (count, all) = (relations.events.len(), traces.values().sum::<u64>());
        let opens = |&place: &usize| {
            let others =
                traces.iter().filter(|(trace, _)| trace[0] != relations.events[place]).map(|(_, weight)| weight);
            self.rarity.holds(others.sum(), all) && (0..count).any(|other| relations.take_turns(place, other))
        };
        let first = relations.events[(0..count).find(opens)?];
        let looped = traces.iter().filter(|(trace, _)| trace[0] == first);
        let looped: Vec<(Vec<&[Event]>, u64)> =
            looped.map(|(trace, &weight)| (trace.chunk_by(|_, next| *next != first).collect(), weight)).collect();
        let rounds: Vec<(usize, u64)> = looped.iter().map(|(rounds, weight)| (rounds.len(), *weight)).collect();
        // The rounds that `is_wanted` picks by their place and by how many there are.
        let gather = |is_wanted: &dyn Fn(usize, usize) -> bool| {
            let mut picked = Traces::new();
            for (rounds, weight) in &looped {
                let own = rounds.iter().enumerate().filter(|&(place, _)| is_wanted(place, rounds.len()));
                own.for_each(|(_, round)| *picked.entry(round.to_vec()).or_default() += weight);
            }
            self.mine(picked)
        };
        if let [Times(count @ ..=FEW_ROUNDS, Some(most))] =
            usual_counts(&tally(rounds.iter().copied()), self.rarity)[..]
            && count == most
        {
            let each: Vec<Tree> =
                (0..count).filter_map(|round| gather(&|place, all| (place, all) == (round, count))).collect();
            return join(
                Tree::Then,
                each.chunk_by(Tree::eq).map(|same| same[0].clone().repeat(same.len(), Some(same.len()))).collect(),
            );
        }
        let (body, ending) = (gather(&|place, all| place + 1 < all)?, gather(&|place, all| place + 1 == all)?);
        if body == ending {
            return self.repeated(body, rounds.into_iter());
        }
        let before_last = self.repeated(body, rounds.into_iter().map(|(count, weight)| (count - 1, weight)))?;
        join(Tree::Then, vec![before_last, ending])
    }
}

/// How many traces there are with each number of times.
fn tally(times: impl Iterator<Item = (usize, u64)>) -> BTreeMap<usize, u64> {
    let mut counts = BTreeMap::new();
    times.for_each(|(count, weight)| *counts.entry(count).or_default() += weight);
    counts
}

fn project(traces: &Traces, events: &[Event]) -> Traces {
    let mut parts = Traces::new();
    for (trace, weight) in traces {
        *parts.entry(trace.iter().copied().filter(|event| events.contains(event)).collect()).or_default() += weight;
    }
    parts
}

fn join(node: fn(Vec<Tree>) -> Tree, mut parts: Vec<Tree>) -> Option<Tree> {
    if parts.len() > 1 { Some(node(parts)) } else { parts.pop() }
}
