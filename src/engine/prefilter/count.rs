//! How many bytes of a class lie in a window. Reordering changes no count, so this suits tapes.
//!
//! The counts of all positions are kept bit-sliced: one bitmap for each binary digit.

use std::fmt;

use super::bits::Bits;
use super::sieve::{Class, PASS_COST, Sifting};
use super::vectors::Kernel;

const DIGITS: usize = 5;
pub(super) const WIDEST_WINDOW: usize = (1 << DIGITS) - 1;

#[derive(Clone, Debug)]
pub(super) struct Count {
    pub class: Class,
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
    pub fn starts(&self, sifting: &mut Sifting<impl Kernel>) -> Bits {
        let members = sifting.members(self.class);
        let (mut counts, mut width) = ([Bits::NONE; DIGITS], 1);
        counts[0] = *members;
        // The window grows by its own binary digits: it doubles, and then may take one more byte.
        for (known, place) in (0..self.digits() - 1).rev().enumerate() {
            let mut carry = if self.window >> place & 1 == 1 { members.ahead(2 * width, 0) } else { Bits::NONE };
            for digit in &mut counts[..=known] {
                let (here, there) = (*digit, digit.ahead(width, 0));
                (*digit, carry) = (here ^ there ^ carry, (here & there) | (carry & (here ^ there)));
            }
            (counts[known + 1], width) = (carry, self.window >> place);
        }
        let counts = &counts[..self.digits()];
        if self.most < self.window {
            at_least(counts, self.least) & !at_least(counts, self.most + 1)
        } else {
            at_least(counts, self.least)
        }
    }
}

#[inline(always)]
fn at_least(counts: &[Bits], bound: usize) -> Bits {
    let mut holds = Bits::ALL;
    for (place, &digit) in counts.iter().enumerate() {
        holds = if bound >> place & 1 == 1 { holds & digit } else { holds | digit };
    }
    holds
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { class, window, least, most } = self;
        let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
        write!(out, "{range} of {} in the first {window} letters", class.set)
    }
}
