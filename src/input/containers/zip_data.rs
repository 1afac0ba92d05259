//! The stored bytes of one zip member, and finding where they end.
//!
//! A tool that writes to a pipe does not know a member's size when it writes the header. It gives the size and the
//! checksum after the data, in a *descriptor*. That is looked for in front of each signature that could start the next
//! record, and is known by giving the right size. This serves for every method, and for members that cannot be decoded.

use std::io::{self, BufRead, Read};

use super::binary::{ENDS_EARLY, damaged, little_endian};
use crate::input::peeked::Peeked;

pub(super) const ZIP: &str = "zip archive";

// The signatures of records.
pub(super) const MEMBER: &[u8] = b"PK\x03\x04";
pub(super) const DESCRIPTOR: &[u8] = b"PK\x07\x08";
pub(super) const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";

const CHECKSUM_BYTES: usize = 4;
/// The longest descriptor, and the signature that follows it.
const LOOKAHEAD_BYTES: usize = 28;

/// A descriptor is a signature or none, the checksum, the stored size and the decoded size.
struct DescriptorForm {
    signature: &'static [u8],
    size_bytes: usize,
}

const DESCRIPTOR_FORMS: [DescriptorForm; 4] = [
    DescriptorForm { signature: DESCRIPTOR, size_bytes: 4 },
    DescriptorForm { signature: DESCRIPTOR, size_bytes: 8 },
    DescriptorForm { signature: b"", size_bytes: 8 },
    DescriptorForm { signature: b"", size_bytes: 4 },
];

struct Descriptor {
    start: usize,
    length: usize,
    checksum: u64,
}

impl Descriptor {
    /// The first in `bytes`, which follow `earlier` bytes of the member.
    fn find(bytes: &[u8], earlier: u64) -> Option<Self> {
        memchr::memmem::find_iter(bytes, b"PK")
            .filter(|&at| bytes[at..].starts_with(MEMBER) || bytes[at..].starts_with(DIRECTORY_ENTRY))
            .find_map(|at| DESCRIPTOR_FORMS.iter().find_map(|form| Self::at_end_of(&bytes[..at], earlier, form)))
    }

    fn at_end_of(bytes: &[u8], earlier: u64, form: &DescriptorForm) -> Option<Self> {
        let length = form.signature.len() + CHECKSUM_BYTES + 2 * form.size_bytes;
        let start = bytes.len().checked_sub(length)?;
        let (checksum, sizes) = bytes[start..].strip_prefix(form.signature)?.split_at(CHECKSUM_BYTES);
        let has_right_size = little_endian(&sizes[..form.size_bytes]) == earlier + start as u64;
        has_right_size.then(|| Self { start, length, checksum: little_endian(checksum) })
    }
}

fn early_end(may_be_split: bool) -> io::Error {
    if may_be_split {
        io::Error::other("a split zip archive is not read past its first part; pipe it in from 7z x -so")
    } else {
        damaged(ZIP, ENDS_EARLY)
    }
}

/// Reads the current member as it is stored, and ends where that does.
pub(super) struct MemberData<R> {
    pub stream: Peeked<R>,
    /// The bytes from here on that are known to belong to the member.
    left: u64,
    /// Whether the descriptor is still to be found, and the bytes that have been searched for it.
    awaits_descriptor: bool,
    searched: u64,
    /// The length of the descriptor, once it is found.
    descriptor_bytes: usize,
    /// The CRC that the decoded bytes must have. It is known at the latest when the data has been read.
    pub checksum: u64,
    /// Whether the archive starts with the mark of one that is split over several files.
    pub may_be_split: bool,
}

impl<R: Read> MemberData<R> {
    pub fn new(stream: Peeked<R>) -> Self {
        Self {
            stream,
            left: 0,
            awaits_descriptor: false,
            searched: 0,
            descriptor_bytes: 0,
            checksum: 0,
            may_be_split: false,
        }
    }

    /// Starts on a member. With no `stored_size`, a descriptor follows it.
    pub fn begin(&mut self, stored_size: Option<u64>, checksum: u64) {
        self.left = stored_size.unwrap_or(0);
        self.awaits_descriptor = stored_size.is_none();
        self.searched = 0;
        self.checksum = checksum;
    }

    /// Finds out how many of the next bytes belong to the member.
    fn look_for_descriptor(&mut self) -> io::Result<()> {
        let bytes = self.stream.peek(LOOKAHEAD_BYTES + 1)?;
        let data_bytes = match Descriptor::find(bytes, self.searched) {
            Some(descriptor) => {
                self.awaits_descriptor = false;
                self.descriptor_bytes = descriptor.length;
                self.checksum = descriptor.checksum;
                descriptor.start
            }
            None if bytes.is_empty() => return Err(early_end(self.may_be_split)),
            // The archive is cut short, and what it has is still searched.
            None if bytes.len() <= LOOKAHEAD_BYTES => bytes.len(),
            // The last bytes may be the first part of the descriptor.
            None => bytes.len() - LOOKAHEAD_BYTES,
        };
        self.left = data_bytes as u64;
        self.searched += self.left;
        Ok(())
    }

    /// Passes over the rest of the member, and its descriptor.
    pub fn pass_rest(&mut self) -> io::Result<()> {
        while let count @ 1.. = self.fill_buf()?.len() {
            self.consume(count);
        }
        self.stream.consume(std::mem::take(&mut self.descriptor_bytes));
        Ok(())
    }
}

impl<R: Read> BufRead for MemberData<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.left == 0 && self.awaits_descriptor {
            self.look_for_descriptor()?;
        }
        if self.left == 0 {
            return Ok(&[]);
        }
        match self.stream.fill_buf()? {
            [] => Err(early_end(self.may_be_split)),
            bytes => Ok(&bytes[..self.left.min(bytes.len() as u64) as usize]),
        }
    }

    fn consume(&mut self, count: usize) {
        self.stream.consume(count);
        self.left -= count as u64;
    }
}

impl<R: Read> Read for MemberData<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}
