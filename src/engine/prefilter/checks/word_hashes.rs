//! A long list of words: the hashes of their first bytes, in a Bloom filter.
//!
//! Each word is hashed under a mask, which leaves out its wildcards and what lies past a certain width. A start is
//! hashed under each mask in turn. Addresses with unescaped dots have dozens of masks, so there only those are tried
//! that have the list's own letters under them, and those that begin alike are first tried together, by that half.

use std::fmt;

use rustc_hash::FxHashSet;

use super::fan_out::{FanOut, LONGEST_ROW, Pairs};
use crate::engine::prefilter::bitmaps::{
    BLOCK_BYTES, Bits, Block, BlockView, ByteClass, Kernel, WORD_BYTES, WORDS, ones,
};
use crate::pattern::Words;

const WIDEST: usize = 16;
/// The bit that tells the cases of ASCII apart. It is set in every byte, so one table serves `-i` too.
const CASE_BITS: u128 = u128::from_le_bytes([0x20; WIDEST]);
const HIGH_BITS: u128 = u128::from_le_bytes([0x80; WIDEST]);
const HALF_TABLE_WORDS: usize = 1 << 12;
const MOST_HALVES: usize = 64;
const MOST_MASKS: usize = LONGEST_ROW;
/// An entry of [`Pairs`] has a start above this many bits, and a key or a mask's number in them.
const START_SHIFT: u32 = 16;
const KEY_BITS: u32 = (1 << START_SHIFT) - 1;
/// Up to this many masks, it is cheaper to try them all than to choose.
const FEW_MASKS: usize = 3;

#[derive(Clone, Debug)]
pub struct WordHashes {
    masks: Vec<u128>,
    /// The first halves of the masks.
    halves: Box<[u64; MOST_HALVES]>,
    /// From which bytes of the first half of a head are `letters`, to those of `halves` that ask for no others.
    fitting_halves: FanOut,
    /// The same from one of `halves` and the second half of a head to `masks`.
    fitting: FanOut,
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
        let fits = |half: u64, present: usize| (0..8).all(|at| half.to_le_bytes()[at] == 0 || present >> at & 1 == 1);
        let keys = if masks.len() > FEW_MASKS { 256 } else { 0 };
        let fitting_halves = FanOut::new(keys, halves.len(), |present, half| fits(halves[half], present));
        let fitting = FanOut::new(keys * MOST_HALVES, masks.len(), |key, mask| {
            halves.get(key % MOST_HALVES) == Some(&(masks[mask] as u64))
                && fits((masks[mask] >> 64) as u64, key / MOST_HALVES)
        });
        let halves = Box::new(std::array::from_fn(|half| halves.get(half).copied().unwrap_or(0)));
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

    /// Marks the starts of `halves` that pass under their half, and then under one of the masks that have it.
    #[inline(always)]
    fn try_halves(&self, block: &Block, halves: &mut Pairs, masks: &mut Pairs, bits: &mut Bits) {
        halves.take(
            #[inline(always)]
            |pair| {
                let half = hash_half(head_at(block, start_of(pair)), self.halves[pair as usize % MOST_HALVES]);
                self.half_table[half / 64] >> (half % 64) & 1 == 1
            },
            #[inline(always)]
            |pair| {
                if masks.add(pair & !KEY_BITS, &self.fitting, (pair & KEY_BITS) as usize) {
                    self.try_masks(block, masks, bits);
                }
            },
        );
        self.try_masks(block, masks, bits);
    }

    #[inline(always)]
    fn try_masks(&self, block: &Block, masks: &mut Pairs, bits: &mut Bits) {
        masks.take(
            #[inline(always)]
            |pair| self.holds(head_at(block, start_of(pair)), self.masks[(pair & KEY_BITS) as usize]),
            |pair| bits.0[start_of(pair) / WORD_BYTES] |= 1 << (start_of(pair) % WORD_BYTES),
        );
    }

    /// Which of `among` may start a word. A wide letter has several spellings, so all that holds one passes.
    #[inline(always)]
    pub fn mark_starts_among(&self, view: &mut BlockView<impl Kernel>, among: &Bits, bits: &mut Bits) {
        let (among, block) = (if self.lead == 0 { among } else { &Bits::ALL }, view.block);
        *bits = Bits::NONE;
        if self.masks.len() <= FEW_MASKS {
            for &mask in &self.masks {
                for index in 0..WORDS {
                    for bit in ones(among.0[index]) {
                        let head = head_at(block, index * WORD_BYTES + bit);
                        bits.0[index] |=
                            u64::from(self.holds(head, mask) | (head & self.extent & HIGH_BITS != 0)) << bit;
                    }
                }
            }
        } else {
            let (letters, [mut halves, mut masks]) = (view.members(self.letters), [Pairs::EMPTY; 2]);
            for index in 0..WORDS {
                let next = letters.0.get(index + 1).map_or(u64::MAX, |&next| next);
                let present = u128::from(letters.0[index]) | u128::from(next) << WORD_BYTES;
                for bit in ones(among.0[index]) {
                    let (start, [low, high, ..]) = (index * WORD_BYTES + bit, (present >> bit).to_le_bytes());
                    let tag = start << START_SHIFT | (usize::from(high) * MOST_HALVES);
                    if head_at(block, start) & self.extent & HIGH_BITS != 0 {
                        bits.0[index] |= 1 << bit;
                    } else if halves.add(tag as u32, &self.fitting_halves, low.into()) {
                        self.try_halves(block, &mut halves, &mut masks, bits);
                    }
                }
            }
            self.try_halves(block, &mut halves, &mut masks, bits);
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
fn start_of(pair: u32) -> usize {
    (pair >> START_SHIFT) as usize % BLOCK_BYTES
}

#[inline(always)]
fn head_at(block: &Block, at: usize) -> u128 {
    block[at..].first_chunk().map_or(HIGH_BITS, |head| u128::from_le_bytes(*head))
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
