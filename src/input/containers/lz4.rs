//! The frames around lz4's blocks. `lz4_flex` decodes the blocks; its own reader of frames would take a stream that is
//! cut between two blocks for a whole one.
//!
//! A frame is a header, blocks that each follow their size, a size of 0, and perhaps a checksum. The legacy format has
//! only the sizes and the blocks.

use std::hash::Hasher;
use std::io;
use std::ops::Range;

use twox_hash::XxHash32;

use super::binary::little_endian;
use super::progress::Progress;

// The lengths of a frame's fields.
pub(super) const MAGIC_BYTES: usize = 4;
/// The flags, and the byte that codes the largest size of a block.
const DESCRIPTOR_BYTES: usize = 2;
const CONTENT_SIZE_BYTES: usize = 8;
const DICTIONARY_ID_BYTES: usize = 4;
const HEADER_SUM_BYTES: usize = 1;
pub(super) const SIZE_BYTES: usize = 4;
const SUM_BYTES: usize = 4;

// The flags of a frame.
const INDEPENDENT_BLOCKS: u8 = 0x20;
const BLOCK_SUMS: u8 = 0x10;
const CONTENT_SIZE: u8 = 0x08;
const CONTENT_SUM: u8 = 0x04;
const DICTIONARY: u8 = 0x01;

/// Set in the size of a block that is stored as it is.
const UNCOMPRESSED_BLOCK: u64 = 1 << 31;
/// How far back a block may refer.
const WINDOW_BYTES: usize = 64 << 10;
const LEGACY_BLOCK_BYTES: usize = 8 << 20;

/// Whether another legacy block follows, and not a new frame. Every magic number is larger than any size of a block.
pub(super) fn starts_with_legacy_block(head: &[u8]) -> bool {
    let most = lz4_flex::block::get_maximum_output_size(LEGACY_BLOCK_BYTES) as u64;
    head.get(..SIZE_BYTES).is_some_and(|size| (1..=most).contains(&little_endian(size)))
}

#[derive(Clone, Copy)]
enum Field {
    MagicAndFlags,
    /// The optional parts of the header, and its checksum.
    RestOfHeader {
        descriptor: [u8; DESCRIPTOR_BYTES],
    },
    BlockSize,
    Block {
        size: usize,
        is_compressed: bool,
    },
    ContentSum,
    End,
}

pub(super) struct Lz4 {
    /// What comes next, and as much of it as has arrived.
    field: Field,
    gathered: Vec<u8>,
    is_legacy: bool,
    flags: u8,
    most_block_bytes: usize,
    /// The last block, decoded, and the part of it that is still to be read.
    block: Vec<u8>,
    undelivered: Range<usize>,
    /// The text before the next block, if blocks may refer to it.
    window: Vec<u8>,
    content_sum: XxHash32,
}

impl Lz4 {
    pub fn frame() -> Box<Self> {
        Box::new(Self {
            field: Field::MagicAndFlags,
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
        Box::new(Self { field: Field::BlockSize, is_legacy: true, ..*Self::frame() })
    }

    pub fn step(&mut self, from: &[u8], into: &mut [u8]) -> Progress {
        let mut taken = 0;
        while self.undelivered.is_empty() && !matches!(self.field, Field::End) {
            let length = self.field_length();
            let count = (length - self.gathered.len()).min(from.len() - taken);
            self.gathered.extend_from_slice(&from[taken..][..count]);
            taken += count;
            if self.gathered.len() < length {
                break;
            }
            match self.read_field() {
                Ok(next) => self.field = next,
                Err(cause) => return Progress { taken, made: 0, has_frame_ended: Err(io::Error::other(cause)) },
            }
            self.gathered.clear();
        }
        let made = self.undelivered.len().min(into.len());
        into[..made].copy_from_slice(&self.block[self.undelivered.start..][..made]);
        self.undelivered.start += made;
        Progress { taken, made, has_frame_ended: Ok(self.undelivered.is_empty() && matches!(self.field, Field::End)) }
    }

    /// `length` if the frame has `flag`.
    fn optional(&self, flag: u8, length: usize) -> usize {
        if self.flags & flag == 0 { 0 } else { length }
    }

    fn field_length(&self) -> usize {
        match self.field {
            Field::MagicAndFlags => MAGIC_BYTES + DESCRIPTOR_BYTES,
            Field::RestOfHeader { .. } => {
                self.optional(CONTENT_SIZE, CONTENT_SIZE_BYTES)
                    + self.optional(DICTIONARY, DICTIONARY_ID_BYTES)
                    + HEADER_SUM_BYTES
            }
            Field::BlockSize => SIZE_BYTES,
            Field::Block { size, .. } => size + self.optional(BLOCK_SUMS, SUM_BYTES),
            Field::ContentSum => self.optional(CONTENT_SUM, SUM_BYTES),
            Field::End => 0,
        }
    }

    /// Acts on the field that has arrived, and returns the next.
    fn read_field(&mut self) -> Result<Field, &'static str> {
        let bytes = &self.gathered[..];
        match self.field {
            Field::MagicAndFlags => {
                let descriptor = [bytes[MAGIC_BYTES], bytes[MAGIC_BYTES + 1]];
                self.flags = descriptor[0];
                let version = self.flags >> 6;
                self.most_block_bytes = match (version, descriptor[1] >> 4) {
                    (1, 4) => 64 << 10,
                    (1, 5) => 256 << 10,
                    (1, 6) => 1 << 20,
                    (1, 7) => 4 << 20,
                    _ => return Err("an unknown kind of lz4 frame"),
                };
                Ok(Field::RestOfHeader { descriptor })
            }
            Field::RestOfHeader { descriptor } => {
                let (rest, sum) = bytes.split_at(bytes.len() - HEADER_SUM_BYTES);
                let hash = XxHash32::oneshot(0, &[&descriptor, rest].concat());
                // The checksum is the second byte of the hash.
                if hash.to_le_bytes()[1] != sum[0] {
                    return Err("wrong checksum of an lz4 header");
                }
                Ok(Field::BlockSize)
            }
            Field::BlockSize => {
                let word = little_endian(bytes);
                if word == 0 {
                    return Ok(Field::ContentSum);
                }
                let size = (word & !UNCOMPRESSED_BLOCK) as usize;
                if size > self.most_block_bytes && !self.is_legacy {
                    return Err("an lz4 block is too large");
                }
                Ok(Field::Block { size, is_compressed: word & UNCOMPRESSED_BLOCK == 0 })
            }
            Field::Block { size, is_compressed } => {
                self.read_block(size, is_compressed)?;
                Ok(if self.is_legacy { Field::End } else { Field::BlockSize })
            }
            Field::ContentSum if !bytes.is_empty() && little_endian(bytes) != self.content_sum.finish() => {
                Err("wrong checksum")
            }
            Field::ContentSum | Field::End => Ok(Field::End),
        }
    }

    fn read_block(&mut self, size: usize, is_compressed: bool) -> Result<(), &'static str> {
        /// One byte of a block stands for at most this many.
        const MOST_GROWTH: usize = 255;
        let (data, sum) = self.gathered.split_at(size);
        if !sum.is_empty() && little_endian(sum) != u64::from(XxHash32::oneshot(0, data)) {
            return Err("wrong checksum of an lz4 block");
        }
        let room = self.most_block_bytes.min(MOST_GROWTH * data.len());
        if self.block.len() < room {
            self.block.resize(room, 0);
        }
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
