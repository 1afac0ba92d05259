//! The pattern that is shown: one of letters, or one of events.

use crate::drawing::{Format, Spelling};
use crate::error::Result;
use crate::events::{self, Names};
use crate::pattern::{Alphabet, Expr, Notation, Tapes};

/// The pattern as the user wrote it.
pub(crate) struct Source {
    /// The pattern is a choice of these.
    pub patterns: Vec<String>,
    pub tapes: Vec<String>,
    pub any_order: bool,
    pub letters: Letters,
    /// Whether it comes from a search that allows errors, which are not shown.
    pub allows_errors: bool,
}

/// What the letters of the pattern and its tapes are.
pub(crate) enum Letters {
    Text(Notation),
    Events(Names),
}

pub(super) struct Subject {
    pub expr: Expr,
    pub alphabet: Alphabet,
    pub spelling: Spelling,
    /// What the reader must be told, whichever kind is shown.
    pub notes: Vec<String>,
}

impl Subject {
    pub fn parse(source: Source, format: Format) -> Result<Self> {
        let choices = source.patterns.iter().map(|pattern| source.letters.parse(pattern));
        let expr = Expr::union(choices.collect::<Result<_>>()?);
        let tapes = match &source.letters {
            Letters::Text(notation) => Tapes::parse(&source.tapes, source.any_order, notation.ignore_case)?,
            Letters::Events(names) => names.tapes(&source.tapes, source.any_order)?,
        };
        let alphabet = Alphabet::new(&[&expr], &tapes, false)?;
        let spelling = match source.letters {
            Letters::Text(_) => Spelling::for_letters(format, source.tapes.iter().chain(&source.patterns)),
            Letters::Events(names) => Spelling::Events(names),
        };
        let mut notes = Vec::new();
        if source.allows_errors {
            notes.push("The errors that -k allows are not shown.".to_owned());
        }
        Ok(Self { expr, alphabet, spelling, notes })
    }

    pub fn is_of_events(&self) -> bool {
        matches!(self.spelling, Spelling::Events(_))
    }
}

impl Letters {
    fn parse(&self, pattern: &str) -> Result<Expr> {
        match self {
            Self::Text(notation) => notation.parse(pattern),
            Self::Events(names) => events::parse(pattern, names),
        }
    }
}
