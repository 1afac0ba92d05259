//! A block of text as bitmaps, one bit a byte, and the CPU's ways of making them.

mod bits;
mod vectors;
mod view;

pub(super) use bits::{BLOCK_BYTES, Bits, Block, PASS_COST, WORD_BYTES, WORDS, ones};
pub(crate) use vectors::Vectors;
pub(super) use vectors::{Column, Kernel, KernelJob};
pub(super) use view::{BlockView, ByteClass, ByteClasses, ClassBitmaps};
