//! The selected lines of a reader.

use std::fmt;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::pattern::PooledMatcher;
use super::{Matches, Pattern};
use crate::error::Error;
use crate::input::{Chunk, Chunks, Cutting, Input, LineCounter};
use crate::text::without_ending;

/// A line that holds a match.
pub struct Line {
    number: u64,
    offset: u64,
    bytes: Vec<u8>,
    member: Option<PathBuf>,
    pattern: Pattern,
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
        (self.number, self.offset, &self.bytes, &self.member)
            == (other.number, other.offset, &other.bytes, &other.member)
    }
}

impl Eq for Line {}

impl fmt::Debug for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, offset, bytes, .. } = self;
        out.debug_struct("Line").field("number", number).field("offset", offset).field("bytes", bytes).finish()
    }
}

/// The chunks of a reader, of which nothing is read until the first is asked for.
pub(super) struct LazyChunks<R> {
    unopened: Option<R>,
    chunks: Option<Chunks<R>>,
}

impl<R> LazyChunks<R> {
    pub fn new(reader: R) -> Self {
        Self { unopened: Some(reader), chunks: None }
    }
}

impl<R: Read> Iterator for LazyChunks<R> {
    type Item = Result<Chunk, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(reader) = self.unopened.take() {
            match Chunks::new(Input::from_reader(reader), &Cutting::default()) {
                Ok(chunks) => self.chunks = Some(chunks),
                Err(error) => return Some(Err(error)),
            }
        }
        self.chunks.as_mut()?.next()
    }
}

/// The iterator of [`Pattern::search`](crate::Pattern::search). It ends after an error: a failed read, damaged
/// compressed data, or a line of more than 64 MiB.
#[must_use]
pub struct Lines<'a, R = Box<dyn Read + Send + 'a>> {
    pooled: PooledMatcher<'a>,
    chunks: Option<LazyChunks<R>>,
    /// With the part of it that is still to be searched.
    current: Option<(Chunk, Range<usize>, LineCounter)>,
}

impl<'a, R: Read> Lines<'a, R> {
    pub(super) fn new(pooled: PooledMatcher<'a>, reader: R) -> Self {
        Self { pooled, chunks: Some(LazyChunks::new(reader)), current: None }
    }

    fn find_next(&mut self) -> Result<Option<Line>, Error> {
        loop {
            let mut first_line = 1;
            if let Some((chunk, rest, lines)) = &mut self.current {
                if let Some(line) = self.pooled.matcher().next_selected(chunk.text(), rest)? {
                    let (number, offset) = (lines.line_of(&chunk.text(), line.start), chunk.base + line.start as u64);
                    let bytes = without_ending(&chunk.text()[line]).to_vec();
                    let member = chunk.member.as_ref().and_then(|member| member.member_path()).map(Path::to_owned);
                    return Ok(Some(Line { number, offset, bytes, member, pattern: self.pooled.pattern.share() }));
                }
                first_line = lines.line_of(&chunk.text(), chunk.range.end);
            }
            let Some(mut chunk) = self.chunks.as_mut().and_then(Iterator::next).transpose()? else { return Ok(None) };
            chunk.first_line = if chunk.begins_member { 1 } else { first_line };
            self.current = Some((chunk.clone(), chunk.range.clone(), LineCounter::new(&chunk)));
        }
    }
}

impl<R: Read> Iterator for Lines<'_, R> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.find_next().inspect_err(|_| (self.chunks, self.current) = (None, None)).transpose()
    }
}

impl<R> fmt::Debug for Lines<'_, R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lines").finish_non_exhaustive()
    }
}
