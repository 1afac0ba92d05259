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
        self.ranges().map(Iterator::count).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    pub fn contains(&self, letter: char) -> bool {
        let ranges = self.0.ranges();
        let first_not_below = ranges.partition_point(|range| range.end() < letter);
        ranges.get(first_not_below).is_some_and(|range| range.start() <= letter)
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
        for range in self.ranges() {
            range.hash(hasher);
        }
    }
}

/// A regex that matches one letter of the set.
impl fmt::Display for LetterSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.first() else { return out.write_str(r"[^\s\S]") };
        if self.len() == 1 {
            // A bare space would not be seen.
            return if first == ' ' { out.write_str("[ ]") } else { write_letter(out, first) };
        }
        let others = self.clone().complement();
        if others.is_empty() {
            return out.write_str(r"[\s\S]");
        }
        // A set with the very last letter was most likely written with `^`, and is shorter so.
        if self.contains(char::MAX) {
            out.write_str("[^")?;
            write_ranges(out, &others)?;
        } else {
            out.write_str("[")?;
            write_ranges(out, self)?;
        }
        out.write_str("]")
    }
}

fn write_ranges(out: &mut fmt::Formatter<'_>, set: &LetterSet) -> fmt::Result {
    for range in set.ranges() {
        let letter_count = range.clone().count();
        write_letter(out, *range.start())?;
        if letter_count > 2 {
            out.write_str("-")?;
        }
        if letter_count > 1 {
            write_letter(out, *range.end())?;
        }
    }
    Ok(())
}

fn write_letter(out: &mut fmt::Formatter<'_>, letter: char) -> fmt::Result {
    let code = u32::from(letter);
    match letter {
        '\n' | '\r' | '\t' => write!(out, "{}", letter.escape_default()),
        _ if regex_syntax::is_meta_character(letter) => write!(out, "\\{letter}"),
        ' '..='~' => write!(out, "{letter}"),
        _ if letter.is_alphanumeric() => write!(out, "{letter}"),
        ..='\u{FF}' => write!(out, "\\x{code:02X}"),
        '\u{100}'..='\u{FFFF}' => write!(out, "\\u{code:04X}"),
        _ => write!(out, "\\U{code:08X}"),
    }
}
