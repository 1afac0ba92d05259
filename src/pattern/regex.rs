//! The default notation, parsed by regex-syntax.

use regex_syntax::ast::{self, ErrorKind};
use regex_syntax::hir::{self, Hir, HirKind, Look};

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
    let fault = |span: &ast::Span, problem: String, hint| {
        Error::syntax(pattern, span.start.offset..span.end.offset, problem, hint)
    };
    let mut parser = ast::parse::ParserBuilder::new();
    let tree = parser.nest_limit(limits::NESTING.most as u32).empty_min_range(true).build().parse(pattern);
    let tree = tree.map_err(|error| match error.kind() {
        ErrorKind::NestLimitExceeded(_) => limits::NESTING.into(),
        kind => fault(error.span(), kind.to_string(), hint_for(kind)),
    })?;
    let mut translator = hir::translate::TranslatorBuilder::new();
    translator
        .utf8(false)
        .multi_line(true)
        .case_insensitive(ignore_case)
        .build()
        .translate(pattern, &tree)
        .map_err(|error| fault(error.span(), error.kind().to_string(), r"classes are named as in \p{Greek} or \p{Lu}"))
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
        HirKind::Class(hir::Class::Bytes(class)) => {
            let letters = class.iter().flat_map(|range| range.start()..=range.end()).map(text::legacy_letter);
            Expr::Letter(letters.map(|letter| letter..=letter).collect())
        }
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

/// The set that `pattern` stands for, if it is just one letter or class.
pub(super) fn letter_set(pattern: &str, ignore_case: bool) -> Result<Option<LetterSet>> {
    Ok(match lower(&hir(pattern, ignore_case)?, true) {
        Expr::Letter(set) => Some(set),
        _ => None,
    })
}
