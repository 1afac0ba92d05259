//! Output on its way from chunks. It is delivered in portions, and only if the files that it was read from are still whole.
//!
//! A mapped log that is truncated during the search reads as zeros from there on. So each portion is first copied out of
//! the file, then the file is checked, and only then is the portion handed on.

use std::io::{self, Write};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::input::{Chunk, Source};

/// A portion is delivered at the first end of a unit after this many bytes.
const PORTION_BYTES: usize = 64 << 10;
/// With room for the unit that passes that mark, so that the buffer seldom has to grow.
const PORTION_CAPACITY: usize = PORTION_BYTES + PORTION_BYTES / 8;
/// A unit is delivered in parts only if it prints as more than this.
const MOST_BYTES: usize = 2 * PORTION_BYTES;

/// Takes each portion of a batch.
pub(crate) type Deliver<'a> = &'a mut dyn FnMut(Vec<u8>) -> Result<()>;

/// A mapped chunk that output was read from.
struct Dependency {
    chunk: Chunk,
    /// Its input, if a failure has to name that. Otherwise it is the current one.
    source: Option<Arc<Source>>,
}

impl Dependency {
    fn check(&self) -> io::Result<()> {
        self.chunk.check().map_err(|cause| match &self.source {
            Some(source) => io::Error::other(Error::from(cause).about(&source.name)),
            None => cause,
        })
    }
}

pub(crate) struct Batch<'a> {
    bytes: Vec<u8>,
    /// What `bytes` were read from. The chunk that was named last is last.
    unchecked: Vec<Dependency>,
    deliver: Deliver<'a>,
}

impl<'a> Batch<'a> {
    pub fn new(deliver: Deliver<'a>) -> Self {
        Self { bytes: Vec::new(), unchecked: Vec::new(), deliver }
    }

    /// Says that what is written next is read from `chunk`.
    pub fn depend_on(&mut self, chunk: &Chunk, source: Option<&Arc<Source>>) {
        if let Some(place) = self.unchecked.iter().rposition(|known| known.chunk.shares_text_with(chunk)) {
            self.unchecked[place..].rotate_left(1);
        } else if chunk.is_mapped() {
            self.unchecked.push(Dependency { chunk: chunk.clone(), source: source.cloned() });
        }
    }

    /// Says that what has been written ends with a whole unit, which is a good place to end a portion.
    #[inline]
    pub fn end_unit(&mut self) -> io::Result<()> {
        self.send_if_full()
    }

    #[inline]
    fn send_if_full(&mut self) -> io::Result<()> {
        if self.bytes.len() >= PORTION_BYTES { self.send(PORTION_CAPACITY) } else { Ok(()) }
    }

    #[cold]
    fn send(&mut self, next_capacity: usize) -> io::Result<()> {
        for dependency in &self.unchecked {
            dependency.check()?;
        }
        // The last chunk stays, since more may be read from it.
        self.unchecked.drain(..self.unchecked.len().saturating_sub(1));
        let bytes = std::mem::replace(&mut self.bytes, Vec::with_capacity(next_capacity));
        (self.deliver)(bytes).map_err(io::Error::other)
    }

    #[cold]
    fn write_long(&mut self, bytes: &[u8]) -> io::Result<()> {
        for part in bytes.chunks(PORTION_BYTES) {
            self.bytes.extend_from_slice(part);
            self.send_if_full()?;
        }
        Ok(())
    }
}

impl Write for Batch<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes)?;
        Ok(bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.bytes.len() + bytes.len() > MOST_BYTES {
            return self.write_long(bytes);
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.bytes.is_empty() { Ok(()) } else { self.send(0) }
    }
}
