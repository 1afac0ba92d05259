//! From a file, a pipe or any reader to [`Chunks`] of text. Large plain files are mapped; all else is read, through
//! whatever decoders its first bytes call for.

mod chunk;
mod cutter;
mod decompress;
mod encoding;
mod mapping;
mod source;
mod stream;
mod units;

use std::io::Read;

pub(crate) use chunk::{Chunk, LineCounter};
pub(crate) use cutter::{Chunks, Cutting, Splitting};
pub(crate) use source::{Opened, Place, Source, Stop};
pub(crate) use units::{RecordRule, RecordTest, Unit, Units};

use crate::error::Result;
use decompress::{Decompressor, Format};
use encoding::Marked;
use mapping::Mapping;
use stream::{Layer, Peeked};

/// The first bytes, by which an input is judged.
const HEAD_BYTES: usize = 32 << 10;

/// A file that is compressed more often than this is searched as it then stands.
const MOST_LAYERS: usize = 8;

/// An open input, decoded.
pub(crate) struct Input<R> {
    bytes: Bytes<R>,
    /// The length of a UTF-8 byte-order mark, which is not a letter but counts in offsets.
    mark: usize,
}

enum Bytes<R> {
    Mapped(Mapping),
    Read(Peeked<R>),
}

impl<R: Read> Input<R> {
    pub fn from_reader(reader: R) -> Result<Self> {
        let mut stream = Peeked::new(Layer::Raw(reader));
        for _ in 0..MOST_LAYERS {
            let Some(format) = Format::of(stream.peek_while(Format::is_undecided)?) else { break };
            stream = Peeked::new(Layer::Decompressed(Box::new(Decompressor::new(format, stream)?)));
        }
        let mark = match Marked::of(stream.peek_while(Marked::is_undecided)?)? {
            Marked::Utf8 { mark } => mark,
            Marked::Utf16(encoding) => {
                stream = Peeked::new(Layer::Utf16(Box::new(encoding::decoder(encoding, stream))));
                0
            }
        };
        stream.skip(mark);
        Ok(Self { bytes: Bytes::Read(stream), mark })
    }

    /// `None` if the file has to be decoded.
    fn from_mapping(mut mapping: Mapping) -> Option<Self> {
        let head = &mapping.bytes()[..mapping.bytes().len().min(HEAD_BYTES)];
        let (None, Ok(Marked::Utf8 { mark })) = (Format::of(head), Marked::of(head)) else { return None };
        mapping.skip(mark);
        Some(Self { bytes: Bytes::Mapped(mapping), mark })
    }

    /// Whether there is a NUL among the first bytes.
    fn looks_binary(&mut self) -> Result<bool> {
        let text = match &mut self.bytes {
            Bytes::Mapped(mapping) => mapping.bytes(),
            Bytes::Read(stream) => stream.peek_while(<[u8]>::is_empty)?,
        };
        Ok(text[..text.len().min(HEAD_BYTES)].contains(&0))
    }
}
