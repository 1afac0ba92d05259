//! Letter classes: the letters that neither the patterns nor the tapes tell apart.
//!
//! Every class lies on one tape. Under `--any-order` a class gets one tape although each of its letters has its own:
//! letters that commute and that no pattern tells apart only need counting, which one tape does as well.

use rustc_hash::FxHashMap;

use super::{Expr, LetterSet, TapeId, Tapes, regex};
use crate::error::Result;
use crate::limits;
use crate::text::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Class(pub u32);

impl Class {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// For a superset of some classes in one word.
    pub fn bit(self) -> u64 {
        1 << (self.0 % u64::BITS)
    }
}

const FEW_RUNS: usize = 16;
const PAGE_LETTERS: u32 = 64;
/// They cover the scripts of today.
const PAGES: u32 = 0x1_0000 / PAGE_LETTERS + 1;

#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// The first letter of each run of letters in one class, ascending from NUL.
    run_starts: Vec<char>,
    run_classes: Vec<Class>,
    ascii: [Class; 128],
    /// The run in which each page of letters starts, if there are many runs. It shortens the search for a letter's.
    page_runs: Vec<u32>,
    /// For each class, its first letter and its tape.
    classes: Vec<(char, TapeId)>,
    tapes: Tapes,
    tape_count: usize,
    multi_line: bool,
}

impl Alphabet {
    /// Classes are numbered by their first letters, and declared tapes in the order given, before all others.
    pub fn new(exprs: &[&Expr], tapes: &Tapes, multi_line: bool) -> Result<Self> {
        let mut kinds = vec![LetterSet::single('\n')];
        if exprs.iter().any(|expr| expr.any(|part| matches!(part, Expr::Assert(_)))) {
            kinds.extend(
                [regex::letter_set(r"\w", false)?, regex::letter_set(r"(?-u:\w)", false)?].into_iter().flatten(),
            );
        }
        let read = exprs.iter().flat_map(|expr| expr.letter_sets());
        let (run_starts, run_classes) = partition(&read.chain(tapes.declared()).chain(&kinds).collect::<Vec<_>>());

        let mut classes = Vec::new();
        let mut tape_count = tapes.declared().len() + usize::from(!tapes.any_order());
        for (&first, class) in run_starts.iter().zip(&run_classes) {
            if class.index() == classes.len() {
                let declared = tapes.declared().iter().position(|tape| tape.contains(first));
                tape_count += usize::from(declared.is_none() && tapes.any_order());
                limits::TAPES.check(tape_count)?;
                classes.push((first, TapeId(declared.unwrap_or(tape_count - 1) as u8)));
            }
        }
        let ascii = std::array::from_fn(|byte| run_classes[run_of(&run_starts, char::from(byte as u8))]);
        let pages = 0..if run_starts.len() > FEW_RUNS { PAGES } else { 0 };
        let run_at = |code: u32| run_starts.partition_point(|&start| u32::from(start) <= code) as u32 - 1;
        let page_runs = pages.map(|page| run_at(page * PAGE_LETTERS)).collect();
        Ok(Self { run_starts, run_classes, ascii, page_runs, classes, tapes: tapes.clone(), tape_count, multi_line })
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    /// The classes that a match may hold: all but the line ending, unless that is a letter.
    pub fn classes(&self) -> impl Iterator<Item = Class> + Clone {
        (0..self.classes.len() as u32).map(Class).filter(|&class| self.is_readable(class))
    }

    fn is_readable(&self, class: Class) -> bool {
        self.multi_line || class != self.class_of('\n')
    }

    #[inline]
    pub fn class_of(&self, letter: char) -> Class {
        self.ascii.get(letter as usize).copied().unwrap_or_else(|| self.class_of_wide(letter))
    }

    #[inline]
    fn class_of_wide(&self, letter: char) -> Class {
        let page = (u32::from(letter) / PAGE_LETTERS) as usize;
        self.run_classes[match self.page_runs.get(page..page + 2) {
            Some(&[first, last]) if first == last => first as usize,
            Some(&[first, last]) => first as usize + run_of(&self.run_starts[first as usize..=last as usize], letter),
            _ => run_of(&self.run_starts, letter),
        }]
    }

    /// The classes that make up `set`, which is one of the sets that the alphabet was made from.
    pub fn classes_of(&self, set: &LetterSet) -> Vec<Class> {
        let runs = set.ranges().flat_map(|range| runs_in(&self.run_starts, range));
        let mut classes: Vec<Class> = runs.map(|run| self.run_classes[run]).filter(|&c| self.is_readable(c)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The letters of all the classes that are `wanted`.
    pub fn letters(&self, wanted: impl Fn(Class) -> bool) -> LetterSet {
        let ends = self.run_starts[1..].iter().filter_map(|&next| ('\0'..next).next_back()).chain([char::MAX]);
        let runs = self.run_starts.iter().zip(ends).zip(&self.run_classes);
        runs.filter(|&(_, &class)| wanted(class)).map(|((&start, end), _)| start..=end).collect()
    }

    pub fn first_letter(&self, class: Class) -> char {
        self.classes[class.index()].0
    }

    /// Holds for the whole class only if one of the expressions has an assertion; no other asks.
    pub fn kind(&self, class: Class) -> Kind {
        Kind::of(self.first_letter(class))
    }

    #[inline]
    pub fn tape(&self, class: Class) -> TapeId {
        self.classes[class.index()].1
    }

    pub fn tape_count(&self) -> usize {
        self.tape_count
    }

    pub fn tapes(&self) -> &Tapes {
        &self.tapes
    }

    pub fn is_multi_line(&self) -> bool {
        self.multi_line
    }
}

/// Cuts Unicode into runs wherever a set starts or stops, and gives one class to runs that are in the same sets.
fn partition(sets: &[&LetterSet]) -> (Vec<char>, Vec<Class>) {
    let cuts = sets
        .iter()
        .flat_map(|set| set.ranges())
        .flat_map(|range| [Some(*range.start()), (*range.end()..=char::MAX).nth(1)]);
    let mut starts: Vec<char> = cuts.flatten().chain(['\0']).collect();
    starts.sort_unstable();
    starts.dedup();

    let (mut groups, mut fresh) = (vec![0_usize; starts.len()], 0);
    for set in sets {
        let mut inside = FxHashMap::default();
        for run in set.ranges().flat_map(|range| runs_in(&starts, range)) {
            groups[run] = *inside.entry(groups[run]).or_insert_with(|| {
                fresh += 1;
                fresh
            });
        }
    }
    let mut numbers = FxHashMap::default();
    let classes = groups.into_iter().map(|group| {
        let next = Class(numbers.len() as u32);
        *numbers.entry(group).or_insert(next)
    });
    (starts, classes.collect())
}

fn run_of(starts: &[char], letter: char) -> usize {
    starts.partition_point(|&start| start <= letter) - 1
}

fn runs_in(starts: &[char], range: std::ops::RangeInclusive<char>) -> std::ops::RangeInclusive<usize> {
    run_of(starts, *range.start())..=run_of(starts, *range.end())
}
