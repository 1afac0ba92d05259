//! What the analyser is given, and what it says of a word.

use crate::pattern::Expr;

pub(crate) struct Rule {
    /// Several rules may share a name, and are then one action.
    pub name: String,
    pub expr: Expr,
}

/// What is said of a word. A name is given as the number of the first rule that has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Action {
    /// No rule is within the radius.
    Unknown,
    /// The name of the first rule that accepts the word.
    Exact(u32),
    /// The names of all the rules within the radius, in the order of those rules.
    Near(Vec<u32>),
}

impl Action {
    pub(super) fn memory(&self) -> usize {
        let on_heap = match self {
            Self::Near(names) => size_of_val(names.as_slice()),
            Self::Unknown | Self::Exact(_) => 0,
        };
        size_of::<Self>() + on_heap
    }
}
