//! A pattern as bytes: an expression that accepts every spelling of the pattern's words, and perhaps more.

use std::ops::BitOr;

use super::byte_set::ByteSet;
use crate::pattern::{Expr, Lengths, LetterSet};
use crate::text::{LONGEST_LETTER, legacy_byte};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Byte(ByteSet),
    /// None of its parts is a row.
    Row(Vec<Shape>),
    Choice(Vec<Shape>),
    Repeat(Box<Shape>, Lengths),
}

/// Which bytes may spell a letter.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// Whether the text may hold anything but ASCII.
    pub is_wide: bool,
    pub multi_line: bool,
}

/// A set with more wide letters than this is spelt as any bytes past ASCII.
const MOST_SPELT: usize = 4;

impl Spelling {
    pub fn letter(self, set: &LetterSet) -> Shape {
        let spelt = |bytes: &[u8]| Shape::row(bytes.iter().map(|&byte| Shape::Byte(ByteSet::of(byte))));
        let ascii = set.letters().take_while(char::is_ascii).filter(|&letter| letter != '\n' || self.multi_line);
        let mut single: ByteSet = ascii.map(|letter| letter as u8).collect();
        let mut longer = Vec::from_iter(single.contains(b'\n').then(|| spelt(b"\r\n")));
        let wide: Vec<char> = set.letters().filter(|letter| !letter.is_ascii()).take(MOST_SPELT + 1).collect();
        if self.is_wide && wide.len() > MOST_SPELT {
            longer.push(Shape::span(ByteSet::HIGH, Lengths { least: 1, most: Some(LONGEST_LETTER) }));
        } else if self.is_wide {
            single = single | wide.iter().filter_map(|&letter| legacy_byte(letter)).collect();
            longer.extend(wide.iter().map(|letter| spelt(letter.encode_utf8(&mut [0; LONGEST_LETTER]).as_bytes())));
        }
        if single != ByteSet::NONE || longer.is_empty() {
            longer.push(Shape::Byte(single));
        }
        Shape::choice(longer)
    }

    /// Any `count` letters of `set`.
    pub fn span(self, set: &LetterSet, count: Lengths) -> Shape {
        let letter = self.letter(set);
        Shape::span(letter.bytes(), letter.lengths().times(count))
    }
}

impl Shape {
    pub const EMPTY: Self = Self::Row(Vec::new());

    /// Assertions are left out.
    pub fn new(expr: &Expr, letter: &impl Fn(&LetterSet) -> Shape) -> Self {
        match expr {
            Expr::Empty | Expr::Assert(_) => Self::EMPTY,
            Expr::Letter(set) => letter(set),
            Expr::Concat(parts) => Self::row(parts.iter().map(|part| Self::new(part, letter))),
            Expr::Union(choices) if choices.iter().all(|choice| matches!(choice, Expr::Letter(_))) => {
                letter(&expr.letters())
            }
            Expr::Union(choices) => Self::choice(choices.iter().map(|choice| Self::new(choice, letter)).collect()),
            Expr::Repeat { body, least, most, .. } => {
                Self::new(body, letter).repeat(Lengths { least: *least as usize, most: most.map(|most| most as usize) })
            }
            Expr::Words(_) | Expr::Interleave(_) => letter(&expr.letters()).repeat(expr.lengths()),
        }
    }

    pub fn row(parts: impl IntoIterator<Item = Shape>) -> Self {
        let mut parts: Vec<Shape> = parts.into_iter().flat_map(Self::into_parts).collect();
        if parts.len() == 1 { parts.remove(0) } else { Self::Row(parts) }
    }

    pub fn choice(mut choices: Vec<Shape>) -> Self {
        if choices.len() == 1 { choices.remove(0) } else { Self::Choice(choices) }
    }

    pub fn span(set: ByteSet, lengths: Lengths) -> Self {
        Self::Byte(set).repeat(lengths)
    }

    /// The first few copies that must be there are written out, which lets them be tested one by one.
    pub fn repeat(self, times: Lengths) -> Self {
        const MOST_COPIES: usize = 4;
        const MOST_BYTES_COPIED: usize = 32;
        let is_short_run = times.most == Some(times.least) && times.least <= MOST_COPIES;
        let copies = match self {
            Self::Byte(_) if !is_short_run => 0,
            _ => times.least.min(MOST_COPIES).min(MOST_BYTES_COPIED / self.size()),
        };
        let rest = Lengths { least: times.least - copies, most: times.most.map(|most| most - copies) };
        let mut parts = vec![self.clone(); copies];
        parts.extend((rest.most != Some(0) && self != Self::EMPTY).then(|| Self::Repeat(Box::new(self), rest)));
        Self::row(parts)
    }

    fn size(&self) -> usize {
        match self {
            Self::Byte(_) => 1,
            Self::Row(parts) | Self::Choice(parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
            Self::Repeat(body, _) => 1 + body.size(),
        }
    }

    pub fn into_parts(self) -> Vec<Shape> {
        match self {
            Self::Row(parts) => parts,
            _ => vec![self],
        }
    }

    /// Every byte that it may hold.
    pub fn bytes(&self) -> ByteSet {
        match self {
            Self::Byte(set) => *set,
            Self::Row(parts) | Self::Choice(parts) => parts.iter().map(Self::bytes).fold(ByteSet::NONE, ByteSet::bitor),
            Self::Repeat(body, _) => body.bytes(),
        }
    }

    pub fn lengths(&self) -> Lengths {
        match self {
            Self::Byte(_) => Lengths::exactly(1),
            Self::Row(parts) => parts.iter().map(Self::lengths).fold(Lengths::exactly(0), Lengths::then),
            Self::Choice(choices) => Lengths::either(choices.iter().map(Self::lengths)),
            Self::Repeat(body, times) => body.lengths().times(*times),
        }
    }

    /// The bytes that may stand at each of the first offsets. Where the shape may have ended, any can.
    pub fn columns(&self, count: usize) -> Vec<ByteSet> {
        let mut columns = vec![ByteSet::NONE; count];
        let ends = self.fill_columns(1, &mut columns);
        columns.iter_mut().skip(ends.trailing_zeros() as usize).for_each(|column| *column = ByteSet::ALL);
        columns
    }

    /// From a bit for each offset at which the shape may start, to one for each at which it may end.
    fn fill_columns(&self, starts: u64, columns: &mut [ByteSet]) -> u64 {
        let starts = starts & ((1 << columns.len()) - 1);
        match self {
            _ if starts == 0 => 0,
            Self::Byte(set) => {
                let reached = columns.iter_mut().enumerate().filter(|(offset, _)| starts >> offset & 1 == 1);
                reached.for_each(|(_, column)| *column = *column | *set);
                starts << 1
            }
            Self::Row(parts) => parts.iter().fold(starts, |starts, part| part.fill_columns(starts, columns)),
            Self::Choice(choices) => choices.iter().fold(0, |ends, choice| ends | choice.fill_columns(starts, columns)),
            Self::Repeat(body, times) => {
                let (byte, lengths) = (Self::Byte(body.bytes()), body.lengths().times(*times));
                let (mut at, mut ends) = (starts, 0);
                for length in 0..=columns.len() {
                    ends |= if length >= lengths.least { at } else { 0 };
                    at = if lengths.most == Some(length) { 0 } else { byte.fill_columns(at, columns) };
                }
                ends
            }
        }
    }
}
