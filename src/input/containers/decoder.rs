//! Decoding one compressed frame.
//!
//! The crates' own readers drop what they decoded in the call that meets damage. So their decoders are driven from
//! here, and an error is held back until all before it has been delivered.

use std::io::{self, BufRead};

use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

use super::binary::{ENDS_EARLY, damaged};
use super::lz4::Lz4;
use super::progress::Progress;

pub(super) const COMPRESSED_DATA: &str = "compressed data";

/// The largest windows, as powers of two. `zstd --long` may ask for one that the decoder would refuse by default.
const GZIP_WINDOW_BITS: u8 = 15;
const ZSTD_WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };
const ZSTD_BLOCK_HEADER_BYTES: usize = 3;
const NO_MEMORY_LIMIT: u64 = u64::MAX;

pub(super) enum Codec {
    Deflate(flate2::Decompress),
    Deflate64(Box<deflate64::InflaterManaged>),
    Zstd {
        decoder: zstd::stream::raw::Decoder<'static>,
        /// What it asked for last: the rest of its block, and the header of the next.
        wanted_bytes: usize,
    },
    Lzma(liblzma::stream::Stream),
    Bzip2(bzip2::Decompress),
    Lz4(Box<Lz4>),
}

/// The bytes that a codec has taken and made in all.
struct Totals {
    taken: u64,
    made: u64,
}

impl Codec {
    pub fn gzip() -> Self {
        Self::Deflate(flate2::Decompress::new_gzip(GZIP_WINDOW_BITS))
    }

    pub fn zlib() -> Self {
        Self::Deflate(flate2::Decompress::new(true))
    }

    /// Deflate with no header or checksum.
    pub fn raw_deflate() -> Self {
        Self::Deflate(flate2::Decompress::new(false))
    }

    pub fn deflate64() -> Self {
        Self::Deflate64(Box::new(deflate64::InflaterManaged::new()))
    }

    /// LZMA that ends with a marker.
    pub fn lzma_with_end_marker(properties: &[u8]) -> io::Result<Self> {
        let mut filters = liblzma::stream::Filters::new();
        filters.lzma1_properties(properties)?;
        Ok(Self::Lzma(liblzma::stream::Stream::new_raw_decoder(&filters)?))
    }

    /// LZMA that simply stops after `size` decoded bytes. The library takes a size only from the header of a `.lzma`
    /// file, so it is fed one.
    pub fn lzma_of_size(properties: &[u8], size: u64) -> io::Result<Self> {
        let mut decoder = liblzma::stream::Stream::new_lzma_decoder(NO_MEMORY_LIMIT)?;
        let header = [properties, &size.to_le_bytes()].concat();
        // A header makes no output, but is read only if there is room for some.
        decoder.process(&header, &mut [0], liblzma::stream::Action::Run)?;
        Ok(Self::Lzma(decoder))
    }

    pub fn zstd() -> io::Result<Self> {
        let mut decoder = zstd::stream::raw::Decoder::new()?;
        decoder.set_parameter(DParameter::WindowLogMax(ZSTD_WINDOW_BITS))?;
        Ok(Self::Zstd { decoder, wanted_bytes: 1 })
    }

    pub fn xz() -> io::Result<Self> {
        Ok(Self::Lzma(liblzma::stream::Stream::new_stream_decoder(NO_MEMORY_LIMIT, 0)?))
    }

    pub fn bzip2() -> Self {
        Self::Bzip2(bzip2::Decompress::new(false))
    }

    /// Only of the codecs that do not report on each call.
    fn totals(&self) -> Totals {
        match self {
            Self::Deflate(decoder) => Totals { taken: decoder.total_in(), made: decoder.total_out() },
            Self::Lzma(decoder) => Totals { taken: decoder.total_in(), made: decoder.total_out() },
            Self::Bzip2(decoder) => Totals { taken: decoder.total_in(), made: decoder.total_out() },
            Self::Deflate64(_) | Self::Zstd { .. } | Self::Lz4(_) => Totals { taken: 0, made: 0 },
        }
    }

    fn step(&mut self, from: &[u8], into: &mut [u8]) -> Progress {
        let before = self.totals();
        let has_frame_ended = match self {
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
                let has_frame_ended =
                    if step.data_error { Err(io::Error::other("bad deflate64")) } else { Ok(decoder.finished()) };
                return Progress { taken: step.bytes_consumed, made: step.bytes_written, has_frame_ended };
            }
            Self::Zstd { decoder, wanted_bytes } => {
                // A call that fails does not report what it made. So no call is given both a block and the next one's
                // header, whose damage would lose the block.
                let most = wanted_bytes.saturating_sub(ZSTD_BLOCK_HEADER_BYTES).max(1);
                let mut from = InBuffer::around(&from[..from.len().min(most)]);
                let mut into = OutBuffer::around(into);
                let wanted_next = decoder.run(&mut from, &mut into);
                if let Ok(count) = wanted_next {
                    *wanted_bytes = count;
                }
                let has_frame_ended = wanted_next.map(|count| count == 0);
                return Progress { taken: from.pos(), made: into.pos(), has_frame_ended };
            }
            Self::Lz4(decoder) => return decoder.step(from, into),
        };
        let after = self.totals();
        Progress {
            taken: (after.taken - before.taken) as usize,
            made: (after.made - before.made) as usize,
            has_frame_ended,
        }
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
        // Output that the codec still holds must not wait for more input.
        let from = if *is_full { &[] } else { stream.fill_buf()? };
        let Progress { taken, made, has_frame_ended } = codec.step(from, into);
        stream.consume(taken);
        match has_frame_ended {
            Ok(true) => *self = Self::Ended,
            Ok(false) if taken == 0 && made == 0 && !*is_full => *self = Self::Damaged(ENDS_EARLY.to_owned()),
            Ok(false) => *is_full = made == into.len(),
            Err(cause) => *self = Self::Damaged(cause.to_string()),
        }
        Ok(made)
    }
}
