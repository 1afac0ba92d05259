//! What stderr says about a call that is well formed, but may not be what was meant.

use std::path::Path;

use super::args::SearchArgs;
use super::job::Job;
use super::operands::decode;
use crate::cli::warnings::Warnings;
use crate::commands::report::remark;
use crate::error::Error;
use crate::pattern::Notation;

pub(super) fn warn_of_patterns(args: &SearchArgs, patterns: &[String]) -> Warnings {
    let selection = &args.selection;
    let notation = Notation { multi_line: selection.multiline || selection.record.is_some(), ..args.notation() };
    let mut warnings = Warnings::default();
    // With events, the pattern and the tapes are written in names.
    if args.events.events.is_empty() {
        warnings.check_tapes(&args.pattern.tapes);
        warnings.check(notation, patterns);
    }
    warnings.check(notation, args.events.definitions().into_iter().flatten().map(|event| event.regex));
    warnings.check(notation, selection.and.iter().chain(&selection.not).map(decode));
    warnings.check(Notation::default(), selection.record.iter().chain(&args.events.by).chain(&args.events.and_by));
    warnings
}

pub(super) fn remark_on_call(args: &SearchArgs, job: Job, patterns: &[String]) {
    if job.is_learning() {
        if job != Job::Kinds && (!patterns.is_empty() || !args.pattern.tapes.is_empty()) {
            remark("the pattern and the tapes that were given are not used, since the pattern is learnt");
        }
        return;
    }
    if let [.., dropped, last] = &args.events.by[..]
        && dropped != last
    {
        remark(format!("--by {last} replaces --by {dropped}; for a key of several parts, use --and-by"));
    }
    if job == Job::Keys
        && let Some(file) = file_taken_for_pattern(args)
    {
        remark(format!("the file's name '{file}' is taken for the pattern; for every line, use ''"));
    }
}

/// A pattern of events that is not well formed may be no pattern at all.
pub(super) fn with_likely_cause(args: &SearchArgs, job: Job, error: Error) -> Error {
    let (Job::Events, Error::Syntax { pattern, .. }) = (job, &error) else { return error };
    if pattern == "full" && args.events.why.is_some() {
        Error::usage("'full' was taken for the pattern; write --why=full")
    } else if file_taken_for_pattern(args).as_ref() == Some(pattern) {
        Error::usage(format!(
            "no pattern is given, so the file's name '{pattern}' was taken for it; put a pattern of events before the files"
        ))
    } else {
        error
    }
}

fn file_taken_for_pattern(args: &SearchArgs) -> Option<String> {
    let first = args.operands.first()?;
    let is_taken = !args.selection.has_patterns() && args.fields.conditions.is_empty() && Path::new(first).is_file();
    is_taken.then(|| first.to_string_lossy().into_owned())
}
