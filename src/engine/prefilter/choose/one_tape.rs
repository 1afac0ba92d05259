//! On one tape a match is a word of the pattern as it is written, so its shape can be looked for directly.

use super::{Chooser, MOST_CHECKS, SELECTIVE, choices};
use crate::engine::prefilter::bytes::Shape;
use crate::engine::prefilter::checks::{Check, Probe, WordHashes};
use crate::pattern::Expr;

impl Chooser<'_> {
    /// Choices that begin with a selective word share one probe. Each of the others has a chain to itself.
    pub(super) fn on_one_tape(&mut self, expr: &Expr) {
        let (spelling, choices) = (self.spelling, choices(expr));
        let (mut checks, mut shared) = (Vec::new(), Vec::new());
        for &choice in &choices {
            let shape = Shape::new(choice, &|set| spelling.letter(set));
            let is_word =
                || shape.lengths().only().is_some() && !choice.any(|part| matches!(part, Expr::Repeat { .. }));
            let is_selective = || Probe::new(std::slice::from_ref(&shape)).is_some_and(|probe| probe.rate < SELECTIVE);
            if let Expr::Words(words) = choice {
                checks.push(Some(Check::WordHashes(WordHashes::new(words, 0))));
            } else if checks.len() >= MOST_CHECKS || is_word() || is_selective() {
                shared.push(shape);
            } else {
                checks.push(self.chain(self.ended(shape)));
            }
        }
        if !shared.is_empty() {
            checks.push(self.chain(self.ended(Shape::choice(shared))));
        }
        if matches!(choices[..], [Expr::Words(words)] if words.has_wildcards()) {
            self.require(self.ended(Shape::new(expr, &|set| spelling.letter(set))));
        } else if choices.iter().any(|choice| matches!(choice, Expr::Words(_))) {
            self.require_run(expr);
        }
        self.sieves.extend(checks.into_iter().collect::<Option<Vec<_>>>());
    }
}
