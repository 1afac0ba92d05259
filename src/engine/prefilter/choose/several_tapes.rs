//! On several tapes the letters of a match may be reordered, so only what reordering keeps is checked.

use super::{Chooser, MOST_CHECKS, choices, letters_among};
use crate::engine::prefilter::bytes::Shape;
use crate::engine::prefilter::checks::{Check, Count, WIDEST_WINDOW};
use crate::pattern::{Expr, Lengths, LetterSet};

impl Chooser<'_> {
    /// Each tape's letters keep their order among the letters of the others, and their number.
    pub(super) fn on_several_tapes(&mut self, expr: &Expr) {
        self.require_run(expr);
        let lengths = expr.lengths();
        let can_count = !self.spelling.is_wide && !self.spelling.multi_line;
        for (own, is_one_class) in self.tapes_by_rarity() {
            match lengths.most.filter(|&most| can_count && is_one_class && most <= WIDEST_WINDOW) {
                Some(longest) => {
                    let (class, count) =
                        (self.classes.of(self.spelling.letter(&own).bytes()), letters_among(expr, &own));
                    let (least, most) = (count.least, count.most.unwrap_or(longest));
                    let counts = match lengths.only() {
                        Some(window) => vec![Count { class, window, least, most }],
                        None => vec![
                            Count { class, window: longest, least, most: longest },
                            Count { class, window: lengths.least, least: 0, most },
                        ],
                    };
                    let selective = counts.into_iter().filter(|count| count.least > 0 || count.most < count.window);
                    self.sieves.extend(selective.map(|count| vec![Check::Count(count)]));
                }
                None => {
                    let others = self.readable.clone().intersection(&own.clone().complement());
                    let between = self.spelling.span(&others, Lengths { least: 0, ..letters_among(expr, &others) });
                    let projected = |expr: &Expr| self.projection(expr, &own, &between);
                    let shapes = match choices(expr) {
                        choices if choices.len() <= MOST_CHECKS => choices.into_iter().map(projected).collect(),
                        _ => vec![projected(expr)],
                    };
                    let checks: Option<Vec<Check>> = shapes.into_iter().map(|shape| self.chain(shape)).collect();
                    self.sieves.extend(checks);
                }
            }
        }
    }

    /// The letters that are read on each tape, and whether they are all one class.
    pub(super) fn tapes_by_rarity(&self) -> Vec<(LetterSet, bool)> {
        let (machine, alphabet) = (self.machine, &self.machine.alphabet);
        let mut tapes: Vec<(LetterSet, bool)> = (0..machine.lane_count())
            .map(|lane| {
                let is_on = |class| machine.lane(class) == Some(lane);
                (alphabet.letters(is_on), alphabet.classes().filter(|&class| is_on(class)).count() == 1)
            })
            .collect();
        tapes.sort_by_cached_key(|(letters, _)| self.spelling.letter(letters).bytes().rate().to_bits());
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
                shape.repeat(Lengths { least: 0, most: Some(usize::from(!kept.is_empty())) })
            }
        })
    }
}
