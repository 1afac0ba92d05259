//! The expression that all three notations are parsed into.

use rustc_hash::{FxHashMap, FxHashSet};

use super::LetterSet;
use crate::text::{Boundaries, Kind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    /// The empty word, ε.
    Empty,
    /// One letter of the set. The empty set is ∅.
    Letter(LetterSet),
    Assert(Boundaries),
    Concat(Vec<Expr>),
    Union(Vec<Expr>),
    /// `&`: any interleaving of one word of each branch. Only patterns of events have it.
    Interleave(Vec<Expr>),
    /// `lazy` changes no match; it is kept so that the user can be told so.
    Repeat {
        body: Box<Expr>,
        least: u32,
        most: Option<u32>,
        lazy: bool,
    },
    /// A long union of plain words, which may have wildcards.
    Words(Words),
}

/// What must lie just outside a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Edges {
    #[default]
    Anywhere,
    /// `-w`: no word letter.
    Word,
    /// `-x`: the ends of a line.
    Line,
}

impl Edges {
    /// As in grep, `-x` goes before `-w`.
    pub fn of(whole_lines: bool, whole_words: bool) -> Self {
        match (whole_lines, whole_words) {
            (true, _) => Self::Line,
            (false, true) => Self::Word,
            (false, false) => Self::Anywhere,
        }
    }
}

/// The fewest and the most letters in a word; `most` is `None` where there is no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub least: usize,
    pub most: Option<usize>,
}

impl Expr {
    pub fn letter(letter: char, ignore_case: bool) -> Self {
        Self::Letter(LetterSet::single(letter).folded_if(ignore_case))
    }

    /// In the text `\r\n` is the one letter `\n`, so it is here too.
    pub fn word(word: &str, ignore_case: bool) -> Self {
        Self::concat(word.replace("\r\n", "\n").chars().map(|letter| Self::letter(letter, ignore_case)).collect())
    }

    pub fn concat(mut parts: Vec<Expr>) -> Self {
        if parts.len() > 1 { Self::Concat(parts) } else { parts.pop().unwrap_or(Self::Empty) }
    }

    pub fn union(mut choices: Vec<Expr>) -> Self {
        if choices.len() > 1 { Self::Union(choices) } else { choices.pop().unwrap_or(Self::Letter(LetterSet::empty())) }
    }

    pub fn interleave(mut branches: Vec<Expr>) -> Self {
        if branches.len() > 1 { Self::Interleave(branches) } else { branches.pop().unwrap_or(Self::Empty) }
    }

    pub fn has_forks(&self) -> bool {
        self.any(|part| matches!(part, Self::Interleave(_)))
    }

    pub fn repeat(self, least: u32, most: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), least, most, lazy: false }
    }

    pub fn within(self, edges: Edges) -> Self {
        let fits = match edges {
            Edges::Anywhere => return self,
            Edges::Word => |outside: Kind| !outside.is_word(),
            Edges::Line => Kind::is_line_edge,
        };
        let (start, end) = (Boundaries::when(|before, _| fits(before)), Boundaries::when(|_, after| fits(after)));
        Self::Concat(vec![Self::Assert(start), self, Self::Assert(end)])
    }

    /// Calls `see` on this expression and every one inside it.
    pub fn visit<'a>(&'a self, see: &mut impl FnMut(&'a Expr)) {
        see(self);
        match self {
            Self::Concat(parts) | Self::Union(parts) | Self::Interleave(parts) => {
                parts.iter().for_each(|part| part.visit(see))
            }
            Self::Repeat { body, .. } => body.visit(see),
            Self::Empty | Self::Letter(_) | Self::Assert(_) | Self::Words(_) => {}
        }
    }

    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found |= test(expr));
        found
    }

    /// Each distinct set of letters that the expression reads.
    pub fn letter_sets(&self) -> Vec<&LetterSet> {
        let (mut seen, mut sets) = (FxHashSet::default(), Vec::new());
        self.visit(&mut |expr| match expr {
            Self::Letter(set) => sets.extend(seen.insert(set).then_some(set)),
            Self::Words(words) => sets.extend(words.sets.values().filter(|&set| seen.insert(set))),
            _ => {}
        });
        sets
    }

    /// Every letter that the expression reads.
    pub fn letters(&self) -> LetterSet {
        self.letter_sets().into_iter().flat_map(LetterSet::ranges).collect()
    }

    pub fn lengths(&self) -> Lengths {
        self.count(&|_| Lengths { least: 1, most: Some(1) })
    }

    /// Bounds on a sum over the letters of a word, given the bounds for one letter of each set.
    pub fn count(&self, of_letter: &impl Fn(&LetterSet) -> Lengths) -> Lengths {
        match self {
            Self::Empty | Self::Assert(_) => Lengths::ZERO,
            Self::Letter(set) => of_letter(set),
            Self::Concat(parts) | Self::Interleave(parts) => {
                parts.iter().map(|part| part.count(of_letter)).fold(Lengths::ZERO, Lengths::then)
            }
            Self::Union(choices) => Lengths::either(choices.iter().map(|choice| choice.count(of_letter))),
            Self::Repeat { body, least, most, .. } => {
                body.count(of_letter).times(Lengths { least: *least as usize, most: most.map(|most| most as usize) })
            }
            Self::Words(words) => Lengths::either(words.iter().map(|word| {
                word.chars().map(|letter| of_letter(words.set(letter))).fold(Lengths::ZERO, Lengths::then)
            })),
        }
    }
}

impl Lengths {
    const ZERO: Self = Self { least: 0, most: Some(0) };

    pub fn exactly(length: usize) -> Self {
        Self { least: length, most: Some(length) }
    }

    /// The length, if there is just one.
    pub fn only(self) -> Option<usize> {
        self.most.filter(|&most| most == self.least)
    }

    pub fn times(self, count: Self) -> Self {
        let most = self.most.zip(count.most).map(|(once, count)| once.saturating_mul(count));
        let is_nothing = self.most == Some(0) || count.most == Some(0);
        Self { least: self.least.saturating_mul(count.least), most: if is_nothing { Some(0) } else { most } }
    }

    pub fn then(self, next: Self) -> Self {
        let most = self.most.zip(next.most).map(|(a, b)| a.saturating_add(b));
        Self { least: self.least.saturating_add(next.least), most }
    }

    pub fn either(choices: impl Iterator<Item = Self>) -> Self {
        let wider =
            |a: Self, b: Self| Self { least: a.least.min(b.least), most: a.most.zip(b.most).map(|(a, b)| a.max(b)) };
        choices.reduce(wider).unwrap_or(Self::ZERO)
    }
}

/// Non-empty words, sorted and without repeats. Each letter stands for a set: itself, or all its cases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Words {
    sorted: Vec<String>,
    sets: FxHashMap<char, LetterSet>,
}

impl Words {
    /// Stands for `.` of a regex. No word has this letter of its own.
    pub const WILDCARD: char = '\n';

    pub fn new(words: &[impl AsRef<str>], ignore_case: bool, wildcard: &LetterSet) -> Self {
        let (mut sets, mut spelling) = (FxHashMap::default(), FxHashMap::default());
        let mut respell = |letter: char| {
            *spelling.entry(letter).or_insert_with(|| {
                if letter == Self::WILDCARD {
                    sets.insert(letter, wildcard.clone());
                    return letter;
                }
                let set = LetterSet::single(letter).folded_if(ignore_case);
                let first = set.first().unwrap_or(letter);
                sets.insert(first, set);
                first
            })
        };
        let mut sorted: Vec<String> =
            words.iter().map(|word| word.as_ref().chars().map(&mut respell).collect()).collect();
        sorted.sort_unstable();
        sorted.dedup();
        Self { sorted, sets }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.sorted.iter().map(String::as_str)
    }

    pub fn has_wildcards(&self) -> bool {
        self.sets.contains_key(&Self::WILDCARD)
    }

    /// All the letters that are not matched by a wildcard alone.
    pub fn own_letters(&self) -> LetterSet {
        self.sets.iter().filter(|&(&letter, _)| letter != Self::WILDCARD).flat_map(|(_, set)| set.ranges()).collect()
    }

    /// The first `most` letters of each word, cut into `count` pieces, and the latest place in a word at which one
    /// starts. `None` if a word is too short for that.
    pub fn pieces(&self, count: usize, most: usize) -> Option<(Self, usize)> {
        let (mut sorted, mut latest) = (Vec::new(), 0);
        for word in self.iter() {
            let letters: Vec<char> = word.chars().take(most).collect();
            let cut = |piece: usize| piece * letters.len() / count;
            (letters.len() >= count).then_some(())?;
            sorted.extend((0..count).map(|piece| String::from_iter(&letters[cut(piece)..cut(piece + 1)])));
            latest = latest.max(cut(count - 1));
        }
        sorted.sort_unstable();
        sorted.dedup();
        Some((Self { sorted, sets: self.sets.clone() }, latest))
    }

    /// The letters that a letter of one of the words stands for.
    pub fn set(&self, letter: char) -> &LetterSet {
        &self.sets[&letter]
    }
}
