//! On several tapes the letters of a match may be reordered, so only what reordering keeps is checked.
//!
//! Take `user42` with the digits on a tape of their own, which also matches `4us2er`. Every match is a run of six of
//! those letters. It has `u`, `s`, `e` and `r` in that order with only digits between them, and likewise `4` and `2`.
//! Where a tape has just one class its order says nothing, and its letters are counted instead.

use super::{Chooser, MOST_CHECKS, choices, letters_among};
use crate::engine::prefilter::bytes::Shape;
use crate::engine::prefilter::checks::{Check, Count, WIDEST_WINDOW};
use crate::pattern::{Expr, Lengths, LetterSet};

/// The letters that the pattern reads on one tape.
pub(super) struct TapeLetters {
    pub letters: LetterSet,
    is_one_class: bool,
}

impl Chooser<'_> {
    /// Each tape's letters keep their order among the letters of the others, and their number.
    pub(super) fn on_several_tapes(&mut self, expr: &Expr) {
        self.require_run(expr);
        let countable = expr.lengths().most.filter(|&most| most <= WIDEST_WINDOW);
        for tape in self.tapes_by_rarity() {
            match countable {
                Some(longest) if tape.is_one_class && self.spelling.has_one_byte_per_letter() => {
                    self.require_count(expr, &tape.letters, longest);
                }
                _ => self.require_order(expr, &tape.letters),
            }
        }
    }

    /// Adds the sieves that a match, of at most `longest` letters, has as many of `own` as a word of `expr`.
    fn require_count(&mut self, expr: &Expr, own: &LetterSet, longest: usize) {
        let class = self.classes.of(self.spelling.letter(own).bytes());
        let shortest = expr.lengths().least;
        let own_letters = letters_among(expr, own);
        let least = own_letters.least;
        let most = own_letters.most.unwrap_or(longest);
        let counts = if shortest == longest {
            vec![Count { class, window: longest, least, most }]
        } else {
            // The longest window holds all of a match, and so enough. The shortest holds nothing else, so not too many.
            vec![
                Count { class, window: longest, least, most: longest },
                Count { class, window: shortest, least: 0, most },
            ]
        };
        for count in counts {
            let can_fail = count.least > 0 || count.most < count.window;
            if can_fail {
                self.sieves.push(vec![Check::Count(count)]);
            }
        }
    }

    /// Adds the sieve that a match has the letters of `own` in the order of `expr`, with only other letters between.
    fn require_order(&mut self, expr: &Expr, own: &LetterSet) {
        let others = self.letters_besides(own);
        let between = self.spelling.span(&others, Lengths { least: 0, ..letters_among(expr, &others) });
        let mut choices = choices(expr);
        if choices.len() > MOST_CHECKS {
            choices = vec![expr];
        }
        let shapes: Vec<Shape> = choices.iter().map(|choice| self.projection(choice, own, &between)).collect();
        self.require_one_of(shapes);
    }

    /// The tapes that get sieves, the one with the rarest letters first.
    pub(super) fn tapes_by_rarity(&self) -> Vec<TapeLetters> {
        let alphabet = &self.machine.alphabet;
        let mut tapes = Vec::new();
        for lane in 0..self.machine.lane_count() {
            let is_on_lane = |class| self.machine.lane(class) == Some(lane);
            let class_count = alphabet.classes().filter(|&class| is_on_lane(class)).count();
            tapes.push(TapeLetters { letters: alphabet.letters(is_on_lane), is_one_class: class_count == 1 });
        }
        // The bits of numbers that are not negative sort as the numbers do.
        tapes.sort_by_cached_key(|tape| self.spelling.letter(&tape.letters).bytes().rate().to_bits());
        tapes.truncate(MOST_CHECKS);
        tapes
    }

    /// The letters of `expr` that are among `own`, each with `between` before it.
    fn projection(&self, expr: &Expr, own: &LetterSet, between: &Shape) -> Shape {
        Shape::new(expr, &|set| {
            let kept = set.clone().intersection(own);
            let shape = Shape::row([between.clone(), self.spelling.letter(&kept)]);
            if kept == *set {
                shape
            } else {
                // This letter of the pattern may be, or must be, one of another tape.
                shape.repeat(Lengths { least: 0, most: Some(usize::from(!kept.is_empty())) })
            }
        })
    }
}
