//! The selected lines of a reader.

use std::fmt;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::pattern::PooledMatcher;
use super::reading::Reading;
use super::{Matches, Pattern};
use crate::error::Error;
use crate::input::{Chunk, LineCounter, Origin, Source};
use crate::text::{count_line_breaks, without_ending};

/// A line, or a record, that holds a match.
pub struct Line {
    input: usize,
    number: u64,
    offset: u64,
    bytes: Vec<u8>,
    member: Option<PathBuf>,
    pattern: Pattern,
}

impl Line {
    /// The place of its reader among those that are merged, counted from 0.
    pub fn input(&self) -> usize {
        self.input
    }

    /// Counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The bytes before it in the decoded input.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// If the input is an archive, the path of the member that it is from. Its number and offset count within that.
    pub fn member(&self) -> Option<&Path> {
        self.member.as_deref()
    }

    /// Its text, without its ending.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its matches, as [`Pattern::find_iter`] gives them for [`Self::as_bytes`].
    pub fn matches(&self) -> Matches<'_, '_> {
        self.pattern.find_iter(&self.bytes)
    }
}

impl Clone for Line {
    fn clone(&self) -> Self {
        Self { bytes: self.bytes.clone(), member: self.member.clone(), pattern: self.pattern.share(), ..*self }
    }
}

impl PartialEq for Line {
    fn eq(&self, other: &Self) -> bool {
        (self.input, self.number, self.offset, &self.bytes, &self.member)
            == (other.input, other.number, other.offset, &other.bytes, &other.member)
    }
}

impl Eq for Line {}

impl fmt::Debug for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, offset, bytes, .. } = self;
        out.debug_struct("Line").field("number", number).field("offset", offset).field("bytes", bytes).finish()
    }
}

/// The iterator of [`Pattern::search`](crate::Pattern::search). It ends after an error: a failed read, damaged
/// compressed data, or a line of more than 64 MiB.
#[must_use]
pub struct Lines<'a, R = Box<dyn Read + Send + 'a>> {
    pooled: PooledMatcher<'a>,
    chunks: Option<Reading<R>>,
    passed_lines: u64,
    /// The stretches of the last chunk that are in the range of time.
    parts: std::vec::IntoIter<Chunk>,
    current: Option<Part>,
}

struct Part {
    chunk: Chunk,
    /// What is still to be searched.
    rest: Range<usize>,
    lines: LineCounter,
}

impl<'a, R: Read> Lines<'a, R> {
    pub(super) fn new(pooled: PooledMatcher<'a>, reading: Reading<R>) -> Self {
        Self { pooled, chunks: Some(reading), passed_lines: 0, parts: Default::default(), current: None }
    }

    fn find_next(&mut self) -> Result<Option<Line>, Error> {
        loop {
            if let Some(Part { chunk, rest, lines }) = &mut self.current
                && let Some(line) = self.pooled.matcher().next_selected(chunk.text(), rest)?
            {
                let bytes = without_ending(&chunk.text()[line.clone()]).to_vec();
                let pattern = self.pooled.pattern.share();
                let member_of = |source: &Source| source.member_path().map(Path::to_owned);
                return Ok(Some(match chunk.origin(line.start) {
                    Some(Origin { input, source, line, offset }) => {
                        Line { input, number: line, offset, bytes, member: member_of(source), pattern }
                    }
                    None => Line {
                        input: 0,
                        number: lines.line_of(&chunk.text(), line.start),
                        offset: chunk.base + line.start as u64,
                        bytes,
                        member: chunk.member.as_deref().and_then(member_of),
                        pattern,
                    },
                }));
            }
            if let Some(part) = self.parts.next() {
                self.current = Some(Part { rest: part.range.clone(), lines: LineCounter::new(&part), chunk: part });
                continue;
            }
            let Some(mut chunk) = self.chunks.as_mut().and_then(Iterator::next).transpose()? else { return Ok(None) };
            self.passed_lines = if chunk.begins_member { 0 } else { self.passed_lines };
            chunk.first_line = self.passed_lines + 1;
            self.passed_lines += count_line_breaks(&chunk.text()[chunk.range.clone()]);
            self.pooled.matcher().begin_chunk(&chunk);
            self.parts = chunk.parts_in_range(&mut self.pooled.matcher().units)?.into_iter();
        }
    }
}

impl<R: Read> Iterator for Lines<'_, R> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.find_next();
        if next.is_err() {
            self.chunks = None;
            self.parts = Vec::new().into_iter();
            self.current = None;
        }
        next.transpose()
    }
}

impl<R> fmt::Debug for Lines<'_, R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lines").finish_non_exhaustive()
    }
}
