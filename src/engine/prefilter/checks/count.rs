//! How many bytes of a class lie in a window. Reordering changes no count, so this suits tapes.
//!
//! `aabbb` with `a` on its own tape has exactly two `a`s in its five letters, however they are interleaved.
//!
//! The counts of all positions are kept bit-sliced: one bitmap for each binary digit. Adding to each count the one that
//! lies a window ahead doubles the window, so one of 31 bytes takes four additions.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, BlockView, ByteClass, Kernel, PASS_COST, WORD_BYTES};

const DIGITS: usize = 5;
pub const WIDEST_WINDOW: usize = (1 << DIGITS) - 1;
// The window of a decided start lies in the block, so zeros can be shifted in at the edge.
const _: () = assert!(WIDEST_WINDOW <= WORD_BYTES);

/// The `window` bytes from a start hold between `least` and `most` of `class`.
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
        // The counts are those of a window of `width` bytes, the lowest digit first.
        let mut counts = [Bits::NONE; DIGITS];
        counts[0] = *members;
        let mut width = 1;
        // The window grows by its own binary digits: it doubles, and then may take one more byte.
        for (known_digits, place) in (1..).zip((0..self.digits() - 1).rev()) {
            // The carry out of the known digits becomes the next one. The further byte goes in as the first carry.
            let (digits, [carry, ..]) = counts.split_at_mut(known_digits) else { break };
            if (self.window >> place) & 1 == 1 {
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

/// Marks where the count is at least `bound`. After each digit, `bits` has the answer for the digits up to that one.
#[inline(always)]
fn mark_at_least(counts: &[Bits], bound: usize, bits: &mut Bits) {
    *bits = Bits::ALL;
    for (place, digit) in counts.iter().enumerate() {
        if (bound >> place) & 1 == 1 {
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
