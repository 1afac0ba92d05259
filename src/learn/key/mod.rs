//! Which value in a log's lines is its key.
//!
//! ```text
//! 10:00:01 worker-3 order-17 placed, 412 bytes
//! 10:00:02 worker-1 order-17 shipped
//! ```
//!
//! Here `worker-3`, `order-17` and `412` each [suggest](suggest) a way to find a key. A key holds together lines of
//! different kinds, in the same way for many of its values. So the worker has too few values, and the size too few lines.

mod suggest;

use std::collections::{BTreeMap, BTreeSet};

use super::kinds::{Shapes, shape_of};
use crate::error::{Error, Result};
use crate::events::{KeyFinder, KeyPart, KeyRule, KeySettings};
use crate::interner::Interner;
use crate::search::UnitSettings;
use crate::text::first_line;

/// With fewer sequences, nothing can be called usual.
pub(super) const FEWEST_KEYS: usize = 8;
/// The candidates that an error lists.
const LISTED: usize = 5;
/// Of a key's values, at least this share must have lines of several kinds. A size or a port seldom has.
const LEAST_VARIED: f64 = 0.25;
/// Of those, this share must have the same kinds as some other value. Numbers that meet by chance do not.
const LEAST_REGULAR: f64 = 0.5;
/// A key that is in fewer of the lines than this is about a side issue of the log.
const LEAST_LINES: f64 = 0.05;
/// A kind is steady if this share of the values that have it have it equally often, as each request has one start.
const STEADY_SHARE: f64 = 0.9;
/// What a set of kinds counts for in the score if only one value has it.
const WORTH_OF_UNIQUE: f64 = 0.5;

/// The kind of a line, unless there was no room for its shape.
type LineKind = Option<usize>;

/// How many lines of each kind one value has.
type KindCounts = BTreeMap<LineKind, usize>;

struct Candidate {
    part: KeyPart,
    lines: usize,
    values: usize,
    /// The values that have lines of several kinds, and those among them whose kinds another value has too.
    varied: usize,
    regular: usize,
    /// The values that have a steady kind.
    steady: usize,
    score: f64,
}

/// `units` are the first of the log, without their endings.
pub(super) fn choose(units: &[&[u8]]) -> Result<KeyPart> {
    let kinds = kinds_of(units)?;
    let mut candidates = Vec::new();
    for part in suggest::suggestions(units, FEWEST_KEYS) {
        candidates.push(Candidate::new(part, units, &kinds)?);
    }
    candidates.sort_by(|one, other| other.score.total_cmp(&one.score));
    match candidates.iter().find(|candidate| candidate.is_convincing(units.len())) {
        Some(best) => Ok(best.part.clone()),
        None => Err(no_key(&candidates, units.len())),
    }
}

fn kinds_of(units: &[&[u8]]) -> Result<Vec<LineKind>> {
    let mut shapes = Shapes::default();
    let mut shape = Vec::new();
    let mut numbers = Vec::new();
    for unit in units {
        shape_of(first_line(unit), &mut shape);
        numbers.push(shapes.add(&shape, 1, unit));
    }
    let of_shape = shapes.kinds()?.of_shape;
    Ok(numbers.into_iter().map(|number| of_shape[number? as usize].first().copied()).collect())
}

fn no_key(candidates: &[Candidate], lines: usize) -> Error {
    let row = |Candidate { part, lines, values, varied, .. }: &Candidate| {
        let option = part.as_option();
        format!("\n  {option}  (in {lines} lines; {values} values, of which {varied} have several kinds of line)")
    };
    let listed: String = candidates.iter().filter(|candidate| candidate.values > 1).take(LISTED).map(row).collect();
    let lead = if listed.is_empty() { "" } else { ". The candidates are:" };
    Error::learning(format!(
        "no key is convincing in {lines} lines: it takes {FEWEST_KEYS} values or more that each have lines of several \
         kinds, mostly the same ones; name the key with --by or --by-field{lead}{listed}"
    ))
}

impl Candidate {
    fn new(part: KeyPart, units: &[&[u8]], kinds: &[LineKind]) -> Result<Self> {
        let values = kinds_of_each_value(&part, units, kinds)?;
        let steady_kinds = steady_kinds(&values);
        // For each set of several kinds, the values that have just those.
        let mut alike: BTreeMap<Vec<LineKind>, usize> = BTreeMap::new();
        for counts in values.iter().filter(|counts| counts.len() > 1) {
            *alike.entry(counts.keys().copied().collect()).or_default() += 1;
        }
        Ok(Self {
            part,
            lines: values.iter().flat_map(KindCounts::values).sum(),
            values: values.len(),
            varied: alike.values().sum(),
            regular: alike.values().filter(|&&count| count > 1).sum(),
            steady: values.iter().filter(|counts| counts.keys().any(|kind| steady_kinds.contains(kind))).count(),
            score: alike.iter().map(|(kinds, &count)| worth(kinds.len(), count)).sum(),
        })
    }

    fn is_convincing(&self, all_lines: usize) -> bool {
        let share = |part: usize, whole: usize| part as f64 / whole as f64;
        let are_most_steady = 2 * self.steady > self.values;
        self.varied >= FEWEST_KEYS
            && share(self.varied, self.values) >= LEAST_VARIED
            && share(self.regular, self.varied) >= LEAST_REGULAR
            && share(self.lines, all_lines) >= LEAST_LINES
            && are_most_steady
    }
}

fn kinds_of_each_value(part: &KeyPart, units: &[&[u8]], kinds: &[LineKind]) -> Result<Vec<KindCounts>> {
    let rule = KeyRule::new(&KeySettings::of_one(part.clone()), &[], &UnitSettings::default())?;
    let mut finder = KeyFinder::new(&rule);
    let mut values = Interner::default();
    let mut counts: Vec<KindCounts> = Vec::new();
    for (unit, &kind) in units.iter().zip(kinds) {
        finder.read(unit, &mut || None)?;
        for value in finder.keys().iter() {
            let (number, _) = values.intern(value);
            counts.resize(values.len(), KindCounts::new());
            *counts[number as usize].entry(kind).or_default() += 1;
        }
    }
    Ok(counts)
}

fn steady_kinds(values: &[KindCounts]) -> BTreeSet<LineKind> {
    // For each kind and each number of times, the values that have the kind that often.
    let mut tallies: BTreeMap<LineKind, BTreeMap<usize, usize>> = BTreeMap::new();
    for (&kind, &times) in values.iter().flatten() {
        *tallies.entry(kind).or_default().entry(times).or_default() += 1;
    }
    let is_steady = |tally: &BTreeMap<usize, usize>| {
        let most = tally.values().copied().max().unwrap_or(0);
        most >= FEWEST_KEYS && most as f64 / tally.values().sum::<usize>() as f64 >= STEADY_SHARE
    };
    tallies.into_iter().filter(|(_, tally)| is_steady(tally)).map(|(kind, _)| kind).collect()
}

/// One life of many steps says more than several short ones, so the worth grows faster than the number of kinds.
fn worth(kinds: usize, values: usize) -> f64 {
    let weight = if values > 1 { 1.0 } else { WORTH_OF_UNIQUE };
    values as f64 * kinds as f64 * (kinds as f64).ln() * weight
}
