//! The stack of decoders between an input's bytes and the text that is being read.
//!
//! For a UTF-16 member of `logs.tar.gz` it is, from the bottom: `Raw`, `Decompressed`, `Archive`, `Filtered`. Each layer
//! owns the one under it. To go on to the next member, the layers above the archive are taken off.

use std::io::{self, Read};

use super::containers::{Archive, Decompressor, Member};
use super::filters::{Filter, Filtered};
use super::frames::{Unwrapped, Unwrapper};
use super::peeked::Peeked;

/// An enum, since a `dyn Read` would hide whether the caller's reader is `Send`.
pub(super) enum Layer<R> {
    Raw(R),
    Decompressed(Box<Decompressor<Self>>),
    /// It ends where its current member does.
    Archive(Box<Archive<Self>>),
    Filtered(Box<Filtered<Self>>),
    Unwrapped(Box<Unwrapped<Self>>),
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
            Self::Unwrapped(reader) => reader.read(into),
            Self::Empty => Ok(0),
        }
    }
}

/// The bytes that come out of a layer.
pub(super) type Stream<R> = Peeked<Layer<R>>;

pub(super) struct Layers<R> {
    pub top: Stream<R>,
    /// The number of layers above the raw one.
    depth: usize,
}

impl<R: Read> Layers<R> {
    /// `size` is that of a regular file.
    pub fn new(reader: R, size: Option<u64>) -> Self {
        Self { top: Peeked::sized(Layer::Raw(reader), size), depth: 0 }
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn push_decompressor(&mut self) {
        self.push(|under| Layer::Decompressed(Box::new(Decompressor::new(under))));
    }

    pub fn push_archive(&mut self, open: fn(Stream<R>) -> Archive<Layer<R>>) {
        self.push(|under| Layer::Archive(Box::new(open(under))));
    }

    pub fn push_filter(&mut self, filter: Filter) {
        self.push(|under| Layer::Filtered(Box::new(Filtered::new(under, filter))));
    }

    pub fn push_unwrapper(&mut self, unwrapper: Unwrapper) {
        self.push(|under| Layer::Unwrapped(Box::new(Unwrapped::new(under, unwrapper))));
    }

    fn push(&mut self, layer_on: impl FnOnce(Stream<R>) -> Layer<R>) {
        let under = std::mem::replace(&mut self.top, Peeked::new(Layer::Empty));
        self.top = Peeked::new(layer_on(under));
        self.depth += 1;
    }

    /// Takes off the top layer, and says whether there is one under it.
    pub fn pop(&mut self) -> bool {
        self.top = match std::mem::replace(self.top.restart(), Layer::Empty) {
            Layer::Decompressed(layer) => layer.into_stream(),
            Layer::Archive(layer) => layer.into_stream(),
            Layer::Filtered(layer) => layer.into_stream(),
            Layer::Unwrapped(layer) => layer.into_stream(),
            Layer::Raw(_) | Layer::Empty => return false,
        };
        self.depth -= 1;
        true
    }

    /// Goes on to the next member of the innermost archive, if that has one.
    pub fn next_member(&mut self) -> io::Result<Option<Member>> {
        loop {
            if let Layer::Archive(archive) = self.top.restart() {
                return archive.next_member();
            }
            if !self.pop() {
                return Ok(None);
            }
        }
    }
}
