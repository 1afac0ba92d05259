//! Output on its way from chunks. It is delivered in portions, and only if the files that it was read from are still whole.

use std::io::{self, Write};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::input::{Chunk, Source};

const PORTION_BYTES: usize = 64 << 10;
/// A unit is delivered in parts only if it prints as more than this.
const MOST_BYTES: usize = 2 * PORTION_BYTES;

/// Takes each portion of a batch.
pub(crate) type Deliver<'a> = &'a mut dyn FnMut(Vec<u8>) -> Result<()>;

pub(crate) struct Batch<'a> {
    bytes: Vec<u8>,
    /// The mapped chunks that `bytes` were read from, each with its input if a failure has to name it.
    unchecked: Vec<(Chunk, Option<Arc<Source>>)>,
    deliver: Deliver<'a>,
}

impl<'a> Batch<'a> {
    pub fn new(deliver: Deliver<'a>) -> Self {
        Self { bytes: Vec::new(), unchecked: Vec::new(), deliver }
    }

    /// Says that what is written next is read from `chunk`.
    pub fn depend_on(&mut self, chunk: &Chunk, source: Option<&Arc<Source>>) {
        match self.unchecked.iter().rposition(|(known, _)| known.shares_text_with(chunk)) {
            Some(place) => self.unchecked[place..].rotate_left(1),
            None => self.unchecked.extend(chunk.is_mapped().then(|| (chunk.clone(), source.cloned()))),
        }
    }

    /// Says that what has been written ends with a whole unit.
    #[inline]
    pub fn pause(&mut self) -> io::Result<()> {
        if self.bytes.len() >= PORTION_BYTES { self.send(PORTION_BYTES + PORTION_BYTES / 8) } else { Ok(()) }
    }

    #[cold]
    fn send(&mut self, next_capacity: usize) -> io::Result<()> {
        for (chunk, source) in &self.unchecked {
            chunk.check().map_err(|cause| match source {
                Some(source) => io::Error::other(Error::from(cause).about(&source.name)),
                None => cause,
            })?;
        }
        // The last chunk may still be being read from.
        self.unchecked.drain(..self.unchecked.len().saturating_sub(1));
        let bytes = std::mem::replace(&mut self.bytes, Vec::with_capacity(next_capacity));
        (self.deliver)(bytes).map_err(io::Error::other)
    }

    #[cold]
    fn write_long(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.chunks(PORTION_BYTES).try_for_each(|part| {
            self.bytes.extend_from_slice(part);
            self.pause()
        })
    }
}

impl Write for Batch<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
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
