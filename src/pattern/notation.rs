//! The ways in which a pattern can be written.

/// The notation that a pattern is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The syntax of the `regex` crate. What that refuses is read as GNU `grep -E` reads it.
    #[default]
    Regex,
    /// The papers' notation: `+` or `∪` is union, `*` or `<…>` is iteration, with `ε` and `∅`. Spaces are ignored.
    Paper,
    /// Every character stands for itself.
    Fixed,
}

/// How the text of a pattern is to be read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Notation {
    pub syntax: Syntax,
    pub ignore_case: bool,
    /// Whether line endings are letters, so that a match may span lines.
    pub multi_line: bool,
}
