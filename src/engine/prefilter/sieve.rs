//! A program: a start has to pass every sieve, and passes a sieve by any one of its tests.

use std::fmt;

use super::bits::{BLOCK_BYTES, Bits, Block, WORD_BYTES};
use super::byte_set::ByteSet;
use super::chain::Chain;
use super::count::Count;
use super::grams::Grams;
use super::near::Near;
use super::vectors::{Kernel, Members};

/// Roughly the cycles of one pass over a block, and of trying one start in vain.
pub(super) const PASS_COST: usize = 100;
const START_COST: usize = 70;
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
        Class { set, index }
    }
}

/// One thread's bitmaps of classes, each with the number of the block that it was made for.
#[derive(Debug, Default)]
pub(super) struct Bitmaps {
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
    bitmaps: &'a mut Bitmaps,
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
        // What stands before a start rules out no whole block, and hashing costs by the start.
        let is = |sieve: &Vec<Test>, kind: fn(&Test) -> bool| sieve.iter().any(kind);
        sieves.sort_by_key(|sieve| {
            (
                is(sieve, |test| matches!(test, Test::Grams(_))),
                is(sieve, |test| matches!(test, Test::After(_))),
                cost(sieve),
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

    /// Marks the possible starts in the first part of `block`, and returns the length of that part.
    #[inline(always)]
    pub fn sift(
        &self,
        kernel: impl Kernel,
        block: &Block,
        previous: u8,
        bitmaps: &mut Bitmaps,
        bits: &mut Bits,
    ) -> usize {
        let last = BLOCK_BYTES - WORD_BYTES;
        let settled = match self.reach {
            Some(reach) => Some(BLOCK_BYTES - reach),
            None => (BLOCK_BYTES - MOST_OVERLAP..BLOCK_BYTES).rfind(|&at| self.walls[usize::from(block[at])]),
        };
        let beyond = if settled.is_some() { 0 } else { u64::MAX };
        let settled = settled.unwrap_or(last) / WORD_BYTES * WORD_BYTES;
        if bitmaps.made.len() < self.classes.0.len() {
            bitmaps.made.resize(self.classes.0.len(), Default::default());
        }
        bitmaps.block_number += 1;

        let mut sifting = Sifting { kernel, block, beyond, classes: &self.classes, bitmaps };
        *bits = Bits::below(settled);
        let mut left = settled;
        for (worth, sieve) in &self.sieves {
            if left <= *worth {
                continue;
            }
            let mut passed = Bits::NONE;
            for test in sieve {
                passed = passed
                    | match test {
                        Test::Chain(chain) => chain.starts(&mut sifting),
                        Test::Count(count) => count.starts(&mut sifting),
                        Test::Near(near) => near.starts(&mut sifting),
                        Test::Grams(grams) => grams.starts_among(block, bits),
                        Test::After(class) => sifting.members(*class).behind(class.set.contains(previous)),
                    };
            }
            *bits = *bits & passed;
            left = bits.count();
        }
        settled
    }
}

impl Test {
    fn cost(&self) -> usize {
        match self {
            Self::Chain(chain) => chain.cost(),
            Self::Count(count) => count.cost(),
            Self::Near(near) => near.cost(),
            Self::Grams(_) => 0,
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
