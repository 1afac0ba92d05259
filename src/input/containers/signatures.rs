//! Knowing a format by its first bytes.

use super::{tar, zip_stub, zlib};
use Part::{Between, Exactly};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Format {
    Compressed(Compression),
    Tar,
    Zip,
    /// A format that is known but not read, with the message that refuses it.
    Unread(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Compression {
    Gzip,
    Zlib,
    Zstd,
    Xz,
    Bzip2,
    Lz4,
    LegacyLz4,
    /// A frame that holds no text, as zstd and lz4 both allow.
    Skippable,
}

/// A stretch of a signature: these bytes, or one byte in this range.
enum Part {
    Exactly(&'static [u8]),
    Between(u8, u8),
}

const ANY: Part = Between(0, 0xFF);
const OLD_LZMA: Format = Format::Unread("the old .lzma is not read; pipe it in from xz -dc");

/// Where a format starts with plain letters, enough of what follows is checked to tell it from text.
const SIGNATURES: &[(&[Part], Format)] = &[
    (&[Exactly(b"\x1F\x8B\x08")], Format::Compressed(Compression::Gzip)),
    (&[Exactly(b"\x28\xB5\x2F\xFD")], Format::Compressed(Compression::Zstd)),
    (&[Between(0x50, 0x5F), Exactly(b"\x2A\x4D\x18")], Format::Compressed(Compression::Skippable)),
    (&[Exactly(b"\xFD7zXZ\0")], Format::Compressed(Compression::Xz)),
    (&[Exactly(b"BZh"), Between(b'1', b'9'), Exactly(b"1AY&SY")], Format::Compressed(Compression::Bzip2)),
    (&[Exactly(b"BZh"), Between(b'1', b'9'), Exactly(b"\x17rE8P\x90")], Format::Compressed(Compression::Bzip2)),
    (&[Exactly(b"\x04\x22\x4D\x18")], Format::Compressed(Compression::Lz4)),
    (&[Exactly(b"\x02\x21\x4C\x18")], Format::Compressed(Compression::LegacyLz4)),
    (&[Exactly(b"PK\x03\x04")], Format::Zip),
    (&[Exactly(b"PK\x05\x06")], Format::Zip),
    (&[Exactly(b"PK\x06\x06")], Format::Zip),
    (&[Exactly(b"PK\x07\x08PK\x03\x04")], Format::Zip),
    (&[Exactly(b"PK00PK\x03\x04")], Format::Zip),
    (&[Exactly(b"7z\xBC\xAF\x27\x1C")], Format::Unread("a 7z archive is not read; pipe it in from 7z x -so")),
    (&[Exactly(b"Rar!\x1A\x07")], Format::Unread("a rar archive is not read; pipe it in from unrar p -inul")),
    (&[Exactly(b"MSCF\0\0\0\0")], Format::Unread("a cab archive is not read; pipe it in from cabextract -p")),
    (&[Exactly(b"\x1F\x9D")], Format::Unread("compress's .Z is not read; pipe it in from uncompress -c or gzip -dc")),
    (&[Exactly(b"LZIP\x01")], Format::Unread("lzip is not read; pipe it in from lzip -dc")),
    (&[Exactly(b"\x89LZO\0")], Format::Unread("lzop is not read; pipe it in from lzop -dc")),
    (&[Exactly(b"\xFF\x06\0\0sNaPpY")], Format::Unread("snappy is not read; pipe it in from snzip -dc")),
    (&[Exactly(b"\xFF\x06\0\0S2sTwO")], Format::Unread("S2 is not read; pipe it in from s2d -c")),
    (&[Exactly(b"BZ3v1\0")], Format::Unread("bzip3 is not read; pipe it in from bzip3 -dc")),
    (&[Exactly(b"LRZI\0")], Format::Unread("lrzip is not read; pipe it in from lrzcat")),
    // After `]` come the size of the dictionary, which is not 0, and that of the text, which may be unknown.
    (&[Exactly(b"\x5D\0\0"), ANY, ANY, Exactly(&[0xFF; 8])], OLD_LZMA),
    (&[Exactly(b"\x5D\0\0"), Between(1, 0xFF), Exactly(b"\0"), ANY, ANY, ANY, ANY, ANY, Exactly(&[0; 4])], OLD_LZMA),
    (&[Exactly(b"\x5D\0\0\0"), Between(1, 0xFF), ANY, ANY, ANY, ANY, ANY, Exactly(&[0; 4])], OLD_LZMA),
    (
        &[Exactly(b"LPKSHHRH"), Between(0, 7), Exactly(b"\0\0\0")],
        Format::Unread("a systemd journal is not read; pipe it in from journalctl --file"),
    ),
    (
        &[Exactly(b"ElfFile\0")],
        Format::Unread("a Windows event log (evtx) is not read; pipe it in from evtx_dump or wevtutil qe /lf"),
    ),
    (&[Exactly(b"0\0\0\0LfLe")], Format::Unread("a Windows event log (evt) is not read; pipe it in from evtexport")),
];

#[derive(PartialEq, Eq)]
enum Comparison {
    Matches,
    Differs,
    /// The head agrees with the signature as far as it goes, but is shorter.
    TooShort,
}

fn compare(mut head: &[u8], signature: &[Part]) -> Comparison {
    for part in signature {
        let (length, agrees) = match *part {
            Exactly(bytes) => (bytes.len(), bytes.iter().zip(head).all(|(wanted, byte)| wanted == byte)),
            Between(least, most) => (1, head.first().is_none_or(|byte| (least..=most).contains(byte))),
        };
        if !agrees {
            return Comparison::Differs;
        }
        let Some(rest) = head.get(length..) else { return Comparison::TooShort };
        head = rest;
    }
    Comparison::Matches
}

impl Format {
    /// Enough to tell every format but a zip archive behind a long stub.
    pub const HEAD_BYTES: usize = tar::BLOCK_BYTES;

    pub fn of(head: &[u8]) -> Option<Self> {
        let found = SIGNATURES.iter().find(|(signature, _)| compare(head, signature) == Comparison::Matches);
        if let Some(&(_, format)) = found {
            Some(format)
        } else if zlib::starts_with_stream(head) {
            Some(Self::Compressed(Compression::Zlib))
        } else if tar::starts_with_header(head) {
            Some(Self::Tar)
        } else {
            zip_stub::stub_length(head).map(|_| Self::Zip)
        }
    }

    /// Whether further bytes could give `head` a format.
    pub fn is_undecided(head: &[u8]) -> bool {
        Self::of(head).is_none()
            && (SIGNATURES.iter().any(|(signature, _)| compare(head, signature) == Comparison::TooShort)
                || tar::may_grow_into_header(head)
                || zlib::may_grow_into_stream(head)
                || zip_stub::may_be_stub(head))
    }
}
