//! The summary of any amount of numbers, in bounded memory.
//!
//! A few numbers are kept as they are, and their percentiles are exact. More go into a DDSketch (Masson, Rim and Lee,
//! VLDB 2019), which counts them in bins whose widths grow with their size. Two such sketches can be merged.

use sketches_ddsketch::{Config, DDSketch};

use super::cell::Cell;

pub(super) const COLUMNS: [&str; 6] = ["min", "p50", "p95", "p99", "max", "mean"];
const PERCENTILES: [u64; 3] = [50, 95, 99];

/// So many take no more memory than a sketch of them would.
const MOST_KEPT: usize = 256;
/// Half of the 1% that is promised. The other half is left for rounding.
const SKETCH_ERROR: f64 = 0.005;
const ESTIMATE_DIGITS: usize = 4;
/// A float has about 16, of which a division may spoil the last.
const MEAN_DIGITS: usize = 12;

pub(super) struct Numbers {
    spread: Spread,
    min: f64,
    max: f64,
    sum: Sum,
    are_whole: bool,
}

enum Spread {
    Kept(Vec<f64>),
    Sketched(Box<DDSketch>),
}

impl Default for Numbers {
    fn default() -> Self {
        let spread = Spread::Kept(Vec::new());
        Self { spread, min: f64::INFINITY, max: f64::NEG_INFINITY, sum: Sum::default(), are_whole: true }
    }
}

impl Numbers {
    /// `number` is finite.
    #[inline]
    pub fn add(&mut self, number: f64) {
        self.min = self.min.min(number);
        self.max = self.max.max(number);
        self.sum.add(number);
        self.are_whole = self.are_whole && number == number as i64 as f64;
        match &mut self.spread {
            Spread::Sketched(sketch) => sketch.add(number),
            Spread::Kept(kept) if kept.len() < MOST_KEPT => kept.push(number),
            Spread::Kept(kept) => {
                // With no limit on its bins, the sketch never gives up accuracy for the smallest numbers.
                let mut sketch = DDSketch::new(Config::new(SKETCH_ERROR, u32::MAX, f64::MIN_POSITIVE));
                kept.iter().chain([&number]).for_each(|&number| sketch.add(number));
                self.spread = Spread::Sketched(Box::new(sketch));
            }
        }
    }

    /// Roughly what it takes of the heap.
    #[inline]
    pub fn memory(&self) -> usize {
        match &self.spread {
            Spread::Kept(kept) => size_of::<f64>() * kept.capacity(),
            Spread::Sketched(sketch) => size_of::<DDSketch>() + size_of::<u64>() * sketch.length(),
        }
    }

    /// One for each of [`COLUMNS`]. `count` says how many numbers were added.
    pub fn cells(&mut self, count: u64) -> [Cell<'static>; COLUMNS.len()] {
        if count == 0 {
            return [Cell::Missing; COLUMNS.len()];
        }
        if let Spread::Kept(kept) = &mut self.spread {
            kept.sort_unstable_by(f64::total_cmp);
        }
        let [p50, p95, p99] = PERCENTILES.map(|percent| self.at_rank((count * percent).div_ceil(100), count));
        let mean = Cell::rounded(self.sum.total() / count as f64, MEAN_DIGITS).clamp(self.min, self.max);
        let cell = |number: f64| if number.is_finite() { Cell::Number(number) } else { Cell::Missing };
        [self.min, p50, p95, p99, self.max, mean].map(cell)
    }

    /// The smallest number has rank 1.
    fn at_rank(&self, rank: u64, count: u64) -> f64 {
        let sketch = match &self.spread {
            Spread::Kept(kept) => return kept[rank as usize - 1],
            Spread::Sketched(sketch) => sketch,
        };
        // The sketch counts from 0 and rounds down, so half a rank more is safely on the one that is wanted.
        let share = ((rank as f64 - 0.5) / (count - 1) as f64).min(1.0);
        let estimate = sketch.quantile(share).ok().flatten().unwrap_or(self.max);
        let rounded = if self.are_whole { estimate.round() } else { Cell::rounded(estimate, ESTIMATE_DIGITS) };
        rounded.clamp(self.min, self.max)
    }
}

/// Neumaier's sum, which keeps what each addition rounds away.
#[derive(Default)]
struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    #[inline]
    fn add(&mut self, number: f64) {
        let [large, small] =
            if self.rounded.abs() >= number.abs() { [self.rounded, number] } else { [number, self.rounded] };
        self.rounded = large + small;
        self.lost += (large - self.rounded) + small;
    }

    fn total(&self) -> f64 {
        self.rounded + self.lost
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_within_one_percent_of_the_nearest_rank() {
        let mut rng = fastrand::Rng::with_seed(7);
        for round in 0..200 {
            let draw = |rng: &mut fastrand::Rng| match round % 4 {
                0 => f64::from(rng.u32(..300)),
                1 => (60.0 * rng.f64() - 30.0).exp(),
                2 => 2000.0 * rng.f64() - 1000.0,
                _ => [0.0, 1.0, 1e6][rng.usize(..3)],
            };
            let mut all: Vec<f64> = (0..rng.usize(1..4 * MOST_KEPT)).map(|_| draw(&mut rng)).collect();
            let mut numbers = Numbers::default();
            all.iter().for_each(|&number| numbers.add(number));
            all.sort_by(f64::total_cmp);

            let cells = numbers.cells(all.len() as u64);
            assert_eq!([cells[0], cells[4]], [all[0], all[all.len() - 1]].map(Cell::Number));
            for (percent, cell) in PERCENTILES.iter().zip(&cells[1..]) {
                let exact = all[(all.len() * *percent as usize).div_ceil(100) - 1];
                let Cell::Number(estimate) = cell else { panic!("no p{percent}") };
                assert!((estimate - exact).abs() <= 0.01 * exact.abs(), "p{percent}: {estimate} for {exact}");
            }
        }
    }

    #[test]
    fn a_large_number_does_not_swallow_the_small_ones() {
        let mut numbers = Numbers::default();
        [1e17, 1.0, 1.0, -1e17].into_iter().for_each(|number| numbers.add(number));
        assert_eq!(numbers.cells(4)[5], Cell::Number(0.5));
    }
}
