//! A pattern that regex-syntax refuses is read as GNU `grep -E` reads it, and written out again for regex-syntax.
//!
//! | Written | Respelt | Because to grep |
//! | --- | --- | --- |
//! | `{"level"` | `\{"level"` | A brace that starts no count is a letter |
//! | `done)` | `done\)` | So is a bracket that closes nothing |
//! | `*error` | `error` | An operator with nothing before it is ignored |
//! | `[\]` | `[\\]` | A backslash in brackets is a letter |
//! | `\q` | `q` | A backslash that starts no escape is ignored |
//!
//! Escapes such as `\d` and groups such as `(?i)` keep their meaning. What grep refuses too is copied, so that
//! regex-syntax names the fault.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ErrorKind};

use super::doubts::Doubt;
use super::posix::{self, Dialect};

/// How far the end of a bracket expression or an escape is looked for, which keeps the work linear in the pattern.
const REACH: usize = 1024;

/// How many `]` are tried as the end of a bracket expression. Each try is a parse, and `[[[[…` may have any number.
const MOST_CLOSING_BRACKETS: usize = 16;

/// The Unicode categories that need no braces, as in `\pL`.
const ONE_LETTER_CATEGORIES: &str = "CLMNPSZclmnpsz";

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
        let mut respelt = Self::default();
        let mut open_groups = 0_usize;
        // Whether what was read last can be repeated.
        let mut follows_operand = false;
        while let Some(first) = pattern[respelt.read..].chars().next() {
            let rest = &pattern[respelt.read..];
            if let Some(operator) = repetition(rest) {
                if follows_operand {
                    respelt.repetition(operator);
                } else {
                    respelt.doubt(operator, "repeats nothing and is ignored; write .* for any text, or \\ before it");
                    respelt.replace(operator, "");
                }
                continue;
            }
            match first {
                '{' if follows_operand && is_faulty_count(rest) => respelt.copy("{"),
                '{' => respelt.replace("{", r"\{"),
                '(' => {
                    let opening = group_opening(rest).unwrap_or("(");
                    let is_named = opening.contains('<');
                    if !is_named && opening.contains('x') {
                        return None;
                    }
                    // `(?i)` only sets flags, and leaves no group open.
                    if !opening.ends_with(')') {
                        open_groups += 1;
                    }
                    respelt.copy(opening);
                }
                ')' if open_groups == 0 => respelt.replace(")", r"\)"),
                ')' => {
                    open_groups -= 1;
                    respelt.copy(")");
                }
                '[' => respelt.bracket(rest),
                '\\' => respelt.escape(rest),
                _ => respelt.copy(&rest[..first.len_utf8()]),
            }
            follows_operand = !matches!(first, '(' | '|');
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

    fn repetition(&mut self, operator: &str) {
        if operator == "{,}" {
            self.replace(operator, "{0,}");
        } else {
            self.copy(operator);
        }
    }

    /// Reads the bracket expression that `rest` starts with.
    fn bracket(&mut self, rest: &str) {
        let Some(in_grep) = posix::bracket(rest, Dialect::Regex) else {
            self.copy(regex_bracket(rest).unwrap_or(rest));
            return;
        };
        let (written, after) = rest.split_at(in_grep.length);

        // `[\d]` keeps its usual meaning. `[:digit:]` is copied too, so that it still draws its warning.
        let is_bare_name = written.trim_start_matches(['[', '^']).starts_with(':') && written.ends_with(":]");
        if (written.contains('\\') || is_bare_name)
            && let Some(in_regex) = regex_bracket(rest)
        {
            self.copy(in_regex);
            return;
        }

        let has_class_escape = [r"\d", r"\s", r"\w", r"\p"].iter().any(|escape| written.contains(escape));
        let has_escaped_bracket = written.ends_with(r"\]") && after.starts_with(']');
        if has_class_escape || has_escaped_bracket {
            self.doubt(written, r"is read as in grep, where \ is a letter inside brackets; write \[ and \] to escape");
        }
        self.replace(written, &in_grep.regex);
    }

    /// Reads the backslash that `rest` starts with, and what belongs to it.
    fn escape(&mut self, rest: &str) {
        let Some(letter) = rest[1..].chars().next() else {
            self.copy(rest);
            return;
        };
        let short = &rest[..1 + letter.len_utf8()];
        if let Some(escape) = intended_escape(rest, short, letter) {
            self.copy(escape);
        } else {
            self.doubt(short, r"is no escape, so the \ is ignored; write \\ for a backslash");
            self.replace(short, &short[1..]);
        }
    }
}

/// The whole escape that `rest` starts with, if it is meant as one. `short` is its backslash and first `letter`.
fn intended_escape<'a>(rest: &'a str, short: &'a str, letter: char) -> Option<&'a str> {
    let after = &rest[short.len()..];
    let inside_length = after.strip_prefix('{').and_then(|inside| within_reach(inside).find('}'));
    let braced = inside_length.map(|inside_length| &rest[..short.len() + inside_length + "{}".len()]);
    let candidate = match (letter, braced) {
        // `\p{Greeek}` and the back reference `\1` are surely meant as escapes, so their faults are reported.
        ('p' | 'P' | 'x' | 'u' | 'U', Some(braced)) => return Some(braced),
        ('1'..='9', _) => return Some(short),

        ('b', Some(braced @ (r"\b{start}" | r"\b{end}" | r"\b{start-half}" | r"\b{end-half}"))) => braced,
        ('p' | 'P', _) if after.starts_with(|name| ONE_LETTER_CATEGORIES.contains(name)) => &rest[..r"\pL".len()],
        ('p' | 'P', _) => return None,
        ('x', _) => rest.get(..r"\x00".len())?,
        ('u', _) => rest.get(..r"\u0000".len())?,
        ('U', _) => rest.get(..r"\U00000000".len())?,
        _ => short,
    };
    if parse(candidate).is_ok() { Some(candidate) } else { None }
}

fn parse(part: &str) -> Result<Ast, Box<ast::Error>> {
    Ok(ast::parse::Parser::new().parse(part)?)
}

fn within_reach(text: &str) -> &str {
    &text[..text.floor_char_boundary(REACH)]
}

/// The bracket expression that `rest` starts with, if regex-syntax finds one there.
fn regex_bracket(rest: &str) -> Option<&str> {
    for (end, _) in within_reach(rest).match_indices(']').take(MOST_CLOSING_BRACKETS) {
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
    if rest.starts_with("{}") {
        return None;
    }
    let mut after = after_digits(rest.strip_prefix('{')?);
    if let Some(most) = after.strip_prefix(',') {
        after = after_digits(most);
    }
    after = after.strip_prefix('}')?;
    Some(&rest[..rest.len() - after.len()])
}

/// `{}` and `{1,2,`, which grep takes neither as a count nor as letters.
fn is_faulty_count(rest: &str) -> bool {
    let after_least = after_digits(&rest[1..]);
    let has_second_comma = after_least.strip_prefix(',').is_some_and(|most| after_digits(most).starts_with(','));
    rest.starts_with("{}") || has_second_comma
}

/// `(?i)`, `(?i:`, `(?<name>`, or the start of a look-around, which stays refused.
fn group_opening(rest: &str) -> Option<&str> {
    let inside = rest.strip_prefix("(?")?;
    let after = if inside.starts_with(['=', '!']) || inside.starts_with("P=") {
        &inside[1..]
    } else if inside.starts_with('<') || inside.starts_with("P<") {
        within_reach(inside).find('>').map_or(inside, |end| &inside[end + 1..])
    } else {
        inside.trim_start_matches(|flag| "imsxuUR-".contains(flag)).strip_prefix([':', ')'])?
    };
    Some(&rest[..rest.len() - after.len()])
}
