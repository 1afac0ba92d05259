//! The syntax of fields: one pass over a line, which tells a [`Visitor`] of the names and values on its way.
//!
//! ```text
//! web-1 | {"id":7,"log":"{\"user\":\"ada\"}"} to=<ada@example.org>, [took=9ms] note='two words'
//! ```
//!
//! A line is read as `NAME=value` pairs among other words, and `{"` opens a JSON object wherever it stands outside
//! quotation marks. So this line has `id`, `log`, `log.user`, `to`, `took` and `note`. Whatever is not wanted is only
//! skipped and not checked, so a line that is not well formed gives the fields that come before its fault.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::{ControlFlow, Range};

use super::quotes::QuoteFinder;
use super::value::{Kind, Syntax, Value, decoded};

/// Says which fields are wanted, and takes their values.
pub(super) trait Visitor {
    /// Stands for a field's whole name, such as `req.id`.
    type Path: Copy;

    /// The path of the line itself.
    fn root(&self) -> Self::Path;

    /// The path of the member `name` of `parent`, unless neither it nor anything in it is wanted.
    fn member(&mut self, parent: Self::Path, name: &[u8]) -> Option<Self::Path>;

    /// A quick test of names, which is false only for some that [`Self::member`] would turn down.
    fn may_want(&self, _parent: Self::Path) -> impl Fn(&[u8]) -> bool {
        |_| true
    }

    /// Whether fields inside this one are wanted.
    fn wants_members(&self, path: Self::Path) -> bool;

    fn value(&mut self, path: Self::Path, value: Value);
}

/// What a field gives whose value is an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrays {
    Whole,
    EachElement,
}

#[inline]
pub(super) fn walk(line: &[u8], arrays: Arrays, visitor: &mut impl Visitor) {
    // The walk always ends in a `Break`, at the end of the line if not before.
    let _ = Walk { line, at: 0, quotes: QuoteFinder::new(), arrays, visitor, enclosing_string: None }.line();
}

/// Objects that lie deeper are skipped, so that the stack stays small whatever the line holds.
const DEEPEST: usize = 128;

/// The bytes that end a number or a word of JSON.
const ENDS_JSON_WORD: [bool; 256] = byte_table(b"\"{}[],: \t\r\n");
/// The bytes at which a word outside JSON has to be looked at more closely.
const BREAKS_WORD: [bool; 256] = byte_table(b"={ \t\r\n\x0C");

const fn byte_table(mut members: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    while let [byte, rest @ ..] = members {
        table[*byte as usize] = true;
        members = rest;
    }
    table
}

/// Each method gives `Break` once the walk is over: the line has ended, or is not well formed.
struct Walk<'line, 'v, V> {
    line: &'line [u8],
    at: usize,
    quotes: QuoteFinder,
    arrays: Arrays,
    visitor: &'v mut V,
    /// If `line` is the decoded text of a string, where that stands in the real line.
    enclosing_string: Option<Range<usize>>,
}

impl<'line, V: Visitor> Walk<'line, '_, V> {
    #[inline]
    fn line(&mut self) -> ControlFlow<()> {
        let root = self.visitor.root();
        loop {
            match self.peek()? {
                b'{' if self.is_at_object() => self.object(root, 0)?,
                b'"' => {
                    self.skip_string()?;
                }
                _ => self.pair(root)?,
            }
        }
    }

    /// Reads `NAME=value`, or else one word up to any JSON in it.
    fn pair(&mut self, root: V::Path) -> ControlFlow<()> {
        let word_start = self.at;
        loop {
            self.skip_until(&BREAKS_WORD);
            match self.line.get(self.at) {
                Some(b'=') => break,
                Some(b'{') if !self.is_at_object() => self.at += 1,
                _ => return Continue(()),
            }
        }
        let name = without_opening(&self.line[word_start..self.at]);
        let path = self.visitor.member(root, name);
        self.at += 1;
        let start = self.at;
        let (end, kind) = match self.line.get(start) {
            Some(b'{') if self.is_at_object() => return self.json_value(path, 0),
            Some(b'"') => {
                let kind = self.skip_string()?;
                (self.at, kind)
            }
            Some(b'\'') if let Some((end, kind)) = self.end_of_single_quotes() => {
                self.at = end;
                (end, kind)
            }
            _ => {
                self.at += self.line[start..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
                (start + path.map_or(0, |_| without_closing(&self.line[start..self.at]).len()), Kind::Bare)
            }
        };
        if let Some(path) = path {
            self.report(path, start..end, kind, Syntax::Pair, 0);
        }
        Continue(())
    }

    /// In `a='tis b=2` the mark quotes nothing, since no other ends a word.
    fn end_of_single_quotes(&self) -> Option<(usize, Kind)> {
        let inside = &self.line[self.at + 1..];
        let is_closing = |&at: &usize| {
            let is_escaped = at > 0 && inside[at - 1] == b'\\';
            !is_escaped && inside.get(at + 1).is_none_or(|next| next.is_ascii_whitespace() || b",;)]}".contains(next))
        };
        // Looking no further than the next pair keeps a line of stray marks from taking quadratic time.
        let mut marks = memchr::memchr_iter(b'\'', inside);
        let end = marks.find(|at| is_closing(at) || (*at > 0 && inside[at - 1] == b'=')).filter(is_closing)?;
        let kind = if inside[..end].contains(&b'\\') { Kind::Escaped } else { Kind::Quoted };
        Some((self.at + end + 2, kind))
    }

    fn object(&mut self, parent: V::Path, depth: usize) -> ControlFlow<()> {
        self.at += 1;
        while self.has_item(b'}')? {
            if self.line[self.at] != b'"' {
                return Break(());
            }
            self.skip_plain_members(parent);
            let start = self.at;
            let path = match self.skip_string()? {
                Kind::Quoted => self.visitor.member(parent, &self.line[start + 1..self.at - 1]),
                _ => self.escaped_member(parent, start),
            };
            if self.peek()? != b':' {
                return Break(());
            }
            self.at += 1;
            self.json_value(path, depth)?;
        }
        Continue(())
    }

    /// Goes from the name of one member to that of a later one, past those that are not wanted and are written as most
    /// are: `"name":"text",` or `"name":12,`, with no space and no escape. A walk spends most of its time on those.
    #[inline(always)]
    fn skip_plain_members(&mut self, parent: V::Path) {
        let (line, mut at, mut quotes) = (self.line, self.at, self.quotes);
        let may_want = self.visitor.may_want(parent);
        loop {
            let name_end = quotes.next(line, at + 1);
            let Some(&[b'"', b':', first]) = line.get(name_end..name_end + 3) else { break };
            if may_want(&line[at + 1..name_end]) {
                break;
            }
            let mut end = name_end + 2;
            if first == b'"' {
                end = quotes.next(line, end + 1);
                if line.get(end) != Some(&b'"') {
                    break;
                }
                end += 1;
            } else {
                end += line[end..].iter().take_while(|&&byte| !ENDS_JSON_WORD[usize::from(byte)]).count();
            }
            if first == b',' || line.get(end..end + 2) != Some(b",\"") {
                break;
            }
            at = end + 1;
        }
        self.at = at;
        self.quotes = quotes;
    }

    /// The member whose name has just been skipped, from `start`.
    #[cold]
    fn escaped_member(&mut self, parent: V::Path, start: usize) -> Option<V::Path> {
        self.visitor.member(parent, &decoded(&self.line[start..self.at], Kind::Escaped))
    }

    /// `path` is `None` if the value is not wanted.
    #[inline(always)]
    fn json_value(&mut self, path: Option<V::Path>, depth: usize) -> ControlFlow<()> {
        let first = self.peek()?;
        let start = self.at;
        let Some(path) = path else {
            self.skip_value(first)?;
            return Continue(());
        };
        let kind = match first {
            b'{' if depth < DEEPEST && self.visitor.wants_members(path) => {
                self.object(path, depth + 1)?;
                Kind::Object
            }
            b'[' if self.arrays == Arrays::EachElement => return self.elements(path),
            _ => self.skip_value(first)?,
        };
        self.report(path, start..self.at, kind, Syntax::Json, depth);
        Continue(())
    }

    fn elements(&mut self, path: V::Path) -> ControlFlow<()> {
        self.at += 1;
        while self.has_item(b']')? {
            let start = self.at;
            let kind = self.skip_value(self.line[start])?;
            self.report(path, start..self.at, kind, Syntax::Json, DEEPEST);
        }
        Continue(())
    }

    #[inline]
    fn report(&mut self, path: V::Path, written: Range<usize>, kind: Kind, syntax: Syntax, depth: usize) {
        let is_inside_string = self.enclosing_string.is_some();
        let place = self.enclosing_string.clone().unwrap_or(written.clone());
        let value = Value { written: &self.line[written], place, is_inside_string, kind, syntax };
        let may_hold_json = matches!(kind, Kind::Quoted | Kind::Escaped) && value.written[1] == b'{';
        self.visitor.value(path, value.clone());
        if may_hold_json && depth < DEEPEST && self.visitor.wants_members(path) {
            self.json_in_string(path, &value, depth);
        }
    }

    /// A fault inside the string ends only the walk of that.
    #[cold]
    fn json_in_string(&mut self, path: V::Path, string: &Value, depth: usize) {
        let line = string.text();
        let enclosing_string = Some(string.place.clone());
        let mut inner = Walk {
            line: &line,
            at: 0,
            quotes: QuoteFinder::new(),
            arrays: self.arrays,
            visitor: &mut *self.visitor,
            enclosing_string,
        };
        if inner.is_at_object() {
            let _ = inner.object(path, depth + 1);
        }
    }

    /// Steps over a comma, or over the `closing` bracket of an object or array.
    #[inline(always)]
    fn has_item(&mut self, closing: u8) -> ControlFlow<(), bool> {
        let mut next = self.peek()?;
        if next == b',' {
            self.at += 1;
            next = self.peek()?;
        }
        if next == closing {
            self.at += 1;
        }
        Continue(next != closing)
    }

    /// `first` is the byte at which it starts.
    #[inline(always)]
    fn skip_value(&mut self, first: u8) -> ControlFlow<(), Kind> {
        match first {
            b'"' => self.skip_string(),
            b'{' | b'[' => {
                self.skip_brackets()?;
                Continue(if first == b'{' { Kind::Object } else { Kind::Array })
            }
            _ => {
                let start = self.at;
                self.skip_until(&ENDS_JSON_WORD);
                // A number that the end of the line cuts off may be any number.
                if self.at == start || self.at == self.line.len() {
                    return Break(());
                }
                Continue(if self.line[start..self.at] == *b"null" { Kind::Null } else { Kind::Bare })
            }
        }
    }

    fn skip_brackets(&mut self) -> ControlFlow<()> {
        let mut depth = 0_usize;
        while let Some(&byte) = self.line.get(self.at) {
            match byte {
                b'"' => {
                    self.skip_string()?;
                    continue;
                }
                b'{' | b'[' => depth += 1,
                b'}' | b']' => depth -= 1,
                _ => {}
            }
            self.at += 1;
            if depth == 0 {
                return Continue(());
            }
        }
        Break(())
    }

    #[inline(always)]
    fn skip_string(&mut self) -> ControlFlow<(), Kind> {
        let mut at = self.at + 1;
        let mut kind = Kind::Quoted;
        loop {
            at = self.quotes.next(self.line, at);
            match self.line.get(at) {
                Some(b'"') => break,
                // The backslash, and what it escapes.
                Some(_) => at += 2,
                None => return Break(()),
            }
            kind = Kind::Escaped;
        }
        self.at = at + 1;
        Continue(kind)
    }

    fn is_at_object(&self) -> bool {
        self.line[self.at..].strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
    }

    /// The next byte after any white space.
    #[inline(always)]
    fn peek(&mut self) -> ControlFlow<(), u8> {
        loop {
            match self.line.get(self.at) {
                Some(&byte) if byte > b' ' || !byte.is_ascii_whitespace() => return Continue(byte),
                Some(_) => self.at += 1,
                None => return Break(()),
            }
        }
    }

    #[inline(always)]
    fn skip_until(&mut self, is_end: &[bool; 256]) {
        while self.line.get(self.at).is_some_and(|&byte| !is_end[usize::from(byte)]) {
            self.at += 1;
        }
    }
}

/// The name in `[id` and in `Request(id` is `id`. That in `ids[0]` is all of it.
fn without_opening(word: &[u8]) -> &[u8] {
    match word.iter().rposition(|byte| b"([{)]}".contains(byte)) {
        Some(last) if b"([{".contains(&word[last]) => &word[last + 1..],
        _ => word,
    }
}

/// The value in `7],` is `7`. That in `f(x)` is all of it.
fn without_closing(mut word: &[u8]) -> &[u8] {
    let count = |word: &[u8], bracket: u8| bytecount::count(word, bracket) as isize;
    if !matches!(word.last(), Some(b',' | b';' | b')' | b']' | b'}')) {
        return word;
    }
    let mut unopened = [b"()", b"[]", b"{}"].map(|pair| count(word, pair[1]) - count(word, pair[0]));
    while let [rest @ .., last] = word {
        match b")]}".iter().position(|closing| closing == last) {
            Some(pair) if unopened[pair] > 0 => unopened[pair] -= 1,
            None if matches!(last, b',' | b';') => {}
            _ => break,
        }
        word = rest;
    }
    word
}
