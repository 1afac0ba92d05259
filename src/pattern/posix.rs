//! POSIX bracket expressions and named classes, as GNU grep reads them in a UTF-8 locale.
//!
//! regex-syntax reads them otherwise: to it `[a\]` is not closed, `[a&&b]` is an intersection, and `[[:alpha:]]` lacks
//! `é`. So a bracket expression is written out again with its letters escaped, and a named class is widened.

use regex_syntax::ast::{self, Ast, ClassAsciiKind, ClassSet, ClassSetItem, Flag};

/// Where a bracket expression stands. In a glob `!` negates too, and a backslash escapes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Regex,
    Glob,
}

enum Member<'a> {
    Letter(char),
    Named(&'a str),
}

pub(super) struct Bracket {
    /// The same set, in the syntax of regex-syntax.
    pub regex: String,
    /// The bytes that it took up as it was written.
    pub length: usize,
}

/// Reads the bracket expression that `text` starts with. `None` if grep would refuse it.
pub(super) fn bracket(text: &str, dialect: Dialect) -> Option<Bracket> {
    let mut rest = text.strip_prefix('[')?;
    let mut regex = String::from("[");
    if rest.starts_with('^') || (dialect == Dialect::Glob && rest.starts_with('!')) {
        regex.push('^');
        rest = &rest[1..];
    }
    // A member is read before the end is looked for, so a `]` that comes first is a letter.
    loop {
        match take_member(&mut rest, dialect)? {
            Member::Named(name) => regex.extend(["[:", name, ":]"]),
            Member::Letter(first) => {
                push_letter(&mut regex, first);
                if rest.starts_with('-') && !rest.starts_with("-]") {
                    rest = &rest[1..];
                    let Member::Letter(last) = take_member(&mut rest, dialect)? else { return None };
                    regex.push('-');
                    push_letter(&mut regex, last);
                }
            }
        }
        if let Some(after) = rest.strip_prefix(']') {
            regex.push(']');
            return Some(Bracket { regex, length: text.len() - after.len() });
        }
    }
}

/// Takes a letter, `[:name:]`, `[=a=]` or `[.a.]` from the front of `rest`.
fn take_member<'a>(rest: &mut &'a str, dialect: Dialect) -> Option<Member<'a>> {
    let mut letters = rest.chars();
    let first = letters.next()?;
    let after_first = letters.as_str();
    let second = letters.next()?;
    let after_second = letters.as_str();

    if first == '[' && matches!(second, ':' | '=' | '.') {
        let (name, after) = after_second.split_once(&format!("{second}]"))?;
        *rest = after;
        if second == ':' {
            return ClassAsciiKind::from_name(name).map(|_| Member::Named(name));
        }
        // In this locale a letter is equivalent only to itself, and collates alone.
        return name.parse().ok().map(Member::Letter);
    }
    if dialect == Dialect::Glob && first == '\\' && second != ']' {
        *rest = after_second;
        return Some(Member::Letter(second));
    }
    *rest = after_first;
    Some(Member::Letter(first))
}

/// Writes a regex for `letter`, which is good inside brackets too.
pub(super) fn push_letter(regex: &mut String, letter: char) {
    regex_syntax::escape_into(letter.encode_utf8(&mut [0; 4]), regex);
}

/// The flags that decide what a named class holds.
#[derive(Clone, Copy)]
pub(super) struct Flags {
    pub unicode: bool,
    pub ignore_case: bool,
}

impl Flags {
    fn set(&mut self, written: &ast::Flags) {
        self.unicode = written.flag_state(Flag::Unicode).unwrap_or(self.unicode);
        self.ignore_case = written.flag_state(Flag::CaseInsensitive).unwrap_or(self.ignore_case);
    }
}

/// Lets `[:alpha:]` and its kin take the letters of every script, except under `(?-u)`.
pub(super) fn widen_named_classes(tree: &mut Ast, flags: &mut Flags) {
    match tree {
        Ast::Flags(written) => flags.set(&written.flags),
        Ast::ClassBracketed(class) if flags.unicode => widen_set(&mut class.kind, flags.ignore_case),
        Ast::Repetition(repetition) => widen_named_classes(&mut repetition.ast, flags),
        Ast::Group(group) => {
            let mut inner = *flags;
            if let Some(written) = group.flags() {
                inner.set(written);
            }
            widen_named_classes(&mut group.ast, &mut inner);
        }
        Ast::Alternation(alternation) => {
            for choice in &mut alternation.asts {
                widen_named_classes(choice, flags);
            }
        }
        Ast::Concat(concat) => {
            for part in &mut concat.asts {
                widen_named_classes(part, flags);
            }
        }
        _ => {}
    }
}

fn widen_set(set: &mut ClassSet, ignore_case: bool) {
    match set {
        ClassSet::Item(item) => widen_item(item, ignore_case),
        ClassSet::BinaryOp(operation) => {
            widen_set(&mut operation.lhs, ignore_case);
            widen_set(&mut operation.rhs, ignore_case);
        }
    }
}

fn widen_item(item: &mut ClassSetItem, ignore_case: bool) {
    match item {
        ClassSetItem::Bracketed(class) => widen_set(&mut class.kind, ignore_case),
        ClassSetItem::Union(union) => {
            for item in &mut union.items {
                widen_item(item, ignore_case);
            }
        }
        ClassSetItem::Ascii(named) => {
            let Some(members) = glibc_members(&named.kind, ignore_case) else { return };
            let negation = if named.negated { "^" } else { "" };
            let class = format!("[{negation}[{members}]]");
            if let Ok(Ast::ClassBracketed(class)) = &ast::parse::Parser::new().parse(&class) {
                *item = ClassSetItem::Bracketed(class.clone());
            }
        }
        _ => {}
    }
}

/// The inside of a bracket expression for glibc's class; `None` if that is all ASCII.
fn glibc_members(kind: &ClassAsciiKind, ignore_case: bool) -> Option<&'static str> {
    Some(match kind {
        ClassAsciiKind::Upper if !ignore_case => r"\p{Uppercase}\p{Lt}",
        ClassAsciiKind::Lower if !ignore_case => r"\p{Lowercase}ǅǈǋǲ",
        ClassAsciiKind::Alpha | ClassAsciiKind::Upper | ClassAsciiKind::Lower => r"\p{Alphabetic}\d--0-9",
        ClassAsciiKind::Alnum => r"\p{Alphabetic}\d",
        ClassAsciiKind::Word => r"\p{Alphabetic}\d_",
        // The no-break spaces count as punctuation.
        ClassAsciiKind::Space => r"\s--\x85\xA0\u2007\u202F",
        ClassAsciiKind::Blank => r"\t\p{Zs}--\xA0\u2007\u202F",
        ClassAsciiKind::Cntrl => r"\p{Cc}\u2028\u2029",
        ClassAsciiKind::Print => r"^\p{Cc}\p{Cn}\u2028\u2029",
        ClassAsciiKind::Graph => r"[^\p{Cc}\p{Cn}\s]\xA0\u2007\u202F",
        ClassAsciiKind::Punct => r"[^\p{Cc}\p{Cn}\s\p{Alphabetic}\d]\xA0\u2007\u202F",
        ClassAsciiKind::Ascii | ClassAsciiKind::Digit | ClassAsciiKind::Xdigit => return None,
    })
}
