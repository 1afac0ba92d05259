//! The alphabet as the metrics see it: how many letters each class and tape has, and how to spell a word.
//!
//! Swapping two letters of a class changes neither language and no distance, so a word only needs to say which of its
//! letters are the same. Under `--any-order` even that is too much for d, which then only counts letters: a word can
//! take over another's choice of letters, so the whole class acts as one letter.

use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr, LetterSet, TapeId};

/// The `nth` letter of a class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::distance) struct Letter {
    pub class: Class,
    pub nth: u32,
}

impl From<Class> for Letter {
    fn from(class: Class) -> Self {
        Self { class, nth: 0 }
    }
}

/// The word in which each class is spelt by its first letter.
pub(in crate::distance) fn first_spelling(classes: &[Class]) -> Vec<Letter> {
    classes.iter().copied().map(Letter::from).collect()
}

#[derive(Debug)]
pub(in crate::distance) struct Letters {
    pub alphabet: Alphabet,
    /// For each class, its letters.
    members: Vec<LetterSet>,
    /// For each class, the letters that d tells apart: none unless a pattern or a declared tape has them.
    choices: Vec<u32>,
    /// For each tape, the letters of a pattern or declared tape on it that d tells apart.
    widths: Vec<u32>,
    /// For each tape, the tapes that it stands for.
    copies: Vec<u32>,
}

impl Letters {
    pub fn new(alphabet: Alphabet, exprs: &[&Expr]) -> Self {
        // The letters that neither a pattern nor a tape names are no part of the alphabet.
        let mut is_named = vec![false; alphabet.class_count()];
        for set in exprs.iter().flat_map(|expr| expr.letter_sets()).chain(alphabet.tapes().declared()) {
            for class in alphabet.classes_of(set) {
                is_named[class.index()] = true;
            }
            // `classes_of` leaves out the line break, but in `\s` it is a letter of the tape like any other.
            if set.contains('\n') {
                is_named[alphabet.class_of('\n').index()] = true;
            }
        }
        let members: Vec<LetterSet> =
            alphabet.all_classes().map(|class| alphabet.letters(|other| other == class)).collect();

        let mut choices = vec![0; alphabet.class_count()];
        let mut widths = vec![0; alphabet.tape_count()];
        let mut copies = vec![1; alphabet.tape_count()];
        for class in alphabet.all_classes().filter(|class| is_named[class.index()]) {
            let tape = alphabet.tape(class).index();
            let size = members[class.index()].len() as u32;
            let has_tape_per_letter = alphabet.tapes().any_order() && tape >= alphabet.tapes().declared().len();
            if has_tape_per_letter {
                copies[tape] = size;
                choices[class.index()] = 1;
            } else {
                choices[class.index()] = size;
            }
            widths[tape] += choices[class.index()];
        }
        Self { alphabet, members, choices, widths, copies }
    }

    /// Every letter of a tape adds to d when two words differ in length there, so a very wide tape drowns all else.
    pub fn check_width(&self) -> Result<()> {
        let widest = self.widths.iter().copied().max().unwrap_or(0);
        Ok(limits::DISTANCE_LETTERS.check(widest as usize)?)
    }

    pub fn members(&self, class: Class) -> &LetterSet {
        &self.members[class.index()]
    }

    pub fn choices(&self, class: Class) -> u32 {
        self.choices[class.index()]
    }

    #[inline]
    pub fn tape(&self, class: Class) -> usize {
        self.alphabet.tape(class).index()
    }

    pub fn tape_count(&self) -> usize {
        self.widths.len()
    }

    /// The tapes that have any letter.
    pub fn tapes(&self) -> impl Iterator<Item = TapeId> {
        (0..self.tape_count()).filter(|&tape| self.widths[tape] > 0).map(|tape| TapeId(tape as u8))
    }

    pub fn width(&self, tape: usize) -> u32 {
        self.widths[tape]
    }

    /// More than one only for a class under `--any-order`.
    pub fn copies(&self, tape: usize) -> u32 {
        self.copies[tape]
    }

    /// Takes the letters of a class in the order in which they are easiest to read.
    pub fn spell(&self, word: &[Letter]) -> String {
        let spell = |letter: &Letter| {
            let members = self.members(letter.class);
            let plain = ('a'..='z').chain('0'..='9').chain('A'..='Z').filter(|&plain| members.contains(plain));
            let signs = (' '..='~').filter(|&sign| !sign.is_ascii_alphanumeric() && members.contains(sign));
            let wide = members.letters().filter(|&wide| !wide.is_ascii() && !wide.is_control());
            let controls = members.letters().filter(|control| control.is_control());
            plain.chain(signs).chain(wide).chain(controls).nth(letter.nth as usize)
        };
        word.iter().filter_map(spell).collect()
    }

    /// For each tape, the letters of `word` that are on it.
    pub fn projections(&self, word: &[Letter]) -> Vec<Vec<Letter>> {
        let mut projections = vec![Vec::new(); self.tape_count()];
        for &letter in word {
            projections[self.tape(letter.class)].push(letter);
        }
        projections
    }
}
