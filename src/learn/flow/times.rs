//! How many times a step usually comes: a fixed number of times, or any number.
//!
//! A block that is always written to three machines gives `received{3}`, so that a block with two copies is a stray.
//! A request that is tried once by most keys, twice by some and three times by a few gives `try+`.

use std::collections::BTreeMap;

use super::rarity::Rarity;

/// A step with this many different common counts is a loop.
const COUNTS_OF_A_LOOP: usize = 3;
/// A loop's lowest count is its minimum only if one trace in this many has it. If polls run 20 to 90 times, with few
/// traces at each count, a job that polls 15 times is still healthy.
const MINIMUM_NEEDS_ONE_IN: u64 = 10;

/// For each number of times that a step comes, the weight of the traces in which it does.
pub(super) type Histogram = BTreeMap<usize, u64>;

/// The bounds of a repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::learn) struct Times {
    pub least: usize,
    pub most: Option<usize>,
}

impl Times {
    pub const OPTIONAL: Self = Self { least: 0, most: Some(1) };

    pub fn exactly(count: usize) -> Self {
        Self { least: count, most: Some(count) }
    }

    pub fn allows(self, count: usize) -> bool {
        count >= self.least && self.most.is_none_or(|most| count <= most)
    }

    /// As it is written behind a step.
    pub fn spell(self) -> String {
        match (self.least, self.most) {
            (0, Some(1)) => "?".to_owned(),
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (least, None) => format!("{{{least},}}"),
            (least, Some(most)) if least == most => format!("{{{least}}}"),
            (least, Some(most)) => format!("{{{least},{most}}}"),
        }
    }
}

/// From counts, each with its weight.
pub(super) fn histogram(counts: impl Iterator<Item = (usize, u64)>) -> Histogram {
    let mut histogram = Histogram::new();
    for (count, weight) in counts {
        *histogram.entry(count).or_default() += weight;
    }
    histogram
}

/// The ranges of counts that are usual, ascending.
pub(super) fn usual_times(histogram: &Histogram, rarity: Rarity) -> Vec<Times> {
    let total: u64 = histogram.values().sum();
    let mut common = Vec::new();
    let mut rare_weight = 0;
    for (&count, &weight) in histogram {
        if rarity.holds(weight, total) {
            rare_weight += weight;
        } else {
            common.push(count);
        }
    }
    let are_rare_counts_common_together = !rarity.holds(rare_weight, total);
    if common.len() >= COUNTS_OF_A_LOOP || tails_off(histogram, &common) || are_rare_counts_common_together {
        return vec![Times { least: minimum_of_loop(histogram, total, rarity), most: None }];
    }
    let runs = common.chunk_by(|count, next| count + 1 == *next);
    runs.map(|run| Times { least: run[0], most: run.last().copied() }).collect()
}

/// Whether the highest common count is rarer than the one below it, and a still higher one was seen, as with retries.
fn tails_off(histogram: &Histogram, common: &[usize]) -> bool {
    let [.., lower, highest] = common else { return false };
    histogram[highest] < histogram[lower] && histogram.keys().any(|count| count > highest)
}

fn minimum_of_loop(histogram: &Histogram, total: u64, rarity: Rarity) -> usize {
    let mut weight_so_far = 0;
    for (&count, &weight) in histogram {
        weight_so_far += weight;
        if !rarity.holds(weight_so_far, total) {
            let is_well_attested = MINIMUM_NEEDS_ONE_IN * weight >= total;
            return if is_well_attested { count } else { count.min(1) };
        }
    }
    1
}
