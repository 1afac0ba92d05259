//! How each two events of some traces stand to each other, and the ways in which that lets the events be divided.
//!
//! | Traces | Relation | Division |
//! | --- | --- | --- |
//! | `paid`, `refused` | They never come together | [Choices](Relations::choices) |
//! | `placed paid` | One always comes first | [Stages](Relations::stages) |
//! | `paid packed`, `packed paid` | Either may come first | [Branches](Relations::branches) |
//! | `ask reply ask reply` | They take turns | None: it is a loop |
//!
//! "Never" and "always" allow for rare exceptions. Here an event is known by its place in [`Relations::events`].

use std::collections::BTreeSet;

use super::graph::{self, Groups};
use super::rarity::Rarity;
use super::traces::{Event, Traces, total_weight};

/// What it costs to forget that two events are tied, and what it costs if no trace at all has them the other way round.
const TIE_WEIGHT: u64 = 1;
const UNBROKEN_ORDER_WEIGHT: u64 = 4;

/// The weights of the traces in which two events do certain things. An event is also paired with itself.
#[derive(Clone, Copy, Default)]
struct Pair {
    /// Both come.
    together: u64,
    /// The first comes, at least once, before the second.
    before: u64,
    /// Both come, and one of them more than once.
    repeated: u64,
    /// They are repeated, and alternate.
    in_turns: u64,
}

impl Pair {
    /// Adds a trace that has the two events at these positions. Each list is ascending, and not empty.
    fn add(&mut self, first: &[usize], second: &[usize], weight: u64) {
        self.together += weight;
        if first[0] < second[second.len() - 1] {
            self.before += weight;
        }
        if first.len() > 1 || second.len() > 1 {
            self.repeated += weight;
            if alternate(first, second) {
                self.in_turns += weight;
            }
        }
    }
}

pub(super) struct Relations {
    /// In the order in which they tend to come.
    pub events: Vec<Event>,
    pairs: Vec<Vec<Pair>>,
    rarity: Rarity,
    /// The weight of these traces, which may be those of one part of the flow.
    own_weight: u64,
    /// The weight of the traces that the whole flow rests on.
    flow_weight: u64,
}

impl Relations {
    pub fn new(traces: &Traces, rarity: Rarity, flow_weight: u64) -> Self {
        let events = in_usual_order(traces);
        let mut pairs = vec![vec![Pair::default(); events.len()]; events.len()];
        // For each event, where the current trace has it.
        let mut positions = vec![Vec::new(); table_length(&events)];
        for (trace, &weight) in traces {
            for (position, &event) in trace.iter().enumerate() {
                positions[event as usize].push(position);
            }
            let positions_of = |place: usize| &positions[events[place] as usize];
            let present: Vec<usize> = (0..events.len()).filter(|&place| !positions_of(place).is_empty()).collect();
            for &one in &present {
                for &other in &present {
                    pairs[one][other].add(positions_of(one), positions_of(other), weight);
                }
            }
            for &event in trace {
                positions[event as usize].clear();
            }
        }
        Self { events, pairs, rarity, own_weight: total_weight(traces), flow_weight }
    }

    /// Groups of which a trace has only one.
    pub fn choices(&self) -> Groups {
        graph::components(self.events.len(), |one, other| !self.exclude_each_other(one, other))
    }

    /// Groups that come one after another.
    ///
    /// Events that exclude each other, or are missing together, stay in one stage if that leaves several. This gives
    /// `a (b | c) d` and `a (b c)? d`, where `a b? c? d` would accept too much.
    pub fn stages(&self) -> Groups {
        let finest = self.finest_stages();
        let mut joined = Groups::new();
        for stage in &finest {
            let first_linked = joined.iter().position(|earlier| self.belong_in_one_stage(earlier, stage));
            let mut merged = joined.split_off(first_linked.unwrap_or(joined.len())).concat();
            merged.extend(stage);
            joined.push(merged);
        }
        if joined.len() > 1 { joined } else { finest }
    }

    /// Groups that run side by side, and have nothing to do with each other.
    pub fn branches(&self) -> Groups {
        graph::components(self.events.len(), |one, other| self.are_tied(one, other))
    }

    /// Two groups between which as little order as possible is lost if they run side by side.
    pub fn loosest_halves(&self) -> Groups {
        graph::minimum_cut(graph::matrix(self.events.len(), |one, other| self.weight_of_tie(one, other)))
    }

    /// Whether the two alternate wherever one of them is repeated.
    pub fn take_turns(&self, one: usize, other: usize) -> bool {
        let Pair { in_turns, repeated, .. } = self.pairs[one][other];
        one != other && !self.is_rare_in_flow(in_turns) && self.rarity.holds_of_order(repeated - in_turns, repeated)
    }

    /// The strongly connected components of "may precede", each after all that lead to it.
    fn finest_stages(&self) -> Groups {
        let count = self.events.len();
        let edges = graph::matrix(count, |one, other| one == other || self.may_precede(one, other));
        let reaches = graph::transitive_closure(edges);
        let mut stages = graph::components(count, |one, other| reaches[one][other] && reaches[other][one]);
        stages.sort_by_key(|stage| reaches.iter().filter(|row| row[stage[0]]).count());
        stages
    }

    fn belong_in_one_stage(&self, earlier: &[usize], later: &[usize]) -> bool {
        let are_linked = |one, other| self.exclude_each_other(one, other) || self.are_optional_together(one, other);
        earlier.iter().any(|&one| later.iter().any(|&other| are_linked(one, other)))
    }

    /// Whether something would be lost if the two were in different branches of a race.
    fn are_tied(&self, one: usize, other: usize) -> bool {
        let come_in_either_order = self.may_precede(one, other) && self.may_precede(other, one);
        !come_in_either_order || self.take_turns(one, other) || self.are_optional_together(one, other)
    }

    fn weight_of_tie(&self, one: usize, other: usize) -> u64 {
        if one == other || !self.are_tied(one, other) {
            0
        } else if self.pairs[one][other].before == 0 || self.pairs[other][one].before == 0 {
            UNBROKEN_ORDER_WEIGHT
        } else {
            TIE_WEIGHT
        }
    }

    fn may_precede(&self, one: usize, other: usize) -> bool {
        if self.exclude_each_other(one, other) {
            return false;
        }
        if self.is_background(one) && self.is_background(other) && !self.take_turns(one, other) {
            return true;
        }
        let Pair { before, together, .. } = self.pairs[one][other];
        if self.repeats(one) || self.repeats(other) {
            // The last of three copies of a block is seldom late, but it may be. So here one case shows a race.
            return before > 0;
        }
        !self.rarity.holds_of_order(before, together)
    }

    fn exclude_each_other(&self, one: usize, other: usize) -> bool {
        self.rarity.holds(self.pairs[one][other].together, self.weight_with(one).min(self.weight_with(other)))
    }

    /// Whether both may be missing, and the rarer does not come without the other.
    fn are_optional_together(&self, one: usize, other: usize) -> bool {
        let is_optional = |event| !self.is_rare_in_flow(self.own_weight - self.weight_with(event));
        let with_rarer = self.weight_with(one).min(self.weight_with(other));
        let with_rarer_alone = with_rarer - self.pairs[one][other].together;
        is_optional(one) && is_optional(other) && self.rarity.holds(with_rarer_alone, with_rarer)
    }

    /// Whether it may come several times or not at all, as the reads of a block do. Such work keeps no certain order.
    fn is_background(&self, event: usize) -> bool {
        self.repeats(event) && !self.is_rare_in_flow(self.flow_weight.saturating_sub(self.weight_with(event)))
    }

    fn repeats(&self, event: usize) -> bool {
        !self.rarity.holds(self.pairs[event][event].repeated, self.weight_with(event))
    }

    /// The weight of the traces that have `event`.
    fn weight_with(&self, event: usize) -> u64 {
        self.pairs[event][event].together
    }

    fn is_rare_in_flow(&self, weight: u64) -> bool {
        self.rarity.holds(weight, self.flow_weight)
    }
}

/// The events of `traces`, by how far through a trace they stand on average.
fn in_usual_order(traces: &Traces) -> Vec<Event> {
    #[derive(Clone, Default)]
    struct Mean {
        sum: f64,
        weight: f64,
    }

    let distinct: BTreeSet<Event> = traces.keys().flatten().copied().collect();
    let mut events = Vec::from_iter(distinct);
    let mut means = vec![Mean::default(); table_length(&events)];
    for (trace, &weight) in traces {
        for (position, &event) in trace.iter().enumerate() {
            let mean = &mut means[event as usize];
            mean.sum += weight as f64 * (position as f64 + 0.5) / trace.len() as f64;
            mean.weight += weight as f64;
        }
    }
    let mean_of = |&event: &Event| means[event as usize].sum / means[event as usize].weight;
    events.sort_by(|one, other| mean_of(one).total_cmp(&mean_of(other)));
    events
}

/// The length of a table that each of `events` can index.
fn table_length(events: &[Event]) -> usize {
    events.iter().max().map_or(0, |&highest| highest as usize + 1)
}

/// Whether two ascending lists of positions alternate.
fn alternate(one: &[usize], other: &[usize]) -> bool {
    let (leader, follower) = if one[0] < other[0] { (one, other) } else { (other, one) };
    (leader.len() == follower.len() || leader.len() == follower.len() + 1)
        && leader.iter().zip(follower).all(|(own, next)| own < next)
        && follower.iter().zip(&leader[1..]).all(|(own, next)| own < next)
}
