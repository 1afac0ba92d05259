//! What stderr says, after a search, about keys and events that may not be what was meant.

use crate::commands::report::remark;
use crate::events::{Seen, Settings, Tracker};
use crate::text::plural::counted;

/// An event with one of these regexes takes all other lines. It cannot be mistyped, and it is good news if none came.
const CATCH_ALL: [&str; 3] = ["", ".", "^"];

pub(super) fn on_sequences(tracker: &Tracker) {
    if tracker.has_dropped_group {
        remark("only the first group of a regex is the key; for a key of several parts, give each an --and-by");
    }
    if tracker.goes_backwards {
        remark("a file starts before the one before it ended, so keys get their lines out of order; use --merge");
    }
    if tracker.pending() > 0 {
        let pending = counted(tracker.pending() as usize, "sequence");
        remark(format!("{pending} pending: the input ended while there was still time, by --idle, to complete them"));
    }
}

/// `seen` has an entry for each event. With no events of the user's, the first is for the lines that matched.
pub(super) fn on_unseen(settings: &Settings, seen: &[Seen], takes_all_lines: bool) {
    if settings.events.is_empty() {
        on_lines_with_no_key(settings, seen, takes_all_lines);
    } else {
        on_events_that_never_came(settings, seen);
    }
}

fn on_lines_with_no_key(settings: &Settings, seen: &[Seen], takes_all_lines: bool) {
    let keyless = seen.first().map_or(0, |matching| matching.without_key);
    if keyless == 0 {
        return;
    }
    if seen.iter().all(|seen| seen.with_key == 0) {
        remark(format!("no line that matched had a key by {}", settings.key.as_options()));
    } else if !takes_all_lines {
        remark(format!("passed over {} with no key", counted(keyless as usize, "matching line")));
    }
}

fn on_events_that_never_came(settings: &Settings, seen: &[Seen]) {
    let mut absent = Vec::new();
    for (event, seen) in settings.events.iter().zip(seen) {
        if seen.with_key > 0 || CATCH_ALL.contains(&event.regex.as_str()) {
            continue;
        }
        let name = event.name.trim();
        if seen.without_key > 0 {
            remark(format!("no line of the event '{name}' had a key"));
        } else {
            absent.push(format!("'{name}'"));
        }
    }
    match &absent[..] {
        [] => {}
        [name] => remark(format!("no line was the event {name}")),
        names => remark(format!("no line was any of the events {}", names.join(", "))),
    }
}
