//! A pattern that is one plain word, such as `timeout`, `^GET` or any word under `-w`. A start is tried by comparing.

use super::Attempt;
use crate::pattern::Expr;
use crate::text::{Boundaries, LONGEST_LETTER};

#[derive(Debug)]
pub(super) struct Literal {
    /// In UTF-8.
    bytes: Vec<u8>,
    /// The assertions at each of its ends.
    before: Vec<Boundaries>,
    after: Vec<Boundaries>,
}

impl Literal {
    pub fn new(expr: &Expr) -> Option<Self> {
        let mut literal = Self { bytes: Vec::new(), before: Vec::new(), after: Vec::new() };
        (literal.extend(expr) && !literal.bytes.is_empty()).then_some(literal)
    }

    /// Says whether it is still one word. A line break is left to the engines, since it may be CRLF.
    fn extend(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::Concat(parts) => return parts.iter().all(|part| self.extend(part)),
            Expr::Assert(when) if self.bytes.is_empty() => self.before.push(*when),
            Expr::Assert(when) => self.after.push(*when),
            Expr::Letter(set) if self.after.is_empty() => {
                let mut letters = set.letters();
                let (Some(only), None) = (letters.next(), letters.next()) else { return false };
                self.bytes.extend(only.encode_utf8(&mut [0; LONGEST_LETTER]).bytes());
                return !only.is_control();
            }
            _ => return false,
        }
        true
    }

    /// Where the match ends, if it is there in this spelling. `None` says nothing, since there may be other spellings.
    #[inline(always)]
    pub fn end_of_match(&self, attempt: &Attempt) -> Option<usize> {
        let end = attempt.start + self.bytes.len();
        // Where the text is cut, an assertion cannot see what follows.
        let is_in_sight = end < attempt.limit || (end == attempt.limit && self.after.is_empty());
        let is_match = is_in_sight
            && attempt.text[attempt.start..end] == *self.bytes
            && self.before.iter().all(|when| when.contains(attempt.boundary))
            && self.after.iter().all(|when| when.hold_at(attempt.text, end));
        is_match.then_some(end)
    }
}
