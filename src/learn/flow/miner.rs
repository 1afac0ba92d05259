//! From traces to a tree.
//!
//! As in the Inductive Miner (Leemans, Fahland and van der Aalst, 2013), the events are divided by a choice, a
//! sequence, a race or a loop, and each part is mined from what the traces have of it. The traces `a b c d` and
//! `a c b d` are first divided into the stages `a`, `b c` and `d`. What they have of the middle one, `b c` and `c b`,
//! is then divided into the branches of a race.
//!
//! Two things differ from the paper. Order is read from all pairs of a trace, and not only from neighbours, which few
//! traces of a wide race would show. And a step or a loop keeps its count. What stays true is that each division accepts
//! all the traces that it has not set aside as rare.

use std::collections::BTreeMap;

use super::graph::Groups;
use super::rarity::Rarity;
use super::relations::Relations;
use super::times::{Histogram, Times, histogram, usual_times};
use super::traces::{Event, Traces, count_events, made_of, project, total_weight};
use super::tree::Tree;

/// A loop with a fixed number of rounds up to this is mined round by round, since its rounds may differ, as in
/// `send fail send ok`.
const MOST_UNROLLED_ROUNDS: usize = 4;

/// `None` if every trace has something rare.
pub(in crate::learn) fn mine(mut traces: Traces, rarity: Rarity) -> Option<Tree> {
    drop_unusual_counts(&mut traces, rarity);
    let miner = Miner { rarity, flow_weight: total_weight(&traces) };
    miner.mine(traces)
}

/// Drops the traces that have a rare event, have one a rare number of times, or lack one that nearly all have. A trace
/// that is faulty in one of these ways would also teach a wrong order.
fn drop_unusual_counts(traces: &mut Traces, rarity: Rarity) {
    let total = total_weight(traces);
    let mut histograms: BTreeMap<Event, Histogram> = BTreeMap::new();
    for (trace, weight) in traces.iter() {
        for (event, count) in count_events(trace) {
            *histograms.entry(event).or_default().entry(count).or_default() += weight;
        }
    }

    let mut usual: BTreeMap<Event, Vec<Times>> = BTreeMap::new();
    let mut required = Vec::new();
    for (&event, histogram) in &histograms {
        let with_event: u64 = histogram.values().sum();
        if rarity.holds(with_event, total) {
            continue;
        }
        usual.insert(event, usual_times(histogram, rarity));
        if rarity.holds(total - with_event, total) {
            required.push(event);
        }
    }

    let is_usual = |event, count| usual.get(&event).is_some_and(|all| all.iter().any(|times| times.allows(count)));
    traces.retain(|trace, _| {
        let counts = count_events(trace);
        counts.iter().all(|(&event, &count)| is_usual(event, count))
            && required.iter().all(|event| counts.contains_key(event))
    });
}

struct Miner {
    rarity: Rarity,
    /// The weight of the traces that the whole flow rests on.
    flow_weight: u64,
}

/// A trace, cut into the rounds of a loop.
struct Looped<'a> {
    rounds: Vec<&'a [Event]>,
    weight: u64,
}

impl Miner {
    fn mine(&self, mut traces: Traces) -> Option<Tree> {
        let total = total_weight(&traces);
        let empty_weight = traces.remove(&Vec::new()).unwrap_or(0);
        let relations = Relations::new(&traces, self.rarity, self.flow_weight);
        let tree = match relations.events[..] {
            [] => return None,
            [event] => {
                let counts = histogram(traces.iter().map(|(trace, &weight)| (trace.len(), weight)));
                self.repeated(&Tree::Event(event), &counts)?
            }
            _ => self.divide(&traces, &relations)?,
        };
        Some(if self.rarity.holds(empty_weight, total) { tree } else { tree.optional() })
    }

    /// Mines traces of several events by the first kind of division that fits.
    fn divide(&self, traces: &Traces, relations: &Relations) -> Option<Tree> {
        if let Some(choices) = as_division(relations.choices(), relations) {
            let parts = choices.iter().filter_map(|events| self.mine(made_of(traces, events)));
            return Tree::join(Tree::Choice, parts.collect());
        }
        if let Some(stages) = as_division(relations.stages(), relations) {
            return Tree::join(Tree::Sequence, self.mine_parts(traces, &stages));
        }
        if let Some(branches) = as_division(relations.branches(), relations) {
            return Tree::join(Tree::Race, self.mine_parts(traces, &branches));
        }
        if let Some(tree) = self.mine_loop(traces, relations) {
            return Some(tree);
        }
        // No division is exact. A race accepts any order of its branches, so it at least loses no trace.
        let halves = as_division(relations.loosest_halves(), relations)?;
        Tree::join(Tree::Race, self.mine_parts(traces, &halves))
    }

    fn mine_parts(&self, traces: &Traces, division: &[Vec<Event>]) -> Vec<Tree> {
        let mut parts = Vec::new();
        for events in division {
            if let Some(part) = self.mine(project(traces, events)) {
                parts.push(if self.is_skipped_on_some_path(traces, events) { part.optional() } else { part });
            }
        }
        parts
    }

    /// Whether the traces of some event often lack all of `part`. Few of all orders may go unshipped, but if half of
    /// the cancelled ones do, shipping is optional.
    fn is_skipped_on_some_path(&self, traces: &Traces, part: &[Event]) -> bool {
        #[derive(Default)]
        struct Weights {
            all: u64,
            without_part: u64,
        }

        let mut by_event: BTreeMap<Event, Weights> = BTreeMap::new();
        for (trace, weight) in traces {
            let has_part = trace.iter().any(|event| part.contains(event));
            for event in count_events(trace).into_keys() {
                let weights = by_event.entry(event).or_default();
                weights.all += weight;
                if !has_part {
                    weights.without_part += weight;
                }
            }
        }
        by_event.values().any(|weights| !self.rarity.holds(weights.without_part, weights.all))
    }

    /// `body`, as many times as is usual among `counts`.
    fn repeated(&self, body: &Tree, counts: &Histogram) -> Option<Tree> {
        let choices = usual_times(counts, self.rarity).into_iter().map(|times| body.clone().repeat(times));
        Tree::join(Tree::Choice, choices.collect())
    }

    fn mine_loop(&self, traces: &Traces, relations: &Relations) -> Option<Tree> {
        let opener = self.opener_of_rounds(traces, relations)?;
        let looped: Vec<Looped> = traces
            .iter()
            .filter(|(trace, _)| trace[0] == opener)
            .map(|(trace, &weight)| Looped { rounds: trace.chunk_by(|_, &next| next != opener).collect(), weight })
            .collect();
        let counts = histogram(looped.iter().map(|trace| (trace.rounds.len(), trace.weight)));
        if let [times] = usual_times(&counts, self.rarity)[..]
            && times == Times::exactly(times.least)
            && times.least <= MOST_UNROLLED_ROUNDS
        {
            return self.unroll(&looped, times.least);
        }

        // The last round often differs from the others, as in `(send fail)* send ok`.
        let body = self.mine_rounds(&looped, |round, count| round + 1 < count)?;
        let last_round = self.mine_rounds(&looped, |round, count| round + 1 == count)?;
        if body == last_round {
            return self.repeated(&body, &counts);
        }
        let counts_before_last = histogram(counts.iter().map(|(&count, &weight)| (count - 1, weight)));
        Some(Tree::Sequence(vec![self.repeated(&body, &counts_before_last)?, last_round]))
    }

    /// The event that the traces begin with, if it takes turns with another. Each time it comes, a round begins.
    fn opener_of_rounds(&self, traces: &Traces, relations: &Relations) -> Option<Event> {
        let total = total_weight(traces);
        for (place, &event) in relations.events.iter().enumerate() {
            let begun_otherwise = traces.iter().filter(|(trace, _)| trace[0] != event).map(|(_, weight)| weight).sum();
            if self.rarity.holds(begun_otherwise, total)
                && (0..relations.events.len()).any(|other| relations.take_turns(place, other))
            {
                return Some(event);
            }
        }
        None
    }

    /// Mines each of `usual_count` rounds by itself. Equal rounds that follow each other are written once, with a count.
    fn unroll(&self, looped: &[Looped], usual_count: usize) -> Option<Tree> {
        let mine_round = |wanted| self.mine_rounds(looped, |round, count| round == wanted && count == usual_count);
        let rounds: Vec<Tree> = (0..usual_count).filter_map(mine_round).collect();
        let runs = rounds.chunk_by(Tree::eq).map(|run| run[0].clone().repeat(Times::exactly(run.len())));
        Tree::join(Tree::Sequence, runs.collect())
    }

    /// Mines some rounds as if each were a trace. `is_wanted` is given a round's place, and how many its trace has.
    fn mine_rounds(&self, looped: &[Looped], is_wanted: impl Fn(usize, usize) -> bool) -> Option<Tree> {
        let mut wanted = Traces::new();
        for Looped { rounds, weight } in looped {
            for (place, round) in rounds.iter().enumerate() {
                if is_wanted(place, rounds.len()) {
                    *wanted.entry(round.to_vec()).or_default() += weight;
                }
            }
        }
        self.mine(wanted)
    }
}

/// The events of each group, unless one group has them all.
fn as_division(groups: Groups, relations: &Relations) -> Option<Vec<Vec<Event>>> {
    if groups.len() < 2 {
        return None;
    }
    let events_of = |group: &Vec<usize>| group.iter().map(|&place| relations.events[place]).collect();
    Some(groups.iter().map(events_of).collect())
}
