//! The search's options, for a subcommand that accepts and ignores them.
//!
//! A config file holds the events and the pattern beside options such as `--by` and `-v`. `mtgrep automaton` needs only
//! the former, and yet should read the same file.

use std::ffi::OsString;
use std::sync::LazyLock;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::search;

/// It is static because clap wants the names of options to last as long as the process.
static SEARCH: LazyLock<Command> = LazyLock::new(|| {
    let mut command = search::command();
    command.build();
    command
});

/// The options that the search has and `subcommand` has not.
pub(super) fn missing_from(subcommand: &Command) -> Vec<&'static Arg> {
    let is_missing = |option: &&Arg| {
        let is_help_or_version = matches!(option.get_action(), ArgAction::HelpLong | ArgAction::Version);
        let is_shared = subcommand.get_arguments().any(|own| have_same_name(own, option));
        !option.is_positional() && !is_help_or_version && !is_shared
    };
    SEARCH.get_arguments().filter(is_missing).collect()
}

fn have_same_name(first: &Arg, second: &Arg) -> bool {
    first.get_id() == second.get_id() || (first.get_long().is_some() && first.get_long() == second.get_long())
}

/// A copy that takes values as `option` does, but checks none, and neither needs nor excludes another option.
pub(super) fn hidden_copy(option: &'static Arg) -> Arg {
    let mut copy = Arg::new(option.get_id()).aliases(option.get_all_aliases().unwrap_or_default()).hide(true);
    if let Some(long) = option.get_long() {
        copy = copy.long(long);
    }
    // In a subcommand -h is always the help.
    if let Some(short) = option.get_short().filter(|&short| short != 'h') {
        copy = copy.short(short);
    }
    match option.get_num_args() {
        Some(count) if option.get_action().takes_values() => copy
            .num_args(count)
            .value_parser(value_parser!(OsString))
            .require_equals(option.is_require_equals_set())
            .allow_hyphen_values(option.is_allow_hyphen_values_set()),
        _ => copy.action(ArgAction::SetTrue),
    }
}

pub(super) fn is_given(option: &Arg, matches: &ArgMatches) -> bool {
    matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
}
