//! What stderr says, after a search, about inputs, keys and events that may not be what was meant.

use super::walk::Walk;
use crate::commands::report::remark;
use crate::events::{Polarity, Seen, Settings, Tracker};
use crate::text::plural::counted;

/// An event with one of these regexes takes all other lines. It cannot be mistyped, and it is good news if none came.
const CATCH_ALL: [&str; 3] = ["", ".", "^"];

/// For a search that has selected nothing.
pub(super) fn on_unincluded_archive(walk: &Walk) {
    if let Some(name) = walk.unincluded_archive() {
        remark(format!(
            "{}: this archive was not searched, since --include goes by its own name and not by those of its \
             members; give it an --include too",
            name.display()
        ));
    }
}

pub(super) fn on_sequences(tracker: &Tracker) {
    if tracker.has_dropped_group {
        remark("only the first group of a regex is the key; for a key of several parts, give each an --and-by");
    }
    if tracker.goes_backwards {
        remark("a file starts before the one before it ended, so keys get their lines out of order; use --merge");
    } else if let Some(culprit) = &tracker.disorder.backwards {
        remark(format!(
            "time runs backwards at {culprit}, which may have changed the answer; \
             sort the log first, or use tac if its newest line comes first"
        ));
    }
    if let Some(culprit) = &tracker.disorder.wild {
        remark(format!("the timestamp of {culprit} is far from those around it, and is not believed"));
    }
    if tracker.cut_keys() > 0 {
        let keys = counted(tracker.cut_keys(), "key");
        remark(format!("--since or --until cuts through the lines of {keys}, and only the part in range is judged"));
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
    let has_no_key = seen.iter().all(|seen| seen.with_key == 0);
    if keyless == 0 {
        let reads_every_line = settings.matching.polarity == Polarity::Unmatched;
        if reads_every_line && has_no_key && seen.iter().any(|seen| seen.without_key > 0) {
            remark(format!("no line had a key by {}", settings.key.as_options()));
        }
    } else if has_no_key {
        remark(format!("no line that matched had a key by {}", settings.key.as_options()));
    } else if !takes_all_lines {
        remark(format!("passed over {} with no key", counted(keyless as usize, "matching line")));
    }
}

fn on_events_that_never_came(settings: &Settings, seen: &[Seen]) {
    let mut absent = Vec::new();
    for (event, seen) in settings.events.iter().zip(seen) {
        if seen.with_key > 0 || (event.condition.is_none() && CATCH_ALL.contains(&event.regex.as_str())) {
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
