//! The members of a zip archive, by the header in front of each. The crates for zip need to seek to its directory
//! wherever a size follows its data, which neither a pipe nor an archive inside another can do.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;

use jiff::tz::TimeZone;
use jiff::{Timestamp, civil};

use super::binary::{OTHER_BYTES, damaged, little_endian, pass, take};
use super::decoder::{Codec, Decoder};
use super::member::Member;
use super::zip_data::{DESCRIPTOR, DIRECTORY_ENTRY, MEMBER, MemberData, ZIP};
use super::zip_stub::stub_length;
use crate::input::peeked::Peeked;

// The signatures of the other records.
const SIGNATURE_BYTES: usize = 4;
const DIGITAL_SIGNATURE: &[u8] = b"PK\x05\x05";
const ZIP64_END: &[u8] = b"PK\x06\x06";
const ZIP64_END_LOCATOR: &[u8] = b"PK\x06\x07";
const END: &[u8] = b"PK\x05\x06";
/// It starts an archive that was to be split, and then fitted one file.
const UNSPLIT_MARKER: &[u8] = b"PK00";

// The flags of a member.
const ENCRYPTED: u64 = 1;
const LZMA_MARKS_ITS_END: u64 = 2;
const HAS_DESCRIPTOR: u64 = 8;

// The methods of compression.
const STORED: u64 = 0;
const DEFLATE: u64 = 8;
const DEFLATE64: u64 = 9;
const BZIP2: u64 = 12;
const LZMA: u64 = 14;
const OLD_ZSTD: u64 = 20;
const ZSTD: u64 = 93;
const XZ: u64 = 95;

/// A size in a header that stands for the one in the extra field for zip64.
const SEE_ZIP64: u64 = 0xFFFF_FFFF;
const ZIP64_FIELD: u64 = 1;
/// The extra field with times in UTC: a byte of flags, and then the last change if the lowest flag is set.
const TIMES_FIELD: u64 = 0x5455;
/// The earliest date that a header can hold, 1 January 1980, which stands for none.
const NO_DATE: u64 = 0x21;
/// The bits of a Unix mode that give the kind of file, and their value for a symbolic link.
const FILE_KIND: u64 = 0o170_000;
const LINK: u64 = 0o120_000;
/// The path under which the script in front of an archive is searched.
const STUB_PATH: &[u8] = b"(stub)";
/// LZMA data starts with a version and a length, and then the properties that the decoder needs.
const LZMA_PROPERTIES: std::ops::Range<usize> = 4..9;

/// What the header in front of a member says of its data.
#[derive(Clone, Copy)]
struct Header {
    flags: u64,
    method: u64,
    /// `None` if they follow the data.
    sizes: Option<Sizes>,
}

#[derive(Clone, Copy)]
struct Sizes {
    stored: u64,
    decoded: u64,
}

enum Content {
    /// The codec is made at the first read, so that a failure belongs to the member and not to the archive.
    Unopened(Header),
    Stored,
    Compressed(Decoder),
}

pub(in crate::input) struct Zip<R> {
    data: MemberData<R>,
    content: Content,
    /// Of what has been decoded of the current member.
    checksum: flate2::Crc,
    has_begun: bool,
}

impl<R: Read> Zip<R> {
    pub fn new(stream: Peeked<R>) -> Self {
        Self { data: MemberData::new(stream), content: Content::Stored, checksum: flate2::Crc::new(), has_begun: false }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.data.stream
    }

    /// The directory is passed over record by record, so that an archive that lacks its end is noticed.
    /// `on_link` is given the path of each member that it lists as a symbolic link.
    pub fn next_member(&mut self, mut on_link: impl FnMut(PathBuf)) -> io::Result<Option<Member>> {
        if !self.has_begun {
            self.has_begun = true;
            self.data.may_be_split = self.data.stream.at_hand().starts_with(DESCRIPTOR);
            if let Some(length) = stub_length(self.data.stream.at_hand()) {
                return Ok(Some(self.begin_stub(length)));
            }
        }
        self.data.pass_rest()?;
        let stream = &mut self.data.stream;
        let mut has_ended = false;
        loop {
            if has_ended {
                // Padding may follow, or another archive.
                stream.skip_nuls()?;
                if stream.fill_buf()?.is_empty() {
                    return Ok(None);
                }
            }
            let signature = take(stream, SIGNATURE_BYTES, ZIP)?;
            if signature == MEMBER {
                return self.begin_member().map(Some);
            }
            if signature == DIRECTORY_ENTRY {
                read_directory_entry(stream, &mut on_link)?;
            } else if !pass_record(stream, &signature)? {
                return Err(damaged(ZIP, if has_ended { OTHER_BYTES } else { "a header is missing" }));
            }
            has_ended = signature == END;
        }
    }

    /// The next `length` bytes, which are at hand, are read like a stored member.
    fn begin_stub(&mut self, length: usize) -> Member {
        let mut checksum = flate2::Crc::new();
        checksum.update(&self.data.stream.at_hand()[..length]);
        self.data.begin(Some(length as u64), checksum.sum().into());
        Member::at(STUB_PATH.to_vec(), None)
    }

    fn begin_member(&mut self) -> io::Result<Member> {
        const FIXED_BYTES: usize = 26;
        let stream = &mut self.data.stream;
        let fixed = take(stream, FIXED_BYTES, ZIP)?;
        let flags = little_endian(&fixed[2..4]);
        let method = little_endian(&fixed[4..6]);
        let checksum = little_endian(&fixed[10..14]);
        let sizes = Sizes { stored: little_endian(&fixed[14..18]), decoded: little_endian(&fixed[18..22]) };
        let path = take(stream, little_endian(&fixed[22..24]) as usize, ZIP)?;
        let extra_fields = take(stream, little_endian(&fixed[24..26]) as usize, ZIP)?;

        let sizes = if flags & HAS_DESCRIPTOR == 0 { Some(sizes.with_zip64(&extra_fields)) } else { None };
        let header = Header { flags, method, sizes };
        self.data.begin(header.sizes.map(|sizes| sizes.stored), checksum);
        self.content = Content::Unopened(header);
        self.checksum = flate2::Crc::new();
        let local_time = || local_time(little_endian(&fixed[8..10]), little_endian(&fixed[6..8]));
        Ok(Member::at(path, time_in_utc(&extra_fields).or_else(local_time)))
    }

    fn open(&mut self, header: Header) -> io::Result<Content> {
        let unread = |what: &str| io::Error::other(format!("{what} is not read; pipe it in from unzip -p or 7z x -so"));
        if header.flags & ENCRYPTED != 0 {
            return Err(unread("an encrypted member"));
        }
        if header.method == STORED || self.data.fill_buf()?.is_empty() {
            return Ok(Content::Stored);
        }
        let codec = match (header.method, header.sizes) {
            (DEFLATE, _) => Codec::raw_deflate(),
            (DEFLATE64, _) => Codec::deflate64(),
            (BZIP2, _) => Codec::bzip2(),
            (LZMA, _) if header.flags & LZMA_MARKS_ITS_END != 0 => {
                Codec::lzma_with_end_marker(&self.lzma_properties()?)?
            }
            (LZMA, Some(sizes)) => Codec::lzma_of_size(&self.lzma_properties()?, sizes.decoded)?,
            (OLD_ZSTD | ZSTD, _) => Codec::zstd()?,
            (XZ, _) => Codec::xz()?,
            (method, _) => return Err(unread(&format!("zip's compression method {method}"))),
        };
        Ok(Content::Compressed(Decoder::new(codec)))
    }

    fn lzma_properties(&mut self) -> io::Result<Vec<u8>> {
        Ok(take(&mut self.data, LZMA_PROPERTIES.end, ZIP)?.split_off(LZMA_PROPERTIES.start))
    }
}

fn time_in_utc(extra_fields: &[u8]) -> Option<Timestamp> {
    let (flags, times) = extra_field(extra_fields, TIMES_FIELD)?.split_first()?;
    let seconds = little_endian(times.get(..4)?);
    if flags & 1 == 0 || seconds == 0 {
        return None;
    }
    Timestamp::from_second(seconds as i64).ok()
}

/// A header has MS-DOS's date and time, packed into bits. They name no zone, so they are taken as local.
fn local_time(date: u64, time: u64) -> Option<Timestamp> {
    if date == NO_DATE {
        return None;
    }
    let day = civil::Date::new(1980 + (date >> 9) as i16, (date >> 5 & 0xF) as i8, (date & 0x1F) as i8).ok()?;
    let time = civil::Time::new((time >> 11) as i8, (time >> 5 & 0x3F) as i8, 2 * (time & 0x1F) as i8, 0).ok()?;
    TimeZone::system().to_timestamp(day.to_datetime(time)).ok()
}

/// An entry is a part of fixed length, a path, extra fields and a comment.
fn read_directory_entry(stream: &mut Peeked<impl Read>, on_link: &mut impl FnMut(PathBuf)) -> io::Result<()> {
    const FIXED_BYTES: usize = 42;
    let fixed = take(stream, FIXED_BYTES, ZIP)?;
    let path = take(stream, little_endian(&fixed[24..26]) as usize, ZIP)?;
    pass(stream, little_endian(&fixed[26..28]) + little_endian(&fixed[28..30]), ZIP)?;
    let unix_mode = little_endian(&fixed[36..38]);
    if unix_mode & FILE_KIND == LINK {
        on_link(Member::at(path, None).path);
    }
    Ok(())
}

/// Passes over the record that `signature` began, and says whether it is of a known kind. Each kind has a part of fixed
/// length, which ends with or holds the lengths of its other parts.
fn pass_record(stream: &mut Peeked<impl Read>, signature: &[u8]) -> io::Result<bool> {
    let mut fixed_part = |length| take(stream, length, ZIP);
    let other_bytes = match signature {
        DIGITAL_SIGNATURE => little_endian(&fixed_part(2)?),
        ZIP64_END => little_endian(&fixed_part(8)?),
        ZIP64_END_LOCATOR => 16,
        // A comment.
        END => little_endian(&fixed_part(18)?[16..]),
        // In front of the first member, these are marks with nothing after them.
        DESCRIPTOR | UNSPLIT_MARKER => 0,
        _ => return Ok(false),
    };
    pass(stream, other_bytes, ZIP)?;
    Ok(true)
}

impl Sizes {
    /// Takes each size that did not fit the header from the field for zip64. That has the decoded size and then the
    /// stored one, but some writers leave out the first if it did fit.
    fn with_zip64(mut self, extra_fields: &[u8]) -> Self {
        let Some(field) = extra_field(extra_fields, ZIP64_FIELD) else { return self };
        let (numbers, _) = field.as_chunks::<8>();
        let number = |place: usize| numbers.get(place).map_or(SEE_ZIP64, |&bytes| u64::from_le_bytes(bytes));
        if self.stored == SEE_ZIP64 {
            let has_both = self.decoded == SEE_ZIP64 || numbers.len() >= 2;
            self.stored = if has_both { number(1) } else { number(0) };
        }
        if self.decoded == SEE_ZIP64 {
            self.decoded = number(0);
        }
        self
    }
}

/// The data of the extra field `wanted`. Each field is two bytes of id, two of length, and its data.
fn extra_field(mut fields: &[u8], wanted: u64) -> Option<&[u8]> {
    loop {
        let (id, rest) = fields.split_at_checked(2)?;
        let (length, rest) = rest.split_at_checked(2)?;
        let (data, rest) = rest.split_at_checked(little_endian(length) as usize)?;
        if little_endian(id) == wanted {
            return Some(data);
        }
        fields = rest;
    }
}

impl<R: Read> Read for Zip<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            match &mut self.content {
                &mut Content::Unopened(header) => self.content = self.open(header)?,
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
