//! The papers' notation: `+` or `∪` is union, `*` or `<…>` is iteration, with `ε`, `∅` and round brackets.
//! White space is ignored, and a backslash makes the next character a plain letter.
//!
//! ```text
//! union   = product { ("+" | "∪") product }
//! product = atom { "*" } { atom { "*" } }
//! atom    = letter | "ε" | "∅" | "(" union ")" | "<" union ">"
//! ```

use super::{Expr, LetterSet};
use crate::error::{Error, Result};
use crate::limits;

pub(super) fn parse(pattern: &str, ignore_case: bool) -> Result<Expr> {
    let mut parser = Parser { pattern, at: 0, ignore_case };
    if parser.peek().is_none() {
        return Ok(Expr::Empty);
    }
    let expr = parser.union(0)?;
    match parser.peek() {
        None => Ok(expr),
        Some(close) => Err(parser.fault(parser.at, "this bracket was never opened", &escape_hint(close))),
    }
}

struct Parser<'a> {
    pattern: &'a str,
    at: usize,
    ignore_case: bool,
}

impl Parser<'_> {
    fn union(&mut self, depth: usize) -> Result<Expr> {
        limits::NESTING.check(depth)?;
        let mut choices = vec![self.product(depth)?];
        while self.take('+') || self.take('∪') {
            choices.push(self.product(depth)?);
        }
        Ok(Expr::union(choices))
    }

    fn product(&mut self, depth: usize) -> Result<Expr> {
        let mut factors = Vec::new();
        while let Some(first) = self.peek().filter(|next| !matches!(next, '+' | '∪' | ')' | '>')) {
            let atom = self.atom(first, depth)?;
            // `a**` is `a*`.
            let mut is_iterated = false;
            while self.take('*') {
                is_iterated = true;
            }
            factors.push(if is_iterated { atom.repeat(0, None) } else { atom });
        }
        if factors.is_empty() {
            let hint = "in this notation + is union and needs both sides; ε is the empty word";
            return Err(self.fault(self.at, "an expression is missing here", hint));
        }
        Ok(Expr::concat(factors))
    }

    fn atom(&mut self, first: char, depth: usize) -> Result<Expr> {
        let start = self.at;
        self.at += first.len_utf8();
        Ok(match first {
            '(' => self.group(start, ')', depth)?,
            '<' => self.group(start, '>', depth)?.repeat(0, None),
            'ε' => Expr::Empty,
            '∅' => Expr::Letter(LetterSet::empty()),
            '*' => return Err(self.fault(start, "there is nothing to repeat", &escape_hint('*'))),
            '\\' => {
                let Some(letter) = self.pattern[self.at..].chars().next() else {
                    return Err(self.fault(start, "nothing follows the backslash", &escape_hint('\\')));
                };
                self.at += letter.len_utf8();
                Expr::letter(letter, self.ignore_case)
            }
            letter => Expr::letter(letter, self.ignore_case),
        })
    }

    fn group(&mut self, start: usize, close: char, depth: usize) -> Result<Expr> {
        let inside = self.union(depth + 1)?;
        if self.take(close) {
            Ok(inside)
        } else {
            Err(self.fault(start, "this bracket is never closed", &format!("close it with {close}")))
        }
    }

    /// Skips white space, and returns the character after it.
    fn peek(&mut self) -> Option<char> {
        let rest = self.pattern[self.at..].trim_start();
        self.at = self.pattern.len() - rest.len();
        rest.chars().next()
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.at += wanted.len_utf8();
        }
        found
    }

    fn fault(&self, at: usize, problem: &str, hint: &str) -> Error {
        Error::syntax(self.pattern, at..self.pattern.ceil_char_boundary(at + 1), problem, hint)
    }
}

fn escape_hint(operator: char) -> String {
    format!("write \\{operator} for the character itself")
}
