//! From the text of a condition to its tree.
//!
//! ```text
//! any   = all ("or" all)*
//! all   = one ("and" one)*
//! one   = "not" one | "(" any ")" | "~" REGEX | NAME [test]
//! test  = SIGN VALUE | "~" REGEX | "!~" REGEX | "in" "(" VALUE ("," VALUE)* ")" | "in" NETWORK
//! ```
//!
//! A name, a value or a regex may stand in either kind of quotation marks, and must if it holds white space.

use std::cmp::Ordering;
use std::ops::Range;

use super::network::Network;
use crate::error::{Error, Result};
use crate::fields::{Level, Quantity};
use crate::limits::{self, Budget};
use crate::pattern::Notation;

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Any(Vec<Condition>),
    All(Vec<Condition>),
    Not(Box<Condition>),
    /// The whole line holds a match of this regex.
    Line(String),
    Field {
        name: String,
        test: Test,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Test {
    IsThere,
    Quantity(Sign, Quantity),
    Level(Sign, Level),
    /// The sign is `=` or `!=`, here and for a regex.
    Text(Sign, String),
    Regex(Sign, String),
    In(Network),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Sign {
    /// `order` is that of the line's value to the condition's.
    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

/// The longer first, since each is tried as a beginning.
const SIGNS: [(&str, Sign); 7] = [
    ("==", Sign::Equal),
    ("!=", Sign::NotEqual),
    ("<=", Sign::AtMost),
    (">=", Sign::AtLeast),
    ("=", Sign::Equal),
    ("<", Sign::Less),
    (">", Sign::Greater),
];

pub(crate) fn parse(text: &str) -> Result<Condition> {
    let mut parser = Parser { text, at: 0, depth: 0, tests: Budget::new(limits::CONDITION_TESTS) };
    let condition = parser.any()?;
    match parser.rest().chars().next() {
        None => Ok(condition),
        Some(')') => Err(parser.fault_here("this bracket closes nothing", "remove it, or open one before")),
        Some(_) => Err(parser.fault_here(
            "the condition should end here",
            "join conditions with and or or, and put a value with spaces in quotation marks",
        )),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    tests: Budget,
}

struct Word {
    text: String,
    span: Range<usize>,
    is_quoted: bool,
}

/// What a word is read as, which says where a bare one ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Name,
    Value,
    Listed,
    Regex,
}

impl<'a> Parser<'a> {
    fn any(&mut self) -> Result<Condition> {
        let mut parts = vec![self.all()?];
        while self.take_keyword("or") {
            parts.push(self.all()?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::Any(parts) })
    }

    fn all(&mut self) -> Result<Condition> {
        let mut parts = vec![self.one()?];
        while self.take_keyword("and") {
            parts.push(self.one()?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::All(parts) })
    }

    fn one(&mut self) -> Result<Condition> {
        limits::NESTING.check(self.depth)?;
        self.depth += 1;
        let condition = if self.take_keyword("not") {
            Condition::Not(Box::new(self.one()?))
        } else if self.take("(") {
            let inside = self.any()?;
            self.close_bracket()?;
            inside
        } else if self.take("~") {
            self.tests.spend(1)?;
            Condition::Line(self.regex()?)
        } else {
            self.tests.spend(1)?;
            self.field()?
        };
        self.depth -= 1;
        Ok(condition)
    }

    fn field(&mut self) -> Result<Condition> {
        let name = self.word(Role::Name, "the name of a field is missing", "write one, as in status>=500")?.text;
        limits::FIELD_NAME_PARTS.check(name.split('.').count())?;
        let test = if self.take("!~") {
            Test::Regex(Sign::NotEqual, self.regex()?)
        } else if self.take("=~") || self.take("~") {
            Test::Regex(Sign::Equal, self.regex()?)
        } else if let Some((_, sign)) = SIGNS.into_iter().find(|(written, _)| self.take(written)) {
            let value = self.value(Role::Value)?;
            self.comparison(&name, sign, value)?
        } else if self.take_keyword("in") {
            return self.membership(name);
        } else if self.take_keyword("not") {
            return Err(self.fault_here("not stands before the name", "write it as in: not status in (200, 204)"));
        } else {
            Test::IsThere
        };
        Ok(Condition::Field { name, test })
    }

    fn membership(&mut self, name: String) -> Result<Condition> {
        if !self.take("(") {
            let value = self.value(Role::Value)?;
            let fault =
                || self.fault(value.span.clone(), "this is no network", "write 10.0.0.0/8, or a list as in (a, b)");
            return Ok(Condition::Field { name, test: Test::In(Network::parse(&value.text).ok_or_else(fault)?) });
        }
        let mut choices = Vec::new();
        loop {
            let value = self.value(Role::Listed)?;
            let test = match Network::parse(&value.text).filter(|_| value.text.contains('/') && !value.is_quoted) {
                Some(network) => Test::In(network),
                None => self.comparison(&name, Sign::Equal, value)?,
            };
            choices.push(Condition::Field { name: name.clone(), test });
            if !self.take(",") {
                self.close_bracket()?;
                return Ok(Condition::Any(choices));
            }
            self.tests.spend(1)?;
        }
    }

    fn comparison(&self, name: &str, sign: Sign, value: Word) -> Result<Test> {
        let is_equality = matches!(sign, Sign::Equal | Sign::NotEqual);
        // `5d` and `7e1` may be an id as well as a quantity, which quotation marks say.
        if let Some(quantity) = Quantity::parse(value.text.as_bytes()).filter(|_| !value.is_quoted) {
            return Ok(Test::Quantity(sign, quantity));
        }
        if let Some(level) = Level::of(value.text.as_bytes()).filter(|_| name == "level") {
            return Ok(Test::Level(sign, level));
        }
        if is_equality {
            return Ok(Test::Text(sign, value.text));
        }
        let hint = match name {
            "level" => "the levels are trace, debug, info, notice, warn, error and fatal",
            "time" => "use --since and --until",
            _ if value.is_quoted => "write a number, without quotation marks",
            _ => "write a number, alone or with a unit such as ms, s, m, h, KB or MiB",
        };
        Err(self.fault(value.span, "only numbers and levels have an order", hint))
    }

    fn value(&mut self, role: Role) -> Result<Word> {
        let value = self.word(role, "a value is missing", "write a number, a word, or a string in quotation marks")?;
        if !value.is_quoted && value.text.starts_with(['=', '<', '>']) && !value.text.ends_with('>') {
            return Err(self.fault(value.span, "this sign is not known", "the signs are = != < <= > >= ~ !~"));
        }
        if !value.is_quoted && (value.text.contains("&&") || value.text.contains("||")) {
            let hint = "join conditions with and or or, or put the value in quotation marks";
            return Err(self.fault(value.span, "&& and || join nothing here", hint));
        }
        Ok(value)
    }

    fn regex(&mut self) -> Result<String> {
        let regex = self.word(Role::Regex, "a regex is missing", "write one, as in path~^/api")?.text;
        Notation::default().parse(&regex)?;
        Ok(regex)
    }

    fn word(&mut self, role: Role, problem: &str, hint: &str) -> Result<Word> {
        let rest = self.rest();
        let start = self.at;
        if let Some(mark @ ('"' | '\'')) = rest.chars().next() {
            let text = self.quoted(mark, role)?;
            return Ok(Word { text, span: start..self.at, is_quoted: true });
        }
        let text = &rest[..bare_length(rest, role)];
        if text.is_empty() {
            return Err(self.fault_here(problem, hint));
        }
        self.at += text.len();
        Ok(Word { text: text.to_owned(), span: start..self.at, is_quoted: false })
    }

    /// A backslash escapes the mark. Outside a regex, which has its own escapes, so it does a backslash, `n` and `t`.
    fn quoted(&mut self, mark: char, role: Role) -> Result<String> {
        let mut text = String::new();
        let mut letters = self.text[self.at..].char_indices().skip(1);
        while let Some((at, letter)) = letters.next() {
            if letter == mark {
                self.at += at + 1;
                return Ok(text);
            }
            if letter != '\\' {
                text.push(letter);
                continue;
            }
            match letters.next().map(|(_, escaped)| escaped) {
                Some(escaped) if escaped == mark => text.push(mark),
                Some('\\') if role != Role::Regex => text.push('\\'),
                Some('n') if role != Role::Regex => text.push('\n'),
                Some('t') if role != Role::Regex => text.push('\t'),
                other => text.extend(std::iter::once('\\').chain(other)),
            }
        }
        Err(self.fault_here("this quotation mark is not closed", "add one at the end of the value"))
    }

    fn close_bracket(&mut self) -> Result<()> {
        if self.take(")") { Ok(()) } else { Err(self.fault_here("a closing bracket is missing", "add ) here")) }
    }

    fn take_keyword(&mut self, keyword: &str) -> bool {
        let rest = self.rest();
        let Some((word, after)) = rest.split_at_checked(keyword.len()) else { return false };
        let stands_alone = after.chars().next().is_none_or(|next| next.is_whitespace() || next == '(');
        let is_there = word.eq_ignore_ascii_case(keyword) && stands_alone;
        if is_there {
            self.at += keyword.len();
        }
        is_there
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.rest().starts_with(sign);
        if is_there {
            self.at += sign.len();
        }
        is_there
    }

    /// Passes over white space.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn fault_here(&self, problem: &str, hint: &str) -> Error {
        let length = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        self.fault(self.at..self.at + length, problem, hint)
    }

    fn fault(&self, span: Range<usize>, problem: &str, hint: &str) -> Error {
        Error::syntax(self.text, span, problem, hint)
    }
}

/// A bare word ends at white space, or at a closing bracket that it has not opened itself.
fn bare_length(text: &str, role: Role) -> usize {
    let mut open_brackets = 0;
    let mut is_escaped = false;
    for (at, letter) in text.char_indices() {
        match letter {
            _ if is_escaped => {}
            _ if letter.is_whitespace() => return at,
            '=' | '!' | '<' | '>' | '~' | '(' | ',' if role == Role::Name => return at,
            ',' if role == Role::Listed => return at,
            ')' if open_brackets == 0 => return at,
            ')' => open_brackets -= 1,
            '(' => open_brackets += 1,
            _ => {}
        }
        is_escaped = role == Role::Regex && letter == '\\' && !is_escaped;
    }
    text.len()
}
