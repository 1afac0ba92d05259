//! The unit that is searched and printed: a line, a record, or the whole input.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::{Plan, Scanner};
use crate::error::Result;
use crate::text::{Text, line_around, line_end};

#[derive(Clone, Debug, Default)]
pub(crate) enum Unit {
    #[default]
    Line,
    /// From one line that matches the plan up to the next.
    Record(Arc<Plan>),
    Whole,
}

impl Unit {
    /// Whether line endings are letters.
    pub fn is_multi_line(&self) -> bool {
        !matches!(self, Self::Line)
    }
}

/// One thread's means of finding units. A text that it is given ends where a unit does, or may.
#[derive(Debug)]
pub(crate) enum Units {
    Lines,
    Records(Box<Scanner>),
    Whole,
}

impl Units {
    pub fn new(unit: &Unit) -> Self {
        match unit {
            Unit::Line => Self::Lines,
            Unit::Record(first_line) => Self::Records(Box::new(Scanner::new(first_line.clone()))),
            Unit::Whole => Self::Whole,
        }
    }

    /// The position just past the unit that holds `at`.
    #[inline]
    pub fn end(&mut self, text: Text, at: usize) -> Result<usize> {
        Ok(match self {
            Self::Lines => line_end(&text, at),
            Self::Whole => text.len(),
            Self::Records(scanner) => {
                let next = line_end(&text, at);
                let inside = if next < text.len() {
                    scanner.scan(text).find_matching_line(next..text.len(), next)?
                } else {
                    None
                };
                inside.map_or(text.len(), |inside| line_around(&text, inside).start)
            }
        })
    }

    /// Where the unit that holds `at` starts, or `floor` if that is later. `floor` is the start of a line.
    #[inline]
    pub fn start(&mut self, text: Text, floor: usize, at: usize) -> Result<usize> {
        let line_start = |at| memchr::memrchr(b'\n', &text[floor..at]).map_or(floor, |found| floor + found + 1);
        Ok(match self {
            Self::Lines => line_start(at),
            Self::Whole => floor,
            Self::Records(scanner) => {
                let mut line = line_start(at)..line_end(&text, at);
                while line.start > floor && scanner.scan(text).find_matching_line(line.clone(), line.start)?.is_none() {
                    line = line_start(line.start - 1)..line.start;
                }
                line.start
            }
        })
    }

    /// Takes the first unit off `rest`.
    #[inline]
    pub fn take_first(&mut self, text: Text, rest: &mut Range<usize>) -> Result<Option<Range<usize>>> {
        if rest.start >= rest.end {
            return Ok(None);
        }
        let end = self.end(text, rest.start)?;
        Ok(Some(std::mem::replace(&mut rest.start, end)..end))
    }
}
