//! A pattern as bytes: an expression that accepts every spelling of the pattern's words, and perhaps more.

use std::ops::BitOr;

use regex_syntax::utf8::Utf8Sequences;

use super::byte_set::ByteSet;
use crate::pattern::{Expr, Lengths, LetterSet, Words};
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
    /// Whether it may hold bytes that are not UTF-8.
    pub has_strays: bool,
    pub multi_line: bool,
}

/// A set with more wide letters than this is not spelt letter by letter.
const MOST_SPELT: usize = 4;

/// For each length past one, the bytes that may stand at each place in a letter of `set`.
fn by_length_in_utf8(set: &LetterSet) -> impl Iterator<Item = Shape> {
    let mut rows = [[ByteSet::NONE; LONGEST_LETTER]; LONGEST_LETTER + 1];
    for sequence in set.ranges().flat_map(|range| Utf8Sequences::new(*range.start(), *range.end())) {
        for (place, bytes) in rows[sequence.len()].iter_mut().zip(sequence.as_slice()) {
            *place = *place | (bytes.start..=bytes.end).collect();
        }
    }
    let spelt = rows.into_iter().enumerate().skip(2).filter(|(_, row)| row[0] != ByteSet::NONE);
    spelt.map(|(length, row)| Shape::row(row.into_iter().take(length).map(Shape::Byte)))
}

impl Spelling {
    /// Whether `set` is spelt much more exactly in a text that is known to be UTF-8.
    pub fn gains_from_utf8(set: &LetterSet) -> bool {
        let is_wide = |letter: &char| !letter.is_ascii();
        set.letters().filter(is_wide).nth(MOST_SPELT).is_some()
    }

    pub fn letter(self, set: &LetterSet) -> Shape {
        let spelt = |bytes: &[u8]| Shape::row(bytes.iter().map(|&byte| Shape::Byte(ByteSet::of(byte))));
        let ascii = set.letters().take_while(char::is_ascii).filter(|&letter| letter != '\n' || self.multi_line);
        let mut single: ByteSet = ascii.map(|letter| letter as u8).collect();
        let mut longer = Vec::from_iter(single.contains(b'\n').then(|| spelt(b"\r\n")));
        let wide: Vec<char> = set.letters().filter(|letter| !letter.is_ascii()).take(MOST_SPELT + 1).collect();
        if self.is_wide && wide.len() > MOST_SPELT && !self.has_strays {
            longer.extend(by_length_in_utf8(set));
        } else if self.is_wide && wide.len() > MOST_SPELT {
            longer.push(Shape::span(ByteSet::HIGH, Lengths { least: 1, most: Some(LONGEST_LETTER) }));
        } else if self.is_wide {
            single =
                single | wide.iter().filter_map(|&letter| legacy_byte(letter).filter(|_| self.has_strays)).collect();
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
            Expr::Words(words) if words.has_wildcards() => Self::of_words(words, letter),
            Expr::Words(_) | Expr::Interleave(_) => letter(&expr.letters()).repeat(expr.lengths()),
        }
    }

    /// The stretches between wildcards, as far as all the words have them.
    fn of_words(words: &Words, letter: &impl Fn(&LetterSet) -> Shape) -> Self {
        const MOST_STRETCHES: usize = 6;
        let (mut stretches, mut counts) = ([None; MOST_STRETCHES], Lengths { least: usize::MAX, most: Some(0) });
        let mut longest = 0;
        for word in words.iter() {
            let (mut count, mut length) = (0, 0);
            for letter in word.chars().chain([Words::WILDCARD]) {
                if letter != Words::WILDCARD {
                    length += 1;
                    continue;
                }
                let found = Lengths::exactly(std::mem::take(&mut length));
                if let Some(known) = stretches.get_mut(count) {
                    *known = Some(Lengths::either(known.iter().copied().chain([found])));
                }
                count += 1;
            }
            (counts, longest) =
                (Lengths::either([counts, Lengths::exactly(count)].into_iter()), longest.max(word.len()));
        }
        let (own, wildcard) = (letter(&words.own_letters()), letter(words.set(Words::WILDCARD)));
        let shared = stretches.into_iter().flatten().take(counts.least);
        let mut parts: Vec<Self> =
            shared.flat_map(|lengths| [wildcard.clone(), own.clone().repeat(lengths)]).skip(1).collect();
        if counts.only().is_none_or(|count| count > MOST_STRETCHES) {
            parts.push(Self::choice(vec![own, wildcard]).repeat(Lengths { least: 0, most: Some(longest) }));
        }
        Self::row(parts)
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
        // Several loops in a row become one span of all their bytes, which says too little to be left at that.
        const MOST_COPIED_WITH_LOOPS: usize = 80;
        let is_short_run = times.most == Some(times.least) && times.least <= MOST_COPIES;
        let copies = match self {
            Self::Byte(_) if !is_short_run => 0,
            Self::Choice(_) if times.least > MOST_COPIES && self.is_one_letter() => 0,
            Self::Row(_) if self.lengths().most.is_none() => times.least.min(MOST_COPIED_WITH_LOOPS / self.size()),
            _ => times.least.min(MOST_COPIES).min(MOST_BYTES_COPIED / self.size()),
        };
        let rest = Lengths { least: times.least - copies, most: times.most.map(|most| most - copies) };
        let mut parts = vec![self.clone(); copies];
        parts.extend((rest.most != Some(0) && self != Self::EMPTY).then(|| Self::Repeat(Box::new(self), rest)));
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
