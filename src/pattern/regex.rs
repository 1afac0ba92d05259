//! The default notation, parsed by regex-syntax.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ErrorKind};
use regex_syntax::hir::{self, Hir, HirKind, Look};

use super::doubts::{Advice, Findings};
use super::gnu::Respelt;
use super::posix::{self, Flags};
use super::{Expr, LetterSet, Notation};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::{self, Boundaries, Kind};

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
    let mut found = Findings::of(&parsed.tree, parsed.text());
    found.doubts.iter_mut().for_each(|doubt| doubt.span = origin(parsed.respelt.as_ref(), doubt.span.clone()));
    let doubts = found.doubts.iter().chain(parsed.respelt.iter().flat_map(|respelt| &respelt.doubts));
    Advice { warnings: doubts.map(|doubt| doubt.in_words(pattern)).collect(), has_escaped_bar: found.has_escaped_bar }
}

/// The set that `pattern` stands for, if it is just one letter or class.
pub(super) fn letter_set(pattern: &str, ignore_case: bool) -> Result<Option<LetterSet>> {
    Parsed::new(pattern)?.letter_set(ignore_case, NamedClasses::AllScripts)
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
        Self::strict(pattern).or_else(|refusal| Self::of(pattern, Some(Respelt::new(pattern).ok_or(refusal)?)))
    }

    /// Without grep's reading to fall back on.
    pub fn strict(pattern: &'a str) -> Result<Self> {
        let parsed = Self::of(pattern, None)?;
        // `C:\path` is well formed, but names no class.
        if pattern.contains(r"\p") || pattern.contains(r"\P") {
            parsed.translate(&parsed.tree, false)?;
        }
        Ok(parsed)
    }

    fn of(pattern: &'a str, respelt: Option<Respelt>) -> Result<Self> {
        let text = respelt.as_ref().map_or(pattern, |respelt| &respelt.text);
        let mut parser = ast::parse::ParserBuilder::new();
        let tree = parser.nest_limit(limits::NESTING.most as u32).empty_min_range(true).build().parse(text);
        let tree = tree.map_err(|error| match error.kind() {
            ErrorKind::NestLimitExceeded(_) => limits::NESTING.into(),
            kind => Error::syntax(pattern, origin(respelt.as_ref(), bytes(error.span())), kind, hint_for(kind)),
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
        let mut translator = hir::translate::TranslatorBuilder::new();
        let mut translator = translator.utf8(false).multi_line(true).case_insensitive(ignore_case).build();
        translator.translate(self.text(), tree).map_err(|error| {
            let span = origin(self.respelt.as_ref(), bytes(error.span()));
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

fn bytes(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

fn origin(respelt: Option<&Respelt>, span: Range<usize>) -> Range<usize> {
    respelt.map_or(span.clone(), |respelt| respelt.origin(span))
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

fn lower(hir: &Hir, multi_line: bool) -> Expr {
    let each = |parts: &[Hir]| parts.iter().map(|part| lower(part, multi_line)).collect();
    match hir.kind() {
        HirKind::Empty => Expr::Empty,
        HirKind::Literal(literal) => Expr::word(&text::decode(&literal.0), false),
        HirKind::Class(hir::Class::Unicode(class)) => Expr::Letter(LetterSet(class.clone())),
        HirKind::Class(hir::Class::Bytes(class)) => Expr::Letter(letters_of_bytes(class)),
        HirKind::Look(look) => Expr::Assert(Boundaries::when(|before, after| holds(*look, multi_line, before, after))),
        HirKind::Repetition(repetition) => Expr::Repeat {
            body: Box::new(lower(&repetition.sub, multi_line)),
            least: repetition.min,
            most: repetition.max,
            lazy: !repetition.greedy && repetition.max != Some(repetition.min),
        },
        HirKind::Capture(group) => lower(&group.sub, multi_line),
        HirKind::Concat(parts) => Expr::concat(each(parts)),
        HirKind::Alternation(choices) => Expr::union(each(choices)),
    }
}

/// A class under `(?-u)` takes the letter that each of its bytes is in Windows-1252. It takes any other letter if it
/// holds one of that letter's bytes in UTF-8.
fn letters_of_bytes(class: &hir::ClassBytes) -> LetterSet {
    let mut is_held = [false; 256];
    class.iter().for_each(|range| is_held[usize::from(range.start())..=usize::from(range.end())].fill(true));
    let legacy = |wanted: bool| -> LetterSet {
        let bytes = (0..=u8::MAX).filter(|&byte| is_held[usize::from(byte)] == wanted);
        bytes.map(text::legacy_letter).map(|letter| letter..=letter).collect()
    };
    if !is_held[0x80..].contains(&true) {
        return legacy(true);
    }
    if !is_held[0x80..0xC0].contains(&false) {
        return legacy(false).complement();
    }
    let is_taken = |letter: &char| letter.encode_utf8(&mut [0; 4]).bytes().any(|byte| is_held[usize::from(byte)]);
    let others: LetterSet = ('\u{80}'..=char::MAX).filter(is_taken).map(|letter| letter..=letter).collect();
    others.without(&legacy(false)).union(&legacy(true))
}

fn holds(look: Look, multi_line: bool, before: Kind, after: Kind) -> bool {
    let ascii = (before == Kind::AsciiWord, after == Kind::AsciiWord);
    let word = (before.is_word(), after.is_word());
    match look {
        Look::Start if multi_line => before == Kind::Edge,
        Look::End if multi_line => after == Kind::Edge,
        Look::Start | Look::StartLF | Look::StartCRLF => before.is_line_edge(),
        Look::End | Look::EndLF | Look::EndCRLF => after.is_line_edge(),
        Look::WordAscii => ascii.0 != ascii.1,
        Look::WordAsciiNegate => ascii.0 == ascii.1,
        Look::WordStartAscii => ascii == (false, true),
        Look::WordEndAscii => ascii == (true, false),
        Look::WordStartHalfAscii => !ascii.0,
        Look::WordEndHalfAscii => !ascii.1,
        Look::WordUnicode => word.0 != word.1,
        Look::WordUnicodeNegate => word.0 == word.1,
        Look::WordStartUnicode => word == (false, true),
        Look::WordEndUnicode => word == (true, false),
        Look::WordStartHalfUnicode => !word.0,
        Look::WordEndHalfUnicode => !word.1,
    }
}
