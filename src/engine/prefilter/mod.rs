//! Where a match may start, worked out for thousands of positions at once.
//!
//! A block of text becomes bitmaps, one bit a byte, and the pattern becomes shifts and masks on those (as in Parabix:
//! Cameron et al., PACT 2014). Every step may let too much through and never too little, so what is left is a
//! superset of the starts, which the engines then try.
//!
//! [`choose`] turns a pattern into [`checks`], [`sieve`] runs them on one block and says why no match is lost at its
//! edge, and [`Candidates`] goes from block to block. Where every match holds something rare, it takes the shorter way
//! of the [`landmarks`] instead.

mod bitmaps;
mod bytes;
mod candidates;
mod checks;
mod choose;
mod landmarks;
mod openings;
mod sieve;

pub(crate) use bitmaps::Vectors;
pub(super) use candidates::Candidates;
pub(crate) use openings::{OpeningCursor, Openings, PatternSet};

use super::Machine;
use crate::automata::Tolerance;
use crate::pattern::{Expr, Lengths, LetterSet};
use bytes::{Encoding, Spelling};
use landmarks::Landmarks;
use sieve::Sieves;

#[derive(Debug)]
pub(super) struct Prefilter {
    /// For any block.
    general: Sieves,
    /// For a block of ASCII, where each letter is one byte, if that makes a difference.
    ascii: Option<Sieves>,
    /// For a block of valid UTF-8, likewise.
    utf8: Option<Sieves>,
    landmarks: Landmarks,
    /// Whether every match holds a letter past ASCII.
    needs_wide_letter: bool,
    vectors: Vectors,
}

impl Prefilter {
    /// `None` if nothing could be ruled out.
    pub fn new(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, vectors: Vectors) -> Option<Self> {
        let spelling = |encoding| Spelling { encoding, multi_line: machine.alphabet.is_multi_line() };
        let sieves = |encoding| choose::sieves(expr, machine, tolerance, spelling(encoding));
        let matches_as_written = tolerance.is_none() && !machine.commutes();
        let is_list = expr.any(|part| matches!(part, Expr::Words(_)));
        let letter_sets = expr.letter_sets();
        let is_all_ascii = letter_sets.iter().all(|set| set.ranges().all(|range| range.end().is_ascii()));

        let mut prefilter = Self::of(sieves(Encoding::Any), vectors);
        if !(is_all_ascii && matches_as_written) {
            prefilter.ascii = Some(sieves(Encoding::Ascii));
            prefilter.needs_wide_letter = needs_wide_letter(expr);
        }
        if !is_list && letter_sets.into_iter().any(Spelling::gains_from_utf8) {
            prefilter.utf8 = Some(sieves(Encoding::Utf8));
        }
        if matches_as_written && !is_list {
            prefilter.landmarks = Landmarks::new(expr, spelling(Encoding::Any));
        }
        let strictest = prefilter.ascii.as_ref().unwrap_or(&prefilter.general);
        if strictest.is_empty() { None } else { Some(prefilter) }
    }

    /// With the same sieves for every block, and no landmarks.
    fn of(general: Sieves, vectors: Vectors) -> Self {
        Self { general, ascii: None, utf8: None, landmarks: Landmarks::default(), needs_wide_letter: false, vectors }
    }

    /// The sieves for ASCII, unless the pattern needs another script.
    pub fn describe(&self) -> Vec<String> {
        let usual = if self.needs_wide_letter { &self.utf8 } else { &self.ascii };
        usual.as_ref().unwrap_or(&self.general).describe()
    }
}

fn needs_wide_letter(expr: &Expr) -> bool {
    let is_all_wide = |set: &LetterSet| set.first().is_some_and(|first| !first.is_ascii());
    let wide_letters = expr.count(&|set| Lengths::exactly(usize::from(is_all_wide(set))));
    wide_letters.least > 0
}
