//! Running a pattern's sieves on one block. A start has to pass every sieve, and passes a sieve by any one of its checks.
//!
//! # Why no match is lost at a block's edge
//!
//! A match may run out of the block in which it starts, and the bitmaps end with the block. So a block answers only for
//! a first part of itself, the *decided* part, and the next block starts where that ends. What stays true is that
//! **every match that starts in the decided part has its bit set**. The part is chosen by the first rule that applies:
//!
//! | If | The decided part ends | Past the block | Because |
//! | --- | --- | --- | --- |
//! | No check looks far past a start | That far before the edge | Zeros | Nothing past the block is looked at |
//! | A stop byte lies near the edge | At that byte | Zeros | No match holds it, so each ends there at the latest |
//! | Neither | A word before the edge | Ones | What is unrefuted at the edge passes |
//!
//! The end is then rounded down to a whole word, which leaves at least one word undecided. That is all the room which
//! a check other than a [chain](super::checks::Chain) needs. `checks/chain.rs` has the chain's half of the argument.
//!
//! The same rules let an ASCII block be judged as if all letters were one byte long: a check reads only the block and
//! its margin, and assumes nothing against a match of what lies further on.
//!
//! # Example
//!
//! `a[0-9]+z` can look any distance ahead, and its stop bytes are all but `a`, `z` and the digits. Say that a match takes
//! up bytes 4000 to 4200, across the edge at 4096. If byte 3999 is a space, the decided part ends at 3968, and the match
//! is left to the next block, which starts there. If only digits precede it there is no stop byte: the decided part ends
//! at 4032, and the start at 4000 passes because its digits reach the edge.

use super::bitmaps::{BLOCK_BYTES, Bits, Block, BlockView, ByteClasses, ClassBitmaps, Kernel, WORD_BYTES};
use super::bytes::ByteSet;
use super::checks::Check;

/// Roughly the cycles of trying one start in vain.
const START_COST: usize = 70;
/// Even a sieve that rules out no whole block spares the later ones some work.
const LEAST_REJECTION_CHANCE: f64 = 0.05;
/// The most of a block that is left undecided, and so is read again with the next.
const MOST_OVERLAP: usize = BLOCK_BYTES / 4;

/// One thread's room to work in.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    classes: ClassBitmaps,
    /// The starts that have passed some check of the current sieve.
    passed: Bits,
    /// Those of a further check, before they are added.
    also_passed: Bits,
}

/// What the sieves leave of a block, besides the bitmap of its starts.
pub(super) struct Decided {
    /// The length of the decided part.
    pub length: usize,
    /// A bit for each word of the bitmap that has a start.
    pub nonzero_words: u64,
}

#[derive(Debug)]
struct Sieve {
    checks: Vec<Check>,
    /// With no more starts left than this, trying them is cheaper than running the sieve.
    break_even: usize,
}

/// All the sieves of a pattern, in the order in which they are run.
#[derive(Debug)]
pub(super) struct Sieves {
    sieves: Vec<Sieve>,
    classes: ByteClasses,
    /// How far the checks look past a start, if that is not far.
    lookahead: Option<usize>,
    /// The bytes that no match holds.
    is_stop_byte: [bool; 256],
}

impl Sieves {
    pub fn new(mut sieves: Vec<Vec<Check>>, classes: ByteClasses, stop_bytes: ByteSet) -> Self {
        let cost = |checks: &[Check]| checks.iter().map(Check::cost).sum::<usize>();
        sieves.sort_by_cached_key(|checks| {
            // Checks that pay for each start go last, when the fewest are left.
            let costs_by_the_start =
                checks.iter().any(|check| matches!(check, Check::WordHashes(_) | Check::NearWord(_)));
            let rejects_no_block = checks.iter().any(|check| matches!(check, Check::After(_)));
            let chance: f64 = checks.iter().map(Check::rejection_chance).product();
            let cost_per_rejection = (cost(checks) as f64 / chance.max(LEAST_REJECTION_CHANCE)) as usize;
            (costs_by_the_start, rejects_no_block, cost_per_rejection)
        });
        let lookahead = sieves.iter().flatten().try_fold(WORD_BYTES, |most, check| Some(most.max(check.lookahead()?)));
        Self {
            lookahead: lookahead.filter(|&lookahead| lookahead <= MOST_OVERLAP),
            sieves: sieves.into_iter().map(|checks| Sieve { break_even: cost(&checks) / START_COST, checks }).collect(),
            classes,
            is_stop_byte: std::array::from_fn(|byte| stop_bytes.contains(byte as u8)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sieves.is_empty()
    }

    pub fn describe(&self) -> Vec<String> {
        let describe = |sieve: &Sieve| sieve.checks.iter().map(Check::to_string).collect::<Vec<_>>().join(" or ");
        self.sieves.iter().map(describe).collect()
    }

    /// Marks the possible starts in the decided part of `block`, which follows the byte `previous`. If there are none,
    /// `bits` is left in any state.
    #[inline(always)]
    pub fn mark_starts(
        &self,
        kernel: impl Kernel,
        block: &Block,
        previous: u8,
        scratch: &mut Scratch,
        bits: &mut Bits,
    ) -> Decided {
        let Scratch { classes: bitmaps, passed, also_passed } = scratch;
        let (decided, past_block) = self.decided_part(block);
        debug_assert!((BLOCK_BYTES - MOST_OVERLAP..=BLOCK_BYTES - WORD_BYTES).contains(&decided));
        let mut view = BlockView::new(kernel, block, past_block, &self.classes, bitmaps);
        bits.update(|index, _| if index < decided / WORD_BYTES { u64::MAX } else { 0 });
        for (place, sieve) in self.sieves.iter().enumerate() {
            if place > 0 && bits.count() <= sieve.break_even {
                continue;
            }
            let mut any_passed = false;
            for check in &sieve.checks {
                debug_assert!(past_block != 0 || self.ends_in_block(check, block, decided), "{check} is cut off");
                let into = if any_passed { &mut *also_passed } else { &mut *passed };
                if check.mark_starts(&mut view, previous, bits, into) {
                    if any_passed {
                        passed.update(|index, word| word | also_passed.0[index]);
                    }
                    any_passed = true;
                }
            }
            if !any_passed {
                return Decided { length: decided, nonzero_words: 0 };
            }
            bits.update(|index, word| word & passed.0[index]);
        }
        debug_assert_eq!(bits.nonzero_words() >> (decided / WORD_BYTES), 0, "a start past the decided part");
        Decided { length: decided, nonzero_words: bits.nonzero_words() }
    }

    /// The length of the decided part, and the word that stands for the bits past the block.
    #[inline(always)]
    fn decided_part(&self, block: &Block) -> (usize, u64) {
        // These are the three rules in the table above.
        let (end, past_block) = if let Some(lookahead) = self.lookahead {
            (BLOCK_BYTES - lookahead, 0)
        } else if let Some(stop_byte) = self.last_stop_byte(block) {
            (stop_byte, 0)
        } else {
            (BLOCK_BYTES - WORD_BYTES, u64::MAX)
        };
        (end / WORD_BYTES * WORD_BYTES, past_block)
    }

    /// The last byte that no match holds, if it is near the edge. The very last byte will not do: a chain may test the
    /// stop byte itself, as for `$`, and then needs a bit for the position after it.
    #[inline(always)]
    fn last_stop_byte(&self, block: &Block) -> Option<usize> {
        (BLOCK_BYTES - MOST_OVERLAP..BLOCK_BYTES - 1).rfind(|&at| self.is_stop_byte[usize::from(block[at])])
    }

    /// Whether `check` needs no bit past the block for a match that starts before `decided`.
    fn ends_in_block(&self, check: &Check, block: &Block, decided: usize) -> bool {
        check.lookahead().is_some_and(|lookahead| decided + lookahead <= BLOCK_BYTES)
            || block[decided..BLOCK_BYTES - 1].iter().any(|&byte| self.is_stop_byte[usize::from(byte)])
    }
}
