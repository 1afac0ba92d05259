//! What the command line and the library ask of events, before it is compiled.

use super::keys::KeySettings;
use crate::automata::Tolerance;
use crate::error::{Error, Result};
use crate::search::UnitSettings;
use crate::time::Micros;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// A line is the first of these that it fits.
    pub events: Vec<Definition>,
    pub key: KeySettings,
    /// The fields whose values are read with the key, for [`Classified::value`](super::Classified::value).
    pub values: Vec<String>,
    /// How the regexes of the events are read and held against lines.
    pub units: UnitSettings,
    pub matching: Matching,
    pub timing: Timing,
    pub wanted: Wanted,
    pub most_key_bytes: Option<usize>,
}

/// `--event NAME=REGEX` or `--event NAME:CONDITION`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub name: String,
    /// It is empty, and so matches any line, where there is a condition.
    pub regex: String,
    pub condition: Option<String>,
}

impl Definition {
    pub fn of_regex(name: &str, regex: &str) -> Self {
        Self { name: name.to_owned(), regex: regex.to_owned(), condition: None }
    }

    pub fn of_condition(name: &str, condition: &str) -> Self {
        Self { name: name.to_owned(), regex: String::new(), condition: Some(condition.to_owned()) }
    }

    /// A name holds neither sign, so the first of them says which form it is.
    pub fn parse(text: &str) -> Result<Self> {
        let fault = || Error::invalid(format!("--event {text}: write it as NAME=REGEX, or as NAME:CONDITION"));
        let (name, rest) = text.split_at(text.find(['=', ':']).ok_or_else(fault)?);
        Ok(match rest.strip_prefix(':') {
            Some(condition) => Self::of_condition(name, condition),
            None => Self::of_regex(name, &rest[1..]),
        })
    }
}

impl std::fmt::Display for Definition {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.condition {
            Some(condition) => write!(out, "{}:{condition}", self.name),
            None => write!(out, "{}={}", self.name, self.regex),
        }
    }
}

/// How the pattern of events is held against a sequence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matching {
    /// Lists of names.
    pub tapes: Vec<String>,
    pub any_order: bool,
    pub tolerance: Option<Tolerance>,
    pub extent: Extent,
    pub polarity: Polarity,
}

impl Matching {
    /// `-vx`: the sequences that the pattern does not accept as a whole.
    pub fn is_for_strays(&self) -> bool {
        self.extent == Extent::WholeSequence && self.polarity == Polarity::Unmatched
    }
}

/// How much of a sequence a match must cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Extent {
    #[default]
    AnyPart,
    WholeSequence,
}

/// What is selected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Polarity {
    #[default]
    Matched,
    /// The sequences that have no match, each as a whole.
    Unmatched,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timing {
    pub idle: Option<Idle>,
    pub within: Option<Micros>,
    pub longer_than: Option<Micros>,
    pub measures_durations: bool,
    /// After this long, a key that is selected [once](Repeats::OncePerKey) may be selected again.
    pub cooldown: Option<Micros>,
}

impl Timing {
    /// Whether the answer depends on the times of events.
    pub fn needs_times(&self) -> bool {
        self.keeps_times() || self.has_time_out()
    }

    /// Whether each sequence keeps the times of its events.
    #[inline]
    pub fn keeps_times(&self) -> bool {
        self.is_about_durations() || self.cooldown.is_some()
    }

    #[inline]
    pub fn is_about_durations(&self) -> bool {
        self.needs_durations() || self.within.is_some()
    }

    #[inline]
    pub fn needs_durations(&self) -> bool {
        self.measures_durations || self.longer_than.is_some()
    }

    /// What `--top` ranks.
    pub fn figure(&self) -> Figure {
        if self.measures_durations { Figure::Duration } else { Figure::Count }
    }

    /// How long after its first event a selection may be expected, as far as these limits say.
    pub fn longest_wait(&self) -> Micros {
        match self.idle {
            Some(Idle::Time(idle)) => self.within.unwrap_or(0).max(idle),
            _ => self.within.unwrap_or(0),
        }
    }

    pub fn has_time_out(&self) -> bool {
        matches!(self.idle, Some(Idle::Time(_)))
    }
}

/// What is ranked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figure {
    /// The selections of a key.
    Count,
    /// The microseconds that one selection lasted.
    Duration,
}

/// How long a sequence may go without an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Idle {
    Lines(u64),
    Time(Micros),
}

/// What the caller will do with the selections.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub detail: Detail,
    pub repeats: Repeats,
    pub explanation: Option<Explanation>,
    pub line_numbers: bool,
    pub most_selected: Option<u64>,
}

/// How much of each selection is wanted. Less is cheaper, and certain sooner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    #[default]
    Lines,
    /// Its key and its reason.
    Verdict,
    Count,
    /// Whether there is any.
    Existence,
}

/// How often one key may be selected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Repeats {
    #[default]
    EachTime,
    OncePerKey,
}

/// How much is said of a stray. Each adds to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Explanation {
    Reason,
    /// The events that could have come.
    Expected,
    /// The text of the line at fault.
    Full,
}
