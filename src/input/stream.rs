//! A stack of decoders, and looking at its next bytes without waiting for more of them than it takes.

use std::io::{self, BufRead, ErrorKind, Read};

use super::HEAD_BYTES;
use super::containers::{Archive, Decompressor};
use super::filters::Filtered;

/// Where a stream's bytes come from. No layer hides the type of the caller's reader, so the stream is `Send` if that is.
pub(super) enum Layer<R> {
    Raw(R),
    Decompressed(Box<Decompressor<R>>),
    /// It ends where its current member does.
    Archive(Box<Archive<R>>),
    Filtered(Box<Filtered<R>>),
    /// Holds the place while a layer is put on or taken off.
    Empty,
}

impl<R: Read> Read for Layer<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Raw(reader) => reader.read(into),
            Self::Decompressed(reader) => reader.read(into),
            Self::Archive(reader) => reader.read(into),
            Self::Filtered(reader) => reader.read(into),
            Self::Empty => Ok(0),
        }
    }
}

/// How the reading has gone. A terminal can be read past its end, and a decoder past its damage, so both are remembered.
enum State {
    Open,
    Ended,
    Failed(io::Error),
}

pub(super) struct Peeked<R> {
    reader: Layer<R>,
    /// The number of layers under `reader`.
    depth: usize,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read and not yet taken.
    start: usize,
    end: usize,
    state: State,
}

impl<R: Read> Peeked<R> {
    pub fn new(reader: Layer<R>) -> Self {
        Self { reader, depth: 0, buffer: Vec::new(), start: 0, end: 0, state: State::Open }
    }

    /// Reads a small file of `size` bytes in one go, if it turns out to have just those.
    pub fn sized(reader: Layer<R>, size: Option<u64>) -> Self {
        let mut stream = Self::new(reader);
        if let Some(size) = size.filter(|size| (1..HEAD_BYTES as u64).contains(size)) {
            stream.buffer = vec![0; size as usize + 1];
            stream.end = stream.state.read(&mut stream.reader, &mut stream.buffer);
            stream.state = if stream.end == size as usize { State::Ended } else { stream.state };
        }
        stream
    }

    /// The buffer and the length of its text, if that is all that is left of the stream.
    pub fn take_rest(&mut self) -> Option<(Vec<u8>, usize)> {
        (self.start == 0 && matches!(self.state, State::Ended))
            .then(|| (std::mem::take(&mut self.buffer), std::mem::take(&mut self.end)))
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Reads on through one more layer.
    pub fn push(&mut self, layer: impl FnOnce(Self) -> Layer<R>) {
        let under = std::mem::replace(self, Self::new(Layer::Empty));
        (self.depth, self.reader) = (under.depth + 1, layer(under));
    }

    /// Takes off the top layer, and says whether there was one.
    pub fn pop(&mut self) -> bool {
        *self = match std::mem::replace(&mut self.reader, Layer::Empty) {
            Layer::Decompressed(layer) => layer.stream,
            Layer::Archive(layer) => layer.into_stream(),
            Layer::Filtered(layer) => layer.stream,
            Layer::Raw(_) | Layer::Empty => return false,
        };
        true
    }

    /// Goes on to the next member of the innermost archive, and returns its path.
    pub fn next_member(&mut self) -> io::Result<Option<Vec<u8>>> {
        loop {
            if let Layer::Archive(archive) = &mut self.reader {
                (self.start, self.end, self.state) = (0, 0, State::Open);
                return archive.next_member();
            }
            if !self.pop() {
                return Ok(None);
            }
        }
    }

    /// The bytes at hand, after reading for as long as they are `too_few`, there are more, and the head is not full.
    /// A failure waits until the bytes before it have been taken.
    pub fn peek_while(&mut self, too_few: impl Fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        while matches!(self.state, State::Open) && self.end - self.start < HEAD_BYTES && too_few(self.at_hand()) {
            self.buffer.resize(HEAD_BYTES, 0);
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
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

    pub fn at_hand(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Passes over a run of NULs, and returns its length.
    pub fn skip_nuls(&mut self) -> io::Result<u64> {
        let mut skipped = 0;
        while let count @ 1.. = super::head::leading_nuls(self.peek(1)?) {
            self.consume(count);
            skipped += count as u64;
        }
        Ok(skipped)
    }
}

impl State {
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

    /// The first to ask gets the error itself, and others a copy.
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
