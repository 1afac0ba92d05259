//! A pattern that regex-syntax refuses is read as GNU `grep -E` reads it, and written out again for regex-syntax.
//!
//! Escapes such as `\d` and groups such as `(?i)` keep their meaning. What grep refuses too is copied, so that
//! regex-syntax names the fault.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ErrorKind};

use super::doubts::Doubt;
use super::posix::{self, Dialect};

/// How far the end of a bracket expression or an escape is looked for, which keeps the work linear in the pattern.
const REACH: usize = 1024;

#[derive(Default)]
pub(super) struct Respelt {
    pub text: String,
    /// For each byte of `text`, the place in the pattern that it comes from.
    origins: Vec<usize>,
    /// How much of the pattern has been read.
    read: usize,
    pub doubts: Vec<Doubt>,
}

impl Respelt {
    /// `None` for a pattern with the flag `x`, whose spaces and comments grep knows nothing of.
    pub fn new(pattern: &str) -> Option<Self> {
        let (mut respelt, mut depth, mut can_repeat) = (Self::default(), 0_usize, false);
        while let Some(first) = pattern[respelt.read..].chars().next() {
            let rest = &pattern[respelt.read..];
            let follows_operand = std::mem::replace(&mut can_repeat, true);
            match (first, repetition(rest)) {
                (_, Some(operator)) if !follows_operand => {
                    respelt.doubt(operator, "repeats nothing and is ignored; write .* for any text, or \\ before it");
                    respelt.replace(operator, "");
                    can_repeat = false;
                }
                (_, Some("{,}")) => respelt.replace("{,}", "{0,}"),
                (_, Some(operator)) => respelt.copy(operator),
                ('{', None) if follows_operand && is_faulty_count(rest) => respelt.copy("{"),
                ('{', None) => respelt.replace("{", r"\{"),
                (')', _) if depth == 0 => respelt.replace(")", r"\)"),
                (')', _) => {
                    depth -= 1;
                    respelt.copy(")");
                }
                ('(' | '|', _) => {
                    let opening = group_opening(rest).unwrap_or(&rest[..1]);
                    if opening.contains('x') && !opening.contains('<') {
                        return None;
                    }
                    depth += usize::from(first == '(' && !opening.ends_with(')'));
                    respelt.copy(opening);
                    can_repeat = false;
                }
                ('[', _) => respelt.bracket(rest),
                ('\\', _) => respelt.escape(rest),
                _ => respelt.copy(&rest[..first.len_utf8()]),
            }
        }
        Some(respelt)
    }

    /// The bytes of the pattern that `span` of the text stands for.
    pub fn origin(&self, span: Range<usize>) -> Range<usize> {
        let place = |at: usize| self.origins.get(at).copied().unwrap_or(self.read);
        place(span.start)..place(span.end)
    }

    fn copy(&mut self, part: &str) {
        self.text.push_str(part);
        self.origins.extend(self.read..self.read + part.len());
        self.read += part.len();
    }

    fn replace(&mut self, part: &str, by: &str) {
        self.text.push_str(by);
        self.origins.resize(self.text.len(), self.read);
        self.read += part.len();
    }

    fn doubt(&mut self, part: &str, remark: &'static str) {
        self.doubts.push(Doubt { span: self.read..self.read + part.len(), remark });
    }

    fn bracket(&mut self, rest: &str) {
        let Some((class, length)) = posix::bracket(rest, Dialect::Regex) else {
            return self.copy(own_bracket(rest).unwrap_or(rest));
        };
        let written = &rest[..length];
        let is_bare_name = written.trim_start_matches(['[', '^']).starts_with(':') && written.ends_with(":]");
        if (written.contains('\\') || is_bare_name)
            && let Some(own) = own_bracket(rest)
        {
            return self.copy(own);
        }
        let has_class_escape = written.split('\\').skip(1).any(|after| after.starts_with(['d', 's', 'w', 'p']));
        if has_class_escape || (written.ends_with(r"\]") && rest[length..].starts_with(']')) {
            self.doubt(written, r"is read as in grep, where \ is a letter inside brackets; write \[ and \] to escape");
        }
        self.replace(written, &class);
    }

    fn escape(&mut self, rest: &str) {
        let Some(letter) = rest[1..].chars().next() else { return self.copy(rest) };
        let (short, after) = rest.split_at(1 + letter.len_utf8());
        let braced =
            after.strip_prefix('{').and_then(|name| near(name).find('}')).map(|end| &rest[..short.len() + end + 2]);
        let whole = match (letter, braced) {
            ('p' | 'P' | 'x' | 'u' | 'U', Some(braced)) => return self.copy(braced),
            ('1'..='9', _) => return self.copy(short),
            ('b', Some(braced @ (r"\b{start}" | r"\b{end}" | r"\b{start-half}" | r"\b{end-half}"))) => Some(braced),
            ('p' | 'P', _) => rest.get(..3).filter(|_| after.starts_with(|name| "CLMNPSZclmnpsz".contains(name))),
            ('x', _) => rest.get(..4),
            ('u', _) => rest.get(..6),
            ('U', _) => rest.get(..10),
            _ => Some(short),
        };
        match whole.filter(|escape| parse(escape).is_ok()) {
            Some(escape) => self.copy(escape),
            None => {
                self.doubt(short, r"is no escape, so the \ is ignored; write \\ for a backslash");
                self.replace(short, &short[1..]);
            }
        }
    }
}

fn parse(part: &str) -> Result<Ast, Box<ast::Error>> {
    Ok(ast::parse::Parser::new().parse(part)?)
}

fn near(text: &str) -> &str {
    &text[..text.floor_char_boundary(REACH)]
}

/// The bracket expression that `rest` starts with, if regex-syntax finds one there.
fn own_bracket(rest: &str) -> Option<&str> {
    for (end, _) in near(rest).match_indices(']').take(16) {
        match parse(&rest[..=end]) {
            Ok(_) => return Some(&rest[..=end]),
            Err(error) if *error.kind() == ErrorKind::ClassUnclosed => {}
            Err(_) => break,
        }
    }
    None
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|letter: char| letter.is_ascii_digit())
}

/// The operator that `rest` starts with: `*`, `+`, `?` or a count in braces.
fn repetition(rest: &str) -> Option<&str> {
    if rest.starts_with(['*', '+', '?']) {
        return Some(&rest[..1]);
    }
    let after_least = after_digits(rest.strip_prefix('{').filter(|count| !count.starts_with('}'))?);
    let after = after_least.strip_prefix(',').map_or(after_least, after_digits).strip_prefix('}')?;
    Some(&rest[..rest.len() - after.len()])
}

/// `{}` and `{1,2,`, which grep takes neither as a count nor as letters.
fn is_faulty_count(rest: &str) -> bool {
    rest.starts_with("{}")
        || after_digits(&rest[1..]).strip_prefix(',').is_some_and(|most| after_digits(most).starts_with(','))
}

/// `(?i)`, `(?i:`, `(?<name>`, or the start of a look-around, which stays refused.
fn group_opening(rest: &str) -> Option<&str> {
    let inside = rest.strip_prefix("(?")?;
    let after = if inside.starts_with(['=', '!']) || inside.starts_with("P=") {
        &inside[1..]
    } else if inside.starts_with('<') || inside.starts_with("P<") {
        near(inside).find('>').map_or(inside, |end| &inside[end + 1..])
    } else {
        inside.trim_start_matches(|flag| "imsxuUR-".contains(flag)).strip_prefix([':', ')'])?
    };
    Some(&rest[..rest.len() - after.len()])
}
