//! Which landmark is looked for, and by which of its bytes.
//!
//! At first that is a guess, from how common each byte is in a log. In `Шерлок Холмс` the guess takes any two second
//! bytes, and `о` with `л` stands in every few lines of Russian. Once the search has stopped in vain often enough, the
//! bytes are chosen again by counting in the text itself, which finds `Ш` and `Х`. Bytes are counted together, so two
//! that are each rare but mostly come as a pair are not both taken.

use super::landmark::{Landmark, MOST_BYTES};
use crate::engine::prefilter::bitmaps::Column;

/// The loop slows with each further column, and a fifth has never made up for that.
const MOST_COLUMNS: usize = 4;
/// A guess takes no further column once it is likely to stop at a smaller share of positions than this. If that
/// is too hopeful, counting soon corrects it.
const RARE: f64 = 3e-4;
/// Counting takes no further column once the loop would stop in vain less than once in this many bytes.
const BYTES_PER_FALSE_STOP: usize = 4 << 10;
/// A stop at the landmark itself leads to a run of an engine, which costs about as much as this many false stops.
const FALSE_STOPS_PER_HIT: usize = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct Tuning {
    /// Its place in the list.
    pub landmark: usize,
    pub columns: Vec<Column>,
}

impl Tuning {
    /// For the first landmark of the list.
    pub fn guessed(landmark: &Landmark) -> Self {
        let mut unused: Vec<usize> = (0..landmark.columns.len()).collect();
        // For each bucket, the share of positions that pass the columns so far.
        let mut passing = vec![1.0; landmark.rates[0].len()];
        let mut columns = Vec::new();
        while columns.len() < MOST_COLUMNS && (columns.len() < 2 || passing.iter().sum::<f64>() > RARE) {
            let rate_with = |place: usize| -> f64 {
                passing.iter().zip(&landmark.rates[unused[place]]).map(|(so_far, rate)| so_far * rate).sum()
            };
            let Some(best) = (0..unused.len()).min_by(|&a, &b| rate_with(a).total_cmp(&rate_with(b))) else { break };
            let column = unused.remove(best);
            for (so_far, rate) in passing.iter_mut().zip(&landmark.rates[column]) {
                *so_far *= rate;
            }
            columns.push(landmark.columns[column].clone());
        }
        Self { landmark: 0, columns }
    }

    /// The one that stops least often in `sample`, which is longer than a landmark.
    pub fn counted(landmarks: &[Landmark], sample: &[u8]) -> Self {
        let mut frequencies = [0; 256];
        for &byte in sample {
            frequencies[usize::from(byte)] += 1;
        }
        let mut best = Self::default();
        let mut least_cost = usize::MAX;
        for (place, landmark) in landmarks.iter().enumerate() {
            let trial = Trial::run(landmark, sample, &frequencies);
            let cost = trial.stops.len() + FALSE_STOPS_PER_HIT * trial.hits(landmark, sample);
            if cost < least_cost {
                least_cost = cost;
                best = Self { landmark: place, columns: trial.columns };
            }
        }
        best
    }
}

/// The columns that have been taken for one landmark, and where in the sample they stop.
struct Trial {
    columns: Vec<Column>,
    stops: Vec<Stop>,
}

#[derive(Clone, Copy)]
struct Stop {
    at: u32,
    /// Those that allow all the bytes so far.
    buckets: u8,
}

impl Trial {
    fn run(landmark: &Landmark, sample: &[u8], frequencies: &[usize; 256]) -> Self {
        let mut unused: Vec<&Column> = landmark.columns.iter().collect();
        // Among columns that leave equally few stops, the one that is rarest by itself is taken.
        unused.sort_by_cached_key(|column| column.weight(frequencies));
        // Comparing is faster than looking up, but only if all columns can be compared.
        if unused.iter().filter(|column| column.is_masked()).count() >= MOST_COLUMNS {
            unused.retain(|column| column.is_masked());
        }
        let first = unused.remove(0);
        let stop_at = |at: usize| Stop { at: at as u32, buckets: first.buckets_at(sample, at) };
        let stops = (0..sample.len() - MOST_BYTES).map(stop_at).filter(|stop| stop.buckets != 0).collect();
        let mut trial = Self { columns: vec![first.clone()], stops };

        let tolerated = trial.hits(landmark, sample) + sample.len() / BYTES_PER_FALSE_STOP;
        // One column may be rare in the sample by chance, so a second is always taken.
        while trial.columns.len() < 2 || (trial.columns.len() < MOST_COLUMNS && trial.stops.len() > tolerated) {
            let Some(best) = (0..unused.len()).min_by_key(|&place| trial.stops_with(unused[place], sample)) else {
                break;
            };
            trial.take(unused.remove(best), sample);
        }
        trial
    }

    fn hits(&self, landmark: &Landmark, sample: &[u8]) -> usize {
        self.stops.iter().filter(|stop| landmark.stands_at(sample, stop.at as usize)).count()
    }

    fn stops_with(&self, column: &Column, sample: &[u8]) -> usize {
        self.stops.iter().filter(|stop| stop.buckets & column.buckets_at(sample, stop.at as usize) != 0).count()
    }

    fn take(&mut self, column: &Column, sample: &[u8]) {
        self.stops.retain_mut(|stop| {
            stop.buckets &= column.buckets_at(sample, stop.at as usize);
            stop.buckets != 0
        });
        self.columns.push(column.clone());
    }
}
