//! A pattern as bytes: an expression that accepts every spelling of the pattern's words, and perhaps more.
//!
//! In UTF-8, `\bcafé+` is the row of `c`, `a`, `f`, `C3`, `A9` and any number of further `C3 A9`. The `\b` is left out.

use std::ops::BitOr;

use super::byte_set::ByteSet;
use crate::pattern::{Expr, Lengths, LetterSet, Words};
use crate::text::LONGEST_LETTER;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Byte(ByteSet),
    /// None of its parts is a row.
    Row(Vec<Shape>),
    Choice(Vec<Shape>),
    Repeat(Box<Shape>, Lengths),
}

/// The first few copies of a repeat are written out, as in `\d{4}`, so that a probe can test them.
const MOST_COPIES: usize = 4;
/// Bounds the [size](Shape::size) of those copies together.
const MOST_SIZE_COPIED: usize = 32;
/// The same where the body has a loop, as in `(\w+\s+){12}`. Unless it is written out it becomes one span of all its
/// bytes, which nearly any text passes.
const MOST_SIZE_COPIED_WITH_LOOPS: usize = 80;
/// The stretches between the wildcards of a word that are told apart. An IPv4 address has four.
const MOST_STRETCHES: usize = 6;

impl Shape {
    pub const EMPTY: Self = Self::Row(Vec::new());

    /// `letter` gives the shape of one letter of a set. Assertions are left out.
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
            Expr::Words(words) if words.has_wildcards() => Self::of_words(words, letter),
            Expr::Words(_) | Expr::Interleave(_) => letter(&expr.letters()).repeat(expr.lengths()),
        }
    }

    /// The stretches between wildcards, as far as all the words have them. For the list `10.0.0.1` and `192.168.1.20`
    /// that is two or three digits, a wildcard, one to three digits, a wildcard, and so on.
    fn of_words(words: &Words, letter: &impl Fn(&LetterSet) -> Shape) -> Self {
        let mut stretch_lengths: [Option<Lengths>; MOST_STRETCHES] = [None; MOST_STRETCHES];
        let mut fewest_stretches = usize::MAX;
        let mut most_stretches = 0;
        let mut longest_word = 0;
        for word in words.iter() {
            let mut count = 0;
            for stretch in word.split(Words::WILDCARD) {
                if let Some(known) = stretch_lengths.get_mut(count) {
                    let found = Lengths::exactly(stretch.chars().count());
                    *known = Some(Lengths::either(known.iter().copied().chain([found])));
                }
                count += 1;
            }
            fewest_stretches = fewest_stretches.min(count);
            most_stretches = most_stretches.max(count);
            longest_word = longest_word.max(word.len());
        }

        let own = letter(&words.own_letters());
        let wildcard = letter(words.set(Words::WILDCARD));
        let mut parts = Vec::new();
        for lengths in stretch_lengths.into_iter().flatten().take(fewest_stretches) {
            if !parts.is_empty() {
                parts.push(wildcard.clone());
            }
            parts.push(own.clone().repeat(lengths));
        }
        let some_word_goes_on = fewest_stretches != most_stretches || most_stretches > MOST_STRETCHES;
        if some_word_goes_on {
            parts.push(Self::choice(vec![own, wildcard]).repeat(Lengths { least: 0, most: Some(longest_word) }));
        }
        Self::row(parts)
    }

    /// One byte of each set in turn.
    pub fn of_columns(columns: &[ByteSet]) -> Self {
        Self::row(columns.iter().copied().map(Self::Byte))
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
        let is_short_run = times.most == Some(times.least) && times.least <= MOST_COPIES;
        let copies = match self {
            // A span counts bytes, or letters, better than a row of copies would.
            Self::Byte(_) if !is_short_run => 0,
            Self::Choice(_) if times.least > MOST_COPIES && self.is_one_letter() => 0,
            Self::Row(_) if self.lengths().most.is_none() => times.least.min(MOST_SIZE_COPIED_WITH_LOOPS / self.size()),
            _ => times.least.min(MOST_COPIES).min(MOST_SIZE_COPIED / self.size()),
        };
        let rest = Lengths { least: times.least - copies, most: times.most.map(|most| most - copies) };
        let mut parts = vec![self.clone(); copies];
        if rest.most != Some(0) && self != Self::EMPTY {
            parts.push(Self::Repeat(Box::new(self), rest));
        }
        Self::row(parts)
    }

    /// Whether it is always one byte that begins a letter of UTF-8, and then only such as continue it.
    pub fn is_one_letter(&self) -> bool {
        let is_within = |part: &Self, all: ByteSet| matches!(part, Self::Byte(set) if *set & all == *set);
        match self {
            Self::Byte(_) => is_within(self, !ByteSet::CONTINUATIONS),
            Self::Row(parts) => {
                (2..=LONGEST_LETTER).contains(&parts.len())
                    && is_within(&parts[0], !ByteSet::CONTINUATIONS)
                    && parts[1..].iter().all(|part| is_within(part, ByteSet::CONTINUATIONS))
            }
            Self::Choice(choices) => choices.iter().all(Self::is_one_letter),
            Self::Repeat(..) => false,
        }
    }

    /// The number of its nodes.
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
        let earliest_end = ends.trailing_zeros() as usize;
        columns[earliest_end.min(count)..].fill(ByteSet::ALL);
        columns
    }

    /// Adds the bytes of the shape to `columns`. `starts` has a bit for each offset at which the shape may start, and
    /// the result one for each at which it may end.
    fn fill_columns(&self, starts: u64, columns: &mut [ByteSet]) -> u64 {
        let starts = starts & ((1 << columns.len()) - 1);
        if starts == 0 {
            return 0;
        }
        match self {
            Self::Byte(set) => {
                for (offset, column) in columns.iter_mut().enumerate() {
                    if (starts >> offset) & 1 == 1 {
                        *column = *column | *set;
                    }
                }
                starts << 1
            }
            Self::Row(parts) => {
                let mut at = starts;
                for part in parts {
                    at = part.fill_columns(at, columns);
                }
                at
            }
            Self::Choice(choices) => {
                let mut ends = 0;
                for choice in choices {
                    ends |= choice.fill_columns(starts, columns);
                }
                ends
            }
            Self::Repeat(body, times) => {
                // The body is taken as any of its bytes in any order.
                let any_byte = Self::Byte(body.bytes());
                let lengths = body.lengths().times(*times);
                let mut at = starts;
                let mut ends = 0;
                for length in 0..=columns.len() {
                    if length >= lengths.least {
                        ends |= at;
                    }
                    if lengths.most == Some(length) {
                        break;
                    }
                    at = any_byte.fill_columns(at, columns);
                }
                ends
            }
        }
    }
}
