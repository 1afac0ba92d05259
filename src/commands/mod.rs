//! What the command line can be asked to do. Each command takes a checked request, prints its results, and says how it
//! went. Nothing here knows of arguments.

pub(crate) mod automaton;
pub(crate) mod distance;
pub(crate) mod lex;
pub(crate) mod own_output;
pub(crate) mod report;
pub(crate) mod search;

/// What a command that did its work has to say in its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Something was selected, or the patterns are equal.
    Yes = 0,
    No = 1,
    /// Some of the work failed, and that has been reported.
    Trouble = 2,
}
