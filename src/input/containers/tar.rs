//! The members of a tar archive: ustar, GNU, pax and v7. The `tar` crate reads the headers.
//!
//! An archive is a run of entries, each a header of one block and then data, padded to whole blocks. Some entries only
//! extend the next one, as with a path that is too long for its header.
//!
//! A sparse member is stored as a map of its holes and the data between them. Only the data is read.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use jiff::Timestamp;
use tar::{Header, PaxExtensions};

use super::binary::{ENDS_EARLY, OTHER_BYTES, damaged, pass, take};
use super::member::Member;
use crate::input::head::leading_nuls;
use crate::input::peeked::Peeked;
use crate::text::count_line_breaks;

const TAR: &str = "tar archive";
pub(super) const BLOCK_BYTES: usize = 512;
/// Two fields of a header. The name is all that comes before the mode.
const MODE: Range<usize> = 100..108;
const CHECKSUM: Range<usize> = 148..156;
/// The byte by which a block of GNU's sparse map says that another follows.
const SPARSE_MAP_GOES_ON: usize = 504;
/// A long name or a list of pax attributes that claims more is damaged.
const MOST_EXTENSION_BYTES: u64 = 16 << 20;

/// What an entry is, by the type flag in its header.
#[derive(Clone, Copy, PartialEq, Eq)]
enum EntryKind {
    File,
    /// A file in GNU's old sparse format, whose map starts in its header.
    GnuSparseFile,
    /// It has no data, whatever size it gives. GNU tar leaves a label's size blank.
    DirectoryOrLabel,
    /// A link, a device, a FIFO or GNU's listing of a directory.
    NoText,
    /// The path of the next entry.
    LongName,
    /// The attributes of the next entry.
    PaxAttributes,
    /// A link's long target, or attributes for the whole archive.
    OtherExtension,
}

impl EntryKind {
    fn of(header: &Header) -> Self {
        match header.entry_type().as_byte() {
            b'S' => Self::GnuSparseFile,
            b'5' | b'V' => Self::DirectoryOrLabel,
            b'1'..=b'4' | b'6' | b'D' => Self::NoText,
            b'L' => Self::LongName,
            b'x' | b'X' => Self::PaxAttributes,
            b'K' | b'g' => Self::OtherExtension,
            _ => Self::File,
        }
    }
}

/// Whether an input that starts with `head` is an archive. It accepts only what [`may_grow_into_header`] waits for.
pub(super) fn starts_with_header(head: &[u8]) -> bool {
    has_name_and_mode(head) && has_right_checksum(head)
}

/// The oldest headers have no magic number, so the checksum decides. Some writers took its bytes as signed.
fn has_right_checksum(head: &[u8]) -> bool {
    let Some(block) = head.get(..BLOCK_BYTES).filter(|block| block.contains(&0)) else { return false };
    let counted = || block.iter().enumerate().map(|(at, &byte)| if CHECKSUM.contains(&at) { b' ' } else { byte });
    Header::from_byte_slice(block).cksum().is_ok_and(|sum| {
        sum == counted().map(u32::from).sum::<u32>()
            || i64::from(sum) == counted().map(|byte| i64::from(byte.cast_signed())).sum::<i64>()
    })
}

/// Whether more bytes could make `head` a header.
pub(super) fn may_grow_into_header(head: &[u8]) -> bool {
    head.len() < BLOCK_BYTES && has_name_and_mode(head)
}

/// Whether `head`, as far as it goes, is a name with no line break and then an octal mode. A line of text is not, so the
/// first line of a live stream is never held back.
fn has_name_and_mode(head: &[u8]) -> bool {
    let (name, rest) = head.split_at(head.len().min(MODE.start));
    !name.contains(&b'\n') && rest.iter().take(MODE.len()).all(|byte| matches!(byte, b'0'..=b'7' | b' ' | 0))
}

/// Builds that must be reproducible write 0, which says nothing of the file.
fn last_change(seconds: u64) -> Option<Timestamp> {
    Timestamp::from_second(seconds.try_into().ok()?).ok().filter(|_| seconds > 0)
}

/// What the entries before a member say of it.
#[derive(Default)]
struct Extensions {
    path: Option<Vec<u8>>,
    size: Option<u64>,
    /// In seconds since 1970.
    last_change: Option<u64>,
    /// The true path of a sparse file. Its header has a made-up one, such as `GNUSparseFile.0/app.log`.
    sparse_path: Option<Vec<u8>>,
    starts_with_sparse_map: bool,
}

impl Extensions {
    fn add_pax(&mut self, attributes: &[u8]) {
        for attribute in PaxExtensions::new(attributes).flatten() {
            match attribute.key_bytes() {
                b"path" => self.path = Some(attribute.value_bytes().to_vec()),
                b"size" => self.size = attribute.value().ok().and_then(|size| size.parse().ok()),
                b"mtime" => {
                    let whole_seconds = attribute.value().ok().and_then(|time| time.split('.').next());
                    self.last_change = whole_seconds.and_then(|seconds| seconds.parse().ok());
                }
                b"GNU.sparse.name" => self.sparse_path = Some(attribute.value_bytes().to_vec()),
                b"GNU.sparse.major" => self.starts_with_sparse_map = true,
                _ => {}
            }
        }
    }
}

pub(in crate::input) struct Tar<R> {
    stream: Peeked<R>,
    /// The bytes that are left of the current entry's data, and those of the padding after it.
    left: u64,
    padding: u64,
}

impl<R: Read> Tar<R> {
    pub fn new(stream: Peeked<R>) -> Self {
        Self { stream, left: 0, padding: 0 }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.stream
    }

    pub fn next_member(&mut self) -> io::Result<Option<Member>> {
        let mut extensions = Extensions::default();
        while let Some(block) = self.next_header()? {
            let header = Header::from_byte_slice(&block);
            let kind = EntryKind::of(header);
            self.left = match (kind, extensions.size) {
                (EntryKind::DirectoryOrLabel, _) => 0,
                (EntryKind::File | EntryKind::GnuSparseFile | EntryKind::NoText, Some(size)) => size,
                _ => header.entry_size().map_err(|_| damaged(TAR, "a size is no number"))?,
            };
            let block_bytes = BLOCK_BYTES as u64;
            self.padding = (block_bytes - self.left % block_bytes) % block_bytes;
            match kind {
                EntryKind::LongName => {
                    let mut path = self.extension()?;
                    path.truncate(memchr::memchr(0, &path).unwrap_or(path.len()));
                    extensions.path = Some(path);
                }
                EntryKind::PaxAttributes => extensions.add_pax(&self.extension()?),
                EntryKind::OtherExtension => {}
                EntryKind::DirectoryOrLabel | EntryKind::NoText => extensions = Extensions::default(),
                EntryKind::File | EntryKind::GnuSparseFile => {
                    if kind == EntryKind::GnuSparseFile {
                        self.pass_gnu_sparse_map(header)?;
                    }
                    if extensions.starts_with_sparse_map {
                        self.pass_pax_sparse_map()?;
                    }
                    let path = extensions.sparse_path.or(extensions.path);
                    let path = path.unwrap_or_else(|| header.path_bytes().into_owned());
                    let seconds = extensions.last_change.or_else(|| header.mtime().ok());
                    return Ok(Some(Member::at(path, seconds.and_then(last_change))));
                }
            }
        }
        Ok(None)
    }

    /// Passes over the rest of the current entry. Blocks of zeros end an archive, but another may have been appended.
    fn next_header(&mut self) -> io::Result<Option<Vec<u8>>> {
        pass(&mut self.stream, std::mem::take(&mut self.left), TAR)?;
        pass(&mut self.stream, std::mem::take(&mut self.padding), TAR)?;
        let mut has_ended = false;
        while let zeros @ 1.. = leading_nuls(self.stream.peek(BLOCK_BYTES)?) / BLOCK_BYTES {
            self.stream.consume(zeros * BLOCK_BYTES);
            has_ended = true;
        }
        if has_ended && self.stream.at_hand().iter().all(|&byte| byte == 0) {
            // Reading past the last zeros brings out a failure that waits behind them, such as gzip's wrong checksum.
            self.stream.skip_nuls()?;
            return Ok(None);
        }
        if has_ended && !has_right_checksum(self.stream.peek(BLOCK_BYTES)?) {
            return Err(damaged(TAR, OTHER_BYTES));
        }
        let block = take(&mut self.stream, BLOCK_BYTES, TAR)?;
        if has_right_checksum(&block) { Ok(Some(block)) } else { Err(damaged(TAR, "wrong checksum of a header")) }
    }

    /// All the data of an entry that extends the next.
    fn extension(&mut self) -> io::Result<Vec<u8>> {
        match self.left {
            size @ ..=MOST_EXTENSION_BYTES => take(self, size as usize, TAR),
            _ => Err(damaged(TAR, "a header is too large")),
        }
    }

    /// A map that does not fit the header goes on in blocks that the entry's size does not count.
    fn pass_gnu_sparse_map(&mut self, header: &Header) -> io::Result<()> {
        let mut goes_on = header.as_gnu().is_some_and(|gnu| gnu.is_extended());
        while goes_on {
            goes_on = take(&mut self.stream, BLOCK_BYTES, TAR)?[SPARSE_MAP_GOES_ON] != 0;
        }
        Ok(())
    }

    /// The entry's data starts with the map, in whole blocks: a line with a count, then two lines for each stretch.
    fn pass_pax_sparse_map(&mut self) -> io::Result<()> {
        let block = take(self, BLOCK_BYTES, TAR)?;
        let first_line = &block[..memchr::memchr(b'\n', &block).unwrap_or(block.len())];
        let Some(stretches) = str::from_utf8(first_line).ok().and_then(|count| count.parse::<u32>().ok()) else {
            return Ok(());
        };
        let mut lines_passed = count_line_breaks(&block);
        while lines_passed < 1 + 2 * u64::from(stretches) {
            lines_passed += count_line_breaks(&take(self, BLOCK_BYTES, TAR)?);
        }
        Ok(())
    }
}

impl<R: Read> Read for Tar<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = (&mut self.stream).take(self.left).read(into)?;
        self.left -= count as u64;
        if count == 0 && self.left > 0 && !into.is_empty() { Err(damaged(TAR, ENDS_EARLY)) } else { Ok(count) }
    }
}
