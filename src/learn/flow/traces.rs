//! The traces that a flow is mined from.

use std::collections::BTreeMap;

/// The place of an event among the definitions.
pub(in crate::learn) type Event = u32;

/// Each different trace with its weight, which is the number of keys that have it.
pub(in crate::learn) type Traces = BTreeMap<Vec<Event>, u64>;

pub(super) fn total_weight(traces: &Traces) -> u64 {
    traces.values().sum()
}

/// How many times each event comes in `trace`.
pub(super) fn count_events(trace: &[Event]) -> BTreeMap<Event, usize> {
    let mut counts = BTreeMap::new();
    for &event in trace {
        *counts.entry(event).or_default() += 1;
    }
    counts
}

/// Every trace, with all but `events` taken out of it.
pub(super) fn project(traces: &Traces, events: &[Event]) -> Traces {
    let mut projected = Traces::new();
    for (trace, weight) in traces {
        let part = trace.iter().copied().filter(|event| events.contains(event)).collect();
        *projected.entry(part).or_default() += weight;
    }
    projected
}

/// The traces that have nothing but `events`.
pub(super) fn made_of(traces: &Traces, events: &[Event]) -> Traces {
    let own = traces.iter().filter(|(trace, _)| trace.iter().all(|event| events.contains(event)));
    own.map(|(trace, &weight)| (trace.clone(), weight)).collect()
}
