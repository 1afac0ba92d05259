//! A program: a start has to pass every sieve, and passes a sieve by any one of its tests.

use std::fmt;

use super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES, WORDS};
use super::byte_set::ByteSet;
use super::chain::Chain;
use super::count::Count;
use super::grams::Grams;
use super::near::Near;
use super::vectors::{Kernel, Members};

/// Roughly the cycles of one pass over a block, and of trying one start in vain.
pub(super) const PASS_COST: usize = 200;
const START_COST: usize = 70;
/// Even a sieve that rules out no whole block spares the later ones some work.
const LEAST_STRENGTH: f64 = 0.05;
/// The most of a block that is sifted again with the next, for the sake of the matches that run on into that.
const MOST_OVERLAP: usize = BLOCK_BYTES / 4;

#[derive(Clone, Debug)]
pub(super) enum Test {
    Chain(Chain),
    Count(Count),
    Near(Near),
    Grams(Grams),
    /// The byte before the start is of this class.
    After(Class),
}

/// A set of bytes whose bitmap is made at most once for a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    pub set: ByteSet,
    pub is_nearly_all: bool,
    index: usize,
}

#[derive(Debug, Default)]
pub(super) struct Classes(Vec<Members>);

impl Classes {
    pub fn of(&mut self, set: ByteSet) -> Class {
        let index = self.0.iter().position(|members| members.set == set).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push(Members::new(set));
        }
        Class { set, is_nearly_all: set | ByteSet::HIGH | ByteSet::of(b'\n') == ByteSet::ALL, index }
    }
}

/// One thread's room to work in.
#[derive(Debug, Default)]
pub(super) struct Bitmaps {
    classes: ClassBitmaps,
    passed: [Bits; 2],
}

/// Each with the number of the block that it was made for.
#[derive(Debug, Default)]
struct ClassBitmaps {
    made: Vec<(u64, Bits)>,
    block_number: u64,
}

/// What the tests share while they work on one block.
pub(super) struct Sifting<'a, K> {
    pub kernel: K,
    pub block: &'a Block,
    /// All ones if a match may run on past the block, and else zero.
    pub beyond: u64,
    classes: &'a Classes,
    bitmaps: &'a mut ClassBitmaps,
}

impl<K: Kernel> Sifting<'_, K> {
    #[inline(always)]
    pub fn members(&mut self, class: Class) -> &Bits {
        let (made_for, bits) = &mut self.bitmaps.made[class.index];
        if std::mem::replace(made_for, self.bitmaps.block_number) != self.bitmaps.block_number {
            self.kernel.members(self.block, &self.classes.0[class.index], bits);
        }
        bits
    }

    /// The same for 64 bytes from any position.
    #[inline(always)]
    pub fn members_at(&self, class: Class, at: usize) -> u64 {
        self.kernel.members_at(self.block, &self.classes.0[class.index], at)
    }
}

#[derive(Debug)]
pub(super) struct Program {
    /// Each with the number of starts that have to be left for it to pay.
    sieves: Vec<(usize, Vec<Test>)>,
    classes: Classes,
    /// How far the tests look past a start, if that is not far.
    reach: Option<usize>,
    /// The bytes that no match holds.
    walls: [bool; 256],
}

impl Program {
    pub fn new(mut sieves: Vec<Vec<Test>>, classes: Classes, walls: ByteSet) -> Self {
        let cost = |sieve: &Vec<Test>| sieve.iter().map(Test::cost).sum::<usize>();
        // What stands before a start rules out no whole block, and the last two kinds cost by the start.
        let is = |sieve: &Vec<Test>, kind: fn(&Test) -> bool| sieve.iter().any(kind);
        let price = |sieve: &Vec<Test>| {
            let strength: f64 =
                sieve.iter().map(|test| if let Test::Chain(chain) = test { chain.strength() } else { 0.0 }).product();
            (cost(sieve) as f64 / strength.max(LEAST_STRENGTH)) as usize
        };
        sieves.sort_by_cached_key(|sieve| {
            (
                is(sieve, |test| matches!(test, Test::Grams(_) | Test::Near(_))),
                is(sieve, |test| matches!(test, Test::After(_))),
                price(sieve),
            )
        });
        let reaches =
            sieves.iter().flatten().map(|test| if let Test::Chain(chain) = test { chain.reach() } else { Some(0) });
        let reach = reaches.collect::<Option<Vec<_>>>().map(|reaches| reaches.into_iter().fold(WORD_BYTES, usize::max));
        Self {
            reach: reach.filter(|&reach| reach <= MOST_OVERLAP),
            sieves: sieves.into_iter().map(|sieve| (cost(&sieve) / START_COST, sieve)).collect(),
            classes,
            walls: std::array::from_fn(|byte| walls.contains(byte as u8)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sieves.is_empty()
    }

    pub fn describe(&self) -> Vec<String> {
        self.sieves
            .iter()
            .map(|(_, sieve)| sieve.iter().map(Test::to_string).collect::<Vec<_>>().join(" or "))
            .collect()
    }

    /// Marks the possible starts in the first part of `block`, and returns the length of that part
    /// and the busy words of `bits`. If there are none, `bits` is left in any state.
    #[inline(always)]
    pub fn sift(
        &self,
        kernel: impl Kernel,
        block: &Block,
        previous: u8,
        bitmaps: &mut Bitmaps,
        bits: &mut Bits,
    ) -> (usize, u64) {
        let Bitmaps { classes: bitmaps, passed: [passed, also_passed] } = bitmaps;
        let last = BLOCK_BYTES - WORD_BYTES;
        let settled = match self.reach {
            Some(reach) => Some(BLOCK_BYTES - reach),
            // A chain may test the wall itself, as for `$`, and then needs a bit for the position after it.
            None => (BLOCK_BYTES - MOST_OVERLAP..BLOCK_BYTES - 1).rfind(|&at| self.walls[usize::from(block[at])]),
        };
        let beyond = if settled.is_some() { 0 } else { u64::MAX };
        let settled = settled.unwrap_or(last) / WORD_BYTES * WORD_BYTES;
        if bitmaps.made.len() < self.classes.0.len() {
            bitmaps.made.resize(self.classes.0.len(), Default::default());
        }
        bitmaps.block_number += 1;

        let mut sifting = Sifting { kernel, block, beyond, classes: &self.classes, bitmaps };
        bits.update(|index, _| if index < settled / WORD_BYTES { u64::MAX } else { 0 });
        for (place, (worth, sieve)) in self.sieves.iter().enumerate() {
            if place > 0 && bits.count() <= *worth {
                continue;
            }
            let mut any_passed = false;
            for test in sieve {
                let has_passed =
                    test.mark_starts(&mut sifting, previous, bits, if any_passed { also_passed } else { passed });
                if has_passed && std::mem::replace(&mut any_passed, true) {
                    passed.update(|index, word| word | also_passed.0[index]);
                }
            }
            if !any_passed {
                return (settled, 0);
            }
            bits.update(|index, word| word & passed.0[index]);
        }
        (settled, bits.busy_words())
    }
}

impl Test {
    /// Marks at least those of `among` that pass, unless it says that none does.
    #[inline(always)]
    fn mark_starts(&self, sifting: &mut Sifting<impl Kernel>, previous: u8, among: &Bits, bits: &mut Bits) -> bool {
        match self {
            Self::Chain(chain) => return chain.mark_starts(sifting, bits),
            Self::Count(count) => count.mark_starts(sifting, bits),
            Self::Near(near) => near.mark_starts_among(sifting, among, bits),
            Self::Grams(grams) => grams.mark_starts_among(sifting.block, among, bits),
            Self::After(class) => {
                let (members, first) = (sifting.members(*class), u64::from(class.set.contains(previous)));
                bits.0[0] = members.0[0] << 1 | first;
                for index in 1..WORDS {
                    bits.0[index] = members.0[index] << 1 | members.0[index - 1] >> (WORD_BYTES - 1);
                }
            }
        }
        true
    }

    fn cost(&self) -> usize {
        match self {
            Self::Chain(chain) => chain.cost(),
            Self::Count(count) => count.cost(),
            Self::Near(_) | Self::Grams(_) => 0,
            Self::After(_) => PASS_COST,
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chain(chain) => chain.fmt(out),
            Self::Count(count) => count.fmt(out),
            Self::Near(near) => near.fmt(out),
            Self::Grams(grams) => grams.fmt(out),
            Self::After(class) => write!(out, "after {}", class.set),
        }
    }
}
