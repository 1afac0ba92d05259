//! What the search needs of a distance between words: to follow it along a prefix, and to bound what is left.

use super::suffix_counts::Suffix;
use crate::distance::pair::Letter;
use crate::pattern::Class;

/// The squared distance from one fixed word to another that is read letter by letter. All that it keeps of a prefix is
/// a few numbers, its summary.
pub(in crate::distance) trait PrefixDistance {
    /// The summary of the empty prefix.
    fn empty_summary(&self) -> Vec<u32>;

    /// How many letters of `class` are worth trying next.
    fn choices(&self, summary: &[u32], class: Class) -> u32;

    /// Brings `summary` past `letter`, and returns the cost that this settles.
    fn read(&self, summary: &mut Vec<u32>, letter: Letter) -> u64;

    /// At most the cost that is not settled yet, and exactly that for [`Suffix::Empty`]. Adds its work to `steps`.
    fn least_remaining_cost(&mut self, summary: &[u32], suffix: Suffix, steps: &mut usize) -> u64;

    /// The squared distance to the whole of `word`.
    fn measure(&mut self, word: &[Letter]) -> u64 {
        let mut summary = self.empty_summary();
        let settled: u64 = word.iter().map(|&letter| self.read(&mut summary, letter)).sum();
        settled + self.least_remaining_cost(&summary, Suffix::Empty, &mut 0)
    }
}

/// The least sum of the squares of `parts` whole numbers that add up to `total`. For 7 in 3 parts it is 2² + 2² + 3².
#[inline]
pub(super) fn even_split_cost(total: u64, parts: u64) -> u64 {
    if total <= parts {
        return total;
    }
    // Every part gets `each`. The remainder makes some one larger, and (n + 1)² is n² + 2n + 1.
    let each = total / parts;
    let larger_parts = total % parts;
    parts * each * each + larger_parts * (2 * each + 1)
}
