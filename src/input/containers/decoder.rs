//! Decoding one compressed frame.
//!
//! The crates' own readers drop what they decoded in the call that meets damage. So their decoders are driven from
//! here, and an error is held back until all before it has been delivered.

use std::io::{self, BufRead};

use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

use super::lz4::Lz4;
use super::{ENDS_EARLY, damaged};

pub(super) const COMPRESSED_DATA: &str = "compressed data";

pub(super) enum Codec {
    Deflate(flate2::Decompress),
    Deflate64(Box<deflate64::InflaterManaged>),
    /// With the bytes that it asked for last.
    Zstd(zstd::stream::raw::Decoder<'static>, usize),
    Lzma(liblzma::stream::Stream),
    Bzip2(bzip2::Decompress),
    Lz4(Box<Lz4>),
}

pub(super) struct Step {
    pub taken: usize,
    pub made: usize,
    /// Whether the frame has ended.
    pub result: io::Result<bool>,
}

impl Codec {
    pub fn zstd() -> io::Result<Self> {
        // The largest window, which `zstd --long` may ask for and the decoder would refuse.
        let mut decoder = zstd::stream::raw::Decoder::new()?;
        decoder.set_parameter(DParameter::WindowLogMax(if usize::BITS < 64 { 30 } else { 31 }))?;
        Ok(Self::Zstd(decoder, 1))
    }

    pub fn xz() -> io::Result<Self> {
        Ok(Self::Lzma(liblzma::stream::Stream::new_stream_decoder(u64::MAX, 0)?))
    }

    pub fn bzip2() -> Self {
        Self::Bzip2(bzip2::Decompress::new(false))
    }

    fn totals(&self) -> (u64, u64) {
        match self {
            Self::Deflate(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Lzma(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Bzip2(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Deflate64(_) | Self::Zstd(..) | Self::Lz4(_) => (0, 0),
        }
    }

    fn step(&mut self, from: &[u8], into: &mut [u8]) -> Step {
        let before = self.totals();
        let result = match self {
            Self::Deflate(decoder) => decoder
                .decompress(from, into, flate2::FlushDecompress::None)
                .map(|status| status == flate2::Status::StreamEnd)
                .map_err(io::Error::other),
            Self::Lzma(decoder) => decoder
                .process(from, into, liblzma::stream::Action::Run)
                .map(|status| status == liblzma::stream::Status::StreamEnd)
                .map_err(io::Error::other),
            Self::Bzip2(decoder) => decoder
                .decompress(from, into)
                .map(|status| status == bzip2::Status::StreamEnd)
                .map_err(io::Error::other),
            Self::Deflate64(decoder) => {
                let step = decoder.inflate(from, into);
                let result =
                    if step.data_error { Err(io::Error::other("bad deflate64")) } else { Ok(decoder.finished()) };
                return Step { taken: step.bytes_consumed, made: step.bytes_written, result };
            }
            Self::Zstd(decoder, wanted) => {
                // A call that fails reports no output, so none may get past its block into the next one's header.
                const BLOCK_HEADER: usize = 3;
                let from = &from[..from.len().min(wanted.saturating_sub(BLOCK_HEADER).max(1))];
                let (mut from, mut into) = (InBuffer::around(from), OutBuffer::around(into));
                let result = decoder.run(&mut from, &mut into).inspect(|&more| *wanted = more).map(|more| more == 0);
                return Step { taken: from.pos(), made: into.pos(), result };
            }
            Self::Lz4(decoder) => return decoder.step(from, into),
        };
        let after = self.totals();
        Step { taken: (after.0 - before.0) as usize, made: (after.1 - before.1) as usize, result }
    }
}

pub(super) enum Decoder {
    /// `is_full` if the codec may hold output for which there was no room.
    Running {
        codec: Codec,
        is_full: bool,
    },
    Ended,
    Damaged(String),
}

impl Decoder {
    pub fn new(codec: Codec) -> Self {
        Self::Running { codec, is_full: false }
    }

    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running { .. })
    }

    /// Decodes what `stream` has at hand, or waits if that is nothing. Returns the bytes made, which may be none.
    pub fn step(&mut self, stream: &mut impl BufRead, into: &mut [u8]) -> io::Result<usize> {
        let (codec, is_full) = match self {
            Self::Running { codec, is_full } => (codec, is_full),
            Self::Ended => return Ok(0),
            Self::Damaged(cause) => return Err(damaged(COMPRESSED_DATA, cause)),
        };
        let Step { taken, made, result } = codec.step(if *is_full { &[] } else { stream.fill_buf()? }, into);
        stream.consume(taken);
        match result {
            Ok(true) => *self = Self::Ended,
            Ok(false) if taken == 0 && made == 0 && !*is_full => *self = Self::Damaged(ENDS_EARLY.to_owned()),
            Ok(false) => *is_full = made == into.len(),
            Err(cause) => *self = Self::Damaged(cause.to_string()),
        }
        Ok(made)
    }
}
