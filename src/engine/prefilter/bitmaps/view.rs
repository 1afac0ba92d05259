//! One block as the checks see it: its bytes, and the bitmaps of its classes, each made when first asked for.

use super::bits::{Bits, Block};
use super::vectors::{ByteLookup, Kernel};
use crate::engine::prefilter::bytes::ByteSet;

/// A set of bytes whose bitmap is made at most once for a block.
#[derive(Clone, Copy, Debug)]
pub struct ByteClass {
    pub set: ByteSet,
    /// [`ByteSet::is_nearly_all`], worked out once.
    pub is_nearly_all: bool,
    index: usize,
}

/// The classes that the sieves of one pattern use.
#[derive(Debug, Default)]
pub struct ByteClasses {
    lookups: Vec<ByteLookup>,
}

impl ByteClasses {
    /// Adds a class for `set`, unless it has one.
    pub fn of(&mut self, set: ByteSet) -> ByteClass {
        let index = self.lookups.iter().position(|lookup| lookup.set == set).unwrap_or(self.lookups.len());
        if index == self.lookups.len() {
            self.lookups.push(ByteLookup::new(set));
        }
        ByteClass { set, is_nearly_all: set.is_nearly_all(), index }
    }
}

/// One thread's bitmaps, one for each class. Blocks are numbered, so that going on to the next has nothing to clear.
#[derive(Debug, Default)]
pub struct ClassBitmaps {
    made: Vec<ClassBitmap>,
    block_number: u64,
}

#[derive(Clone, Debug, Default)]
struct ClassBitmap {
    /// The block that it was made for.
    block_number: u64,
    bits: Bits,
}

/// What the checks share while they work on one block.
pub struct BlockView<'a, K> {
    pub kernel: K,
    pub block: &'a Block,
    /// What to assume of the positions past the block: all ones if a match may run on to there, and else zero.
    pub past_block: u64,
    classes: &'a ByteClasses,
    bitmaps: &'a mut ClassBitmaps,
}

impl<'a, K: Kernel> BlockView<'a, K> {
    /// What `bitmaps` holds of earlier blocks is not used again.
    #[inline(always)]
    pub fn new(
        kernel: K,
        block: &'a Block,
        past_block: u64,
        classes: &'a ByteClasses,
        bitmaps: &'a mut ClassBitmaps,
    ) -> Self {
        if bitmaps.made.len() < classes.lookups.len() {
            bitmaps.made.resize(classes.lookups.len(), ClassBitmap::default());
        }
        bitmaps.block_number += 1;
        Self { kernel, block, past_block, classes, bitmaps }
    }

    #[inline(always)]
    pub fn members(&mut self, class: ByteClass) -> &Bits {
        debug_assert_eq!(self.classes.lookups[class.index].set, class.set, "a class of other sieves");
        let ClassBitmap { block_number, bits } = &mut self.bitmaps.made[class.index];
        if *block_number != self.bitmaps.block_number {
            *block_number = self.bitmaps.block_number;
            self.kernel.members(self.block, &self.classes.lookups[class.index], bits);
        }
        bits
    }

    /// The same for 64 bytes from any position of a block of ASCII.
    #[inline(always)]
    pub fn ascii_members_at(&self, class: ByteClass, at: usize) -> u64 {
        self.kernel.ascii_members_at(self.block, &self.classes.lookups[class.index], at)
    }
}
