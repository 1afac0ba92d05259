//! The buffer that a stream is read into. It is lent to the chunk that is cut from it, and used again afterwards.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::Arc;

use crate::input::chunk::{Backing, SharedBacking};
use crate::input::head::HEAD_BYTES;
use crate::text::TextOwner;

/// The bound on a chunk's size whatever is asked for, so that the chunks in flight fit the bound on the heap. Only a
/// longer unit passes it.
pub(super) const MOST_CHUNK_BYTES: usize = 2 << 20;
const LEAST_READ_BYTES: usize = 4 << 10;
/// How many lent buffers are waited for, and how large they may be. Others are freed with their chunks.
const MOST_SPARES: usize = 16;
const MOST_SPARE_BYTES: usize = 2 * MOST_CHUNK_BYTES;
/// By how many times the buffer grows for a long unit.
const LONG_UNIT_GROWTH: usize = 64;

pub(super) struct ReadBuffer {
    /// The first `filled` of them are text. The rest are left in place, so that they need not be zeroed again.
    bytes: Vec<u8>,
    filled: usize,
    /// It doubles with each read that fills most of it, so that a small file costs a small buffer.
    read_size: usize,
    spares: Spares,
}

impl ReadBuffer {
    /// The stream is known to have at least `known_bytes`.
    pub fn new(known_bytes: usize) -> Self {
        let read_size = known_bytes.clamp(LEAST_READ_BYTES, HEAD_BYTES);
        Self { bytes: Vec::new(), filled: 0, read_size, spares: Spares::default() }
    }

    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.filled]
    }

    /// While a buffer grows, its text is in memory twice. So for a long unit it grows in few, large steps. Room that is
    /// not written to costs nothing.
    pub fn reserve_for_long_unit(&mut self, longest_unit: usize) {
        if self.filled > MOST_CHUNK_BYTES && self.bytes.capacity() - self.filled < MOST_CHUNK_BYTES {
            let wanted = longest_unit.min(LONG_UNIT_GROWTH * self.filled) + 2 * MOST_CHUNK_BYTES;
            // Should that be too much, the buffer grows in the ordinary way.
            let _ = self.bytes.try_reserve_exact(wanted.saturating_sub(self.bytes.len()));
        }
    }

    /// Adds one read of at most `room` bytes to the text, and returns their number.
    pub fn read_from(&mut self, stream: &mut impl Read, room: usize) -> io::Result<usize> {
        let end = self.filled + room.min(self.read_size);
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        let count = stream.read(&mut self.bytes[self.filled..end])?;
        self.filled += count;
        if count > self.read_size / 2 {
            self.read_size = self.read_size.saturating_mul(2);
        }
        Ok(count)
    }

    /// Gives the text away, and goes on in another buffer with a copy of what it has from `kept_from` on.
    pub fn lend(&mut self, kept_from: usize) -> SharedBacking {
        let mut next = self.spares.take();
        let kept = &self.bytes[kept_from..self.filled];
        if next.len() < kept.len() {
            next.resize(kept.len(), 0);
        }
        next[..kept.len()].copy_from_slice(kept);
        let filled = std::mem::replace(&mut self.filled, kept.len());
        let buffer = std::mem::replace(&mut self.bytes, next);
        self.spares.lend(buffer, filled)
    }
}

/// The buffers that chunks have been given, to be used again once those are done with.
#[derive(Default)]
pub(super) struct Spares {
    /// Oldest first.
    lent: VecDeque<SharedBacking>,
}

impl Spares {
    /// The first `filled` bytes of `buffer` are text.
    pub fn lend(&mut self, buffer: Vec<u8>, filled: usize) -> SharedBacking {
        let is_worth_keeping = buffer.len() <= MOST_SPARE_BYTES;
        let backing = Backing::Read { buffer, filled }.into_shared();
        if is_worth_keeping {
            self.lent.push_back(backing.clone());
        }
        if self.lent.len() > MOST_SPARES {
            self.lent.pop_front();
        }
        backing
    }

    /// The oldest lent buffer if no chunk uses it any more, or else a new one.
    pub fn take(&mut self) -> Vec<u8> {
        let returned = self.lent.pop_front_if(|oldest| Arc::strong_count(oldest) == 1).and_then(Arc::into_inner);
        match returned.map(TextOwner::into_buffer) {
            Some(Backing::Read { buffer, .. }) => buffer,
            _ => Vec::new(),
        }
    }
}
