//! A set of Unicode letters.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LetterSet(pub(super) ClassUnicode);

impl LetterSet {
    pub fn empty() -> Self {
        Self(ClassUnicode::empty())
    }

    pub fn single(letter: char) -> Self {
        Self::from_iter([letter..=letter])
    }

    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<char>> {
        self.0.iter().map(|range| range.start()..=range.end())
    }

    pub fn letters(&self) -> impl Iterator<Item = char> {
        self.ranges().flatten()
    }

    pub fn first(&self) -> Option<char> {
        self.letters().next()
    }

    pub fn len(&self) -> usize {
        self.ranges().map(|range| range.size_hint().0).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    pub fn contains(&self, letter: char) -> bool {
        let ranges = self.0.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < letter)).is_some_and(|range| range.start() <= letter)
    }

    pub fn union(mut self, other: &Self) -> Self {
        self.0.union(&other.0);
        self
    }

    pub fn intersection(mut self, other: &Self) -> Self {
        self.0.intersect(&other.0);
        self
    }

    pub fn without(mut self, other: &Self) -> Self {
        self.0.difference(&other.0);
        self
    }

    pub fn complement(mut self) -> Self {
        self.0.negate();
        self
    }

    /// With `fold`, adds the other cases of every letter.
    pub fn folded_if(mut self, fold: bool) -> Self {
        if fold {
            self.0.case_fold_simple();
        }
        self
    }
}

impl FromIterator<RangeInclusive<char>> for LetterSet {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<char>>>(ranges: I) -> Self {
        Self(ClassUnicode::new(ranges.into_iter().map(|range| ClassUnicodeRange::new(*range.start(), *range.end()))))
    }
}

impl Hash for LetterSet {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.ranges().for_each(|range| range.hash(hasher));
    }
}

/// A regex that matches one letter of the set.
impl fmt::Display for LetterSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = self.clone().complement();
        match self.first() {
            None => return out.write_str(r"[^\s\S]"),
            Some(_) if rest.is_empty() => return out.write_str(r"[\s\S]"),
            Some(' ') if self.len() == 1 => return out.write_str("[ ]"),
            Some(letter) if self.len() == 1 => return write_letter(out, letter),
            Some(_) => {}
        }
        let negated = self.contains(char::MAX);
        out.write_str(if negated { "[^" } else { "[" })?;
        for range in if negated { &rest } else { self }.ranges() {
            write_letter(out, *range.start())?;
            if range.start() != range.end() {
                out.write_str(if range.size_hint().0 > 2 { "-" } else { "" })?;
                write_letter(out, *range.end())?;
            }
        }
        out.write_str("]")
    }
}

fn write_letter(out: &mut fmt::Formatter<'_>, letter: char) -> fmt::Result {
    match (letter, u32::from(letter)) {
        ('\n' | '\r' | '\t', _) => write!(out, "{}", letter.escape_default()),
        _ if regex_syntax::is_meta_character(letter) => write!(out, "\\{letter}"),
        (' '..='~', _) => write!(out, "{letter}"),
        _ if letter.is_alphanumeric() => write!(out, "{letter}"),
        (_, code @ ..0x100) => write!(out, "\\x{code:02X}"),
        (_, code @ ..0x10000) => write!(out, "\\u{code:04X}"),
        (_, code) => write!(out, "\\U{code:08X}"),
    }
}
