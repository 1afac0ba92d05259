//! Which job a call asks for, and the options that have no meaning for it.

use super::args::SearchArgs;
use crate::commands::search::Walk;
use crate::error::{Error, Result};
use crate::pattern::Syntax;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Job {
    Lines,
    /// A key, and a pattern of letters.
    Keys,
    Events,
    TableOfLines,
    TableOfSelections,
    Kinds,
    Learn,
    Strays,
}

impl Job {
    pub fn of(args: &SearchArgs) -> Self {
        if args.learning.kinds {
            Self::Kinds
        } else if args.learning.learn {
            Self::Learn
        } else if args.learning.strays {
            Self::Strays
        } else if args.tables.shape().is_some() {
            if args.events.events.is_empty() { Self::TableOfLines } else { Self::TableOfSelections }
        } else if !args.events.events.is_empty() {
            Self::Events
        } else if !args.events.key().parts.is_empty() {
            Self::Keys
        } else {
            Self::Lines
        }
    }

    /// Such a job takes no pattern.
    pub fn is_learning(self) -> bool {
        matches!(self, Self::Kinds | Self::Learn | Self::Strays)
    }

    /// Whether no operand is the pattern, and all lines take part unless an option chooses among them.
    pub fn can_take_all_lines(self, args: &SearchArgs) -> bool {
        match self {
            Self::Kinds | Self::TableOfLines => true,
            Self::Lines | Self::Keys => !args.fields.conditions.is_empty(),
            Self::Events | Self::TableOfSelections | Self::Learn | Self::Strays => false,
        }
    }

    pub fn check(self, args: &SearchArgs, walk: &Walk) -> Result<()> {
        let refusal = match self {
            Self::Lines if args.selection.multiline && !args.fields.conditions.is_empty() => {
                Some("-U has no meaning with --where, which tests a line or a record; use --record".to_owned())
            }
            Self::Lines => None,
            Self::Keys => meaningless_for_sequences(args)
                .map(|option| format!("{option} has no meaning with a key, whose lines are selected whole")),
            Self::Events => meaningless_for_events(args)
                .map(|option| format!("{option} has no meaning with --event, where whole lines are the letters")),
            Self::TableOfLines | Self::TableOfSelections => {
                meaningless_for_tables(args, self).map(|option| format!("{option} has no meaning with this table"))
            }
            Self::Kinds | Self::Learn | Self::Strays => meaningless_for_learning(args, self)
                .map(|options| format!("{options} no meaning with --kinds, --learn or --strays")),
        };
        if let Some(refusal) = refusal {
            return Err(Error::conflict(refusal));
        }
        if self == Self::Strays && walk.has_stream() {
            return Err(Error::conflict(
                "--strays reads its files twice, so it takes no stream; \
                 save the log first, or use --learn and then --config",
            ));
        }
        Ok(())
    }
}

fn meaningless_for_sequences(args: &SearchArgs) -> Option<&'static str> {
    let output = &args.output;
    first_given([
        (output.only_matching, "-o"),
        (output.has_context(), "-A, -B or -C context"),
        (output.keep_empty, "--keep-empty"),
        (output.stats && output.json, "--stats with --json"),
        (args.selection.multiline, "-U"),
    ])
}

fn meaningless_for_events(args: &SearchArgs) -> Option<&'static str> {
    let has_paper_syntax = args.pattern.notation().syntax == Syntax::Paper;
    meaningless_for_sequences(args).or(has_paper_syntax.then_some("--syntax paper"))
}

fn meaningless_for_tables(args: &SearchArgs, job: Job) -> Option<&'static str> {
    let output = &args.output;
    let is_of_lines = job == Job::TableOfLines;
    let for_selecting = if is_of_lines { meaningless_for_sequences(args) } else { meaningless_for_events(args) };
    for_selecting.or(first_given([
        (output.count || output.count_matches, "-c"),
        (output.files_with_matches || output.files_without_match, "-l or -L"),
        (output.line_number || output.byte_offset || output.with_filename, "-n, -b or -H"),
        (output.stats, "--stats"),
        (args.running.explain, "--explain"),
        (args.events.keys, "--keys"),
        (args.events.why.is_some(), "--why"),
        (args.time.durations, "--durations"),
        (is_of_lines && args.events.idle.is_some(), "--idle without --event"),
        (is_of_lines && args.time.longer_than.is_some(), "--longer-than without --event"),
        (!is_of_lines && args.events.top.is_some() && args.tables.gaps.is_none(), "--top, with --event,"),
        (args.selection.max_count.is_some() && args.tables.list_fields, "-m"),
    ]))
}

fn meaningless_for_learning(args: &SearchArgs, job: Job) -> Option<&'static str> {
    let selection = &args.selection;
    let output = &args.output;
    // These would change what the regexes that are learnt mean.
    let changes_regexes =
        selection.fixed_strings || selection.word_regexp || !selection.and.is_empty() || !selection.not.is_empty();
    first_given([
        (changes_regexes && job != Job::Kinds, "-F, -w, --and and --not have"),
        (args.pattern.ignore_case && args.events.events.is_empty() && job != Job::Kinds, "-i without --event has"),
        (output.only_matching || selection.multiline, "-o and -U have"),
        (output.files_with_matches || output.files_without_match, "-l and -L have"),
        (output.has_context(), "context has"),
        (args.running.explain, "--explain has"),
    ])
}

/// Each row has whether an option is given, and what to call it.
pub(super) fn first_given<const ROWS: usize>(rows: [(bool, &'static str); ROWS]) -> Option<&'static str> {
    rows.into_iter().find_map(|(is_given, name)| is_given.then_some(name))
}
