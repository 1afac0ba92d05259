//! From the tree of regex-syntax to an [`Expr`], which has no groups and reads letters, never bytes.

use regex_syntax::hir::{self, Hir, HirKind, Look};

use super::{Expr, LetterSet};
use crate::text::{self, Boundaries, Kind};

/// `multi_line` says whether line breaks are letters, so that `\A` and `\z` differ from `^` and `$`.
pub(super) fn lower(hir: &Hir, multi_line: bool) -> Expr {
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
    const BEYOND_ASCII: std::ops::Range<usize> = 0x80..0x100;
    const CONTINUATION_BYTES: std::ops::Range<usize> = 0x80..0xC0;

    let mut is_held = [false; 256];
    for range in class.iter() {
        is_held[usize::from(range.start())..=usize::from(range.end())].fill(true);
    }
    let holds_byte = |byte: u8| is_held[usize::from(byte)];
    let held = legacy_letters(holds_byte);
    if !is_held[BEYOND_ASCII].contains(&true) {
        return held;
    }
    let not_held = legacy_letters(|byte| !holds_byte(byte));
    // Every letter beyond ASCII has a continuation byte, so `(?-u:[^a])` takes them all, and none need be tried.
    if !is_held[CONTINUATION_BYTES].contains(&false) {
        return not_held.complement();
    }
    let has_held_byte = |letter: &char| letter.encode_utf8(&mut [0; 4]).bytes().any(holds_byte);
    let others: LetterSet = ('\u{80}'..=char::MAX).filter(has_held_byte).map(|letter| letter..=letter).collect();
    others.without(&not_held).union(&held)
}

/// The letters that the `wanted` bytes are in Windows-1252.
fn legacy_letters(wanted: impl Fn(u8) -> bool) -> LetterSet {
    let letters = (0..=u8::MAX).filter(|&byte| wanted(byte)).map(text::legacy_letter);
    letters.map(|letter| letter..=letter).collect()
}

/// Whether an assertion holds between two kinds of letter.
fn holds(look: Look, multi_line: bool, before: Kind, after: Kind) -> bool {
    let ascii_word_before = before == Kind::AsciiWord;
    let ascii_word_after = after == Kind::AsciiWord;
    match look {
        Look::Start if multi_line => before == Kind::Edge,
        Look::End if multi_line => after == Kind::Edge,
        Look::Start | Look::StartLF | Look::StartCRLF => before.is_line_edge(),
        Look::End | Look::EndLF | Look::EndCRLF => after.is_line_edge(),
        Look::WordAscii => ascii_word_before != ascii_word_after,
        Look::WordAsciiNegate => ascii_word_before == ascii_word_after,
        Look::WordStartAscii => !ascii_word_before && ascii_word_after,
        Look::WordEndAscii => ascii_word_before && !ascii_word_after,
        Look::WordStartHalfAscii => !ascii_word_before,
        Look::WordEndHalfAscii => !ascii_word_after,
        Look::WordUnicode => before.is_word() != after.is_word(),
        Look::WordUnicodeNegate => before.is_word() == after.is_word(),
        Look::WordStartUnicode => !before.is_word() && after.is_word(),
        Look::WordEndUnicode => before.is_word() && !after.is_word(),
        Look::WordStartHalfUnicode => !before.is_word(),
        Look::WordEndHalfUnicode => !after.is_word(),
    }
}
