//! The parts of a well-formed pattern that its author may have meant otherwise, most often as GNU grep means them.

use std::convert::Infallible;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, LiteralKind};

#[derive(Clone, Debug)]
pub(super) struct Doubt {
    pub span: Range<usize>,
    /// The rest of a sentence that starts with the doubtful part.
    pub remark: &'static str,
}

impl Doubt {
    pub fn in_words(&self, pattern: &str) -> String {
        const MOST_BYTES: usize = 60;
        let part = pattern.get(self.span.clone()).unwrap_or(pattern);
        let shown = &part[..part.floor_char_boundary(MOST_BYTES)];
        format!("{shown}{} {}", if shown == part { "" } else { "…" }, self.remark)
    }
}

/// What there is to say about a pattern. The library says none of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Advice {
    pub warnings: Vec<String>,
    /// Whether it has `\|`, which is a choice in grep's basic syntax and a letter here.
    pub has_escaped_bar: bool,
}

pub(super) struct Findings<'a> {
    text: &'a str,
    pub doubts: Vec<Doubt>,
    pub has_escaped_bar: bool,
}

impl<'a> Findings<'a> {
    /// `tree` was parsed from `text`.
    pub fn of(tree: &Ast, text: &'a str) -> Self {
        let Ok(findings) = ast::visit(tree, Self { text, doubts: Vec::new(), has_escaped_bar: false });
        findings
    }

    fn written(&self, span: &ast::Span) -> &'a str {
        &self.text[span.start.offset..span.end.offset]
    }

    fn in_brackets(&self, class: &ast::ClassBracketed) -> Option<&'static str> {
        let items = match &class.kind {
            ClassSet::BinaryOp(_) => {
                return Some(r"is a set operation, which grep does not have; write \&, \- or \~ for the letters");
            }
            ClassSet::Item(ClassSetItem::Union(union)) => &union.items[..],
            ClassSet::Item(item) => std::slice::from_ref(item),
        };
        let spelt: Vec<&str> = items.iter().map(|item| self.written(item.span())).collect();
        if let Some(place) = items.iter().position(|item| matches!(item, ClassSetItem::Bracketed(_))) {
            return Some(match spelt[place].as_bytes() {
                [_, b':', ..] => {
                    "names no class, so it is a set of these letters; classes are written as in [[:digit:]]"
                }
                [_, b'=' | b'.', ..] => {
                    "is a set of these letters; there are no equivalence classes or collating symbols"
                }
                _ => r"has a class inside a class, where grep sees the letter [; write \[ for that",
            });
        }
        match spelt[..] {
            [":", ref name @ .., ":"]
                if name.iter().all(|letter| letter.len() == 1) && name.iter().any(|&letter| letter != ":") =>
            {
                Some("is a set of these letters; a named class needs two pairs of brackets, as in [[:digit:]]")
            }
            ["-" | "]", "-", _, ..] => {
                Some(r"starts with three letters, where grep sees a range; write \- or \] to start one")
            }
            _ => None,
        }
    }
}

impl ast::Visitor for Findings<'_> {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        let (mut span, mut remark) = (tree.span(), None);
        match tree {
            Ast::ClassBracketed(class) => remark = self.in_brackets(class),
            Ast::Literal(letter) if matches!(letter.kind, LiteralKind::Meta | LiteralKind::Superfluous) => {
                self.has_escaped_bar |= letter.c == '|';
                remark = matches!(letter.c, '`' | '\'')
                    .then_some(r"is a letter, where grep sees an edge; write ^ or $, or leave out the \");
            }
            Ast::Repetition(repetition)
                if self.written(&repetition.op.span).trim_end_matches('?').trim_end().contains(char::is_whitespace) =>
            {
                span = &repetition.op.span;
                remark = Some(r"is a count, where grep sees letters; leave out the spaces, or write \{");
            }
            _ => {}
        }
        self.doubts.extend(remark.map(|remark| Doubt { span: span.start.offset..span.end.offset, remark }));
        Ok(())
    }
}
