//! gzip, zstd, xz and bzip2, known by their first bytes.
//!
//! The crates' own readers drop what they decoded in the call that meets damage. So their decoders are driven from
//! here, and an error is held back until all before it has been delivered.

use std::io::{self, Read};

use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

use super::stream::Peeked;

#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// `?` is any byte. bzip2 starts with plain letters, so the mark of its first block, or of its end, is checked too.
const SIGNATURES: [(&[u8], Format); 6] = [
    (b"\x1F\x8B\x08", Format::Gzip),
    (b"\x28\xB5\x2F\xFD", Format::Zstd),
    (b"\x50\x2A\x4D\x18", Format::Zstd),
    (b"\xFD7zXZ\0", Format::Xz),
    (b"BZh?1AY&SY", Format::Bzip2),
    (b"BZh?\x17\x72\x45\x38\x50\x90", Format::Bzip2),
];

fn agrees(signature: &[u8], head: &[u8]) -> bool {
    signature.iter().zip(head).all(|(&wanted, &byte)| wanted == byte || (wanted == b'?' && byte.is_ascii_digit()))
}

impl Format {
    pub fn of(head: &[u8]) -> Option<Self> {
        let found = SIGNATURES.iter().find(|(signature, _)| head.len() >= signature.len() && agrees(signature, head));
        found.map(|&(_, format)| format)
    }

    /// Whether `head` could still grow into a signature.
    pub fn is_undecided(head: &[u8]) -> bool {
        SIGNATURES.iter().any(|(signature, _)| head.len() < signature.len() && agrees(signature, head))
    }
}

/// The decoder of one member.
enum Member {
    Gzip(flate2::Decompress),
    /// With the bytes that it asked for last.
    Zstd(zstd::stream::raw::Decoder<'static>, usize),
    Xz(liblzma::stream::Stream),
    Bzip2(bzip2::Decompress),
}

struct Step {
    taken: usize,
    made: usize,
    /// Whether the member has ended.
    result: io::Result<bool>,
}

impl Member {
    fn new(format: Format) -> io::Result<Self> {
        Ok(match format {
            Format::Gzip => Self::Gzip(flate2::Decompress::new_gzip(15)),
            Format::Zstd => {
                // The largest window, which `zstd --long` may ask for and the decoder would refuse.
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                decoder.set_parameter(DParameter::WindowLogMax(if usize::BITS < 64 { 30 } else { 31 }))?;
                Self::Zstd(decoder, 1)
            }
            Format::Xz => Self::Xz(liblzma::stream::Stream::new_stream_decoder(u64::MAX, 0)?),
            Format::Bzip2 => Self::Bzip2(bzip2::Decompress::new(false)),
        })
    }

    fn totals(&self) -> (u64, u64) {
        match self {
            Self::Gzip(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Xz(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Bzip2(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Zstd(..) => (0, 0),
        }
    }

    fn step(&mut self, from: &[u8], into: &mut [u8]) -> Step {
        let before = self.totals();
        let result = match self {
            Self::Gzip(decoder) => decoder
                .decompress(from, into, flate2::FlushDecompress::None)
                .map(|status| status == flate2::Status::StreamEnd)
                .map_err(io::Error::other),
            Self::Xz(decoder) => decoder
                .process(from, into, liblzma::stream::Action::Run)
                .map(|status| status == liblzma::stream::Status::StreamEnd)
                .map_err(io::Error::other),
            Self::Bzip2(decoder) => decoder
                .decompress(from, into)
                .map(|status| status == bzip2::Status::StreamEnd)
                .map_err(io::Error::other),
            Self::Zstd(decoder, wanted) => {
                // A call that fails reports no output, so none may get past its block into the next one's header.
                const BLOCK_HEADER: usize = 3;
                let from = &from[..from.len().min(wanted.saturating_sub(BLOCK_HEADER).max(1))];
                let (mut from, mut into) = (InBuffer::around(from), OutBuffer::around(into));
                let result = decoder.run(&mut from, &mut into).inspect(|&more| *wanted = more).map(|more| more == 0);
                return Step { taken: from.pos(), made: into.pos(), result };
            }
        };
        let after = self.totals();
        Step { taken: (after.0 - before.0) as usize, made: (after.1 - before.1) as usize, result }
    }
}

pub(super) struct Decompressor<R> {
    stream: Peeked<R>,
    /// `None` between members.
    member: Option<Member>,
    /// Whether the decoder may hold output for which there was no room.
    is_full: bool,
    damage: Option<String>,
}

impl<R: Read> Decompressor<R> {
    pub fn new(format: Format, stream: Peeked<R>) -> io::Result<Self> {
        Ok(Self { stream, member: Some(Member::new(format)?), is_full: false, damage: None })
    }

    /// Says whether there is anything after the member that has ended. Zeros are padding.
    fn begin_member(&mut self) -> io::Result<bool> {
        while self.stream.peek_while(<[u8]>::is_empty)?.first() == Some(&0) {
            self.stream.skip(self.stream.at_hand().iter().take_while(|&&byte| byte == 0).count());
        }
        let head = self.stream.peek_while(Format::is_undecided)?;
        match Format::of(head) {
            Some(format) => self.member = Some(Member::new(format)?),
            None if head.is_empty() => return Ok(false),
            None => self.damage = Some("other bytes follow it".to_owned()),
        }
        Ok(true)
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < into.len() && self.damage.is_none() {
            // Waiting for more would hold back the lines of a live stream.
            if filled > 0 && (self.stream.at_hand().is_empty() || self.member.is_none()) {
                break;
            }
            let Some(member) = &mut self.member else { if self.begin_member()? { continue } else { break } };
            let from = if self.is_full { &[] } else { self.stream.peek_while(<[u8]>::is_empty)? };
            let Step { taken, made, result } = member.step(from, &mut into[filled..]);
            self.stream.skip(taken);
            filled += made;
            match result {
                Ok(true) => self.member = None,
                Ok(false) if taken == 0 && made == 0 && !self.is_full => self.damage = Some("it ends early".to_owned()),
                Ok(false) => {}
                Err(cause) => self.damage = Some(cause.to_string()),
            }
            self.is_full = filled == into.len() && self.member.is_some();
        }
        match &self.damage {
            Some(cause) if filled == 0 => Err(io::Error::other(format!("damaged compressed data: {cause}"))),
            _ => Ok(filled),
        }
    }
}
