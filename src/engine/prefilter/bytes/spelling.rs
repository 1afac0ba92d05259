//! The bytes that may stand for a letter in a text.
//!
//! `é` is `C3 A9` in UTF-8, may also be the one byte `E9` in a text that is not valid UTF-8, and cannot occur in ASCII.
//! The more is known of a block's encoding, the fewer spellings have to be let through.

use regex_syntax::utf8::Utf8Sequences;

use super::byte_set::ByteSet;
use super::shape::Shape;
use crate::pattern::{Expr, Lengths, LetterSet};
use crate::text::{LONGEST_LETTER, legacy_byte};

/// A set with more wide letters (those past ASCII) is not spelt letter by letter. `(?i)é` has two; `\w` has thousands.
const MOST_SPELT: usize = 4;

/// What is known of the bytes of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Ascii,
    /// Valid UTF-8.
    Utf8,
    /// UTF-8, with any other bytes among it.
    Any,
}

#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub encoding: Encoding,
    /// Whether a match may hold a line break.
    pub multi_line: bool,
}

/// `(?i)s` is usually `s` or `S`, and oddly the two bytes of `ſ`.
pub struct UsualLetter {
    pub shape: Shape,
    pub odd_spellings: Vec<Vec<u8>>,
}

impl Spelling {
    /// Whether `set` is spelt much more exactly in a text that is known to be UTF-8.
    pub fn gains_from_utf8(set: &LetterSet) -> bool {
        wide_letters(set).nth(MOST_SPELT).is_some()
    }

    /// Whether each letter of a match is one byte. A line break may be two.
    pub fn has_one_byte_per_letter(self) -> bool {
        self.encoding == Encoding::Ascii && !self.multi_line
    }

    /// Any one letter of `set`.
    pub fn letter(self, set: &LetterSet) -> Shape {
        let ascii = set.letters().take_while(char::is_ascii).filter(|&letter| letter != '\n' || self.multi_line);
        let mut single_bytes: ByteSet = ascii.map(|letter| letter as u8).collect();
        let mut choices = Vec::new();
        if single_bytes.contains(b'\n') {
            choices.push(exactly(b"\r\n"));
        }
        let wide: Vec<char> = wide_letters(set).take(MOST_SPELT + 1).collect();
        match self.encoding {
            Encoding::Ascii => {}
            Encoding::Utf8 if wide.len() > MOST_SPELT => choices.extend(by_length_in_utf8(set)),
            Encoding::Any if wide.len() > MOST_SPELT => {
                choices.push(Shape::span(ByteSet::HIGH, Lengths { least: 1, most: Some(LONGEST_LETTER) }));
            }
            Encoding::Utf8 | Encoding::Any => {
                for letter in wide {
                    choices.push(exactly(letter.encode_utf8(&mut [0; LONGEST_LETTER]).as_bytes()));
                    if self.encoding == Encoding::Any
                        && let Some(byte) = legacy_byte(letter)
                    {
                        single_bytes = single_bytes | ByteSet::of(byte);
                    }
                }
            }
        }
        // A set with no spelling at all becomes a byte that nothing matches.
        if single_bytes != ByteSet::NONE || choices.is_empty() {
            choices.push(Shape::Byte(single_bytes));
        }
        Shape::choice(choices)
    }

    /// For a few letters, such as the cases of one, whose spellings differ in length. Those that are as long as the
    /// first letter's are the usual ones.
    pub fn usual_letter(self, set: &LetterSet) -> Option<UsualLetter> {
        let letters: Vec<char> = set.letters().take(MOST_SPELT + 1).collect();
        if letters.len() > MOST_SPELT || letters.contains(&'\n') {
            return None;
        }
        let usual_length = letters.first()?.len_utf8();
        let in_utf8 = letters.iter().map(|letter| letter.to_string().into_bytes());
        let in_legacy = letters.iter().filter(|letter| !letter.is_ascii()).filter_map(|&letter| legacy_byte(letter));
        let (usual, odd_spellings): (Vec<_>, Vec<_>) =
            in_utf8.chain(in_legacy.map(|byte| vec![byte])).partition(|spelling| spelling.len() == usual_length);
        if odd_spellings.is_empty() {
            return None;
        }
        let column = |offset: usize| usual.iter().map(|spelling| spelling[offset]).collect();
        let columns: Vec<ByteSet> = (0..usual_length).map(column).collect();
        Some(UsualLetter { shape: Shape::of_columns(&columns), odd_spellings })
    }

    /// Any `count` letters of `set`.
    pub fn span(self, set: &LetterSet, count: Lengths) -> Shape {
        let letter = self.letter(set);
        Shape::span(letter.bytes(), letter.lengths().times(count))
    }

    /// All the words of `expr`.
    pub fn shape(self, expr: &Expr) -> Shape {
        Shape::new(expr, &|set| self.letter(set))
    }
}

fn wide_letters(set: &LetterSet) -> impl Iterator<Item = char> {
    set.letters().filter(|letter| !letter.is_ascii())
}

fn exactly(bytes: &[u8]) -> Shape {
    Shape::row(bytes.iter().map(|&byte| Shape::Byte(ByteSet::of(byte))))
}

/// A row for the letters of `set` that take two bytes, one for those that take three, and one for four.
fn by_length_in_utf8(set: &LetterSet) -> Vec<Shape> {
    // For each length, the bytes that may stand at each place.
    let mut rows = [[ByteSet::NONE; LONGEST_LETTER]; LONGEST_LETTER + 1];
    for sequence in set.ranges().flat_map(|range| Utf8Sequences::new(*range.start(), *range.end())) {
        for (place, bytes) in rows[sequence.len()].iter_mut().zip(sequence.as_slice()) {
            *place = *place | (bytes.start..=bytes.end).collect();
        }
    }
    let lengths = (2..=LONGEST_LETTER).filter(|&length| rows[length][0] != ByteSet::NONE);
    lengths.map(|length| Shape::of_columns(&rows[length][..length])).collect()
}
