//! From the text of patterns and tapes to an [`Expr`] and an [`Alphabet`].

mod alphabet;
mod doubts;
mod expr;
mod glob;
mod gnu;
mod letter_set;
mod paper;
mod posix;
mod regex;
mod tapes;

pub(crate) use alphabet::{Alphabet, Class};
pub(crate) use doubts::Advice;
pub(crate) use expr::{Edges, Expr, Lengths, Words};
pub(crate) use glob::Glob;
pub(crate) use letter_set::LetterSet;
pub(crate) use regex::hir;
pub(crate) use tapes::{TapeId, TapeSet, Tapes};

use std::borrow::Cow;

use crate::error::Result;

/// The notation that a pattern is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The syntax of the `regex` crate. What that refuses is read as GNU `grep -E` reads it.
    #[default]
    Regex,
    /// The papers' notation: `+` or `∪` is union, `*` or `<…>` is iteration, with `ε` and `∅`. Spaces are ignored.
    Paper,
    /// Every character stands for itself.
    Fixed,
}

/// How the text of a pattern is to be read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Notation {
    pub syntax: Syntax,
    pub ignore_case: bool,
    /// Whether line endings are letters, so that a match may span lines.
    pub multi_line: bool,
}

/// A notation and the tapes, as the library's builders collect them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub notation: Notation,
    /// Each is the inside of a bracket expression.
    pub classes: Vec<String>,
    pub any_order: bool,
}

impl Declarations {
    pub fn tapes(&self) -> Result<Tapes> {
        Tapes::parse(&self.classes, self.any_order, self.notation.ignore_case)
    }
}

/// From this many plain words on, they are kept as a list: an expression costs some fifty bytes a letter.
const WORD_LIST: usize = 64;

impl Notation {
    pub fn parse(self, pattern: &str) -> Result<Expr> {
        match self.syntax {
            Syntax::Regex => regex::parse(pattern, self),
            Syntax::Paper => paper::parse(pattern, self.ignore_case),
            Syntax::Fixed => Ok(Expr::word(pattern, self.ignore_case)),
        }
    }

    /// The union of `patterns`. As in grep each of their lines is a pattern, unless line breaks are letters.
    pub fn parse_any(self, patterns: &[impl AsRef<str>]) -> Result<Expr> {
        let lines = patterns.iter().flat_map(|pattern| self.lines(pattern.as_ref()));
        let (mut words, mut spelt, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for line in lines {
            match self.as_word(line) {
                Some(word) => {
                    words.push(word);
                    spelt.push(line);
                }
                None => others.push(line),
            }
        }
        if words.len() < WORD_LIST {
            others.append(&mut spelt);
        }
        let mut choices = others.into_iter().map(|pattern| self.parse(pattern)).collect::<Result<Vec<_>>>()?;
        if !spelt.is_empty() {
            let wildcard = regex::parse(".", self)?.letters();
            choices.push(Expr::Words(Words::new(&words, self.ignore_case, &wildcard)));
        }
        Ok(Expr::union(choices))
    }

    /// A pattern that is not well formed gets none.
    pub fn advice(self, pattern: &str) -> Advice {
        let mut all = Advice::default();
        for line in self.lines(pattern).filter(|line| self.syntax == Syntax::Regex && self.as_word(line).is_none()) {
            let mut advice = regex::advice(line);
            all.warnings.append(&mut advice.warnings);
            all.has_escaped_bar |= advice.has_escaped_bar;
        }
        all
    }

    fn lines(self, pattern: &str) -> impl Iterator<Item = &str> {
        pattern.split(move |letter| letter == '\n' && !self.multi_line)
    }

    /// `pattern` as one of [`Words`], if it has only letters and dots, escaped or not.
    fn as_word(self, pattern: &str) -> Option<Cow<'_, str>> {
        const OPERATORS: [char; 10] = ['+', '*', '?', '(', ')', '|', '[', '{', '^', '$'];
        match self.syntax {
            _ if pattern.is_empty() || pattern.contains('\n') => None,
            Syntax::Fixed => Some(pattern.into()),
            Syntax::Regex if !pattern.contains(OPERATORS) => {
                let (mut letters, mut word) = (pattern.chars(), String::with_capacity(pattern.len()));
                while let Some(letter) = letters.next() {
                    word.push(match letter {
                        '\\' => letters.next().filter(|&escaped| escaped == '.')?,
                        // Among line breaks that are letters, a wildcard would not always be one byte of ASCII.
                        '.' => (!self.multi_line).then_some(Words::WILDCARD)?,
                        _ => letter,
                    });
                }
                Some(word.into())
            }
            Syntax::Regex | Syntax::Paper => None,
        }
    }
}
