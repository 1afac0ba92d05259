//! The value of a field, as it stands in its line.

use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Value<'text> {
    /// With its quotation marks, if it has any.
    pub(super) written: &'text [u8],
    /// Where that stands in the line. For a field of JSON inside a string, it is all of that string.
    pub(super) place: Range<usize>,
    pub(super) is_inside_string: bool,
    pub kind: Kind,
    pub(super) syntax: Syntax,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Bare,
    Quoted,
    /// In quotation marks, and with a backslash.
    Escaped,
    Null,
    Object,
    Array,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Json,
    /// `NAME=value`.
    Pair,
}

impl Kind {
    /// Whether it is one word, number or string.
    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Bare | Self::Quoted | Self::Escaped)
    }
}

impl<'text> Value<'text> {
    /// Where its text stands in the line, inside any quotation marks.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        let marks = usize::from(matches!(self.kind, Kind::Quoted | Kind::Escaped) && !self.is_inside_string);
        self.place.start + marks..self.place.end - marks
    }

    /// Without quotation marks, and with escapes decoded.
    #[inline]
    pub fn text(&self) -> Cow<'text, [u8]> {
        decoded(self.written, self.kind)
    }
}

#[inline]
pub(super) fn decoded(written: &[u8], kind: Kind) -> Cow<'_, [u8]> {
    match kind {
        Kind::Quoted => Cow::Borrowed(&written[1..written.len() - 1]),
        Kind::Escaped => unescaped(written),
        _ => Cow::Borrowed(written),
    }
}

/// logfmt has JSON's escapes. A string with any other escape, such as `"C:\dir"`, stays as it is written.
fn unescaped(quoted: &[u8]) -> Cow<'_, [u8]> {
    let inside = &quoted[1..quoted.len() - 1];
    if quoted[0] == b'\'' {
        return Cow::Owned(crate::text::decode(inside).replace("\\'", "'").into_bytes());
    }
    // The parser makes a `&str` of what it is given, which must not lie in a mapped file. This is a copy.
    match serde_json::from_str::<String>(&crate::text::decode(quoted)) {
        Ok(decoded) => Cow::Owned(decoded.into_bytes()),
        Err(_) => Cow::Borrowed(inside),
    }
}
