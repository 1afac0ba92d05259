//! POSIX bracket expressions and named classes, as GNU grep reads them in a UTF-8 locale.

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

/// Reads the bracket expression that `text` starts with. Returns it in the syntax of regex-syntax, and its length.
pub(super) fn bracket(text: &str, dialect: Dialect) -> Option<(String, usize)> {
    let inside = text.strip_prefix('[')?;
    let negated = inside.strip_prefix(|first| first == '^' || (first == '!' && dialect == Dialect::Glob));
    let (mut class, mut rest) = (String::from(if negated.is_some() { "[^" } else { "[" }), negated.unwrap_or(inside));
    loop {
        match member(&mut rest, dialect)? {
            Member::Named(name) => class.extend(["[:", name, ":]"]),
            Member::Letter(first) => {
                push_letter(&mut class, first);
                if let Some(end) = rest.strip_prefix('-').filter(|end| !end.starts_with(']')) {
                    rest = end;
                    let Member::Letter(last) = member(&mut rest, dialect)? else { return None };
                    class.push('-');
                    push_letter(&mut class, last);
                }
            }
        }
        if let Some(after) = rest.strip_prefix(']') {
            return Some((class + "]", text.len() - after.len()));
        }
    }
}

fn member<'a>(rest: &mut &'a str, dialect: Dialect) -> Option<Member<'a>> {
    let mut letters = rest.chars();
    let (first, second) = (letters.next()?, letters.next()?);
    if first == '[' && matches!(second, ':' | '=' | '.') {
        let (name, after) = letters.as_str().split_once(&format!("{second}]"))?;
        *rest = after;
        // In this locale a letter is equivalent only to itself, and collates alone.
        return match second {
            ':' => ClassAsciiKind::from_name(name).map(|_| Member::Named(name)),
            _ => name.parse().ok().map(Member::Letter),
        };
    }
    let is_escape = first == '\\' && dialect == Dialect::Glob && second != ']';
    *rest = if is_escape { letters.as_str() } else { &rest[first.len_utf8()..] };
    Some(Member::Letter(if is_escape { second } else { first }))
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
            group.flags().inspect(|written| inner.set(written));
            widen_named_classes(&mut group.ast, &mut inner);
        }
        Ast::Alternation(choices) => choices.asts.iter_mut().for_each(|choice| widen_named_classes(choice, flags)),
        Ast::Concat(parts) => parts.asts.iter_mut().for_each(|part| widen_named_classes(part, flags)),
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
        ClassSetItem::Union(union) => union.items.iter_mut().for_each(|item| widen_item(item, ignore_case)),
        ClassSetItem::Ascii(named) => {
            let Some(members) = members(&named.kind, ignore_case) else { return };
            let class = format!("[{}[{members}]]", if named.negated { "^" } else { "" });
            if let Ok(Ast::ClassBracketed(class)) = &ast::parse::Parser::new().parse(&class) {
                *item = ClassSetItem::Bracketed(class.clone());
            }
        }
        _ => {}
    }
}

/// The inside of a bracket expression for glibc's class; `None` if that is all ASCII.
fn members(kind: &ClassAsciiKind, ignore_case: bool) -> Option<&'static str> {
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
