//! The members of a tar archive: ustar, GNU, pax and v7. The `tar` crate reads the headers.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use tar::{Header, PaxExtensions};

use super::{ENDS_EARLY, OTHER_BYTES, damaged, pass, take};
use crate::input::head::leading_nuls;
use crate::input::stream::Peeked;

const TAR: &str = "tar archive";
const BLOCK_BYTES: usize = 512;
const MODE: Range<usize> = 100..108;
const CHECKSUM: Range<usize> = 148..156;
/// Of a long name or of pax attributes. Nothing but damage has more.
const MOST_EXTENSION_BYTES: u64 = 16 << 20;

/// The oldest headers have no magic number, so the checksum decides. Some writers took its bytes as signed.
pub(super) fn starts_with_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..BLOCK_BYTES).filter(|block| block.contains(&0)) else { return false };
    let counted = || block.iter().enumerate().map(|(at, &byte)| if CHECKSUM.contains(&at) { b' ' } else { byte });
    Header::from_byte_slice(block).cksum().is_ok_and(|sum| {
        sum == counted().map(u32::from).sum::<u32>()
            || i64::from(sum) == counted().map(|byte| i64::from(byte.cast_signed())).sum::<i64>()
    })
}

/// A header starts with a name, NULs and a number. A line of text does not, so it is never waited on.
pub(super) fn may_grow_into_header(head: &[u8]) -> bool {
    let name = &head[..memchr::memchr(0, head).unwrap_or(head.len())];
    let fits = |(at, byte): (usize, &u8)| match at {
        _ if at >= MODE.start => matches!(byte, b'0'..=b'7' | b' ' | 0),
        _ => at < name.len() || *byte == 0,
    };
    head.len() < BLOCK_BYTES && !name.contains(&b'\n') && head.iter().take(MODE.end).enumerate().all(fits)
}

/// What the entries before a member say of it.
#[derive(Default)]
struct Extensions {
    path: Option<Vec<u8>>,
    size: Option<u64>,
    /// The true path of a sparse file, which `path` disguises.
    sparse_path: Option<Vec<u8>>,
    starts_with_sparse_map: bool,
}

impl Extensions {
    fn add_pax(&mut self, attributes: &[u8]) {
        for attribute in PaxExtensions::new(attributes).flatten() {
            match attribute.key_bytes() {
                b"path" => self.path = Some(attribute.value_bytes().to_vec()),
                b"size" => self.size = attribute.value().ok().and_then(|size| size.parse().ok()),
                b"GNU.sparse.name" => self.sparse_path = Some(attribute.value_bytes().to_vec()),
                b"GNU.sparse.major" => self.starts_with_sparse_map = true,
                _ => {}
            }
        }
    }
}

pub(in crate::input) struct Tar<R> {
    pub stream: Peeked<R>,
    /// Of the current entry's data, and of the padding after it.
    left: u64,
    padding: u64,
}

impl<R: Read> Tar<R> {
    pub fn new(stream: Peeked<R>) -> Self {
        Self { stream, left: 0, padding: 0 }
    }

    pub fn next_member(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut extensions = Extensions::default();
        loop {
            let Some(block) = self.next_header()? else { return Ok(None) };
            let header = Header::from_byte_slice(&block);
            let kind = header.entry_type().as_byte();
            self.left = match extensions.size {
                _ if kind == b'5' => 0,
                Some(size) if !matches!(kind, b'L' | b'K' | b'x' | b'X' | b'g') => size,
                _ => header.entry_size().map_err(|_| damaged(TAR, "a size is no number"))?,
            };
            self.padding = self.left.wrapping_neg() % BLOCK_BYTES as u64;
            match kind {
                b'L' => extensions.path = self.extension()?.split(|&byte| byte == 0).next().map(<[u8]>::to_vec),
                b'x' | b'X' => extensions.add_pax(&self.extension()?),
                b'K' | b'g' => {}
                // Links, devices, directories and labels hold no text.
                b'1'..=b'6' | b'D' | b'V' => extensions = Extensions::default(),
                _ => {
                    let mut has_more_holes = kind == b'S' && header.as_gnu().is_some_and(|gnu| gnu.is_extended());
                    while has_more_holes {
                        const IS_EXTENDED: usize = 504;
                        has_more_holes = take(&mut self.stream, BLOCK_BYTES, TAR)?[IS_EXTENDED] != 0;
                    }
                    if extensions.starts_with_sparse_map {
                        self.pass_sparse_map()?;
                    }
                    let path = extensions.sparse_path.or(extensions.path);
                    return Ok(Some(path.unwrap_or_else(|| header.path_bytes().into_owned())));
                }
            }
        }
    }

    /// Zeros end an archive, but another may have been appended.
    fn next_header(&mut self) -> io::Result<Option<Vec<u8>>> {
        pass(&mut self.stream, std::mem::take(&mut self.left), TAR)?;
        pass(&mut self.stream, std::mem::take(&mut self.padding), TAR)?;
        let mut has_ended = false;
        while let zeros @ 1.. = leading_nuls(self.stream.peek(BLOCK_BYTES)?) / BLOCK_BYTES {
            self.stream.consume(zeros * BLOCK_BYTES);
            has_ended = true;
        }
        if has_ended && self.stream.at_hand().iter().all(|&byte| byte == 0) {
            return Ok(None);
        }
        if has_ended && !starts_with_header(self.stream.peek(BLOCK_BYTES)?) {
            return Err(damaged(TAR, OTHER_BYTES));
        }
        let block = take(&mut self.stream, BLOCK_BYTES, TAR)?;
        if starts_with_header(&block) { Ok(Some(block)) } else { Err(damaged(TAR, "wrong checksum of a header")) }
    }

    fn extension(&mut self) -> io::Result<Vec<u8>> {
        match self.left {
            size @ ..=MOST_EXTENSION_BYTES => take(self, size as usize, TAR),
            _ => Err(damaged(TAR, "a header is too large")),
        }
    }

    /// The map is whole blocks of lines: a count, and then two lines for each stretch of data.
    fn pass_sparse_map(&mut self) -> io::Result<()> {
        let mut block = take(self, BLOCK_BYTES, TAR)?;
        let count = block.split(|&byte| byte == b'\n').next().and_then(|line| str::from_utf8(line).ok()?.parse().ok());
        let mut lines = count.map_or(0, |count: u32| 2 * u64::from(count) + 1);
        loop {
            lines = lines.saturating_sub(crate::text::count_line_breaks(&block));
            if lines == 0 {
                return Ok(());
            }
            block = take(self, BLOCK_BYTES, TAR)?;
        }
    }
}

impl<R: Read> Read for Tar<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = (&mut self.stream).take(self.left).read(into)?;
        self.left -= count as u64;
        if count == 0 && self.left > 0 && !into.is_empty() { Err(damaged(TAR, ENDS_EARLY)) } else { Ok(count) }
    }
}
