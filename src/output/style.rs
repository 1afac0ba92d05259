//! What the user has asked to be shown.

use super::lines::Layout;

/// What is said about each input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listing {
    /// What was selected.
    Results,
    /// `-c`
    Counts,
    /// `-l`
    NamesWith,
    /// `-L`
    NamesWithout,
    /// `-q`
    Nothing,
}

impl Listing {
    /// Whether one selection settles all that is said of an input.
    pub fn needs_only_one(self) -> bool {
        !matches!(self, Self::Results | Self::Counts)
    }
}

/// What the searches for letters and for events print alike.
#[derive(Clone, Debug)]
pub(crate) struct Style {
    pub listing: Listing,
    pub layout: Layout,
    pub shows_statistics: bool,
    pub flushes_each_line: bool,
}

/// How a selection of events is shown.
#[derive(Clone, Debug)]
pub(crate) struct SelectionFormat {
    /// Otherwise only keys are shown.
    pub shows_lines: bool,
    /// The line between the lines of two selections.
    pub separator: Option<String>,
    pub is_json: bool,
    pub shows_costs: bool,
    /// Whether JSON says when a selection began.
    pub shows_start: bool,
    /// Whether a key comes behind its duration, and `--top` lists durations in place of counts.
    pub lists_durations: bool,
    /// `--why=full`
    pub shows_fault: bool,
    /// The event whose lines are shown as context.
    pub context: Option<char>,
}
