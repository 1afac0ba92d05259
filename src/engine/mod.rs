//! Finding matches in a text. The engines see letter classes on tapes, and know nothing of files, flags or printing.
//!
//! A [`Plan`] is a compiled pattern, shared by all threads. Each thread's [`Scanner`] asks the prefilter where a match
//! may start, and from there runs the [`LazyDfa`], or [`MatchWord`] where the DFA gives up.

mod dead_ends;
mod lazy_dfa;
mod literal;
mod machine;
mod match_word;
mod plan;
mod prefilter;
mod readable;
mod scanner;
mod sizes;
mod states;
mod window;

pub(crate) use lazy_dfa::{DfaState, LazyDfa};
pub(crate) use machine::Machine;
pub(crate) use match_word::MatchWord;
pub(crate) use plan::{Engine, Plan, PlanOptions};
pub(crate) use prefilter::{OpeningCursor, Openings, PatternSet, Vectors};
pub(crate) use scanner::Scanner;
pub(crate) use sizes::Size;
pub(crate) use states::States;
pub(crate) use window::{Found, Window};

use crate::text::Boundary;

/// A question for an engine: where do the non-empty accepted stretches that begin at `start` end?
#[derive(Clone, Copy, Debug)]
struct Attempt<'a> {
    /// Assertions such as `\b` may look at all of it, even before `start` and past `limit`.
    text: &'a [u8],
    start: usize,
    /// What assertions see at `start`, which may be the start of a record in the middle of `text`.
    boundary: Boundary,
    /// No letter is read from here on.
    limit: usize,
    /// Whether the text may go on past the limit.
    is_cut: bool,
    /// Whether any end will do, in place of the furthest.
    any_end: bool,
}

/// An engine's answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// Where the match ends, if there is one.
    pub end: Option<usize>,
    /// Whether letters past the limit could change the answer.
    pub needs_more_text: bool,
    /// The work done: letters read by the DFA, or configurations taken by MATCH_WORD.
    pub steps: usize,
}
