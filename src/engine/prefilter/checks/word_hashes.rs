//! A long list of words: the hashes of their first bytes, in a Bloom filter.
//!
//! Each word is hashed under a mask, which leaves out its wildcards and what lies past a certain width. A start is
//! hashed under each mask in turn. Addresses with unescaped dots have dozens of masks, so there only those are tried
//! that have the list's own letters under them, and those that begin alike are first tried together, by that half.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::engine::prefilter::bitmaps::{Bits, BlockView, ByteClass, Kernel, WORD_BYTES, WORDS, ones};
use crate::pattern::Words;

const WIDEST: usize = 16;
/// The bit that tells the cases of ASCII apart. It is set in every byte, so one table serves `-i` too.
const CASE_BITS: u128 = u128::from_le_bytes([0x20; WIDEST]);
const HIGH_BITS: u128 = u128::from_le_bytes([0x80; WIDEST]);
const HALF_TABLE_WORDS: usize = 1 << 12;
const MOST_HALVES: usize = u64::BITS as usize;
const MOST_MASKS: usize = u128::BITS as usize;
/// Up to this many masks, it is cheaper to try them all than to choose.
const FEW_MASKS: usize = 3;

#[derive(Clone, Debug)]
pub struct WordHashes {
    masks: Vec<u128>,
    /// The first halves of the masks, each with a bit for every mask that has it.
    halves: Vec<(u64, u128)>,
    /// From which bytes of the first half of a head are `letters`, to a bit for each of `halves` that asks for no others.
    fitting_halves: Box<[u64; 256]>,
    /// The same from the second half to `masks`.
    fitting: Box<[u128; 256]>,
    /// One bit for each hash of a first half.
    half_table: Box<[u64; HALF_TABLE_WORDS]>,
    /// Covers all the masks, with their wildcards.
    extent: u128,
    /// The letters other than wildcards.
    letters: ByteClass,
    table: Vec<u64>,
    shift: u32,
    word_count: usize,
    /// How many bytes may stand between a start and the word.
    lead: usize,
}

impl WordHashes {
    /// With this lead, a word still starts in the block.
    pub const LONGEST_LEAD: usize = WORD_BYTES - WIDEST;

    pub fn new(words: &Words, letters: ByteClass, lead: usize) -> Self {
        debug_assert!(lead <= Self::LONGEST_LEAD);
        let mut lengths: Vec<usize> = words.iter().map(|word| word.chars().count().min(WIDEST)).collect();
        lengths.sort_unstable();
        // Each word is entered by the widest that it fills, so a few short words do not weaken the rest.
        let mut widths = vec![lengths[0], lengths[lengths.len() / 32], lengths[lengths.len() / 2]];
        widths.dedup_by(|wider, width| *wider == *width || (*width >= 8 && *wider < *width + 4));
        if words.has_wildcards() {
            widths = (1..=WIDEST).collect();
        }
        let mask_of = |word: &str, widths: &[usize]| {
            let length = word.chars().count();
            let width = widths[widths.partition_point(|&width| width <= length) - 1];
            head_of(word.chars().take(width).map(|letter| if letter == Words::WILDCARD { 0 } else { u8::MAX }))
        };
        let (masks, halves) = loop {
            let masks: FxHashSet<u128> = words.iter().map(|word| mask_of(word, &widths)).collect();
            let halves: FxHashSet<u64> = masks.iter().map(|&mask| mask as u64).collect();
            if masks.len() <= MOST_MASKS && halves.len() <= MOST_HALVES {
                break (Vec::from_iter(masks), Vec::from_iter(halves));
            }
            widths.pop();
        };
        let those =
            |test: &dyn Fn(u128) -> bool| masks.iter().rev().fold(0, |bits, &mask| bits << 1 | u128::from(test(mask)));
        let fits = |half: u64, present: usize| (0..8).all(|at| half.to_le_bytes()[at] == 0 || present >> at & 1 == 1);
        let fitting = Box::new(std::array::from_fn(|present| those(&|mask| fits((mask >> 64) as u64, present))));
        let fitting_halves = Box::new(std::array::from_fn(|present| {
            halves.iter().rev().fold(0, |bits, &half| bits << 1 | u64::from(fits(half, present)))
        }));
        let halves = halves.iter().map(|&half| (half, those(&|mask| mask as u64 == half))).collect();
        let extent = head_of(std::iter::repeat_n(u8::MAX, widths[widths.len() - 1].min(lengths[lengths.len() - 1])));
        let size = (4 * lengths.len()).next_power_of_two().min(1 << 16);
        let (table, shift, word_count) = (vec![0; size], 64 - size.ilog2(), lengths.len());
        let half_table = Box::new([0; HALF_TABLE_WORDS]);
        let mut hashes = Self {
            masks,
            halves,
            fitting_halves,
            half_table,
            extent,
            letters,
            fitting,
            table,
            shift,
            word_count,
            lead,
        };
        for word in words.iter() {
            let (head, mask) = (head_of(word.bytes()), mask_of(word, &widths));
            let ((place, pattern), half) = (hashes.hash(head, mask), hash_half(head, mask as u64));
            hashes.table[place] |= pattern;
            hashes.half_table[half / 64] |= 1 << (half % 64);
        }
        hashes
    }

    /// A place in the table, and three bits there.
    #[inline(always)]
    fn hash(&self, head: u128, mask: u128) -> (usize, u64) {
        let prefix = (head | CASE_BITS) & mask;
        let product = u128::from(prefix as u64 ^ 0xD6E8_FEB8_6659_FD93)
            * u128::from((prefix >> 64) as u64 ^ 0x9E37_79B9_7F4A_7C15);
        let hash = product as u64 ^ (product >> 64) as u64;
        ((hash >> self.shift) as usize, 1 << (hash % 64) | 1 << ((hash >> 6) % 64) | 1 << ((hash >> 12) % 64))
    }

    #[inline(always)]
    fn holds(&self, head: u128, mask: u128) -> bool {
        let (place, pattern) = self.hash(head, mask);
        self.table[place] & pattern == pattern
    }

    /// `low` and `high` say which bytes of the two halves of `head` are `letters`.
    #[inline(always)]
    fn holds_under_any(&self, head: u128, low: u8, high: u8) -> bool {
        let mut passed = 0;
        for place in ones(self.fitting_halves[usize::from(low)]) {
            let half = hash_half(head, self.halves[place].0);
            passed |= (self.half_table[half / 64] >> (half % 64) & 1) << place;
        }
        let mut left =
            ones(passed).fold(0, |left, place| left | self.halves[place].1) & self.fitting[usize::from(high)];
        let mut holds = false;
        while left != 0 {
            holds |= self.holds(head, self.masks[left.trailing_zeros() as usize]);
            left &= left - 1;
        }
        holds
    }

    /// Which of `among` may start a word. A wide letter has several spellings, so all that holds one passes.
    #[inline(always)]
    pub fn mark_starts_among(&self, view: &mut BlockView<impl Kernel>, among: &Bits, bits: &mut Bits) {
        let (among, block) = (if self.lead == 0 { among } else { &Bits::ALL }, view.block);
        let head = |at: usize| block[at..].first_chunk().map_or(HIGH_BITS, |head| u128::from_le_bytes(*head));
        *bits = Bits::NONE;
        if self.masks.len() <= FEW_MASKS {
            for &mask in &self.masks {
                for index in 0..WORDS {
                    for bit in ones(among.0[index]) {
                        let head = head(index * WORD_BYTES + bit);
                        bits.0[index] |=
                            u64::from(self.holds(head, mask) | (head & self.extent & HIGH_BITS != 0)) << bit;
                    }
                }
            }
        } else {
            let letters = view.members(self.letters);
            for index in 0..WORDS {
                let next = letters.0.get(index + 1).map_or(u64::MAX, |&next| next);
                let present = u128::from(letters.0[index]) | u128::from(next) << WORD_BYTES;
                for bit in ones(among.0[index]) {
                    let (head, [low, high, ..]) = (head(index * WORD_BYTES + bit), (present >> bit).to_le_bytes());
                    let passes = head & self.extent & HIGH_BITS != 0 || self.holds_under_any(head, low, high);
                    bits.0[index] |= u64::from(passes) << bit;
                }
            }
        }
        let mut covered = 0;
        while covered < self.lead {
            let step = (covered + 1).min(self.lead - covered);
            bits.update_ahead(step, 0, |_, here, ahead| here | ahead);
            covered += step;
        }
    }
}

#[inline(always)]
fn hash_half(head: u128, mask: u64) -> usize {
    let half = (head | CASE_BITS) as u64 & mask;
    (half.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - (64 * HALF_TABLE_WORDS).ilog2())) as usize
}

fn head_of(bytes: impl Iterator<Item = u8>) -> u128 {
    let mut head = [0; WIDEST];
    head.iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
    u128::from_le_bytes(head)
}

impl fmt::Display for WordHashes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the first bytes of one of {} words, by hash", self.word_count)?;
        if self.lead > 0 { write!(out, ", within {} letters", self.lead) } else { Ok(()) }
    }
}
