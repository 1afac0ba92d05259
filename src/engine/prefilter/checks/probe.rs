//! Testing a few bytes at fixed offsets from each position, for several words at once.
//!
//! As in Hyperscan's Teddy, the words are dealt into eight buckets, and a table says for each byte which buckets allow
//! it. A position passes if one bucket allows all its bytes. The rarest offsets go first, and further ones are read
//! only where something has passed.
//!
//! For `timeout|refused` each word has a bucket. A first pass may look at offsets 2 and 3, and leave the positions that
//! have `me` there, or `fu`. One with `mu` does not pass, since no single bucket allows both bytes.

use std::fmt;

use crate::engine::prefilter::bitmaps::{Bits, Block, Column, Kernel, WORD_BYTES};
use crate::engine::prefilter::bytes::{ByteSet, Shape};

pub const MOST_COLUMNS: usize = 16;
// The columns of a block's last position lie in its margin.
const _: () = assert!(MOST_COLUMNS <= WORD_BYTES);
/// One for each bit of a byte.
pub const BUCKETS: usize = 8;
const COLUMNS_PER_PASS: usize = 4;
/// A first pass takes no further column once it is likely to leave less than this: a position in every eighth block.
const RARE: f64 = 3e-5;
/// A coarse pass looks only at the low four bits of each byte, which is half the work. One is put first if it is likely
/// to leave less than this: six positions of a block.
const COARSE_RATE: f64 = 1.5e-3;

/// The bytes that the words of one bucket allow at each offset.
type Bucket = Vec<ByteSet>;

#[derive(Clone, Debug)]
pub struct Probe {
    passes: Vec<Vec<Column>>,
    buckets: Vec<Bucket>,
    /// The share of positions that are likely to get through the first pass.
    pub rate: f64,
}

impl Probe {
    /// Lets through where one of `choices` may start. `None` if that is anywhere.
    pub fn new(choices: &[Shape]) -> Option<Self> {
        let buckets = deal_into_buckets(choices, MOST_COLUMNS);
        let rates = Rates::of(&buckets);
        let offsets_of_passes = choose_offsets(&buckets, &rates);
        let first_offsets = offsets_of_passes.first()?;

        let column = |&offset: &usize| {
            let sets: Vec<ByteSet> = buckets.iter().map(|bucket| bucket[offset]).collect();
            Column::new(offset, &sets)
        };
        let mut passes: Vec<Vec<Column>> =
            offsets_of_passes.iter().map(|offsets| offsets.iter().map(column).collect()).collect();
        // Comparisons are cheaper still than a coarse pass.
        let only_compares = passes[0].iter().all(Column::is_masked);
        if !only_compares && coarse_rate(&buckets, first_offsets) < COARSE_RATE {
            let coarse = passes[0].iter().map(Column::coarse).collect();
            passes.insert(0, coarse);
        }
        Some(Self { passes, rate: rates.passing(first_offsets).min(1.0), buckets })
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

/// Each bucket has so many `columns`.
pub fn deal_into_buckets(choices: &[Shape], columns: usize) -> Vec<Bucket> {
    let mut words: Vec<Vec<ByteSet>> = choices.iter().map(|choice| choice.columns(columns)).collect();
    // Words that start alike share a bucket. Short ones are kept apart, as they allow any byte past their end.
    words.sort_by_cached_key(|word| {
        let is_short = word[COLUMNS_PER_PASS - 1] == ByteSet::ALL;
        (is_short, word.clone())
    });
    let bucket_count = words.len().min(BUCKETS);
    let mut buckets = vec![vec![ByteSet::NONE; columns]; bucket_count];
    for (place, word) in words.iter().enumerate() {
        let bucket = &mut buckets[place * bucket_count / words.len()];
        for (allowed, &set) in bucket.iter_mut().zip(word) {
            *allowed = *allowed | set;
        }
    }
    buckets
}

/// For each bucket and offset, the share of a text's bytes that are likely to be allowed there.
struct Rates {
    by_bucket: Vec<Vec<f64>>,
}

impl Rates {
    fn of(buckets: &[Bucket]) -> Self {
        Self { by_bucket: buckets.iter().map(|bucket| bucket.iter().map(|set| set.rate()).collect()).collect() }
    }

    /// The share of positions that are likely to get through a pass over `offsets`.
    fn passing(&self, offsets: &[usize]) -> f64 {
        self.by_bucket.iter().map(|rates| offsets.iter().map(|&offset| rates[offset]).product::<f64>()).sum()
    }
}

/// The same for a pass that looks only at the low four bits.
fn coarse_rate(buckets: &[Bucket], offsets: &[usize]) -> f64 {
    let of_bucket =
        |bucket: &Bucket| offsets.iter().map(|&offset| bucket[offset].by_low_nibble().rate()).product::<f64>();
    buckets.iter().map(of_bucket).sum()
}

/// The offsets of each pass. Each time, the offset is taken that makes its pass leave the least.
fn choose_offsets(buckets: &[Bucket], rates: &Rates) -> Vec<Vec<usize>> {
    let says_something = |&offset: &usize| buckets.iter().any(|bucket| bucket[offset] != ByteSet::ALL);
    let mut unused: Vec<usize> = (0..MOST_COLUMNS).filter(says_something).collect();
    let mut passes = Vec::new();
    while !unused.is_empty() {
        let mut pass = Vec::new();
        while pass.len() < COLUMNS_PER_PASS {
            // The first pass reads every block, so it is kept as narrow as will do.
            if passes.is_empty() && rates.passing(&pass) <= RARE {
                break;
            }
            let rate_with = |place: usize| rates.passing(&[&pass[..], &[unused[place]]].concat());
            let Some(best) = (0..unused.len()).min_by(|&a, &b| rate_with(a).total_cmp(&rate_with(b))) else { break };
            pass.push(unused.remove(best));
        }
        // A bucket that this pass says nothing of would let every position through.
        if buckets.iter().any(|bucket| pass.iter().all(|&offset| bucket[offset] == ByteSet::ALL)) {
            break;
        }
        passes.push(pass);
    }
    passes
}

impl fmt::Display for Probe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word =
            |bucket: &Bucket| bucket.iter().take_while(|&&set| set != ByteSet::ALL).map(ByteSet::to_string).collect();
        let words: Vec<String> = self.buckets.iter().map(word).collect();
        if let [word] = &words[..] { out.write_str(word) } else { write!(out, "({})", words.join("|")) }
    }
}
