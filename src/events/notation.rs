//! Patterns written in the names of events, such as `placed (charged & reserved+) [shipped collected]`.
//!
//! The parser descends recursively, with one method for each rule. White space may stand between any two tokens.
//!
//! ```text
//! union         = interleaving ("|" interleaving)*
//! interleaving  = concatenation ("&" concatenation)*
//! concatenation = repetition*
//! repetition    = atom ("*" | "+" | "?" | "{3}" | "{2,}" | "{,5}" | "{2,5}")*
//! atom          = name | "." | "^" | "$" | "(" union ")" | set
//! set           = "[" "^"? (name ","?)+ "]"
//! ```
//!
//! The result is an ordinary [`Expr`] over the events' letters.

use super::names::{Names, is_in_name};
use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{Expr, LetterSet};
use crate::text::{Boundaries, Kind};

pub(crate) fn parse(pattern: &str, names: &Names) -> Result<Expr> {
    let mut parser = Parser { pattern, names, at: 0 };
    let expr = parser.union(0)?;
    match parser.peek() {
        Some(_) => Err(parser.fault(parser.at, "this ) closes nothing", "remove it, or open it with (")),
        None => Ok(expr),
    }
}

struct Parser<'a> {
    pattern: &'a str,
    names: &'a Names,
    /// The offset of the first byte that has not been read.
    at: usize,
}

impl Parser<'_> {
    /// Skips white space, and returns the next character without reading it.
    fn peek(&mut self) -> Option<char> {
        self.at = self.pattern.len() - self.pattern[self.at..].trim_start().len();
        self.pattern[self.at..].chars().next()
    }

    /// Reads `sign` if it comes next, and says whether it did.
    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.peek() == Some(sign);
        if is_next {
            self.at += sign.len_utf8();
        }
        is_next
    }

    /// An error that points at the character at `at`.
    fn fault(&self, at: usize, problem: &str, hint: &str) -> Error {
        Error::syntax(self.pattern, at..self.pattern.ceil_char_boundary(at + 1), problem, hint)
    }

    /// `depth` is the number of groups that are open.
    fn union(&mut self, depth: usize) -> Result<Expr> {
        limits::NESTING.check(depth)?;
        let mut choices = vec![self.interleaving(depth)?];
        while self.eat('|') {
            choices.push(self.interleaving(depth)?);
        }
        Ok(Expr::union(choices))
    }

    fn interleaving(&mut self, depth: usize) -> Result<Expr> {
        let mut branches = Vec::new();
        let mut ampersand_before = None;
        loop {
            let parts = self.concatenation(depth)?;
            let ampersand_after = if self.eat('&') { Some(self.at - 1) } else { None };
            // `a |` may match nothing, but `a &` and `a && b` are surely slips.
            if parts.is_empty()
                && let Some(ampersand) = ampersand_after.or(ampersand_before)
            {
                let hint = "write one & between two patterns, as in a b & c";
                return Err(self.fault(ampersand, "a branch of this & is empty", hint));
            }
            branches.push(Expr::concat(parts));
            if ampersand_after.is_none() {
                return Ok(Expr::interleave(branches));
            }
            ampersand_before = ampersand_after;
        }
    }

    /// Returns its parts, of which there may be none.
    fn concatenation(&mut self, depth: usize) -> Result<Vec<Expr>> {
        let mut parts = Vec::new();
        while !matches!(self.peek(), None | Some('|' | ')' | '&')) {
            parts.push(self.repetition(depth)?);
        }
        Ok(parts)
    }

    fn repetition(&mut self, depth: usize) -> Result<Expr> {
        let mut expr = self.atom(depth)?;
        while let Some(Count { least, most }) = self.count()? {
            expr = expr.repeat(least, most);
            // `a{2}{2}{2}` nests without any group.
            limits::NESTING.check(repetition_depth(&expr))?;
        }
        Ok(expr)
    }

    /// Reads a sign of repetition, if one comes next.
    fn count(&mut self) -> Result<Option<Count>> {
        let count = if self.eat('*') {
            Count { least: 0, most: None }
        } else if self.eat('+') {
            Count { least: 1, most: None }
        } else if self.eat('?') {
            Count { least: 0, most: Some(1) }
        } else if self.eat('{') {
            self.count_in_braces()?
        } else {
            return Ok(None);
        };
        Ok(Some(count))
    }

    /// The `{` has just been read.
    fn count_in_braces(&mut self) -> Result<Count> {
        if let Some((inside, _)) = self.pattern[self.at..].split_once('}')
            && let Some(count) = Count::parse(inside)
        {
            self.at += inside.len() + 1;
            return Ok(count);
        }
        Err(self.fault(self.at - 1, "this is not a count", "a count looks like {3}, {2,} or {2,5}"))
    }

    fn atom(&mut self, depth: usize) -> Result<Expr> {
        let start = self.at;
        if self.eat('(') {
            let inside = self.union(depth + 1)?;
            if !self.eat(')') {
                return Err(self.fault(start, "this group is not closed", "close it with )"));
            }
            Ok(inside)
        } else if self.eat('[') {
            Ok(Expr::Letter(self.set(start)?))
        } else if self.eat('.') {
            Ok(Expr::Letter(self.names.all()))
        } else if self.eat('^') {
            Ok(Expr::Assert(Boundaries::when(|before, _| before == Kind::Edge)))
        } else if self.eat('$') {
            Ok(Expr::Assert(Boundaries::when(|_, after| after == Kind::Edge)))
        } else {
            Ok(Expr::Letter(self.name()?))
        }
    }

    /// The `[` at `bracket` has just been read.
    fn set(&mut self, bracket: usize) -> Result<LetterSet> {
        let is_negated = self.eat('^');
        let mut set = LetterSet::empty();
        loop {
            if self.peek().is_none() {
                return Err(self.fault(bracket, "this set is not closed", "close it with ]"));
            }
            set = set.union(&self.name()?);
            self.eat(',');
            if self.eat(']') {
                break;
            }
        }
        Ok(if is_negated { set.complement().intersection(&self.names.all()) } else { set })
    }

    fn name(&mut self) -> Result<LetterSet> {
        let start = self.at;
        self.at = self.pattern.len() - self.pattern[start..].trim_start_matches(is_in_name).len();
        if self.at == start {
            let hint =
                "with --event a pattern is names with spaces between them, and | & * + ? {n,m} ( ) . [a b] [^a b] ^ $";
            return Err(self.fault(start, "the name of an event should stand here", hint));
        }
        self.names.find(self.pattern, start..self.at).map(LetterSet::single)
    }
}

/// How often something may be repeated.
struct Count {
    least: u32,
    /// `None` if there is no bound.
    most: Option<u32>,
}

impl Count {
    /// From what stands between the braces: `3`, `2,`, `,5` or `2,5`.
    fn parse(text: &str) -> Option<Self> {
        let Some((least, most)) = text.split_once(',') else {
            let exactly = text.trim().parse().ok()?;
            return Some(Self { least: exactly, most: Some(exactly) });
        };
        let count = match (least.trim(), most.trim()) {
            (least, "") => Self { least: least.parse().ok()?, most: None },
            ("", most) => Self { least: 0, most: Some(most.parse().ok()?) },
            (least, most) => Self { least: least.parse().ok()?, most: Some(most.parse().ok()?) },
        };
        let is_backwards = count.most.is_some_and(|most| most < count.least);
        if is_backwards { None } else { Some(count) }
    }
}

/// The most repetitions that lie one inside another.
fn repetition_depth(expr: &Expr) -> usize {
    match expr {
        Expr::Repeat { body, .. } => 1 + repetition_depth(body),
        Expr::Concat(parts) | Expr::Union(parts) | Expr::Interleave(parts) => {
            parts.iter().map(repetition_depth).max().unwrap_or(0)
        }
        _ => 0,
    }
}
