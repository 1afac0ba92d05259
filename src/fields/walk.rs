//! The syntax of fields: one pass over a line, which tells a [`Visitor`] of the names and values on its way.
//!
//! A line is read as logfmt, in which a word that opens a JSON object is that object. So JSON may stand behind a
//! header, as in `web-1 | {"id":7}`. Whatever is not wanted is only skipped and not checked, so a line that is not well
//! formed gives the fields that come before its fault.

use std::ops::ControlFlow;
use std::ops::ControlFlow::{Break, Continue};

use super::value::{Value, unquote};

/// Says which fields are wanted, and takes their values.
pub(super) trait Visitor<'line> {
    /// Stands for a field's whole name, such as `req.id`.
    type Path: Copy;

    /// The path of the line itself.
    fn root(&self) -> Self::Path;

    /// The path of the member `name` of `parent`, unless neither it nor anything in it is wanted.
    fn member(&mut self, parent: Self::Path, name: &[u8]) -> Option<Self::Path>;

    /// `Break` says that enough has been seen.
    fn value(&mut self, path: Self::Path, value: Value<'line>) -> ControlFlow<()>;
}

/// What a field gives whose value is an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrays {
    Nothing,
    EachElement,
}

pub(super) fn walk<'line>(line: &'line [u8], arrays: Arrays, visitor: &mut impl Visitor<'line>) {
    // The walk always ends in a `Break`, at the end of the line if not before.
    let _ = Walk { line, at: 0, arrays, visitor }.line();
}

/// Objects that lie deeper are skipped, so that the stack stays small whatever the line holds.
const DEEPEST: usize = 128;

/// Each method gives `Break` once the walk is over: the line has ended or is not well formed, or enough has been seen.
struct Walk<'line, 'v, V> {
    line: &'line [u8],
    at: usize,
    arrays: Arrays,
    visitor: &'v mut V,
}

impl<'line, V: Visitor<'line>> Walk<'line, '_, V> {
    fn line(&mut self) -> ControlFlow<()> {
        let root = self.visitor.root();
        loop {
            match self.peek()? {
                b'{' if self.is_at_object() => self.object(root, 0)?,
                b'"' => self.skip_string()?,
                _ => self.pair(root)?,
            }
        }
    }

    /// Reads `NAME=value`, or else one word.
    fn pair(&mut self, root: V::Path) -> ControlFlow<()> {
        let name = self.take_while(|byte| byte != b'=' && !byte.is_ascii_whitespace());
        if self.line.get(self.at) != Some(&b'=') {
            return Continue(());
        }
        self.at += 1;
        let start = self.at;
        let value = match self.line.get(start) {
            Some(b'"') => Value::quoted(self.string()?, start),
            Some(b'{') if self.is_at_object() => return self.skip_value(),
            _ => Value::bare(self.take_while(|byte| !byte.is_ascii_whitespace()), start),
        };
        match self.visitor.member(root, name) {
            Some(path) => self.visitor.value(path, value),
            None => Continue(()),
        }
    }

    fn object(&mut self, parent: V::Path, depth: usize) -> ControlFlow<()> {
        self.at += 1;
        while self.has_item(b'}')? {
            let name = unquote(self.string()?);
            if self.peek()? != b':' {
                return Break(());
            }
            self.at += 1;
            let Some(path) = self.visitor.member(parent, &name) else {
                self.skip_value()?;
                continue;
            };
            match self.peek()? {
                b'{' if depth < DEEPEST => self.object(path, depth + 1)?,
                b'[' if self.arrays == Arrays::EachElement => self.elements(path)?,
                _ => self.scalar(path)?,
            }
        }
        Continue(())
    }

    fn elements(&mut self, path: V::Path) -> ControlFlow<()> {
        self.at += 1;
        while self.has_item(b']')? {
            self.scalar(path)?;
        }
        Continue(())
    }

    /// Steps over a comma, or over the `closing` bracket of an object or array.
    fn has_item(&mut self, closing: u8) -> ControlFlow<(), bool> {
        if self.peek()? == b',' {
            self.at += 1;
        }
        if self.peek()? == closing {
            self.at += 1;
            return Continue(false);
        }
        Continue(true)
    }

    /// `null`, an object and an array are no value.
    fn scalar(&mut self, path: V::Path) -> ControlFlow<()> {
        let first = self.peek()?;
        let start = self.at;
        self.skip_value()?;
        let written = &self.line[start..self.at];
        match first {
            b'"' => self.visitor.value(path, Value::quoted(written, start)),
            b'{' | b'[' => Continue(()),
            _ if written == b"null" => Continue(()),
            _ => {
                // A number that the end of the line cuts off may be any number.
                self.peek()?;
                self.visitor.value(path, Value::bare(written, start))
            }
        }
    }

    fn skip_value(&mut self) -> ControlFlow<()> {
        let mut depth = 0_usize;
        loop {
            match self.peek()? {
                b'"' => self.skip_string()?,
                b'{' | b'[' => {
                    depth += 1;
                    self.at += 1;
                }
                b'}' | b']' if depth > 0 => {
                    depth -= 1;
                    self.at += 1;
                }
                b',' | b':' if depth > 0 => self.at += 1,
                _ => {
                    let word = self.take_while(|byte| !b"\"{}[],: \t\r\n".contains(&byte));
                    if word.is_empty() {
                        return Break(());
                    }
                }
            }
            if depth == 0 {
                return Continue(());
            }
        }
    }

    /// A string, with its quotation marks.
    fn string(&mut self) -> ControlFlow<(), &'line [u8]> {
        let start = self.at;
        if self.line[start] != b'"' {
            return Break(());
        }
        self.skip_string()?;
        Continue(&self.line[start..self.at])
    }

    fn skip_string(&mut self) -> ControlFlow<()> {
        let mut at = self.at + 1;
        while let Some(skipped) = self.line.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
            at += skipped;
            if self.line[at] == b'"' {
                self.at = at + 1;
                return Continue(());
            }
            // The backslash, and what it escapes.
            at += 2;
        }
        Break(())
    }

    fn is_at_object(&self) -> bool {
        self.line[self.at..].strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
    }

    /// The next byte after any white space.
    fn peek(&mut self) -> ControlFlow<(), u8> {
        self.take_while(|byte| byte.is_ascii_whitespace());
        match self.line.get(self.at) {
            Some(&byte) => Continue(byte),
            None => Break(()),
        }
    }

    fn take_while(&mut self, holds: impl Fn(u8) -> bool) -> &'line [u8] {
        let rest = &self.line[self.at..];
        let length = rest.iter().position(|&byte| !holds(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }
}
