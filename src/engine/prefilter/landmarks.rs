//! Ruling out a whole block in one pass, before anything else is asked about it.
//!
//! A *landmark* is a few bytes, or a choice of such, that every match holds somewhere: `timeout` is one of
//! `error.*timeout|timeout.*error`. If none starts in a block, no match lies wholly inside it. Which landmark is rare is
//! found on the text itself: the one that last ruled out a block is tried first, and while none does they rest ever longer.

use super::bitmaps::{BLOCK_BYTES, Bits, Block, Kernel};
use super::bytes::Shape;
use super::checks::Probe;

const MOST_LANDMARKS: usize = 3;
/// Only so many parts of a row, and no wider choice, are searched for landmarks.
const MOST_PARTS: usize = 64;
/// One that is likely to be in every block is of no use.
const HIGHEST_RATE: f64 = 1.0 / BLOCK_BYTES as f64;
const LONGEST_REST: u32 = 15;

#[derive(Debug, Default)]
pub(super) struct Landmarks(Vec<Probe>);

/// What one thread has learnt about the landmarks. No answer depends on it.
#[derive(Debug, Default)]
pub(super) struct Experience {
    first: usize,
    first_passes: [usize; MOST_LANDMARKS],
    /// The blocks in a row that had every landmark, and how many are now left untested.
    failures: u32,
    rest: u32,
}

impl Landmarks {
    /// `shape` must allow every spelling.
    pub fn new(shape: &Shape) -> Self {
        Self(find(shape).into_iter().take(MOST_LANDMARKS).map(|landmark| landmark.probe).collect())
    }

    /// Whether some landmark starts nowhere in `block`. `bits` is left in any state.
    #[inline(always)]
    pub fn rule_out(&self, kernel: impl Kernel, block: &Block, experience: &mut Experience, bits: &mut Bits) -> bool {
        if experience.rest > 0 {
            experience.rest -= 1;
            return false;
        }
        for place in (experience.first..self.0.len()).chain(0..experience.first) {
            if self.0[place].finds_nothing(kernel, block, bits, &mut experience.first_passes[place]) {
                (experience.first, experience.failures) = (place, 0);
                return true;
            }
        }
        experience.rest = experience.failures;
        experience.failures = (experience.failures + 1).min(LONGEST_REST);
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

/// The best first.
fn find(shape: &Shape) -> Vec<Landmark> {
    let mut found: Vec<Landmark> = match shape {
        Shape::Row(parts) => {
            let parts = &parts[..parts.len().min(MOST_PARTS)];
            let is_short = |part: &Shape| part.lengths().most.is_some_and(|most| most <= 2);
            let runs = parts.split(|part| !is_short(part)).filter(|run| !run.is_empty());
            let of_runs = runs.filter_map(|run| Landmark::new(vec![Shape::row(run.iter().cloned())]));
            of_runs.chain(parts.iter().filter(|part| !is_short(part)).flat_map(find)).collect()
        }
        Shape::Choice(choices) if choices.len() <= MOST_PARTS => of_choice(choices),
        Shape::Repeat(body, times) if times.least > 0 => find(body),
        Shape::Byte(_) => Landmark::new(vec![shape.clone()]).into_iter().collect(),
        Shape::Choice(_) | Shape::Repeat(..) => Vec::new(),
    };
    // One word takes a comparison for each byte, and a choice two look-ups.
    found.sort_by_key(|landmark| (landmark.choices.len() > 1, landmark.probe.rate.to_bits()));
    found.dedup_by(|a, b| a.choices == b.choices);
    found
}

/// Those that all `choices` have, and the choice of the best of each.
fn of_choice(choices: &[Shape]) -> Vec<Landmark> {
    let each: Vec<Vec<Landmark>> = choices.iter().map(find).collect();
    if each.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let is_common = |it: &&Landmark| each.iter().all(|found| found.iter().any(|other| other.choices == it.choices));
    let mut best: Vec<Shape> = each.iter().flat_map(|found| found[0].choices.clone()).collect();
    best.dedup();
    each.first().into_iter().flatten().filter(is_common).cloned().chain(Landmark::new(best)).collect()
}
