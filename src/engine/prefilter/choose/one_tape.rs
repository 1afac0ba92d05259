//! On one tape a match is a word of the pattern as it is written, so its shape can be looked for directly.
//!
//! For `timeout|refused|\d+ ms` there is one sieve of two checks: a probe that the two words share, and a chain for
//! `\d+ ms`. Digits are common, so in the shared probe they would hide the rarity of the words.

use super::{Chooser, MOST_CHECKS, choices, is_selective};
use crate::engine::prefilter::bytes::Shape;
use crate::engine::prefilter::checks::{Check, WordHashes};
use crate::pattern::Expr;

impl Chooser<'_> {
    /// Plain words, and choices that begin with something rare, share one probe. Each other has a chain to itself.
    pub(super) fn on_one_tape(&mut self, expr: &Expr) {
        let choices = choices(expr);
        // `None` stands for a check that would let everything through.
        let mut checks: Vec<Option<Check>> = Vec::new();
        let mut shared = Vec::new();
        for &choice in &choices {
            if let Expr::Words(words) = choice {
                checks.push(Some(Check::WordHashes(WordHashes::new(words, 0))));
                continue;
            }
            let shape = self.spelling.shape(choice);
            if checks.len() >= MOST_CHECKS || is_plain_word(choice, &shape) || is_selective(&shape) {
                shared.push(shape);
            } else {
                checks.push(self.chain(self.ended(shape)));
            }
        }
        if !shared.is_empty() {
            checks.push(self.chain(self.ended(Shape::choice(shared))));
        }

        // Hashing costs for each start, so a list gets a cheaper sieve to go first.
        if matches!(choices[..], [Expr::Words(words)] if words.has_wildcards()) {
            self.require(self.ended(self.spelling.shape(expr)));
        } else if choices.iter().any(|choice| matches!(choice, Expr::Words(_))) {
            self.require_run(expr);
        }
        let sieve: Option<Vec<Check>> = checks.into_iter().collect();
        self.sieves.extend(sieve);
    }
}

fn is_plain_word(expr: &Expr, shape: &Shape) -> bool {
    shape.lengths().only().is_some() && !expr.any(|part| matches!(part, Expr::Repeat { .. }))
}
