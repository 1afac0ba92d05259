//! Targets for decoding. An input must give the same result whether it arrives at once or a few bytes at a time.

use std::ffi::OsString;
use std::fmt;
use std::io::{self, Read};

use super::has_bit;
use crate::input::{Chunks, Cutting, Input};
use crate::limits;

/// A few bytes can unpack to gigabytes, so decoding is broken off after this many.
const MOST_DECODED_BYTES: usize = 1 << 20;
const TAR_BLOCK_BYTES: usize = 512;

/// Starts that the fuzzer would take long to find by itself.
const SIGNATURES: [&[u8]; 5] = [
    b"PK\x03\x04",                   // zip
    b"\x04\x22\x4D\x18",             // lz4
    b"\x04\x22\x4D\x18\x40\x40\xC0", // lz4, with a good frame header
    b"\x02\x21\x4C\x18",             // legacy lz4
    b"\x50\x2A\x4D\x18",             // a skippable frame
];

/// Encodings, line endings and colours. The first byte has the size of a read in its low three bits, and in the next
/// whether colours are stripped.
pub fn texts(data: &[u8]) {
    let &[options, ref input @ ..] = data else { return };
    let read_bytes = usize::from(options & 0b111) + 1;
    let cutting = Cutting { strips_colors: has_bit(options, 3), ..Cutting::default() };
    check_both_routes(input, read_bytes, cutting);
}

/// Archives and compression. The low three bits of the first byte choose a signature to put in front of the rest, or
/// else have it made into a tar archive. The other five are the size of a read.
pub fn containers(data: &[u8]) {
    let &[options, ref rest @ ..] = data else { return };
    let input = match SIGNATURES.get(usize::from(options & 0b111)) {
        Some(signature) => [signature, rest].concat(),
        None => with_tar_headers(rest),
    };
    let read_bytes = usize::from(options >> 3) + 1;
    check_both_routes(&input, read_bytes, Cutting::default());
}

/// Makes a header of each block whose first byte is odd. Octal sizes and right checksums hardly come by chance.
fn with_tar_headers(data: &[u8]) -> Vec<u8> {
    let mut archive = data.to_vec();
    archive.resize(data.len().next_multiple_of(TAR_BLOCK_BYTES) + TAR_BLOCK_BYTES, 0);
    for block in archive.chunks_exact_mut(TAR_BLOCK_BYTES) {
        if has_bit(block[0], 0) {
            let mut header = tar::Header::from_byte_slice(block).clone();
            // Up to two blocks and a half.
            header.set_size(u64::from(block[1]) * 5);
            // Half of the headers get a mode, without which the first is taken for text.
            if has_bit(block[0], 1) {
                header.set_mode(0o644);
            }
            header.set_cksum();
            block.copy_from_slice(header.as_bytes());
        }
    }
    archive
}

fn check_both_routes(input: &[u8], read_bytes: usize, cutting: Cutting) {
    let cutting = Cutting { unit_limit: limits::UNIT_BYTES.at(MOST_DECODED_BYTES), ..cutting };
    let at_once = decode(input, &cutting);
    let in_short_reads = decode(ShortReads { rest: input, read_bytes }, &cutting);
    assert!(at_once.agrees_with(&in_short_reads), "at once: {at_once:?}\nby {read_bytes} bytes: {in_short_reads:?}");
}

#[derive(Debug)]
enum Decoded {
    Intact(Vec<Member>),
    /// How much text comes out before the damage is noticed depends on the reads, so that text is not compared.
    Damaged,
    /// Broken off, so it is not known whether damage follows.
    TooLong,
}

/// One text of the input. Only a member of an archive has a name.
#[derive(PartialEq, Eq)]
struct Member {
    name: Option<OsString>,
    text: Vec<u8>,
}

impl fmt::Debug for Member {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}: b\"{}\"", self.name, self.text.escape_ascii())
    }
}

impl Decoded {
    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Intact(ours), Self::Intact(theirs)) => ours == theirs,
            (Self::Intact(_), _) | (_, Self::Intact(_)) => false,
            (Self::Damaged | Self::TooLong, Self::Damaged | Self::TooLong) => true,
        }
    }
}

fn decode(reader: impl Read, cutting: &Cutting) -> Decoded {
    let Ok(chunks) = Chunks::new(Input::from_reader(reader), cutting) else { return Decoded::Damaged };
    let mut members: Vec<Member> = Vec::new();
    let mut decoded_bytes = 0;
    for chunk in chunks {
        let Ok(chunk) = chunk else { return Decoded::Damaged };
        let text = &chunk.text().bytes()[chunk.range.clone()];
        decoded_bytes += text.len();
        if decoded_bytes > MOST_DECODED_BYTES {
            return Decoded::TooLong;
        }
        match members.last_mut() {
            Some(member) if !chunk.begins_member => member.text.extend_from_slice(text),
            _ => {
                let name = chunk.member.as_ref().map(|member| member.name.clone());
                members.push(Member { name, text: text.to_vec() });
            }
        }
    }
    Decoded::Intact(members)
}

/// Gives at most `read_bytes` at a time, as a slow pipe does.
struct ShortReads<'a> {
    rest: &'a [u8],
    read_bytes: usize,
}

impl Read for ShortReads<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = into.len().min(self.read_bytes);
        self.rest.read(&mut into[..count])
    }
}

#[test]
fn routes_differ_if_one_alone_is_damaged_or_their_texts_differ() {
    let decoded = |input: &[u8]| decode(input, &Cutting::default());
    let cut_gzip = b"\x1F\x8B\x08\0";
    assert!(decoded(b"a\n").agrees_with(&decoded(b"\xFF\xFEa\0\n\0")));
    assert!(decoded(cut_gzip).agrees_with(&decoded(cut_gzip)));
    assert!(!decoded(b"a\n").agrees_with(&decoded(b"b\n")));
    assert!(!decoded(b"").agrees_with(&decoded(cut_gzip)));
    assert!(!decoded(cut_gzip).agrees_with(&decoded(b"")));
}
