//! Ruling out a whole block in one pass, before anything else is asked about it.
//!
//! A *landmark* is a few bytes, or a choice of such, that every match holds somewhere: `timeout` is one of
//! `error.*timeout|timeout.*error`. If none starts in a block, no match lies wholly inside it.
//!
//! Which landmark is rare depends on the text, so the one that last ruled out a block is tried first. In a log full of
//! errors and timeouts none is rare, and testing for them is wasted. So each block in a row that has them all is
//! followed by one more block that goes untested.

use super::bitmaps::{BLOCK_BYTES, Bits, Block, Kernel};
use super::bytes::Shape;
use super::checks::Probe;

const MOST_LANDMARKS: usize = 3;
/// Only so many parts of a row, and no wider choice, are searched for landmarks.
const MOST_PARTS: usize = 64;
/// One that is likely to be in every block is of no use.
const HIGHEST_RATE: f64 = 1.0 / BLOCK_BYTES as f64;
/// The most blocks in a row that go untested, so that a change in the text is soon noticed.
const MOST_UNTESTED_BLOCKS: u32 = 15;
/// A part that is no longer than this joins its neighbours in one landmark, as each letter of `(?i)спасибо` does.
const LONGEST_JOINED_PART: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Landmarks {
    probes: Vec<Probe>,
}

/// How the landmarks have fared on one thread's recent blocks. Only speed depends on it.
#[derive(Debug, Default)]
pub(super) struct LandmarkHistory {
    /// The landmark that last ruled out a block.
    first: usize,
    /// For each landmark, the pass of its probe to begin with.
    first_passes: [usize; MOST_LANDMARKS],
    /// The tested blocks in a row that had every landmark.
    failures: u32,
    /// How many of the next blocks go untested.
    blocks_to_skip: u32,
}

impl Landmarks {
    /// `shape` must allow every spelling.
    pub fn new(shape: &Shape) -> Self {
        let best = find(shape).into_iter().take(MOST_LANDMARKS);
        Self { probes: best.map(|landmark| landmark.probe).collect() }
    }

    /// Whether some landmark starts nowhere in `block`. `bits` is left in any state.
    #[inline(always)]
    pub fn rule_out(&self, kernel: impl Kernel, block: &Block, history: &mut LandmarkHistory, bits: &mut Bits) -> bool {
        if history.blocks_to_skip > 0 {
            history.blocks_to_skip -= 1;
            return false;
        }
        for place in (history.first..self.probes.len()).chain(0..history.first) {
            if self.probes[place].finds_nothing(kernel, block, bits, &mut history.first_passes[place]) {
                history.first = place;
                history.failures = 0;
                return true;
            }
        }
        history.blocks_to_skip = history.failures;
        history.failures = (history.failures + 1).min(MOST_UNTESTED_BLOCKS);
        false
    }
}

#[derive(Clone)]
struct Landmark {
    choices: Vec<Shape>,
    probe: Probe,
}

impl Landmark {
    fn new(choices: Vec<Shape>) -> Option<Self> {
        Probe::new(&choices).filter(|probe| probe.rate < HIGHEST_RATE).map(|probe| Self { choices, probe })
    }
}

/// The landmarks of `shape`, the best first.
fn find(shape: &Shape) -> Vec<Landmark> {
    let mut found: Vec<Landmark> = match shape {
        Shape::Row(parts) => of_row(&parts[..parts.len().min(MOST_PARTS)]),
        Shape::Choice(choices) if choices.len() <= MOST_PARTS => of_choice(choices),
        Shape::Repeat(body, times) if times.least > 0 => find(body),
        Shape::Byte(_) => Landmark::new(vec![shape.clone()]).into_iter().collect(),
        Shape::Choice(_) | Shape::Repeat(..) => Vec::new(),
    };
    // Single words go first, as they are cheaper to test: a comparison for each byte, where a choice takes two look-ups.
    found.sort_by_key(|landmark| (landmark.choices.len() > 1, landmark.probe.rate.to_bits()));
    found.dedup_by(|a, b| a.choices == b.choices);
    found
}

/// Each run of short parts is one landmark, and each of the other parts may have its own.
fn of_row(parts: &[Shape]) -> Vec<Landmark> {
    let is_short = |part: &Shape| part.lengths().most.is_some_and(|most| most <= LONGEST_JOINED_PART);
    let mut found = Vec::new();
    for run in parts.split(|part| !is_short(part)).filter(|run| !run.is_empty()) {
        found.extend(Landmark::new(vec![Shape::row(run.iter().cloned())]));
    }
    for part in parts.iter().filter(|part| !is_short(part)) {
        found.extend(find(part));
    }
    found
}

/// The landmarks that all `choices` have in common, and one more: the choice among the best landmark of each.
fn of_choice(choices: &[Shape]) -> Vec<Landmark> {
    let of_each: Vec<Vec<Landmark>> = choices.iter().map(find).collect();
    if of_each.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let mut found = of_each.first().cloned().unwrap_or_default();
    for own in &of_each {
        found.retain(|landmark| own.iter().any(|other| other.choices == landmark.choices));
    }
    let mut best_of_each: Vec<Shape> = of_each.iter().flat_map(|own| own[0].choices.clone()).collect();
    best_of_each.dedup();
    found.extend(Landmark::new(best_of_each));
    found
}
