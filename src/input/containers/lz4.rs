//! The frames around lz4's blocks. `lz4_flex` decodes the blocks; its own reader of frames would take a stream that is
//! cut between two blocks for a whole one.

use std::hash::Hasher;
use std::io;
use std::ops::Range;

use twox_hash::XxHash32;

use super::decoder::Step;
use super::little_endian;

// The flags of a frame.
const INDEPENDENT_BLOCKS: u8 = 0x20;
const BLOCK_SUMS: u8 = 0x10;
const CONTENT_SIZE: u8 = 0x08;
const CONTENT_SUM: u8 = 0x04;
const DICTIONARY: u8 = 0x01;

const UNCOMPRESSED_BLOCK: u64 = 1 << 31;
/// How far back a block may refer.
const WINDOW_BYTES: usize = 64 << 10;
const LEGACY_BLOCK_BYTES: usize = 8 << 20;

/// A block starts with its size, and every magic number is larger than any size.
pub(super) fn starts_with_legacy_block(head: &[u8]) -> bool {
    let most = lz4_flex::block::get_maximum_output_size(LEGACY_BLOCK_BYTES) as u64;
    head.get(..4).is_some_and(|size| (1..=most).contains(&little_endian(size)))
}

#[derive(Clone, Copy)]
enum Field {
    MagicAndFlags,
    /// The optional parts of the header, and its checksum.
    RestOfHeader([u8; 2]),
    BlockSize,
    Block {
        is_compressed: bool,
    },
    ContentSum,
    End,
}

pub(super) struct Lz4 {
    /// What comes next, its length, and as much of it as has arrived.
    field: Field,
    length: usize,
    gathered: Vec<u8>,
    is_legacy: bool,
    flags: u8,
    most_block_bytes: usize,
    block: Vec<u8>,
    undelivered: Range<usize>,
    window: Vec<u8>,
    content_sum: XxHash32,
}

impl Lz4 {
    pub fn frame() -> Box<Self> {
        Box::new(Self {
            field: Field::MagicAndFlags,
            length: 6,
            gathered: Vec::new(),
            is_legacy: false,
            flags: INDEPENDENT_BLOCKS,
            most_block_bytes: LEGACY_BLOCK_BYTES,
            block: Vec::new(),
            undelivered: 0..0,
            window: Vec::new(),
            content_sum: XxHash32::with_seed(0),
        })
    }

    pub fn legacy_block() -> Box<Self> {
        Box::new(Self { field: Field::BlockSize, length: 4, is_legacy: true, ..*Self::frame() })
    }

    pub fn step(&mut self, from: &[u8], into: &mut [u8]) -> Step {
        let mut taken = 0;
        while self.undelivered.is_empty() && !matches!(self.field, Field::End) {
            let count = (self.length - self.gathered.len()).min(from.len() - taken);
            self.gathered.extend_from_slice(&from[taken..][..count]);
            taken += count;
            if self.gathered.len() < self.length {
                break;
            }
            match self.read_field() {
                Ok(next) => (self.field, self.length) = next,
                Err(cause) => return Step { taken, made: 0, result: Err(io::Error::other(cause)) },
            }
            self.gathered.clear();
        }
        let made = self.undelivered.len().min(into.len());
        into[..made].copy_from_slice(&self.block[self.undelivered.start..][..made]);
        self.undelivered.start += made;
        Step { taken, made, result: Ok(self.undelivered.is_empty() && matches!(self.field, Field::End)) }
    }

    /// `length` if the frame has `flag`.
    fn optional(&self, flag: u8, length: usize) -> usize {
        if self.flags & flag == 0 { 0 } else { length }
    }

    /// Acts on the field that has arrived, and returns the next with its length.
    fn read_field(&mut self) -> Result<(Field, usize), &'static str> {
        let bytes = &self.gathered[..];
        match self.field {
            Field::MagicAndFlags => {
                let (flags, size_code) = (bytes[4], bytes[5] >> 4);
                if flags >> 6 != 1 || !(4..=7).contains(&size_code) {
                    return Err("an unknown kind of lz4 frame");
                }
                (self.flags, self.most_block_bytes) = (flags, 1 << (8 + 2 * size_code));
                let length = self.optional(CONTENT_SIZE, 8) + self.optional(DICTIONARY, 4) + 1;
                Ok((Field::RestOfHeader([flags, bytes[5]]), length))
            }
            Field::RestOfHeader(flags) => {
                let (rest, sum) = bytes.split_at(bytes.len() - 1);
                let is_right = XxHash32::oneshot(0, &[&flags, rest].concat()).to_le_bytes()[1] == sum[0];
                if is_right { Ok((Field::BlockSize, 4)) } else { Err("wrong checksum of an lz4 header") }
            }
            Field::BlockSize => match (little_endian(bytes), (little_endian(bytes) & !UNCOMPRESSED_BLOCK) as usize) {
                (0, _) => Ok((Field::ContentSum, self.optional(CONTENT_SUM, 4))),
                (_, size) if size > self.most_block_bytes && !self.is_legacy => Err("an lz4 block is too large"),
                (word, size) => {
                    Ok((Field::Block { is_compressed: word < UNCOMPRESSED_BLOCK }, size + self.optional(BLOCK_SUMS, 4)))
                }
            },
            Field::Block { is_compressed } => {
                self.read_block(is_compressed)?;
                Ok(if self.is_legacy { (Field::End, 0) } else { (Field::BlockSize, 4) })
            }
            Field::ContentSum if !bytes.is_empty() && little_endian(bytes) != self.content_sum.finish() => {
                Err("wrong checksum")
            }
            Field::ContentSum | Field::End => Ok((Field::End, 0)),
        }
    }

    fn read_block(&mut self, is_compressed: bool) -> Result<(), &'static str> {
        /// One byte of a block stands for at most this many.
        const MOST_GROWTH: usize = 255;
        let (data, sum) = self.gathered.split_at(self.gathered.len() - self.optional(BLOCK_SUMS, 4));
        if !sum.is_empty() && little_endian(sum) != u64::from(XxHash32::oneshot(0, data)) {
            return Err("wrong checksum of an lz4 block");
        }
        self.block.resize(self.block.len().max(self.most_block_bytes.min(MOST_GROWTH * data.len())), 0);
        let length = if is_compressed {
            lz4_flex::block::decompress_into_with_dict(data, &mut self.block, &self.window)
                .map_err(|_| "an lz4 block does not decode")?
        } else {
            self.block[..data.len()].copy_from_slice(data);
            data.len()
        };
        self.undelivered = 0..length;
        if self.flags & CONTENT_SUM != 0 {
            self.content_sum.write(&self.block[..length]);
        }
        if self.flags & INDEPENDENT_BLOCKS == 0 {
            self.window.extend_from_slice(&self.block[length.saturating_sub(WINDOW_BYTES)..length]);
            self.window.drain(..self.window.len().saturating_sub(WINDOW_BYTES));
        }
        Ok(())
    }
}
