//! The members of a zip archive, by the header in front of each. The crates for zip need to seek to its directory
//! wherever a size follows its data, which neither a pipe nor an archive inside another can do.

use std::io::{self, BufRead, Read};

use liblzma::stream::{Filters, Stream};

use super::decoder::{Codec, Decoder};
use super::{ENDS_EARLY, OTHER_BYTES, damaged, little_endian, pass, take};
use crate::input::stream::Peeked;

const ZIP: &str = "zip archive";

const MEMBER: &[u8] = b"PK\x03\x04";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";

// The flags of a member.
const ENCRYPTED: u64 = 1;
const LZMA_MARKS_ITS_END: u64 = 2;
const HAS_DESCRIPTOR: u64 = 8;

/// The longest descriptor, and the signature that follows it.
const LOOKAHEAD_BYTES: usize = 28;

/// The stored bytes of one member.
struct Data<R> {
    stream: Peeked<R>,
    /// The bytes from here on that are known to belong to it, and all that are.
    left: u64,
    known: u64,
    /// Whether its size and checksum are still to come, in a descriptor after it.
    awaits_descriptor: bool,
    descriptor_bytes: usize,
    checksum: u64,
}

/// The length and the checksum of a descriptor with which `bytes` end, if it gives the right size for what is before it.
fn descriptor_at_end(bytes: &[u8], earlier: u64) -> Option<(usize, u64)> {
    [(DESCRIPTOR, 4), (DESCRIPTOR, 8), (b"", 8), (b"", 4)].into_iter().find_map(|(signature, width)| {
        let length = signature.len() + 4 + 2 * width;
        let start = bytes.len().checked_sub(length)?;
        let (checksum, sizes) = bytes[start..].strip_prefix(signature)?.split_at(4);
        (little_endian(&sizes[..width]) == earlier + start as u64).then(|| (length, little_endian(checksum)))
    })
}

impl<R: Read> Data<R> {
    /// Finding the end by the descriptor serves for every method, and for members that cannot be decoded.
    fn look_for_descriptor(&mut self) -> io::Result<()> {
        let bytes = self.stream.peek(LOOKAHEAD_BYTES + 1)?;
        let found = memchr::memmem::find_iter(bytes, b"PK")
            .filter(|&at| bytes[at..].starts_with(MEMBER) || bytes[at..].starts_with(DIRECTORY_ENTRY))
            .find_map(|at| Some((at, descriptor_at_end(&bytes[..at], self.known)?)));
        self.left = match found {
            Some((end, (length, checksum))) => {
                (self.awaits_descriptor, self.descriptor_bytes, self.checksum) = (false, length, checksum);
                end - length
            }
            None if bytes.is_empty() => return Err(damaged(ZIP, ENDS_EARLY)),
            None if bytes.len() <= LOOKAHEAD_BYTES => bytes.len(),
            None => bytes.len() - LOOKAHEAD_BYTES,
        } as u64;
        self.known += self.left;
        Ok(())
    }

    fn pass_rest(&mut self) -> io::Result<()> {
        while let count @ 1.. = self.fill_buf()?.len() {
            self.consume(count);
        }
        self.stream.consume(std::mem::take(&mut self.descriptor_bytes));
        Ok(())
    }
}

impl<R: Read> BufRead for Data<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.left == 0 && self.awaits_descriptor {
            self.look_for_descriptor()?;
        }
        if self.left == 0 {
            return Ok(&[]);
        }
        match self.stream.fill_buf()? {
            [] => Err(damaged(ZIP, ENDS_EARLY)),
            bytes => Ok(&bytes[..self.left.min(bytes.len() as u64) as usize]),
        }
    }

    fn consume(&mut self, count: usize) {
        self.stream.consume(count);
        self.left -= count as u64;
    }
}

impl<R: Read> Read for Data<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}

enum Content {
    Unopened { flags: u64, method: u64 },
    Stored,
    Compressed(Decoder),
}

pub(in crate::input) struct Zip<R> {
    data: Data<R>,
    content: Content,
    checksum: flate2::Crc,
}

impl<R: Read> Zip<R> {
    pub fn new(stream: Peeked<R>) -> Self {
        let data = Data { stream, left: 0, known: 0, awaits_descriptor: false, descriptor_bytes: 0, checksum: 0 };
        Self { data, content: Content::Stored, checksum: flate2::Crc::new() }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.data.stream
    }

    /// The directory is passed over record by record, so that an archive that lacks its end is noticed.
    pub fn next_member(&mut self) -> io::Result<Option<Vec<u8>>> {
        self.data.pass_rest()?;
        let (stream, mut has_ended) = (&mut self.data.stream, false);
        loop {
            if has_ended && stream.skip_nuls().and_then(|_| stream.fill_buf())?.is_empty() {
                return Ok(None);
            }
            let signature = take(stream, 4, ZIP)?;
            // The length of each record's fixed part, and where that gives the lengths of the other parts.
            let (fixed, lengths, width) = match &signature[..] {
                MEMBER => return self.begin_member().map(Some),
                DIRECTORY_ENTRY => (42, 24..30, 2),
                b"PK\x05\x05" => (2, 0..2, 2),
                b"PK\x06\x06" => (8, 0..8, 8),
                b"PK\x06\x07" => (16, 0..0, 2),
                b"PK\x05\x06" => (18, 16..18, 2),
                DESCRIPTOR | b"PK00" => (0, 0..0, 2),
                _ => return Err(damaged(ZIP, if has_ended { OTHER_BYTES } else { "a header is missing" })),
            };
            let rest = take(stream, fixed, ZIP)?[lengths].chunks(width).map(little_endian).sum();
            pass(stream, rest, ZIP)?;
            has_ended = signature == b"PK\x05\x06";
        }
    }

    fn begin_member(&mut self) -> io::Result<Vec<u8>> {
        let data = &mut self.data;
        let header = take(&mut data.stream, 26, ZIP)?;
        let [flags, method, checksum, stored_size, size, path_length, extra_length] =
            [2..4, 4..6, 10..14, 14..18, 18..22, 22..24, 24..26].map(|field| little_endian(&header[field]));
        let path = take(&mut data.stream, path_length as usize, ZIP)?;
        let extra = take(&mut data.stream, extra_length as usize, ZIP)?;
        (data.awaits_descriptor, data.known, data.checksum) = (flags & HAS_DESCRIPTOR != 0, 0, checksum);
        data.left = match stored_size {
            _ if data.awaits_descriptor => 0,
            0xFFFF_FFFF => zip64_stored_size(&extra, size == stored_size).unwrap_or(stored_size),
            _ => stored_size,
        };
        (self.content, self.checksum) = (Content::Unopened { flags, method }, flate2::Crc::new());
        Ok(path)
    }

    fn open(&mut self, flags: u64, method: u64) -> io::Result<Content> {
        let unread = |what: &str| io::Error::other(format!("{what} is not read; pipe it in from unzip -p or 7z x -so"));
        Ok(Content::Compressed(Decoder::new(match method {
            _ if flags & ENCRYPTED != 0 => return Err(unread("an encrypted member")),
            _ if method == 0 || self.data.fill_buf()?.is_empty() => return Ok(Content::Stored),
            8 => Codec::Deflate(flate2::Decompress::new(false)),
            9 => Codec::Deflate64(Box::new(deflate64::InflaterManaged::new())),
            12 => Codec::bzip2(),
            14 if flags & LZMA_MARKS_ITS_END != 0 => {
                let properties = &take(&mut self.data, 9, ZIP)?[4..];
                Codec::Lzma(Stream::new_raw_decoder(Filters::new().lzma1_properties(properties)?)?)
            }
            20 | 93 => Codec::zstd()?,
            95 => Codec::xz()?,
            _ => return Err(unread(&format!("zip's compression method {method}"))),
        })))
    }
}

/// The extra field for zip64 has the decoded size first, if it has that.
fn zip64_stored_size(mut extra: &[u8], has_both: bool) -> Option<u64> {
    loop {
        let (field, rest) = extra.get(4..)?.split_at_checked(little_endian(&extra[2..4]) as usize)?;
        if extra.starts_with(&[1, 0]) {
            return field.get(if has_both || field.len() >= 16 { 8..16 } else { 0..8 }).map(little_endian);
        }
        extra = rest;
    }
}

impl<R: Read> Read for Zip<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            match &mut self.content {
                &mut Content::Unopened { flags, method } => self.content = self.open(flags, method)?,
                Content::Stored => break self.data.read(into)?,
                Content::Compressed(Decoder::Ended) => break 0,
                Content::Compressed(decoder) => match decoder.step(&mut self.data, into)? {
                    0 => {}
                    count => break count,
                },
            }
        };
        self.checksum.update(&into[..count]);
        if count == 0 {
            self.data.pass_rest()?;
            if u64::from(self.checksum.sum()) != self.data.checksum {
                return Err(damaged(ZIP, "wrong checksum"));
            }
        }
        Ok(count)
    }
}
