//! One block as the checks see it: its bytes, and the bitmaps of its classes, each made when first asked for.

use super::bits::{Bits, Block};
use super::vectors::{ByteLookup, Kernel};
use crate::engine::prefilter::bytes::ByteSet;

/// A set of bytes whose bitmap is made at most once for a block.
#[derive(Clone, Copy, Debug)]
pub struct ByteClass {
    pub set: ByteSet,
    pub is_nearly_all: bool,
    index: usize,
}

#[derive(Debug, Default)]
pub struct ByteClasses(Vec<ByteLookup>);

impl ByteClasses {
    pub fn of(&mut self, set: ByteSet) -> ByteClass {
        let index = self.0.iter().position(|members| members.set == set).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push(ByteLookup::new(set));
        }
        ByteClass { set, is_nearly_all: set | ByteSet::HIGH | ByteSet::of(b'\n') == ByteSet::ALL, index }
    }
}

/// Each with the number of the block that it was made for.
#[derive(Debug, Default)]
pub struct ClassBitmaps {
    made: Vec<(u64, Bits)>,
    block_number: u64,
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
    /// Outdates all that `bitmaps` holds.
    #[inline(always)]
    pub fn new(
        kernel: K,
        block: &'a Block,
        past_block: u64,
        classes: &'a ByteClasses,
        bitmaps: &'a mut ClassBitmaps,
    ) -> Self {
        if bitmaps.made.len() < classes.0.len() {
            bitmaps.made.resize(classes.0.len(), Default::default());
        }
        bitmaps.block_number += 1;
        Self { kernel, block, past_block, classes, bitmaps }
    }

    #[inline(always)]
    pub fn members(&mut self, class: ByteClass) -> &Bits {
        debug_assert_eq!(self.classes.0[class.index].set, class.set, "a class of other sieves");
        let (made_for, bits) = &mut self.bitmaps.made[class.index];
        if std::mem::replace(made_for, self.bitmaps.block_number) != self.bitmaps.block_number {
            self.kernel.members(self.block, &self.classes.0[class.index], bits);
        }
        bits
    }

    /// The same for 64 bytes from any position of a block of ASCII.
    #[inline(always)]
    pub fn ascii_members_at(&self, class: ByteClass, at: usize) -> u64 {
        self.kernel.ascii_members_at(self.block, &self.classes.0[class.index], at)
    }
}
