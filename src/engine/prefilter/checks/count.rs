//! How many bytes of a class lie in a window. Reordering changes no count, so this suits tapes.
//!
//! The counts of all positions are kept bit-sliced: one bitmap for each binary digit.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, BlockView, ByteClass, Kernel, PASS_COST, WORD_BYTES};

const DIGITS: usize = 5;
pub const WIDEST_WINDOW: usize = (1 << DIGITS) - 1;
// The window of a decided start lies in the block, so zeros can be shifted in at the edge.
const _: () = assert!(WIDEST_WINDOW <= WORD_BYTES);

#[derive(Clone, Debug)]
pub struct Count {
    pub class: ByteClass,
    pub window: usize,
    pub least: usize,
    pub most: usize,
}

impl Count {
    fn digits(&self) -> usize {
        self.window.ilog2() as usize + 1
    }

    pub fn cost(&self) -> usize {
        self.digits() * PASS_COST
    }

    #[inline(always)]
    pub fn mark_starts(&self, view: &mut BlockView<impl Kernel>, bits: &mut Bits) {
        debug_assert!((1..=WIDEST_WINDOW).contains(&self.window) && self.least <= self.window);
        let members = view.members(self.class);
        let (mut counts, mut width) = ([Bits::NONE; DIGITS], 1);
        counts[0] = *members;
        // The window grows by its own binary digits: it doubles, and then may take one more byte.
        for (known, place) in (1..).zip((0..self.digits() - 1).rev()) {
            let (digits, [carry, ..]) = counts.split_at_mut(known) else { break };
            if self.window >> place & 1 == 1 {
                *carry = *members;
                carry.move_back(2 * width, 0);
            }
            for digit in digits {
                digit.update_ahead(width, 0, |index, here, there| {
                    let carried = carry.0[index];
                    carry.0[index] = (here & there) | (carried & (here ^ there));
                    here ^ there ^ carried
                });
            }
            width = self.window >> place;
        }
        let counts = &counts[..self.digits()];
        mark_at_least(counts, self.least, bits);
        if self.most < self.window {
            let mut too_many = Bits::NONE;
            mark_at_least(counts, self.most + 1, &mut too_many);
            bits.update(|index, word| word & !too_many.0[index]);
        }
    }
}

#[inline(always)]
fn mark_at_least(counts: &[Bits], bound: usize, bits: &mut Bits) {
    *bits = Bits::ALL;
    for (place, digit) in counts.iter().enumerate() {
        if bound >> place & 1 == 1 {
            bits.update(|index, word| word & digit.0[index]);
        } else {
            bits.update(|index, word| word | digit.0[index]);
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { class, window, least, most } = self;
        let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
        write!(out, "{range} of {} in the first {window} letters", class.set)
    }
}
