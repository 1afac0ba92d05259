//! The fields of a line of JSON or logfmt.
//!
//! A line is read as logfmt, in which a word that opens a JSON object is that object. So JSON may stand behind a
//! header. Whatever is not wanted is only skipped and not checked, so a line that is not well formed gives the fields
//! that come before its fault.

use std::borrow::Cow;
use std::ops::ControlFlow;

type See<'s> = &'s mut dyn FnMut(&[u8]) -> ControlFlow<()>;

/// Gives `see` each value of the field `name`, unquoted. The elements of an array count only if `takes_arrays`.
pub(super) fn values(line: &[u8], name: &str, takes_arrays: bool, see: See) {
    let _ = Cursor { line, at: 0, takes_arrays }.pairs(name.as_bytes(), see);
}

struct Cursor<'a> {
    line: &'a [u8],
    at: usize,
    takes_arrays: bool,
}

/// `Break` ends the search: the line has ended or is not well formed, or enough has been seen.
type Step<T = ()> = ControlFlow<(), T>;

impl<'a> Cursor<'a> {
    /// The next byte after any white space.
    fn peek(&mut self) -> Step<u8> {
        self.take_while(|byte| byte.is_ascii_whitespace());
        self.line.get(self.at).map_or(Step::Break(()), |&byte| Step::Continue(byte))
    }

    fn take_while(&mut self, holds: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.line[self.at..];
        let taken = &rest[..rest.iter().position(|&byte| !holds(byte)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn is_at_object(&self) -> bool {
        self.line[self.at..].strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
    }

    fn pairs(&mut self, name: &[u8], see: See) -> Step {
        loop {
            match self.peek()? {
                b'{' if self.is_at_object() => self.object(name, see)?,
                b'"' => drop(self.quoted()?),
                _ => self.pair(name, see)?,
            }
        }
    }

    fn pair(&mut self, name: &[u8], see: See) -> Step {
        let is_wanted = self.take_while(|byte| byte != b'=' && !byte.is_ascii_whitespace()) == name;
        if self.line.get(self.at) != Some(&b'=') {
            return Step::Continue(());
        }
        self.at += 1;
        match self.line.get(self.at) {
            Some(b'"') if is_wanted => see(&unquote(self.quoted()?)),
            Some(b'"') => self.skip_value(),
            Some(b'{') if self.is_at_object() => self.skip_value(),
            _ => {
                let value = self.take_while(|byte| !byte.is_ascii_whitespace());
                if is_wanted { see(value) } else { Step::Continue(()) }
            }
        }
    }

    /// A dot in `path` leads into an object, or is part of a member's name.
    fn object(&mut self, path: &[u8], see: See) -> Step {
        self.at += 1;
        while self.has_item(b'}')? {
            let member = unquote(self.quoted()?);
            if self.peek()? != b':' {
                return Step::Break(());
            }
            self.at += 1;
            match (path.strip_prefix(&*member), self.peek()?) {
                (Some([]), b'[') if self.takes_arrays => {
                    self.at += 1;
                    while self.has_item(b']')? {
                        self.scalar(see)?;
                    }
                }
                (Some([]), _) => self.scalar(see)?,
                (Some([b'.', inner @ ..]), b'{') => self.object(inner, see)?,
                _ => self.skip_value()?,
            }
        }
        Step::Continue(())
    }

    /// Steps over a comma, or over the `end` of an object or array.
    fn has_item(&mut self, end: u8) -> Step<bool> {
        self.at += usize::from(self.peek()? == b',');
        let has_ended = self.peek()? == end;
        self.at += usize::from(has_ended);
        Step::Continue(!has_ended)
    }

    /// `null`, an object and an array are no value.
    fn scalar(&mut self, see: See) -> Step {
        let (first, start) = (self.peek()?, self.at);
        self.skip_value()?;
        match (first, &self.line[start..self.at]) {
            (b'"', quoted) => see(&unquote(quoted)),
            (b'{' | b'[', _) | (_, b"null") => Step::Continue(()),
            // A number that the end of the line cuts off may be any number.
            (_, word) => self.peek().map_continue(|_| see(word))?,
        }
    }

    fn skip_value(&mut self) -> Step {
        let mut depth = 0_usize;
        loop {
            match self.peek()? {
                b'"' => drop(self.quoted()?),
                b'{' | b'[' => (depth, self.at) = (depth + 1, self.at + 1),
                b'}' | b']' if depth > 0 => (depth, self.at) = (depth - 1, self.at + 1),
                b',' | b':' if depth > 0 => self.at += 1,
                _ if self.take_while(|byte| !b"\"{}[],: \t\r\n".contains(&byte)).is_empty() => return Step::Break(()),
                _ => {}
            }
            if depth == 0 {
                return Step::Continue(());
            }
        }
    }

    /// A string, with its quotation marks.
    fn quoted(&mut self) -> Step<&'a [u8]> {
        let (start, mut at) = (self.at, self.at + 1);
        while let Some(found) = self.line.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
            && self.line[start] == b'"'
        {
            if self.line[at + found] == b'"' {
                self.at = at + found + 1;
                return Step::Continue(&self.line[start..self.at]);
            }
            at += found + 2;
        }
        Step::Break(())
    }
}

/// logfmt has JSON's escapes. A string with any other stays as it is written.
fn unquote(quoted: &[u8]) -> Cow<'_, [u8]> {
    let inside = &quoted[1..quoted.len() - 1];
    let decoded = inside.contains(&b'\\').then(|| serde_json::from_slice::<String>(quoted).ok()).flatten();
    decoded.map_or(inside.into(), |decoded| decoded.into_bytes().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(name: &str, line: &str) -> Vec<String> {
        let mut found = Vec::new();
        values(line.as_bytes(), name, true, &mut |value| {
            found.push(String::from_utf8(value.to_vec()).unwrap());
            ControlFlow::Continue(())
        });
        found
    }

    #[test]
    fn fields_are_read_by_the_rules_of_their_format() {
        let rows: &[(&str, &str, &[&str])] = &[
            ("id", r#"{"msg":"\"id\":1 id=2","in":{"id":3},"list":[{"id":4}],"id":5}"#, &["5"]),
            ("id", r#"{ "\u0069d" : "caf\u00e9 \ud83d\ude00 \"x\"\\" }"#, &["café 😀 \"x\"\\"]),
            ("a.b", r#"{"a":{"c":{"b":0},"b":-1.5e3},"a.b":true,"ab":2}"#, &["-1.5e3", "true"]),
            ("id", r#"{"id":[1,"two",[3],null,{}]}"#, &["1", "two"]),
            ("id", r#"{"id":null,"id":{"x":1}}"#, &[]),
            ("id", r#"10:00 web-1 | {"id":"7"} id=8"#, &["7", "8"]),
            (
                "id",
                r#"xid=1 msg="a id=2 \" id=3" ctx={"a": " id=4"} "id=5 id=6" id="b \"c\"" id= id=9"#,
                &["b \"c\"", "", "9"],
            ),
            ("id", r#"{"id":"7","msg":"cut o"#, &["7"]),
            ("id", r#"{"id":12"#, &[]),
            ("id", r#"msg="cut id=7"#, &[]),
            ("id", r#"{"a":}"id":1,{{ = == "\"#, &[]),
        ];
        for (name, line, expected) in rows {
            assert_eq!(found(name, line), *expected, "{line}");
        }
    }

    #[test]
    fn no_line_makes_it_panic_or_loop() {
        let mut random = fastrand::Rng::with_seed(14);
        let parts = ["{", "}", "[", "]", "\"", "\"a\"", ":", ",", "\\", "=", " ", "a", "1", "{\"a\":", "\u{c}"];
        let lines = (0..20_000).map(|_| (0..10).map(|_| *random.choice(&parts).unwrap()).collect::<String>());
        assert!(lines.filter(|line| !found("a", line).is_empty() | !found("a.a", line).is_empty()).count() > 100);
    }
}
