//! The kinds of check. Each marks the positions of a block that meet one condition for the start of a match.
//!
//! A check may mark too much and never too little. Only a [`Chain`] can look further than [`WORD_BYTES`] past a start.

mod chain;
mod count;
mod near_word;
mod probe;
mod word_hashes;

use std::fmt;

pub(super) use chain::Chain;
pub(super) use count::{Count, WIDEST_WINDOW};
pub(super) use near_word::{LONGEST_WORD, MOST_EDITS, NearWord};
pub(super) use probe::{BUCKETS, Probe, deal_into_buckets};
pub(super) use word_hashes::WordHashes;

use super::bitmaps::{Bits, BlockView, ByteClass, Kernel, PASS_COST, WORD_BYTES, WORDS};

#[derive(Clone, Debug)]
pub(super) enum Check {
    Chain(Chain),
    Count(Count),
    NearWord(NearWord),
    WordHashes(WordHashes),
    /// The byte before the start is of this class.
    After(ByteClass),
}

impl Check {
    /// Marks in `bits` at least those of `among` that pass. False means that none does, and leaves `bits` in any state.
    /// `previous` is the byte before the block.
    #[inline(always)]
    pub fn mark_starts(&self, view: &mut BlockView<impl Kernel>, previous: u8, among: &Bits, bits: &mut Bits) -> bool {
        match self {
            Self::Chain(chain) => return chain.mark_starts(view, bits),
            Self::Count(count) => count.mark_starts(view, bits),
            Self::NearWord(near) => near.mark_starts_among(view, among, bits),
            Self::WordHashes(hashes) => hashes.mark_starts_among(view.block, among, bits),
            Self::After(class) => {
                // Each bit of the class moves on by one position.
                let members = view.members(*class);
                bits.0[0] = (members.0[0] << 1) | u64::from(class.set.contains(previous));
                for index in 1..WORDS {
                    bits.0[index] = (members.0[index] << 1) | (members.0[index - 1] >> (WORD_BYTES - 1));
                }
            }
        }
        true
    }

    /// How many bytes it looks at from a start, if there is a bound.
    pub fn lookahead(&self) -> Option<usize> {
        if let Self::Chain(chain) = self { chain.lookahead() } else { Some(WORD_BYTES) }
    }

    /// The chance that it rules out a whole block.
    pub fn rejection_chance(&self) -> f64 {
        if let Self::Chain(chain) = self { chain.rejection_chance() } else { 0.0 }
    }

    /// Roughly the cycles that a block takes, without those that are spent for each start.
    pub fn cost(&self) -> usize {
        match self {
            Self::Chain(chain) => chain.cost(),
            Self::Count(count) => count.cost(),
            Self::NearWord(_) | Self::WordHashes(_) => 0,
            Self::After(_) => PASS_COST,
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chain(chain) => chain.fmt(out),
            Self::Count(count) => count.fmt(out),
            Self::NearWord(near) => near.fmt(out),
            Self::WordHashes(hashes) => hashes.fmt(out),
            Self::After(class) => write!(out, "after {}", class.set),
        }
    }
}
