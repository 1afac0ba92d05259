//! Finds an anchor that may stand between two letters, as in `a ^ b` or `(a $)*`. On several tapes letters pass each
//! other, so there is no one place at which to test it.

use crate::pattern::Expr;

/// Whether letters of its own branch can come before and after a part of the pattern.
#[derive(Clone, Copy)]
struct LettersAround {
    before: bool,
    after: bool,
}

pub(super) fn has_inner_anchor(expr: &Expr) -> bool {
    has_anchor_between_letters(expr, LettersAround { before: false, after: false })
}

fn has_anchor_between_letters(expr: &Expr, around: LettersAround) -> bool {
    match expr {
        Expr::Assert(_) => around.before && around.after,
        Expr::Concat(parts) => {
            let first_reading = parts.iter().position(reads_letters);
            let last_reading = parts.iter().rposition(reads_letters);
            parts.iter().enumerate().any(|(place, part)| {
                let before = around.before || first_reading.is_some_and(|first| first < place);
                let after = around.after || last_reading.is_some_and(|last| last > place);
                has_anchor_between_letters(part, LettersAround { before, after })
            })
        }
        Expr::Union(parts) | Expr::Interleave(parts) => {
            parts.iter().any(|part| has_anchor_between_letters(part, around))
        }
        Expr::Repeat { body, most, .. } => {
            let loops = reads_letters(body) && most.is_none_or(|most| most > 1);
            let around = if loops { LettersAround { before: true, after: true } } else { around };
            has_anchor_between_letters(body, around)
        }
        Expr::Empty | Expr::Letter(_) | Expr::Words(_) => false,
    }
}

fn reads_letters(expr: &Expr) -> bool {
    expr.lengths().most != Some(0)
}
