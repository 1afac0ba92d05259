//! Output on its way from a chunk. It is handed on in portions, and only if the chunk's file is still whole.

use std::io::{self, Write};

use crate::error::Result;
use crate::input::Chunk;

const PORTION_BYTES: usize = 64 << 10;
/// A unit is handed on in parts only if it prints as more than this.
const MOST_BYTES: usize = 2 * PORTION_BYTES;

pub(crate) struct Batch<'a> {
    bytes: Vec<u8>,
    chunk: &'a Chunk,
    hand_on: &'a mut dyn FnMut(Vec<u8>) -> Result<()>,
}

impl<'a> Batch<'a> {
    pub fn new(chunk: &'a Chunk, hand_on: &'a mut dyn FnMut(Vec<u8>) -> Result<()>) -> Self {
        Self { bytes: Vec::new(), chunk, hand_on }
    }

    /// Says that what has been written ends with a whole unit.
    #[inline]
    pub fn pause(&mut self) -> io::Result<()> {
        if self.bytes.len() >= PORTION_BYTES { self.send(PORTION_BYTES + PORTION_BYTES / 8) } else { Ok(()) }
    }

    #[cold]
    fn send(&mut self, next_capacity: usize) -> io::Result<()> {
        self.chunk.check()?;
        let bytes = std::mem::replace(&mut self.bytes, Vec::with_capacity(next_capacity));
        (self.hand_on)(bytes).map_err(io::Error::other)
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
