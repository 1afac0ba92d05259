//! The default notation, parsed by regex-syntax.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ErrorKind};
use regex_syntax::hir::{self, Hir};

use super::doubts::{Advice, Findings};
use super::gnu::Respelt;
use super::lower::lower;
use super::posix::{self, Flags};
use super::{Expr, LetterSet, Notation};
use crate::error::{Error, Result};
use crate::limits;

pub(super) fn parse(pattern: &str, notation: Notation) -> Result<Expr> {
    let expr = lower(&hir(pattern, notation.ignore_case)?, notation.multi_line);
    if !notation.multi_line && expr.letter_sets().contains(&&LetterSet::single('\n')) {
        let span = pattern.find(r"\n").map_or(0..pattern.len(), |at| at..at + 2);
        let hint = "-U or --record lets a match run over several lines; $ matches where a line ends";
        return Err(Error::syntax(pattern, span, "a line never holds a line break", hint));
    }
    Ok(expr)
}

/// The pattern as regex-syntax sees it, with its groups.
pub(crate) fn hir(pattern: &str, ignore_case: bool) -> Result<Hir> {
    Parsed::new(pattern)?.hir(ignore_case, NamedClasses::AllScripts)
}

pub(super) fn advice(pattern: &str) -> Advice {
    let Ok(parsed) = Parsed::new(pattern) else { return Advice::default() };
    let Findings { mut doubts, has_escaped_bar, .. } = Findings::of(&parsed.tree, parsed.text());
    if let Some(respelt) = parsed.respelt.as_ref() {
        for doubt in &mut doubts {
            doubt.span = respelt.origin(doubt.span.clone());
        }
        doubts.extend_from_slice(&respelt.doubts);
    }
    let warnings = doubts.iter().map(|doubt| doubt.in_words(pattern)).collect();
    Advice { warnings, has_escaped_bar }
}

/// The set that `pattern` stands for, if it is just one letter or class.
pub(super) fn letter_set(pattern: &str) -> Result<Option<LetterSet>> {
    Parsed::new(pattern)?.letter_set(false, NamedClasses::AllScripts)
}

/// What `[:alpha:]` and its kin hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NamedClasses {
    Ascii,
    AllScripts,
}

pub(super) struct Parsed<'a> {
    pattern: &'a str,
    /// Set if only grep's reading makes sense of the pattern. The tree is then that of the respelt text.
    respelt: Option<Respelt>,
    tree: Ast,
}

impl<'a> Parsed<'a> {
    pub fn new(pattern: &'a str) -> Result<Self> {
        let refusal = match Self::strict(pattern) {
            Ok(parsed) => return Ok(parsed),
            Err(refusal) => refusal,
        };
        match Respelt::new(pattern) {
            Some(respelt) => Self::of(pattern, Some(respelt)),
            None => Err(refusal),
        }
    }

    /// Without grep's reading to fall back on.
    pub fn strict(pattern: &'a str) -> Result<Self> {
        let parsed = Self::of(pattern, None)?;
        // `C:\path` parses, and only translating it shows that `\pa` names no class.
        if pattern.contains(r"\p") || pattern.contains(r"\P") {
            parsed.translate(&parsed.tree, false)?;
        }
        Ok(parsed)
    }

    fn of(pattern: &'a str, respelt: Option<Respelt>) -> Result<Self> {
        let text = respelt.as_ref().map_or(pattern, |respelt| &respelt.text);
        let mut parser =
            ast::parse::ParserBuilder::new().nest_limit(limits::NESTING.most as u32).empty_min_range(true).build();
        let tree = parser.parse(text).map_err(|error| match error.kind() {
            ErrorKind::NestLimitExceeded(_) => limits::NESTING.into(),
            kind => Error::syntax(pattern, span_in_pattern(error.span(), respelt.as_ref()), kind, hint_for(kind)),
        })?;
        Ok(Self { pattern, respelt, tree })
    }

    fn text(&self) -> &str {
        self.respelt.as_ref().map_or(self.pattern, |respelt| &respelt.text)
    }

    fn hir(&self, ignore_case: bool, named: NamedClasses) -> Result<Hir> {
        if named == NamedClasses::Ascii || !self.pattern.contains("[:") {
            return self.translate(&self.tree, ignore_case);
        }
        let mut tree = self.tree.clone();
        posix::widen_named_classes(&mut tree, &mut Flags { unicode: true, ignore_case });
        self.translate(&tree, ignore_case)
    }

    fn translate(&self, tree: &Ast, ignore_case: bool) -> Result<Hir> {
        let mut translator =
            hir::translate::TranslatorBuilder::new().utf8(false).multi_line(true).case_insensitive(ignore_case).build();
        translator.translate(self.text(), tree).map_err(|error| {
            let span = span_in_pattern(error.span(), self.respelt.as_ref());
            Error::syntax(self.pattern, span, error.kind(), r"classes are named as in \p{Greek} or \p{Lu}")
        })
    }

    pub fn letter_set(&self, ignore_case: bool, named: NamedClasses) -> Result<Option<LetterSet>> {
        Ok(match lower(&self.hir(ignore_case, named)?, true) {
            Expr::Letter(set) => Some(set),
            _ => None,
        })
    }
}

/// The bytes of the pattern as the user wrote it, for a span of the text that was parsed.
fn span_in_pattern(span: &ast::Span, respelt: Option<&Respelt>) -> Range<usize> {
    let bytes = span.start.offset..span.end.offset;
    match respelt {
        Some(respelt) => respelt.origin(bytes),
        None => bytes,
    }
}

fn hint_for(fault: &ErrorKind) -> &'static str {
    match fault {
        ErrorKind::GroupUnclosed => r"close it with ), or write \( for the character itself",
        ErrorKind::GroupUnopened => r"write \) for the character itself",
        ErrorKind::ClassUnclosed => r"close it with ], or write \[ for the character itself",
        ErrorKind::ClassRangeInvalid | ErrorKind::ClassRangeLiteral => {
            "a range runs upwards, as in a-z; put a plain - last"
        }
        ErrorKind::RepetitionMissing => r"put what is repeated before it, as in .*, or write \ before it to match it",
        ErrorKind::RepetitionCountInvalid => "write the smaller count first",
        ErrorKind::RepetitionCountUnclosed | ErrorKind::RepetitionCountDecimalEmpty | ErrorKind::DecimalInvalid => {
            r"a count looks like {3} or {2,5}; write \{ for the character itself"
        }
        ErrorKind::UnsupportedBackreference => "an automaton cannot remember what it read; spell out the choices",
        ErrorKind::UnsupportedLookAround => r"use --and or --not for a further condition, or \b, ^ and $ for edges",
        ErrorKind::EscapeUnrecognized | ErrorKind::EscapeUnexpectedEof => r"write \\ for a backslash",
        _ => "-F takes the pattern as plain text",
    }
}
