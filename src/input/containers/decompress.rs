//! Compressed frames, one after another, which together are one text.

use std::io::{self, BufRead, Read};

use super::binary::{OTHER_BYTES, damaged, little_endian, pass, take};
use super::decoder::{COMPRESSED_DATA, Codec, Decoder};
use super::lz4::{self, Lz4, MAGIC_BYTES, SIZE_BYTES};
use super::signatures::{Compression, Format};
use crate::input::peeked::Peeked;

pub(in crate::input) struct Decompressor<R> {
    stream: Peeked<R>,
    frame: Decoder,
    /// Legacy lz4 marks no end, so each of its blocks is taken as a frame.
    is_in_legacy_lz4: bool,
}

impl<R: Read> Decompressor<R> {
    pub fn new(stream: Peeked<R>) -> Self {
        Self { stream, frame: Decoder::Ended, is_in_legacy_lz4: false }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.stream
    }

    /// The codec for what follows a frame, if anything does. Zeros are padding.
    fn next_codec(&mut self) -> io::Result<Option<Codec>> {
        loop {
            if self.is_in_legacy_lz4 && lz4::starts_with_legacy_block(self.stream.peek(SIZE_BYTES)?) {
                return Ok(Some(Codec::Lz4(Lz4::legacy_block())));
            }
            self.is_in_legacy_lz4 = false;
            self.stream.skip_nuls()?;
            let head = self.stream.peek_while(Format::is_undecided)?;
            let compression = match Format::of(head) {
                Some(Format::Compressed(compression)) => compression,
                _ if head.is_empty() => return Ok(None),
                _ => return Err(damaged(COMPRESSED_DATA, OTHER_BYTES)),
            };
            match compression {
                Compression::Gzip => return Ok(Some(Codec::gzip())),
                Compression::Zlib => return Ok(Some(Codec::zlib())),
                Compression::Zstd => return Codec::zstd().map(Some),
                Compression::Xz => return Codec::xz().map(Some),
                Compression::Bzip2 => return Ok(Some(Codec::bzip2())),
                Compression::Lz4 => return Ok(Some(Codec::Lz4(Lz4::frame()))),
                Compression::LegacyLz4 => {
                    self.stream.consume(MAGIC_BYTES);
                    self.is_in_legacy_lz4 = true;
                }
                Compression::Skippable => {
                    let header = take(&mut self.stream, MAGIC_BYTES + SIZE_BYTES, COMPRESSED_DATA)?;
                    pass(&mut self.stream, little_endian(&header[MAGIC_BYTES..]), COMPRESSED_DATA)?;
                }
            }
        }
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < into.len() {
            // Once there is something to give, waiting for more would hold back the lines of a live stream.
            let can_go_on_at_once = self.frame.is_running() && !self.stream.at_hand().is_empty();
            if filled > 0 && !can_go_on_at_once {
                break;
            }
            if matches!(self.frame, Decoder::Ended) {
                let Some(codec) = self.next_codec()? else { break };
                self.frame = Decoder::new(codec);
            }
            filled += self.frame.step(&mut self.stream, &mut into[filled..])?;
        }
        Ok(filled)
    }
}
