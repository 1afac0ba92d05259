//! A stream, read through an [`Unwrapper`].

use std::io::{self, BufRead, Cursor, Read};

use super::unwrapper::Unwrapper;
use crate::error::Error;
use crate::input::peeked::Peeked;

pub(in crate::input) struct Unwrapped<R> {
    stream: Peeked<R>,
    unwrapper: Unwrapper,
    /// What has been made, and how much of it has been read.
    ready: Cursor<Vec<u8>>,
    has_ended: bool,
    /// It waits until the lines before it have been read.
    failure: Option<io::Error>,
}

impl<R: Read> Unwrapped<R> {
    pub fn new(stream: Peeked<R>, unwrapper: Unwrapper) -> Self {
        Self { stream, unwrapper, ready: Cursor::default(), has_ended: false, failure: None }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.stream
    }

    fn unwrap_more(&mut self) {
        self.ready.set_position(0);
        let into = self.ready.get_mut();
        into.clear();
        let bytes = self.stream.fill_buf().unwrap_or_else(|error| {
            self.failure = Some(error);
            &[]
        });
        let count = bytes.len();
        self.has_ended = count == 0;
        let made = if self.has_ended { self.unwrapper.finish(into) } else { self.unwrapper.push(bytes, into) };
        self.stream.consume(count);
        if let Err(limit) = made {
            self.has_ended = true;
            self.failure = Some(io::Error::other(limit));
        }
    }
}

impl<R: Read> Read for Unwrapped<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            if self.has_ended {
                return self.failure.take().map_or(Ok(0), Err);
            }
            self.unwrap_more();
        }
        self.ready.read(into)
    }
}

/// Why a read failed. A limit that was met in unwrapping has to pass through [`Read`] as an `io::Error`.
pub(in crate::input) fn cause_of(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::from)
}
