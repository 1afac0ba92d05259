//! Testing a few bytes at fixed offsets from each position, for several words at once.
//!
//! As in Hyperscan's Teddy, the words are dealt into eight buckets, and a table says for each byte which buckets allow
//! it. A position passes if one bucket allows all its bytes. The rarest offsets go first, and further ones are read
//! only where something has passed.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, Block, Column, Kernel, WORD_BYTES};
use crate::engine::prefilter::bytes::{ByteSet, Shape};

pub const MOST_COLUMNS: usize = 16;
// The columns of a block's last position lie in its margin.
const _: () = assert!(MOST_COLUMNS <= WORD_BYTES);
const BUCKETS: usize = 8;
const COLUMNS_PER_PASS: usize = 4;
/// A first pass that is likely to leave less than this takes no further column.
const RARE: f64 = 3e-5;
/// Half the work looks at four bits of each byte. That goes first if it is likely to leave less than this.
const COARSE_RATE: f64 = 1.5e-3;
/// A first pass that leaves more words of a block than this is a poor one for the text.
const FEW_WORDS: u32 = 6;

#[derive(Clone, Debug)]
pub struct Probe {
    passes: Vec<Vec<Column>>,
    buckets: Vec<Vec<ByteSet>>,
    /// The share of positions that are likely to get through the first pass.
    pub rate: f64,
}

impl Probe {
    /// Lets through where one of `choices` may start. `None` if that is anywhere.
    pub fn new(choices: &[Shape]) -> Option<Self> {
        let mut words: Vec<Vec<ByteSet>> = choices.iter().map(|choice| choice.columns(MOST_COLUMNS)).collect();
        // Words that start alike share a bucket, and short ones do not weaken the long ones.
        words.sort_by_cached_key(|word| (word[COLUMNS_PER_PASS - 1] == ByteSet::ALL, word.clone()));
        let mut buckets = vec![vec![ByteSet::NONE; MOST_COLUMNS]; words.len().min(BUCKETS)];
        for (place, word) in words.iter().enumerate() {
            let bucket = &mut buckets[place * words.len().min(BUCKETS) / words.len()];
            bucket.iter_mut().zip(word).for_each(|(column, set)| *column = *column | *set);
        }
        let rates: Vec<Vec<f64>> = buckets.iter().map(|bucket| bucket.iter().map(|set| set.rate()).collect()).collect();
        let rate_of = |offsets: &[usize]| -> f64 {
            rates.iter().map(|bucket| offsets.iter().map(|&offset| bucket[offset]).product::<f64>()).sum()
        };
        let is_selective = |&offset: &usize| buckets.iter().any(|bucket| bucket[offset] != ByteSet::ALL);
        let mut unused: Vec<usize> = (0..MOST_COLUMNS).filter(is_selective).collect();
        let (mut passes, mut first_rate, mut first_offsets) = (Vec::new(), None, Vec::new());
        while !unused.is_empty() {
            let mut pass = Vec::new();
            while pass.len() < COLUMNS_PER_PASS && (first_rate.is_some() || rate_of(&pass) > RARE) && !unused.is_empty()
            {
                let with = |place: &usize| rate_of(&[&pass[..], &[unused[*place]]].concat());
                let best = (0..unused.len()).min_by(|a, b| with(a).total_cmp(&with(b)))?;
                pass.push(unused.remove(best));
            }
            // A bucket that this pass says nothing of would let every position through.
            if buckets.iter().any(|bucket| pass.iter().all(|&offset| bucket[offset] == ByteSet::ALL)) {
                break;
            }
            if first_rate.is_none() {
                (first_rate, first_offsets) = (Some(rate_of(&pass)), pass.clone());
            }
            passes.push(
                pass.iter().map(|&offset| Column::new(offset, buckets.iter().map(|bucket| bucket[offset]))).collect(),
            );
        }
        let coarse_rate = |bucket: &Vec<ByteSet>| -> f64 {
            first_offsets.iter().map(|&offset| bucket[offset].by_low_nibble().rate()).product()
        };
        let coarse = passes.first().filter(|first: &&Vec<Column>| {
            !first.iter().all(Column::is_masked) && buckets.iter().map(coarse_rate).sum::<f64>() < COARSE_RATE
        });
        passes.splice(..0, coarse.map(|first| first.iter().map(Column::coarse).collect()));
        Some(Self { passes, rate: first_rate?.min(1.0), buckets })
    }

    /// Clears positions of `bits` at which none of the words starts. Takes and returns its nonzero words.
    #[inline(always)]
    pub fn narrow(&self, kernel: impl Kernel, block: &Block, bits: &mut Bits, mut nonzero_words: u64) -> u64 {
        debug_assert_eq!(nonzero_words, bits.nonzero_words());
        for pass in &self.passes {
            run_pass(pass, kernel, block, bits, nonzero_words);
            nonzero_words = bits.nonzero_words();
            if nonzero_words == 0 {
                break;
            }
        }
        nonzero_words
    }

    /// Whether none of the words starts in `block`. It begins with the pass `first`, and moves that on if the text
    /// shows that the pass leaves much, as one for quotation marks does in JSON.
    #[inline(always)]
    pub fn finds_nothing(&self, kernel: impl Kernel, block: &Block, bits: &mut Bits, first: &mut usize) -> bool {
        let (begin, mut nonzero_words) = (*first, u64::MAX);
        *bits = Bits::ALL;
        for place in (begin..self.passes.len()).chain(0..begin) {
            run_pass(&self.passes[place], kernel, block, bits, nonzero_words);
            nonzero_words = bits.nonzero_words();
            if nonzero_words == 0 {
                return true;
            }
            if place == begin && nonzero_words.count_ones() > FEW_WORDS {
                *first = (begin + 1) % self.passes.len();
            }
        }
        false
    }
}

#[inline(always)]
fn run_pass(pass: &[Column], kernel: impl Kernel, block: &Block, bits: &mut Bits, nonzero_words: u64) {
    match pass {
        [a] => kernel.probe(block, [a], bits, nonzero_words),
        [a, b] => kernel.probe(block, [a, b], bits, nonzero_words),
        [a, b, c] => kernel.probe(block, [a, b, c], bits, nonzero_words),
        [a, b, c, d, ..] => kernel.probe(block, [a, b, c, d], bits, nonzero_words),
        [] => {}
    }
}

impl fmt::Display for Probe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |bucket: &Vec<ByteSet>| {
            bucket.iter().take_while(|&&set| set != ByteSet::ALL).map(ByteSet::to_string).collect()
        };
        let words: Vec<String> = self.buckets.iter().map(word).collect();
        if let [word] = &words[..] { out.write_str(word) } else { write!(out, "({})", words.join("|")) }
    }
}
