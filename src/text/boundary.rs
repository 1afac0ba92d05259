//! What `^`, `$`, `\b`, `-w` and `-x` test: the kinds of the two letters that meet at a position.

use std::ops::{BitAnd, BitOr};

use super::letters::{letter_at, letter_start};

/// All that an assertion can see of a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// No letter: the text starts or ends here.
    Edge,
    Newline,
    AsciiWord,
    /// A word letter outside ASCII, such as `é`.
    WideWord,
    Other,
}

impl Kind {
    pub const ALL: [Kind; 5] = [Kind::Edge, Kind::Newline, Kind::AsciiWord, Kind::WideWord, Kind::Other];

    #[inline]
    pub fn of(letter: char) -> Self {
        match letter {
            '\n' => Kind::Newline,
            '0'..='9' | 'A'..='Z' | 'a'..='z' | '_' => Kind::AsciiWord,
            '\u{80}'.. if regex_syntax::is_word_character(letter) => Kind::WideWord,
            _ => Kind::Other,
        }
    }

    #[inline]
    pub fn before(text: &[u8], at: usize) -> Self {
        at.checked_sub(1).map_or(Kind::Edge, |last| Kind::after(text, letter_start(text, last)))
    }

    #[inline]
    pub fn after(text: &[u8], at: usize) -> Self {
        if at < text.len() { Kind::of(letter_at(text, at).0) } else { Kind::Edge }
    }

    pub fn is_word(self) -> bool {
        matches!(self, Kind::AsciiWord | Kind::WideWord)
    }

    pub fn is_line_edge(self) -> bool {
        matches!(self, Kind::Edge | Kind::Newline)
    }
}

/// One position, as assertions see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Boundary {
    pub before: Kind,
    pub after: Kind,
}

impl Boundary {
    pub const COUNT: usize = Kind::ALL.len() * Kind::ALL.len();

    #[inline]
    pub fn at(text: &[u8], at: usize) -> Self {
        Self { before: Kind::before(text, at), after: Kind::after(text, at) }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Kind::ALL.into_iter().flat_map(|before| Kind::ALL.map(|after| Self { before, after }))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.before as usize * Kind::ALL.len() + self.after as usize
    }
}

/// An assertion, as the set of boundaries at which it holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Boundaries(u32);

impl Boundaries {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << Boundary::COUNT) - 1);

    /// The boundaries for which `holds(before, after)`.
    pub fn when(holds: impl Fn(Kind, Kind) -> bool) -> Self {
        Self(Boundary::all().filter(|at| holds(at.before, at.after)).map(|at| 1 << at.index()).sum())
    }

    #[inline]
    pub fn contains(self, boundary: Boundary) -> bool {
        self.0 >> boundary.index() & 1 == 1
    }

    #[inline]
    pub fn hold_at(self, text: &[u8], at: usize) -> bool {
        self == Self::ALL || (self != Self::NONE && self.contains(Boundary::at(text, at)))
    }

    pub fn iter(self) -> impl Iterator<Item = Boundary> {
        Boundary::all().filter(move |&boundary| self.contains(boundary))
    }

    /// Whether the assertion looks ahead only, as `$` does.
    pub fn looks_ahead_only(self) -> bool {
        self == Self::when(|_, after| self.contains(Boundary { before: Kind::Other, after }))
    }
}

impl BitAnd for Boundaries {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Boundaries {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
