//! The unit that is searched and printed: a line, a record, or the whole input.

use std::fmt::Debug;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::error::Result;
use crate::text::{Text, line_around, line_end};

/// Which lines start a record. All threads share it.
pub(crate) trait RecordRule: Debug + Send + Sync + RefUnwindSafe {
    fn test(&self) -> Box<dyn RecordTest>;
}

/// One thread's means of applying a [`RecordRule`].
pub(crate) trait RecordTest: Debug + Send + Sync + RefUnwindSafe + UnwindSafe {
    /// Finds the first of `lines` that starts a record, and returns some position in that line.
    fn first_start(&mut self, text: Text, lines: Range<usize>) -> Result<Option<usize>>;
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Unit {
    #[default]
    Line,
    /// From one line that starts a record up to the next.
    Record(Arc<dyn RecordRule>),
    /// All of a text.
    Whole,
}

impl Unit {
    /// Whether line endings are letters.
    pub fn is_multi_line(&self) -> bool {
        !matches!(self, Self::Line)
    }
}

/// One thread's means of finding units. It takes the end of the text that it is given for the end of a unit.
#[derive(Debug)]
pub(crate) enum Units {
    Lines,
    Records(Box<dyn RecordTest>),
    Whole,
}

impl Units {
    pub fn new(unit: &Unit) -> Self {
        match unit {
            Unit::Line => Self::Lines,
            Unit::Record(rule) => Self::Records(rule.test()),
            Unit::Whole => Self::Whole,
        }
    }

    /// The position just past the unit that holds `at`.
    #[inline]
    pub fn end(&mut self, text: Text, at: usize) -> Result<usize> {
        Ok(match self {
            Self::Lines => line_end(&text, at),
            Self::Whole => text.len(),
            Self::Records(test) => {
                let next_line = line_end(&text, at);
                if next_line == text.len() {
                    return Ok(text.len());
                }
                match test.first_start(text, next_line..text.len())? {
                    Some(in_next_record) => line_around(&text, in_next_record).start,
                    None => text.len(),
                }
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
            Self::Records(test) => {
                let mut line = line_start(at)..line_end(&text, at);
                while line.start > floor && test.first_start(text, line.clone())?.is_none() {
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
        let unit = rest.start..self.end(text, rest.start)?;
        rest.start = unit.end;
        Ok(Some(unit))
    }
}
