//! A long list of words: the hashes of their first bytes, in a Bloom filter.
//!
//! Each word is hashed under a mask, which leaves out its wildcards and what lies past a certain width. A start is
//! hashed under each mask in turn. In a list of addresses with unescaped dots, `10.0.0.1` has the mask `xx.x.x.x` and
//! `192.168.1.20` another. Such a list has dozens of masks, so there a mask is tried only if each byte under it is one
//! that some of its words have in that place.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::engine::prefilter::bitmaps::{Bits, Block, WORD_BYTES, WORDS, ones};
use crate::pattern::Words;

/// The most bytes of a word that are hashed. They are its *head*, and are held in a `u128`, as is a mask.
const WIDEST: usize = 16;
/// The bit that tells the cases of ASCII apart. It is set in every byte, so one table serves `-i` too.
const CASE_BIT: u8 = 0x20;
const CASE_BITS: u128 = u128::from_le_bytes([CASE_BIT; WIDEST]);
const HIGH_BITS: u128 = u128::from_le_bytes([0x80; WIDEST]);
/// Up to this many masks, it is cheaper to try them all than to choose.
const FEW_MASKS: usize = 3;
/// One for each bit of an entry of [`Allowing`].
const MOST_MASKS: usize = u128::BITS as usize;
/// One word in so many may be hashed at the width of the shortest, so that a few short words do not weaken the rest.
const SHORT_WORD_SHARE: usize = 32;
/// Each width costs a pass. Past this width, which is selective already, a further one must add [`LEAST_WIDENING`].
const SELECTIVE_WIDTH: usize = 8;
const LEAST_WIDENING: usize = 4;
/// A word sets three bits, so with four slots of 64 bits for each the filter is nearly empty.
const SLOTS_PER_WORD: usize = 4;
/// 512 KiB, which stays in a core's cache.
const MOST_SLOTS: usize = 1 << 16;
/// Odd numbers with well-mixed bits, one for each half of a head.
const HASH_SEEDS: [u64; 2] = [0xD6E8_FEB8_6659_FD93, 0x9E37_79B9_7F4A_7C15];

/// For each byte and offset, a bit for each mask that allows it. The other way round, the digits of all offsets would
/// compete for the same few lines of the cache.
type Allowing = [[u128; WIDEST]; 256];

#[derive(Clone, Debug)]
pub struct WordHashes {
    masks: Vec<u128>,
    /// Only if there are more than [`FEW_MASKS`].
    allowing: Option<Box<Allowing>>,
    /// Covers all the masks, with their wildcards.
    extent: u128,
    /// The Bloom filter. All the bits of a word lie in one slot, so that a test is one read.
    slots: Vec<u64>,
    /// Turns a hash into the index of a slot.
    shift: u32,
    word_count: usize,
    /// How many bytes may stand between a start and the word.
    lead: usize,
}

/// Where a word is in the filter.
struct Fingerprint {
    slot: usize,
    bits: u64,
}

impl WordHashes {
    /// With this lead, a word still starts in the block.
    pub const LONGEST_LEAD: usize = WORD_BYTES - WIDEST;

    pub fn new(words: &Words, lead: usize) -> Self {
        debug_assert!(lead <= Self::LONGEST_LEAD);
        let mut lengths: Vec<usize> = words.iter().map(|word| word.chars().count().min(WIDEST)).collect();
        lengths.sort_unstable();
        let mut widths = if words.has_wildcards() { (1..=WIDEST).collect() } else { choose_widths(&lengths) };
        // Narrower masks differ less, so the widest go until few enough are left.
        let (mut masks, mask_of_each) = loop {
            let mask_of_each: Vec<u128> = words.iter().map(|word| mask_of(word, &widths)).collect();
            let masks: FxHashSet<u128> = mask_of_each.iter().copied().collect();
            if masks.len() <= MOST_MASKS {
                break (Vec::from_iter(masks), mask_of_each);
            }
            widths.pop();
        };
        masks.sort_unstable();

        let widest = widths[widths.len() - 1].min(lengths[lengths.len() - 1]);
        let slot_count = (SLOTS_PER_WORD * lengths.len()).next_power_of_two().min(MOST_SLOTS);
        let mut hashes = Self {
            allowing: (masks.len() > FEW_MASKS).then(|| allowing(words, &mask_of_each, &masks)),
            masks,
            extent: head_of(std::iter::repeat_n(u8::MAX, widest)),
            slots: vec![0; slot_count],
            shift: u64::BITS - slot_count.ilog2(),
            word_count: lengths.len(),
            lead,
        };
        for (word, mask) in words.iter().zip(mask_of_each) {
            let Fingerprint { slot, bits } = hashes.fingerprint(head_of(word.bytes()), mask);
            hashes.slots[slot] |= bits;
        }
        hashes
    }

    /// The highest bits of the hash choose the slot, and the lowest choose three bits in it.
    #[inline(always)]
    fn fingerprint(&self, head: u128, mask: u128) -> Fingerprint {
        let prefix = (head | CASE_BITS) & mask;
        let low = prefix as u64 ^ HASH_SEEDS[0];
        let high = (prefix >> 64) as u64 ^ HASH_SEEDS[1];
        let product = u128::from(low) * u128::from(high);
        let hash = product as u64 ^ (product >> 64) as u64;
        let bits = (1 << (hash % 64)) | (1 << ((hash >> 6) % 64)) | (1 << ((hash >> 12) % 64));
        Fingerprint { slot: (hash >> self.shift) as usize, bits }
    }

    #[inline(always)]
    fn holds(&self, head: u128, mask: u128) -> bool {
        let Fingerprint { slot, bits } = self.fingerprint(head, mask);
        self.slots[slot] & bits == bits
    }

    #[inline(always)]
    fn holds_under_any(&self, allowing: &Allowing, bytes: &[u8; WIDEST]) -> bool {
        let mut left = u128::MAX;
        for (offset, &byte) in bytes.iter().enumerate() {
            left &= allowing[usize::from(byte)][offset];
        }
        let mut holds = false;
        while left != 0 {
            holds |= self.holds(u128::from_le_bytes(*bytes), self.masks[left.trailing_zeros() as usize]);
            left &= left - 1;
        }
        holds
    }

    /// Marks those of `among` that may start a word. A letter past ASCII has several spellings, so a start passes
    /// untested if one follows closely.
    #[inline(always)]
    pub fn mark_starts_among(&self, block: &Block, among: &Bits, bits: &mut Bits) {
        // After a lead, the word itself need not begin at one of `among`.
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
        // Each word found also marks the `lead` positions before it, twice as many with each pass.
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
                // The margin has room for every head. The fallback only keeps a panic out of the loop.
                let bytes = block[index * WORD_BYTES + bit..].first_chunk().unwrap_or(&[0x80; WIDEST]);
                let is_wide = u128::from_le_bytes(*bytes) & self.extent & HIGH_BITS != 0;
                bits.0[index] |= u64::from(holds(bytes) | is_wide) << bit;
            }
        }
    }
}

/// The widths at which words are hashed, ascending, from their sorted `lengths`.
fn choose_widths(lengths: &[usize]) -> Vec<usize> {
    let mut widths = vec![lengths[0]];
    for wider in [lengths[lengths.len() / SHORT_WORD_SHARE], lengths[lengths.len() / 2]] {
        let width = widths[widths.len() - 1];
        let least_gain = if width >= SELECTIVE_WIDTH { LEAST_WIDENING } else { 1 };
        if wider >= width + least_gain {
            widths.push(wider);
        }
    }
    widths
}

/// Covers `word` up to the widest of `widths` that it fills, but for its wildcards.
fn mask_of(word: &str, widths: &[usize]) -> u128 {
    let length = word.chars().count();
    let width = widths[widths.partition_point(|&width| width <= length) - 1];
    head_of(word.chars().take(width).map(|letter| if letter == Words::WILDCARD { 0 } else { u8::MAX }))
}

/// `masks` are the distinct ones of `mask_of_each`, sorted.
fn allowing(words: &Words, mask_of_each: &[u128], masks: &[u128]) -> Box<Allowing> {
    let bit_of = |byte: u8| 1_u128 << ((byte | CASE_BIT) % 128);
    // For each mask and offset, a bit for each byte that one of its words has there.
    let mut seen = vec![[0_u128; WIDEST]; masks.len()];
    for (word, &mask) in words.iter().zip(mask_of_each) {
        let place = masks.partition_point(|&other| other < mask);
        for (bytes, byte) in seen[place].iter_mut().zip(head_of(word.bytes()).to_le_bytes()) {
            *bytes |= bit_of(byte);
        }
    }
    let mut allowing: Box<Allowing> = Box::new([[0; _]; _]);
    for (place, (mask, seen)) in masks.iter().zip(&seen).enumerate() {
        for (offset, bytes) in seen.iter().enumerate() {
            let is_ignored = mask.to_le_bytes()[offset] == 0;
            for byte in (0..=u8::MAX).filter(|&byte| is_ignored || bytes & bit_of(byte) != 0) {
                allowing[usize::from(byte)][offset] |= 1 << place;
            }
        }
    }
    allowing
}

/// The first [`WIDEST`] of `bytes`, padded with zeros.
fn head_of(bytes: impl Iterator<Item = u8>) -> u128 {
    let mut head = [0; WIDEST];
    for (place, byte) in head.iter_mut().zip(bytes) {
        *place = byte;
    }
    u128::from_le_bytes(head)
}

impl fmt::Display for WordHashes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the first bytes of one of {} words, by hash", self.word_count)?;
        if self.lead > 0 { write!(out, ", within {} letters", self.lead) } else { Ok(()) }
    }
}
