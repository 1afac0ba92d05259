//! Letter classes: the letters that neither the patterns nor the tapes tell apart.
//!
//! For `[a-z]+x` there are four: `x`, the other small letters, the line break, and all the rest. Automata read classes,
//! so their tables stay small however many letters a pattern takes.
//!
//! Every class lies on one tape. Under `--any-order` a class gets one tape although each of its letters has its own:
//! letters that commute and that no pattern tells apart only need counting, which one tape does as well.

use std::ops::RangeInclusive;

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

    /// Its bit in a one-word filter of classes. Classes may share a bit, so such a filter holds a superset.
    pub fn bit(self) -> u64 {
        1 << (self.0 % u64::BITS)
    }
}

/// A binary search among so few runs needs no index. `\w` makes some 1,500 runs.
const FEW_RUNS: usize = 16;
/// The index has an entry for each page of this many letters.
const PAGE_LETTERS: u32 = 64;
/// The index ends with the Basic Multilingual Plane, which has the scripts in common use.
const INDEXED_PAGES: u32 = 0x1_0000 / PAGE_LETTERS;

#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// The first letter of each run of letters in one class, ascending from NUL.
    run_starts: Vec<char>,
    run_classes: Vec<Class>,
    ascii: [Class; 128],
    /// The run in which each page of letters starts, which narrows the search for a letter's run. Empty if runs are few.
    page_runs: Vec<u32>,
    classes: Vec<ClassInfo>,
    tapes: Tapes,
    tape_count: usize,
    multi_line: bool,
}

#[derive(Clone, Copy, Debug)]
struct ClassInfo {
    first_letter: char,
    tape: TapeId,
}

impl Alphabet {
    /// Classes are numbered by their first letters, and declared tapes in the order given, before all others.
    pub fn new(exprs: &[&Expr], tapes: &Tapes, multi_line: bool) -> Result<Self> {
        let kinds = kinds_of_letter(exprs)?;
        let mut sets: Vec<&LetterSet> = exprs.iter().flat_map(|expr| expr.letter_sets()).collect();
        sets.extend(tapes.declared());
        sets.extend(&kinds);
        let run_starts = cut_into_runs(&sets);
        let run_classes = classify_runs(&run_starts, &sets);

        // The undeclared letters share one last tape or, in any order, get a new one for each class.
        let mut tape_count = tapes.declared().len();
        if !tapes.any_order() {
            tape_count += 1;
        }
        let mut classes = Vec::new();
        for (&first_letter, class) in run_starts.iter().zip(&run_classes) {
            if class.index() < classes.len() {
                continue;
            }
            let declared = tapes.declared().iter().position(|tape| tape.contains(first_letter));
            if declared.is_none() && tapes.any_order() {
                tape_count += 1;
            }
            limits::TAPES.check(tape_count)?;
            let tape = TapeId(declared.unwrap_or(tape_count - 1) as u8);
            classes.push(ClassInfo { first_letter, tape });
        }

        let ascii = std::array::from_fn(|byte| run_classes[run_of(&run_starts, char::from(byte as u8))]);
        let page_runs = index_pages(&run_starts);
        Ok(Self { run_starts, run_classes, ascii, page_runs, classes, tapes: tapes.clone(), tape_count, multi_line })
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    /// Every class, even that of the line ending.
    pub fn all_classes(&self) -> impl Iterator<Item = Class> + Clone + use<> {
        (0..self.classes.len() as u32).map(Class)
    }

    /// The classes that a match may hold: all but the line ending, unless that is a letter.
    pub fn classes(&self) -> impl Iterator<Item = Class> + Clone {
        self.all_classes().filter(|&class| self.is_readable(class))
    }

    fn is_readable(&self, class: Class) -> bool {
        self.multi_line || class != self.class_of('\n')
    }

    #[inline]
    pub fn class_of(&self, letter: char) -> Class {
        match self.ascii.get(letter as usize) {
            Some(&class) => class,
            None => self.class_of_wide(letter),
        }
    }

    #[inline]
    fn class_of_wide(&self, letter: char) -> Class {
        let page = (u32::from(letter) / PAGE_LETTERS) as usize;
        let run = match self.page_runs.get(page..page + 2) {
            Some(&[first, last]) if first == last => first as usize,
            Some(&[first, last]) => first as usize + run_of(&self.run_starts[first as usize..=last as usize], letter),
            _ => run_of(&self.run_starts, letter),
        };
        self.run_classes[run]
    }

    /// The classes that make up `set`, which is one of the sets that the alphabet was made from.
    pub fn classes_of(&self, set: &LetterSet) -> Vec<Class> {
        let runs = set.ranges().flat_map(|range| runs_in(&self.run_starts, range));
        let mut classes: Vec<Class> = runs.map(|run| self.run_classes[run]).filter(|&c| self.is_readable(c)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The classes of each set of letters that `expr` reads.
    pub fn classes_by_set<'a>(&self, expr: &'a Expr) -> FxHashMap<&'a LetterSet, Vec<Class>> {
        expr.letter_sets().into_iter().map(|set| (set, self.classes_of(set))).collect()
    }

    /// The letters of all the classes that are `wanted`.
    pub fn letters(&self, wanted: impl Fn(Class) -> bool) -> LetterSet {
        let runs = (0..self.run_starts.len()).filter(|&run| wanted(self.run_classes[run]));
        runs.map(|run| self.letters_of_run(run)).collect()
    }

    fn letters_of_run(&self, run: usize) -> RangeInclusive<char> {
        let next_start = self.run_starts.get(run + 1);
        let last = next_start.and_then(|&next| letter_before(next)).unwrap_or(char::MAX);
        self.run_starts[run]..=last
    }

    pub fn first_letter(&self, class: Class) -> char {
        self.classes[class.index()].first_letter
    }

    /// All the letters of a class have this kind if one of the expressions has an assertion. Only assertions ask for it.
    pub fn kind(&self, class: Class) -> Kind {
        Kind::of(self.first_letter(class))
    }

    #[inline]
    pub fn tape(&self, class: Class) -> TapeId {
        self.classes[class.index()].tape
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

/// The sets that must be told apart although no pattern reads them: line breaks and, for assertions, word letters.
fn kinds_of_letter(exprs: &[&Expr]) -> Result<Vec<LetterSet>> {
    let mut kinds = vec![LetterSet::single('\n')];
    let has_assertion = exprs.iter().any(|expr| expr.any(|part| matches!(part, Expr::Assert(_))));
    if has_assertion {
        kinds.extend(regex::letter_set(r"\w")?);
        kinds.extend(regex::letter_set(r"(?-u:\w)")?);
    }
    Ok(kinds)
}

/// Cuts Unicode wherever a set starts or stops, and returns the first letter of each run.
fn cut_into_runs(sets: &[&LetterSet]) -> Vec<char> {
    let mut starts = vec!['\0'];
    for range in sets.iter().flat_map(|set| set.ranges()) {
        starts.push(*range.start());
        starts.extend(letter_after(*range.end()));
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// Gives one class to the runs that are in the same sets.
fn classify_runs(starts: &[char], sets: &[&LetterSet]) -> Vec<Class> {
    // All runs begin in one group. Each set moves the runs that it holds out of their groups, into new ones.
    let mut group_of = vec![0_usize; starts.len()];
    let mut last_group = 0;
    for set in sets {
        let mut moved_to = FxHashMap::default();
        for run in set.ranges().flat_map(|range| runs_in(starts, range)) {
            let new_group = moved_to.entry(group_of[run]).or_insert_with(|| {
                last_group += 1;
                last_group
            });
            group_of[run] = *new_group;
        }
    }

    let mut class_of_group = FxHashMap::default();
    let mut classes = Vec::with_capacity(starts.len());
    for group in group_of {
        let next = Class(class_of_group.len() as u32);
        classes.push(*class_of_group.entry(group).or_insert(next));
    }
    classes
}

/// The run in which each page starts, with one more entry for the end of the last page.
fn index_pages(starts: &[char]) -> Vec<u32> {
    if starts.len() <= FEW_RUNS {
        return Vec::new();
    }
    // A page may start among the surrogates, which are no letters, so code points are compared.
    let run_at = |code: u32| starts.partition_point(|&start| u32::from(start) <= code) as u32 - 1;
    (0..=INDEXED_PAGES).map(|page| run_at(page * PAGE_LETTERS)).collect()
}

fn run_of(starts: &[char], letter: char) -> usize {
    starts.partition_point(|&start| start <= letter) - 1
}

fn runs_in(starts: &[char], range: RangeInclusive<char>) -> RangeInclusive<usize> {
    run_of(starts, *range.start())..=run_of(starts, *range.end())
}

// A range of `char` steps over the surrogates, which adding 1 to a code point would not.

fn letter_after(letter: char) -> Option<char> {
    (letter..=char::MAX).nth(1)
}

fn letter_before(letter: char) -> Option<char> {
    ('\0'..letter).next_back()
}
