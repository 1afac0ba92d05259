//! The parts of a well-formed pattern that its author may have meant otherwise, most often as GNU grep means them.
//!
//! `[:digit:]` is a good regex for one of the letters `:`, `d`, `i`, `g` and `t`, but `[[:digit:]]` was surely meant.
//! A doubt changes nothing in the search. It becomes a warning.

use std::convert::Infallible;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, LiteralKind};

/// A warning quotes no more of the pattern than this, so that it stays about one line long.
const MOST_QUOTED_BYTES: usize = 60;

#[derive(Clone, Debug)]
pub(super) struct Doubt {
    pub span: Range<usize>,
    /// The rest of a sentence that starts with the doubtful part.
    pub remark: &'static str,
}

impl Doubt {
    pub fn in_words(&self, pattern: &str) -> String {
        let part = pattern.get(self.span.clone()).unwrap_or(pattern);
        let quoted = &part[..part.floor_char_boundary(MOST_QUOTED_BYTES)];
        let ellipsis = if quoted == part { "" } else { "…" };
        format!("{quoted}{ellipsis} {}", self.remark)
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

    fn doubt(&mut self, span: &ast::Span, remark: &'static str) {
        self.doubts.push(Doubt { span: span.start.offset..span.end.offset, remark });
    }

    /// As in `a{1, 2}`.
    fn is_count_with_spaces(&self, operator: &ast::RepetitionOp) -> bool {
        let count = self.written(&operator.span).trim_end_matches('?').trim_end();
        count.contains(char::is_whitespace)
    }

    fn remark_on_brackets(&self, class: &ast::ClassBracketed) -> Option<&'static str> {
        let items = match &class.kind {
            ClassSet::BinaryOp(_) => {
                return Some(r"is a set operation, which grep does not have; write \&, \- or \~ for the letters");
            }
            ClassSet::Item(ClassSetItem::Union(union)) => &union.items[..],
            ClassSet::Item(item) => std::slice::from_ref(item),
        };
        if let Some(inner) = items.iter().find(|item| matches!(item, ClassSetItem::Bracketed(_))) {
            return Some(remark_on_inner_brackets(self.written(inner.span())));
        }
        let spelt: Vec<&str> = items.iter().map(|item| self.written(item.span())).collect();
        match spelt[..] {
            [":", ref name @ .., ":"] if looks_like_name(name) => {
                Some("is a set of these letters; a named class needs two pairs of brackets, as in [[:digit:]]")
            }
            // As in `[--/]` and `[]-a]`.
            ["-" | "]", "-", _, ..] => {
                Some(r"starts with three letters, where grep sees a range; write \- or \] to start one")
            }
            _ => None,
        }
    }
}

/// For `[[:digits:]]`, `[[=a=]]` or `[a[bc]]`, given the inner pair of brackets.
fn remark_on_inner_brackets(inner: &str) -> &'static str {
    if inner.starts_with("[:") {
        "names no class, so it is a set of these letters; classes are written as in [[:digit:]]"
    } else if inner.starts_with("[=") || inner.starts_with("[.") {
        "is a set of these letters; there are no equivalence classes or collating symbols"
    } else {
        r"has a class inside a class, where grep sees the letter [; write \[ for that"
    }
}

/// Whether the items between two colons are plain letters, and not all colons.
fn looks_like_name(items: &[&str]) -> bool {
    items.iter().all(|item| item.len() == 1) && items.iter().any(|&item| item != ":")
}

impl ast::Visitor for Findings<'_> {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        match tree {
            Ast::ClassBracketed(class) => {
                if let Some(remark) = self.remark_on_brackets(class) {
                    self.doubt(tree.span(), remark);
                }
            }
            // A letter with a backslash before it.
            Ast::Literal(letter) if matches!(letter.kind, LiteralKind::Meta | LiteralKind::Superfluous) => {
                if letter.c == '|' {
                    self.has_escaped_bar = true;
                } else if matches!(letter.c, '`' | '\'') {
                    self.doubt(tree.span(), r"is a letter, where grep sees an edge; write ^ or $, or leave out the \");
                }
            }
            Ast::Repetition(repetition) if self.is_count_with_spaces(&repetition.op) => {
                let remark = r"is a count, where grep sees letters; leave out the spaces, or write \{";
                self.doubt(&repetition.op.span, remark);
            }
            _ => {}
        }
        Ok(())
    }
}
