//! The expression that all three notations are parsed into.

use rustc_hash::FxHashSet;

use super::{Lengths, LetterSet, Words};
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

impl Expr {
    pub fn letter(letter: char, ignore_case: bool) -> Self {
        Self::Letter(LetterSet::single(letter).folded_if(ignore_case))
    }

    /// In the text `\r\n` is the one letter `\n`, so it is here too.
    pub fn word(word: &str, ignore_case: bool) -> Self {
        Self::concat(word.replace("\r\n", "\n").chars().map(|letter| Self::letter(letter, ignore_case)).collect())
    }

    pub fn concat(mut parts: Vec<Expr>) -> Self {
        match parts.len() {
            0 => Self::Empty,
            1 => parts.remove(0),
            _ => Self::Concat(parts),
        }
    }

    pub fn union(mut choices: Vec<Expr>) -> Self {
        match choices.len() {
            0 => Self::Letter(LetterSet::empty()),
            1 => choices.remove(0),
            _ => Self::Union(choices),
        }
    }

    pub fn interleave(mut branches: Vec<Expr>) -> Self {
        match branches.len() {
            0 => Self::Empty,
            1 => branches.remove(0),
            _ => Self::Interleave(branches),
        }
    }

    /// Whether it has an `&`.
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
        let start = Boundaries::when(|before, _| fits(before));
        let end = Boundaries::when(|_, after| fits(after));
        Self::Concat(vec![Self::Assert(start), self, Self::Assert(end)])
    }

    /// Calls `see` on this expression and every one inside it.
    pub fn visit<'a>(&'a self, see: &mut impl FnMut(&'a Expr)) {
        see(self);
        match self {
            Self::Concat(parts) | Self::Union(parts) | Self::Interleave(parts) => {
                for part in parts {
                    part.visit(see);
                }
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
        let mut sets = Vec::new();
        self.visit(&mut |expr| match expr {
            Self::Letter(set) => sets.push(set),
            Self::Words(words) => sets.extend(words.sets()),
            _ => {}
        });
        let mut seen = FxHashSet::default();
        sets.retain(|&set| seen.insert(set));
        sets
    }

    /// Every letter that the expression reads.
    pub fn letters(&self) -> LetterSet {
        self.letter_sets().into_iter().flat_map(LetterSet::ranges).collect()
    }

    pub fn lengths(&self) -> Lengths {
        self.count(&|_| Lengths::exactly(1))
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
                let rounds = Lengths { least: *least as usize, most: most.map(|most| most as usize) };
                body.count(of_letter).times(rounds)
            }
            Self::Words(words) => {
                let of_word = |word: &str| {
                    word.chars().map(|letter| of_letter(words.set(letter))).fold(Lengths::ZERO, Lengths::then)
                };
                Lengths::either(words.iter().map(of_word))
            }
        }
    }
}
