//! A long list of words: the hashes of their first bytes, in a Bloom filter.
//!
//! Each word is hashed under a mask, which leaves out its wildcards and what lies past a certain width. A start is
//! hashed under each mask in turn. Addresses with unescaped dots have dozens of masks, so there a mask is tried only if
//! each byte under it is one that some of its words have in that place.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::engine::prefilter::bitmaps::{Bits, Block, WORD_BYTES, WORDS, ones};
use crate::pattern::Words;

const WIDEST: usize = 16;
/// The bit that tells the cases of ASCII apart. It is set in every byte, so one table serves `-i` too.
const CASE_BIT: u8 = 0x20;
const CASE_BITS: u128 = u128::from_le_bytes([CASE_BIT; WIDEST]);
const HIGH_BITS: u128 = u128::from_le_bytes([0x80; WIDEST]);
/// Up to this many masks, it is cheaper to try them all than to choose.
const FEW_MASKS: usize = 3;

const MOST_MASKS: usize = u128::BITS as usize;

/// For each byte and offset, a bit for each mask that allows it. The other way round, the digits of all offsets would
/// compete for the same few lines of the cache.
type Allowing = [[u128; WIDEST]; 256];

#[derive(Clone, Debug)]
pub struct WordHashes {
    masks: Vec<u128>,
    allowing: Option<Box<Allowing>>,
    /// Covers all the masks, with their wildcards.
    extent: u128,
    table: Vec<u64>,
    shift: u32,
    word_count: usize,
    /// How many bytes may stand between a start and the word.
    lead: usize,
}

impl WordHashes {
    /// With this lead, a word still starts in the block.
    pub const LONGEST_LEAD: usize = WORD_BYTES - WIDEST;

    pub fn new(words: &Words, lead: usize) -> Self {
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
        let (mut masks, mask_of_each) = loop {
            let each: Vec<u128> = words.iter().map(|word| mask_of(word, &widths)).collect();
            let masks: FxHashSet<u128> = each.iter().copied().collect();
            if masks.len() <= MOST_MASKS {
                break (Vec::from_iter(masks), each);
            }
            widths.pop();
        };
        masks.sort_unstable();
        let extent = head_of(std::iter::repeat_n(u8::MAX, widths[widths.len() - 1].min(lengths[lengths.len() - 1])));
        let size = (4 * lengths.len()).next_power_of_two().min(1 << 16);
        let (table, shift, word_count) = (vec![0; size], 64 - size.ilog2(), lengths.len());
        let mut hashes = Self { masks, allowing: None, extent, table, shift, word_count, lead };
        // For each mask and offset, a bit for each byte that a word has there.
        let mut seen = vec![[0_u128; WIDEST]; hashes.masks.len()];
        for (word, mask) in words.iter().zip(mask_of_each) {
            let head = head_of(word.bytes());
            let (place, pattern) = hashes.hash(head, mask);
            hashes.table[place] |= pattern;
            if hashes.masks.len() > FEW_MASKS {
                let seen = &mut seen[hashes.masks.partition_point(|&other| other < mask)];
                seen.iter_mut()
                    .zip(head.to_le_bytes())
                    .for_each(|(seen, byte)| *seen |= 1 << ((byte | CASE_BIT) % 128));
            }
        }
        hashes.allowing = (hashes.masks.len() > FEW_MASKS).then(|| allowing(&hashes.masks, &seen));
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

    #[inline(always)]
    fn holds_under_any(&self, allowing: &Allowing, bytes: &[u8; WIDEST]) -> bool {
        let (mut left, mut holds) = (u128::MAX, false);
        for (offset, &byte) in bytes.iter().enumerate() {
            left &= allowing[usize::from(byte)][offset];
        }
        while left != 0 {
            holds |= self.holds(u128::from_le_bytes(*bytes), self.masks[left.trailing_zeros() as usize]);
            left &= left - 1;
        }
        holds
    }

    /// Which of `among` may start a word. A wide letter has several spellings, so all that holds one passes.
    #[inline(always)]
    pub fn mark_starts_among(&self, block: &Block, among: &Bits, bits: &mut Bits) {
        let among = if self.lead == 0 { among } else { &Bits::ALL };
        *bits = Bits::NONE;
        match &self.allowing {
            Some(allowing) => self.mark(
                block,
                among,
                bits,
                #[inline(always)]
                |bytes| self.holds_under_any(allowing, bytes),
            ),
            None => {
                for &mask in &self.masks {
                    self.mark(block, among, bits, |bytes| self.holds(u128::from_le_bytes(*bytes), mask));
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

    #[inline(always)]
    fn mark(&self, block: &Block, among: &Bits, bits: &mut Bits, holds: impl Fn(&[u8; WIDEST]) -> bool) {
        for index in 0..WORDS {
            for bit in ones(among.0[index]) {
                let bytes = block[index * WORD_BYTES + bit..].first_chunk().unwrap_or(&[0x80; WIDEST]);
                let is_wide = u128::from_le_bytes(*bytes) & self.extent & HIGH_BITS != 0;
                bits.0[index] |= u64::from(holds(bytes) | is_wide) << bit;
            }
        }
    }
}

fn allowing(masks: &[u128], seen: &[[u128; WIDEST]]) -> Box<Allowing> {
    let mut allowing: Box<Allowing> = Box::new([[0; _]; _]);
    for (place, (mask, seen)) in masks.iter().zip(seen).enumerate() {
        for (offset, seen) in seen.iter().enumerate() {
            let allows = |byte: &u8| mask.to_le_bytes()[offset] == 0 || seen >> ((byte | CASE_BIT) % 128) & 1 == 1;
            for byte in (0..=u8::MAX).filter(allows) {
                allowing[usize::from(byte)][offset] |= 1 << place;
            }
        }
    }
    allowing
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
