//! From the text of one pattern, or of many, to one expression.

use std::borrow::Cow;

use super::{Advice, Expr, Notation, Syntax, Words, paper, regex};
use crate::error::Result;

/// From this many plain words on, they are kept as a list: an expression costs some fifty bytes a letter.
const LEAST_WORDS_FOR_LIST: usize = 64;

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
        let mut words = Vec::new();
        let mut lines_of_words = Vec::new();
        let mut other_lines = Vec::new();
        for line in patterns.iter().flat_map(|pattern| self.lines(pattern.as_ref())) {
            match self.as_word(line) {
                Some(word) => {
                    words.push(word);
                    lines_of_words.push(line);
                }
                None => other_lines.push(line),
            }
        }

        let mut choices = Vec::new();
        for line in other_lines {
            choices.push(self.parse(line)?);
        }
        if words.len() >= LEAST_WORDS_FOR_LIST {
            let wildcard = regex::parse(".", self)?.letters();
            choices.push(Expr::Words(Words::new(&words, self.ignore_case, &wildcard)));
        } else {
            for line in lines_of_words {
                choices.push(self.parse(line)?);
            }
        }
        Ok(Expr::union(choices))
    }

    /// The warnings about a pattern. One that is not well formed gets none.
    pub fn advice(self, pattern: &str) -> Advice {
        let mut all = Advice::default();
        if self.syntax != Syntax::Regex {
            return all;
        }
        for line in self.lines(pattern).filter(|line| self.as_word(line).is_none()) {
            let advice = regex::advice(line);
            all.warnings.extend(advice.warnings);
            all.has_escaped_bar |= advice.has_escaped_bar;
        }
        all
    }

    fn lines(self, pattern: &str) -> impl Iterator<Item = &str> {
        pattern.split(move |letter| letter == '\n' && !self.multi_line)
    }

    /// `pattern` as one of [`Words`], if it can be one.
    fn as_word(self, pattern: &str) -> Option<Cow<'_, str>> {
        if pattern.is_empty() || pattern.contains(Words::WILDCARD) {
            return None;
        }
        match self.syntax {
            Syntax::Fixed => Some(Cow::Borrowed(pattern)),
            Syntax::Regex => self.regex_as_word(pattern).map(Cow::Owned),
            Syntax::Paper => None,
        }
    }

    /// A regex is a word if it has only letters and dots, escaped or not, as `10\.0\.0\.1` and `example.com` have.
    fn regex_as_word(self, pattern: &str) -> Option<String> {
        const OPERATORS: [char; 10] = ['+', '*', '?', '(', ')', '|', '[', '{', '^', '$'];
        if pattern.contains(OPERATORS) {
            return None;
        }
        let mut word = String::with_capacity(pattern.len());
        let mut letters = pattern.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' => match letters.next() {
                    Some('.') => word.push('.'),
                    _ => return None,
                },
                // Among line breaks that are letters, a wildcard would not always be one byte of ASCII.
                '.' if self.multi_line => return None,
                '.' => word.push(Words::WILDCARD),
                _ => word.push(letter),
            }
        }
        Some(word)
    }
}
