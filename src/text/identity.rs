//! Bytes that can be told from all other bytes at a glance, so that a cache knows whether it is about them.
//!
//! What stays true: **two texts with equal [`TextId`]s hold the same bytes**. An id is drawn when the bytes are borrowed
//! or put into a [`TextOwner`], and neither lets them change. Equal bytes under two ids only cost a cold cache.
//!
//! Only another process can break this, by changing a mapped file. `input/mapping/` says what follows from that.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering};

/// The default is the id of no text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TextId {
    serial: u64,
    length: usize,
}

fn fresh_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// What a search is given. Make one for each buffer, and pass copies of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    bytes: &'a [u8],
    serial: u64,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, serial: fresh_serial() }
    }

    #[inline]
    pub fn id(self) -> TextId {
        TextId { serial: self.serial, length: self.bytes.len() }
    }

    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The text before `end`. To a cache it is another text, since assertions see where a text ends.
    #[inline]
    pub fn up_to(self, end: usize) -> Self {
        Self { bytes: &self.bytes[..end], ..self }
    }
}

impl Deref for Text<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.bytes
    }
}

/// A buffer that gives the same [`Text`] each time, and cannot be written to until it is taken out again.
pub(crate) struct TextOwner<B> {
    buffer: B,
    serial: u64,
}

impl<B: AsRef<[u8]>> TextOwner<B> {
    pub fn new(buffer: B) -> Self {
        Self { buffer, serial: fresh_serial() }
    }

    #[inline]
    pub fn text(&self) -> Text<'_> {
        Text { bytes: self.buffer.as_ref(), serial: self.serial }
    }

    pub fn buffer(&self) -> &B {
        &self.buffer
    }

    pub fn into_buffer(self) -> B {
        self.buffer
    }
}
