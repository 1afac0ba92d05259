//! The selected lines of a reader.

use std::fmt;
use std::io::Read;
use std::ops::Range;

use super::pattern::Loan;
use crate::error::Error;
use crate::input::{Chunk, Chunks, Cutting, Input, LineCounter};
use crate::text::without_ending;

/// A line that holds a match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    number: u64,
    offset: u64,
    bytes: Vec<u8>,
}

impl Line {
    /// Counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The bytes before it in the decoded input.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its text, without its ending.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// The iterator of [`Pattern::search`](crate::Pattern::search). It ends after an error: a failed read, damaged
/// compressed data, or a line of more than 64 MiB.
#[must_use]
pub struct Lines<'a> {
    loan: Loan<'a>,
    /// Nothing is read until the first line is asked for.
    unopened: Option<Box<dyn Read + Send + 'a>>,
    chunks: Option<Chunks<'a>>,
    /// With the part of it that is still to be searched.
    current: Option<(Chunk, Range<usize>, LineCounter)>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(loan: Loan<'a>, reader: Box<dyn Read + Send + 'a>) -> Self {
        Self { loan, unopened: Some(reader), chunks: None, current: None }
    }

    fn find_next(&mut self) -> Result<Option<Line>, Error> {
        if let Some(reader) = self.unopened.take() {
            self.chunks = Some(Chunks::new(Input::from_reader(reader)?, &Cutting::default())?);
        }
        loop {
            let mut first_line = 1;
            if let Some((chunk, rest, lines)) = &mut self.current {
                if let Some(line) = self.loan.matcher().next_selected(chunk.text(), rest)? {
                    let (number, offset) = (lines.line_of(&chunk.text(), line.start), chunk.base + line.start as u64);
                    return Ok(Some(Line { number, offset, bytes: without_ending(&chunk.text()[line]).to_vec() }));
                }
                first_line = lines.line_of(&chunk.text(), chunk.range.end);
            }
            let Some(mut chunk) = self.chunks.as_mut().and_then(Iterator::next).transpose()? else { return Ok(None) };
            chunk.first_line = first_line;
            self.current = Some((chunk.clone(), chunk.range.clone(), LineCounter::new(&chunk)));
        }
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.find_next().inspect_err(|_| (self.chunks, self.current) = (None, None)).transpose()
    }
}

impl fmt::Debug for Lines<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lines").finish_non_exhaustive()
    }
}
