//! An expression as the row of symbols that the [one-pass synthesis](mod@super::one_pass) reads.
//!
//! Its notation has no counts: `x{1,2}` is `x(x∪ε)`, and `x+` is `x<x>`. ε is written as no symbol at all.

use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{Expr, LetterSet};
use crate::text::Boundaries;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol<'a> {
    Letter(&'a LetterSet),
    Assert(Boundaries),
    Open,
    Close,
    OpenIteration,
    CloseIteration,
    Union,
    End,
}

pub(super) fn spell_out(expr: &Expr) -> Result<Vec<Symbol<'_>>> {
    let mut symbols = Vec::new();
    spell_in_brackets(expr, &mut symbols)?;
    symbols.push(Symbol::End);
    Ok(symbols)
}

fn spell<'a>(expr: &'a Expr, out: &mut Vec<Symbol<'a>>) -> Result<()> {
    limits::ONE_PASS_SYMBOLS.check(out.len())?;
    match expr {
        Expr::Empty => {}
        Expr::Interleave(_) => return Err(Error::conflict("the notation that one pass reads has no &")),
        Expr::Letter(set) => out.push(Symbol::Letter(set)),
        Expr::Assert(when) => out.push(Symbol::Assert(*when)),
        Expr::Concat(parts) => {
            for part in parts {
                spell(part, out)?;
            }
        }
        Expr::Union(_) | Expr::Words(_) => {
            out.push(Symbol::Open);
            spell_in_brackets(expr, out)?;
            out.push(Symbol::Close);
        }
        Expr::Repeat { body, least, most, .. } => {
            for _ in 0..*least {
                spell(body, out)?;
            }
            match *most {
                None => {
                    out.push(Symbol::OpenIteration);
                    spell_in_brackets(body, out)?;
                    out.push(Symbol::CloseIteration);
                }
                Some(most) => {
                    // The optional copies nest: `x{0,2}` is `(x(x∪ε)∪ε)`.
                    for _ in *least..most {
                        out.push(Symbol::Open);
                        spell(body, out)?;
                    }
                    for _ in *least..most {
                        out.extend([Symbol::Union, Symbol::Close]);
                    }
                }
            }
        }
    }
    Ok(())
}

/// The same where brackets are already open, so that a union needs none of its own.
fn spell_in_brackets<'a>(expr: &'a Expr, out: &mut Vec<Symbol<'a>>) -> Result<()> {
    match expr {
        Expr::Union(choices) => {
            for (place, choice) in choices.iter().enumerate() {
                if place > 0 {
                    out.push(Symbol::Union);
                }
                spell(choice, out)?;
            }
        }
        Expr::Words(words) => {
            for (place, word) in words.iter().enumerate() {
                if place > 0 {
                    out.push(Symbol::Union);
                }
                out.extend(word.chars().map(|letter| Symbol::Letter(words.set(letter))));
            }
        }
        _ => spell(expr, out)?,
    }
    Ok(())
}
