//! Looking at the next bytes of a stream without taking them, and without waiting for more of them than is needed.
//!
//! `BufReader` cannot look past what one read gave, and a pipe may give half a signature.

use std::io::{self, BufRead, ErrorKind, Read};

use super::head::{HEAD_BYTES, leading_nuls};

/// An end and a failure are remembered, because a terminal would read on past its end and a decoder past its damage.
enum State {
    Open,
    Ended,
    Failed(io::Error),
}

pub(super) struct Peeked<R> {
    reader: R,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read and not yet taken.
    start: usize,
    end: usize,
    state: State,
}

impl<R: Read> Peeked<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, buffer: Vec::new(), start: 0, end: 0, state: State::Open }
    }

    /// Reads a small file at once. One byte more than `size` is asked for: if just `size` come, the file has ended, and
    /// the read that would say so is saved.
    pub fn sized(reader: R, size: Option<u64>) -> Self {
        let mut stream = Self::new(reader);
        if let Some(size) = size.filter(|size| (1..HEAD_BYTES as u64).contains(size)) {
            stream.buffer = vec![0; size as usize + 1];
            stream.end = stream.state.read(&mut stream.reader, &mut stream.buffer);
            if stream.end == size as usize {
                stream.state = State::Ended;
            }
        }
        stream
    }

    /// The buffer, if it starts with the bytes at hand and those are all that is left of the stream.
    pub fn take_buffer_if_ended(&mut self) -> Option<Vec<u8>> {
        if self.start > 0 || !matches!(self.state, State::Ended) {
            return None;
        }
        self.end = 0;
        Some(std::mem::take(&mut self.buffer))
    }

    /// Drops the bytes at hand and forgets an end or a failure, for a reader that is about to start on another text.
    pub fn restart(&mut self) -> &mut R {
        self.start = 0;
        self.end = 0;
        self.state = State::Open;
        &mut self.reader
    }

    /// The bytes at hand, after reading for as long as they are `too_few`, there are more, and the head is not full.
    /// A failure waits until the bytes before it have been taken.
    pub fn peek_while(&mut self, too_few: impl Fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        while matches!(self.state, State::Open) && self.end - self.start < HEAD_BYTES && too_few(self.at_hand()) {
            self.buffer.resize(HEAD_BYTES, 0);
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
            self.end += self.state.read(&mut self.reader, &mut self.buffer[self.end..]);
        }
        if self.start == self.end {
            self.state.check()?;
        }
        Ok(self.at_hand())
    }

    /// At least `count` bytes, if there are that many.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        self.peek_while(|head| head.len() < count)
    }

    /// Whether the bytes at hand are known to be all that is left, with no failure after them.
    pub fn has_ended(&self) -> bool {
        matches!(self.state, State::Ended)
    }

    pub fn into_reader(self) -> R {
        self.reader
    }

    /// What has been read and not yet taken.
    pub fn at_hand(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Passes over a run of NULs, and returns its length.
    pub fn skip_nuls(&mut self) -> io::Result<u64> {
        let mut skipped = 0;
        while let count @ 1.. = leading_nuls(self.peek(1)?) {
            self.consume(count);
            skipped += count as u64;
        }
        Ok(skipped)
    }
}

impl State {
    /// Reads once, and returns the count. With 0, `self` says why.
    fn read(&mut self, reader: &mut impl Read, into: &mut [u8]) -> usize {
        while matches!(self, Self::Open) {
            match reader.read(into) {
                Ok(0) => *self = Self::Ended,
                Ok(count) => return count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => *self = Self::Failed(error),
            }
        }
        0
    }

    /// Fails if a read has failed. An `io::Error` cannot be cloned, so the first to ask gets it, and others its words.
    fn check(&mut self) -> io::Result<()> {
        let Self::Failed(error) = self else { return Ok(()) };
        Err(std::mem::replace(error, io::Error::new(error.kind(), error.to_string())))
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && !into.is_empty() {
            let count = self.state.read(&mut self.reader, into);
            return self.state.check().map(|()| count);
        }
        let count = self.at_hand().read(into)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Peeked<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}
