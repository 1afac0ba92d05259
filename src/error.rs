//! The one error type of the library.

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::Range;

use crate::limits::Limit;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a pattern could not be compiled, or a search could not be finished.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pattern, or the class of a tape, is not well formed.
    #[error("{problem}\n{}\nhint: {hint}", mark(.pattern, .span))]
    #[non_exhaustive]
    Syntax {
        /// The faulty text.
        pattern: String,
        /// The bytes of `pattern` that are at fault.
        span: Range<usize>,
        /// What is wrong there.
        problem: String,
        /// What to write instead.
        hint: String,
    },
    /// The parts of a request are each well formed but do not go together, such as one letter on two tapes.
    #[error("{message}")]
    #[non_exhaustive]
    Conflict {
        /// The cause, as a sentence.
        message: String,
    },
    /// A value that is not a pattern, such as a name, a time or a format of timestamps, is not well formed.
    #[error("{message}")]
    #[non_exhaustive]
    Invalid {
        /// The cause, as a sentence.
        message: String,
    },
    /// A request lacks something that it needs, or asks for something that is not offered.
    #[error("{message}")]
    #[non_exhaustive]
    Usage {
        /// The cause, as a sentence.
        message: String,
    },
    /// The times of an input's lines are needed, and cannot be told from its timestamps.
    #[error("{message}")]
    #[non_exhaustive]
    Timestamps {
        /// The cause, as a sentence.
        message: String,
    },
    /// A log does not show enough to learn from, as when nothing in it looks like a key.
    #[error("{message}")]
    #[non_exhaustive]
    Learning {
        /// The cause, as a sentence.
        message: String,
    },
    /// Another error, with the file, archive member or option in which it lies.
    #[error("{place}: {}", .cause.in_words())]
    #[non_exhaustive]
    Within {
        /// Where the fault lies.
        place: String,
        /// The fault.
        cause: Box<Error>,
    },
    /// The work would pass one of the limits in `docs/limits.md`.
    #[error("past the limit on {name} ({most}): {hint}")]
    #[non_exhaustive]
    Limit {
        /// What is limited.
        name: &'static str,
        /// The largest amount allowed.
        most: usize,
        /// How to stay under it.
        hint: &'static str,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    pub(crate) fn syntax(pattern: &str, span: Range<usize>, problem: impl ToString, hint: impl ToString) -> Self {
        Self::Syntax { pattern: pattern.to_owned(), span, problem: problem.to_string(), hint: hint.to_string() }
    }

    pub(crate) fn conflict(message: impl ToString) -> Self {
        Self::Conflict { message: message.to_string() }
    }

    pub(crate) fn invalid(message: impl ToString) -> Self {
        Self::Invalid { message: message.to_string() }
    }

    pub(crate) fn usage(message: impl ToString) -> Self {
        Self::Usage { message: message.to_string() }
    }

    pub(crate) fn timestamps(message: impl ToString) -> Self {
        Self::Timestamps { message: message.to_string() }
    }

    pub(crate) fn learning(message: impl ToString) -> Self {
        Self::Learning { message: message.to_string() }
    }

    /// The same error, introduced by `place`. A fault of syntax stays one, so that its span can still be read.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Syntax { pattern, span, problem, hint } => {
                Self::Syntax { pattern, span, problem: format!("{place}: {problem}"), hint }
            }
            cause => Self::Within { place: place.to_string(), cause: Box::new(cause) },
        }
    }

    /// The error in words, without the system's number for it.
    pub(crate) fn in_words(&self) -> String {
        let text = self.to_string();
        match self {
            Self::Io(_) => text.split(" (os error ").next().unwrap_or_default().to_owned(),
            _ => text,
        }
    }

    /// `NAME: cause`, for an error in the input called `name`.
    pub(crate) fn about(&self, name: impl AsRef<OsStr>) -> String {
        format!("{}: {}", name.as_ref().display(), self.in_words())
    }
}

impl From<Limit> for Error {
    fn from(Limit { name, most, hint }: Limit) -> Self {
        Self::Limit { name, most, hint }
    }
}

/// The stretch of `pattern` around `span`, with carets under the fault.
fn mark(pattern: &str, span: &Range<usize>) -> String {
    const REACH: usize = 36;
    let visible = |letter: char| if letter.is_control() { '\u{FFFD}' } else { letter };
    let before: Vec<char> = pattern.get(..span.start).unwrap_or_default().chars().map(visible).collect();
    let rest: Vec<char> = pattern.get(span.start..).unwrap_or_default().chars().map(visible).collect();
    let mut shown = String::from(if before.len() > REACH { "…" } else { "" });
    shown.extend(&before[before.len().saturating_sub(REACH)..]);
    let indent = " ".repeat(shown.chars().count());
    shown.extend(rest.iter().take(REACH));
    shown.push_str(if rest.len() > REACH { "…" } else { "" });
    let width = pattern.get(span.clone()).map_or(1, |fault| fault.chars().count()).clamp(1, REACH);
    format!("    {shown}\n    {indent}{}", "^".repeat(width))
}
