//! Looking at the next bytes of a stream without waiting for more of them than it takes.

use std::io::{self, ErrorKind, Read};

use super::HEAD_BYTES;
use super::decompress::Decompressor;
use super::encoding::Utf16Decoder;

/// Where a stream's bytes come from. No layer hides the type of the caller's reader, so the stream is `Send` if that is.
pub(super) enum Layer<R> {
    Raw(R),
    Decompressed(Box<Decompressor<R>>),
    Utf16(Box<Utf16Decoder<Peeked<R>>>),
}

impl<R: Read> Read for Layer<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Raw(reader) => reader.read(into),
            Self::Decompressed(reader) => reader.read(into),
            Self::Utf16(reader) => reader.read(into),
        }
    }
}

pub(super) struct Peeked<R> {
    reader: Layer<R>,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read and not yet taken.
    start: usize,
    end: usize,
    /// A terminal can be read past its end, so the end is remembered.
    has_ended: bool,
}

impl<R: Read> Peeked<R> {
    pub fn new(reader: Layer<R>) -> Self {
        Self { reader, buffer: vec![0; HEAD_BYTES], start: 0, end: 0, has_ended: false }
    }

    /// The bytes at hand, after reading for as long as they are `too_few` and there are more.
    pub fn peek_while(&mut self, too_few: impl Fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        while !self.has_ended && too_few(self.at_hand()) {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            let count = read_some(&mut self.reader, &mut self.buffer[self.end..])?;
            self.end += count;
            self.has_ended = count == 0;
        }
        Ok(self.at_hand())
    }

    pub fn at_hand(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn skip(&mut self, count: usize) {
        self.start += count;
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && !self.has_ended {
            return read_some(&mut self.reader, into);
        }
        let count = self.at_hand().read(into)?;
        self.skip(count);
        Ok(count)
    }
}

fn read_some(reader: &mut impl Read, into: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(into) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
