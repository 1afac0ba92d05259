//! What stderr says about keys and events that may not be what was meant.

use std::path::Path;

use super::args::SearchArgs;
use crate::cli::plural::counted;
use crate::cli::report::remark;
use crate::error::Error;
use crate::events::{KeyPart, Seen, Settings, Tracker};

pub(super) fn before(args: &SearchArgs) {
    if let [.., dropped, last] = &args.events.by[..]
        && dropped != last
    {
        remark(format!("--by {last} replaces --by {dropped}; for a key of several parts, use --and-by"));
    }
    if let Some(file) = file_taken_for_pattern(args).filter(|_| args.events.events.is_empty()) {
        remark(format!("the file's name '{file}' is taken for the pattern; for every line, use ''"));
    }
}

/// Adds the likely cause to the `error` of a pattern of events.
pub(super) fn with_forgotten_pattern(args: &SearchArgs, error: Error) -> Error {
    match (file_taken_for_pattern(args), &error) {
        (_, Error::Syntax { pattern, .. }) if pattern == "full" && args.events.why.is_some() => {
            Error::conflict("'full' was taken for the pattern; write --why=full")
        }
        (Some(file), Error::Syntax { pattern, .. }) if *pattern == file => Error::conflict(format!(
            "no pattern is given, so the file's name '{file}' was taken for it; put a pattern of events before the files"
        )),
        _ => error,
    }
}

fn file_taken_for_pattern(args: &SearchArgs) -> Option<String> {
    let is_given = !(args.selection.patterns.is_empty() && args.selection.pattern_files.is_empty());
    let first = args.operands.first().filter(|first| !is_given && Path::new(first).exists());
    first.map(|file| file.to_string_lossy().into_owned())
}

/// What never came is known only after all input has been read.
pub(super) fn after(args: &SearchArgs, settings: &Settings, tracker: &Tracker, has_read_all: bool) {
    if args.output.quiet {
        return;
    }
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
    if !has_read_all {
        return;
    }
    match (&settings.events[..], tracker.seen()) {
        ([], seen @ [Seen { without_key: 1.., .. }, ..]) if seen.iter().all(|seen| seen.with_key == 0) => {
            let key: Vec<String> = settings.key.iter().map(KeyPart::as_option).collect();
            remark(format!("no line that matched had a key by {}", key.join(" ")));
        }
        // An empty pattern asks for the keys, and not for the lines.
        ([], [Seen { without_key: count @ 1.., .. }, ..])
            if args.operands.first().is_none_or(|first| !first.is_empty()) =>
        {
            remark(format!("passed over {} with no key", counted(*count as usize, "matching line")));
        }
        _ => {}
    }
    // An event that takes all other lines cannot be mistyped, and it is good news that there were none.
    let events =
        settings.events.iter().zip(tracker.seen()).filter(|((_, regex), _)| !["", ".", "^"].contains(&&**regex));
    let unseen: Vec<_> =
        events.filter(|(_, seen)| seen.with_key == 0).map(|((name, _), seen)| (name.trim(), seen)).collect();
    let (absent, keyless): (Vec<_>, Vec<_>) = unseen.into_iter().partition(|(_, seen)| seen.without_key == 0);
    keyless.iter().for_each(|(name, _)| remark(format!("no line of the event '{name}' had a key")));
    match &absent.iter().map(|(name, _)| format!("'{name}'")).collect::<Vec<_>>()[..] {
        [] => {}
        [name] => remark(format!("no line was the event {name}")),
        names => remark(format!("no line was any of the events {}", names.join(", "))),
    }
}
