//! Telling UTF-16 from UTF-8 by the first bytes.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// The code units that are looked at where there is no byte-order mark.
const SAMPLE_UNITS: usize = 512;

pub(super) enum Marked {
    /// Or legacy bytes, which are read letter by letter. `mark` is the length of the byte-order mark.
    Utf8 {
        mark: usize,
    },
    Utf16(&'static Encoding),
}

impl Marked {
    /// Whether `head` could still grow into a byte-order mark.
    pub fn is_undecided(head: &[u8]) -> bool {
        let mut marks = [UTF_8_MARK, b"\xFE\xFF"].into_iter().chain(UTF_32_MARKS);
        marks.any(|mark| mark.len() > head.len() && mark.starts_with(head))
    }

    pub fn of(head: &[u8]) -> io::Result<Self> {
        if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            return Err(io::Error::other("UTF-32 is not read; convert it with iconv -f UTF-32 -t UTF-8"));
        }
        Ok(match Encoding::for_bom(head) {
            Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => Self::Utf8 { mark },
            Some((encoding, _)) => Self::Utf16(encoding),
            None if reads_as_lines(head, u16::from_le_bytes) => Self::Utf16(UTF_16LE),
            None if reads_as_lines(head, u16::from_be_bytes) => Self::Utf16(UTF_16BE),
            None => Self::Utf8 { mark: 0 },
        })
    }
}

/// Whether the code units are mostly printable ASCII, and either hold a line break or are too many to be chance.
fn reads_as_lines(head: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units = || head.as_chunks().0.iter().take(SAMPLE_UNITS).copied().map(unit);
    let ascii = units().filter(|unit| matches!(unit, 0x09..=0x0D | 0x20..=0x7E)).count();
    ascii >= 2
        && 3 * ascii >= 2 * units().count()
        && units().all(|unit| unit != 0)
        && (ascii >= 16 || units().any(|unit| unit == 0x0A))
}

pub(super) type Utf16Decoder<R> = DecodeReaderBytes<R, Vec<u8>>;

pub(super) fn decoder<R: Read>(encoding: &'static Encoding, reader: R) -> Utf16Decoder<R> {
    DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(reader)
}
