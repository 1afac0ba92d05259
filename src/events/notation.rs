//! Patterns written in the names of events.

use super::Names;
use super::names::is_in_name;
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
    at: usize,
}

impl Parser<'_> {
    /// The next character after any white space.
    fn peek(&mut self) -> Option<char> {
        self.at = self.pattern.len() - self.pattern[self.at..].trim_start().len();
        self.pattern[self.at..].chars().next()
    }

    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.peek() == Some(sign);
        self.at += usize::from(is_next);
        is_next
    }

    fn fault(&self, at: usize, problem: &str, hint: &str) -> Error {
        Error::syntax(self.pattern, at..self.pattern.ceil_char_boundary(at + 1), problem, hint)
    }

    fn union(&mut self, depth: usize) -> Result<Expr> {
        limits::NESTING.check(depth)?;
        let mut choices = Vec::new();
        loop {
            choices.push(self.branches(depth)?);
            if !self.eat('|') {
                return Ok(Expr::union(choices));
            }
        }
    }

    fn branches(&mut self, depth: usize) -> Result<Expr> {
        let mut branches = Vec::new();
        loop {
            let mut parts = Vec::new();
            while !matches!(self.peek(), None | Some('|' | ')' | '&')) {
                parts.push(self.repeated(depth)?);
            }
            let (at, has_more) = (self.at, self.eat('&'));
            if parts.is_empty() && (has_more || !branches.is_empty()) {
                let at = if has_more { at } else { self.pattern[..at].rfind('&').unwrap_or(0) };
                return Err(self.fault(
                    at,
                    "a branch of this & is empty",
                    "write one & between two patterns, as in a b & c",
                ));
            }
            branches.push(Expr::concat(parts));
            if !has_more {
                return Ok(Expr::interleave(branches));
            }
        }
    }

    fn repeated(&mut self, depth: usize) -> Result<Expr> {
        let mut expr = self.atom(depth)?;
        while let Some((least, most)) = self.times()? {
            expr = expr.repeat(least, most);
            limits::NESTING.check(height(&expr))?;
        }
        Ok(expr)
    }

    fn times(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        for (sign, times) in [('*', (0, None)), ('+', (1, None)), ('?', (0, Some(1)))] {
            if self.eat(sign) {
                return Ok(Some(times));
            }
        }
        if !self.eat('{') {
            return Ok(None);
        }
        let open = self.at - 1;
        let times = self.pattern[self.at..].split_once('}').and_then(|(inside, _)| {
            self.at += inside.len() + 1;
            let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
            let number = |text: &str| {
                if text.trim().is_empty() { Some(None) } else { text.trim().parse::<u32>().ok().map(Some) }
            };
            let (least, most) = (number(least)?, number(most)?);
            least
                .or(most)
                .map(|_| (least.unwrap_or(0), most))
                .filter(|&(least, most)| most.is_none_or(|most| least <= most))
        });
        times.map(Some).ok_or_else(|| self.fault(open, "this is not a count", "a count looks like {3}, {2,} or {2,5}"))
    }

    fn atom(&mut self, depth: usize) -> Result<Expr> {
        let open = self.at;
        if self.eat('(') {
            let inside = self.union(depth + 1)?;
            return if self.eat(')') {
                Ok(inside)
            } else {
                Err(self.fault(open, "this group is not closed", "close it with )"))
            };
        }
        Ok(match () {
            () if self.eat('.') => Expr::Letter(self.names.all()),
            () if self.eat('^') => Expr::Assert(Boundaries::when(|before, _| before == Kind::Edge)),
            () if self.eat('$') => Expr::Assert(Boundaries::when(|_, after| after == Kind::Edge)),
            () if self.eat('[') => Expr::Letter(self.set(open)?),
            () => Expr::Letter(self.name()?),
        })
    }

    fn set(&mut self, open: usize) -> Result<LetterSet> {
        let (is_negated, mut set) = (self.eat('^'), LetterSet::empty());
        while set.is_empty() || !self.eat(']') {
            if self.peek().is_none() {
                return Err(self.fault(open, "this set is not closed", "close it with ]"));
            }
            set = set.union(&self.name()?);
            self.eat(',');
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

/// The repetitions that lie one inside another.
fn height(expr: &Expr) -> usize {
    match expr {
        Expr::Repeat { body, .. } => 1 + height(body),
        Expr::Concat(parts) | Expr::Union(parts) | Expr::Interleave(parts) => {
            parts.iter().map(height).max().unwrap_or(0)
        }
        _ => 0,
    }
}
