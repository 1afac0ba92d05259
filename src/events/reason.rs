//! Why a sequence is not accepted, as a value and in words.
//!
//! For `--within 5s 'open read{5} close'`, the three kinds of reason read:
//!
//! ```text
//! line 2 (close) cannot come here
//! ended early, still missing: read (4 times), close
//! line 7 (close) came too late: after 9s, with a time limit of 5s
//! ```

use std::ffi::OsStr;
use std::fmt;
use std::time::Duration;

use crate::time::to_seconds;

/// An event that is missing more often than this in a row is named once, with a count.
const MOST_REPEATS: usize = 3;

/// Where a sequence went astray. It prints as `--why` does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// No accepted sequence begins with the events up to and including this one.
    #[non_exhaustive]
    Stray {
        /// The name of the event at fault.
        event: String,
        /// Its line, counted from 1.
        line_number: u64,
        /// The names of the events that could have come in its place.
        expected: Vec<String>,
    },
    /// The sequence ended early.
    #[non_exhaustive]
    Missing {
        /// The names of the fewest events that would have completed it.
        events: Vec<String>,
        /// The names of the events that could have come next.
        expected: Vec<String>,
        /// How long it had gone without an event, if that is what ended it.
        timed_out: Option<Duration>,
    },
    /// An event came later than a match may last.
    #[non_exhaustive]
    Late {
        /// The name of the event at fault.
        event: String,
        /// Its line, counted from 1.
        line_number: u64,
        /// How long after the first event it came.
        after: Duration,
        /// How long a match may last.
        allowed: Duration,
    },
}

impl Reason {
    /// The names of the events that could have come. A late event was the right one, so it has no such list.
    pub(crate) fn expected(&self) -> Option<&[String]> {
        match self {
            Self::Stray { expected, .. } | Self::Missing { expected, .. } => Some(expected),
            Self::Late { .. } => None,
        }
    }

    /// `file` is the one that holds the line at fault, if it is to be named.
    pub(crate) fn describe(&self, file: Option<&OsStr>) -> String {
        let file = file.map(|file| format!(" of {}", file.display())).unwrap_or_default();
        match self {
            Self::Stray { event, line_number, .. } => format!("line {line_number}{file} ({event}) cannot come here"),
            Self::Late { event, line_number, after, allowed } => {
                let after = to_seconds(*after);
                let allowed = to_seconds(*allowed);
                format!(
                    "line {line_number}{file} ({event}) came too late: after {after}s, with a time limit of {allowed}s"
                )
            }
            Self::Missing { events, timed_out, .. } => {
                let missing = list_with_counts(events);
                match timed_out {
                    Some(idle) => {
                        format!("ended early, still missing: {missing} (timed out after {}s)", to_seconds(*idle))
                    }
                    None => format!("ended early, still missing: {missing}"),
                }
            }
        }
    }
}

/// Such as `open, read (4 times), close`.
fn list_with_counts(names: &[String]) -> String {
    let mut parts = Vec::new();
    for repeats in names.chunk_by(|one, next| one == next) {
        if repeats.len() <= MOST_REPEATS {
            parts.extend_from_slice(repeats);
        } else {
            parts.push(format!("{} ({} times)", repeats[0], repeats.len()));
        }
    }
    parts.join(", ")
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.describe(None))
    }
}
