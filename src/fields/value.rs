//! The value of a field, as it stands in its line.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Value<'line> {
    /// With its quotation marks, if it has any.
    written: &'line [u8],
    /// Where `written` starts in the line.
    start: usize,
    is_quoted: bool,
}

impl<'line> Value<'line> {
    pub(super) fn bare(written: &'line [u8], start: usize) -> Self {
        Self { written, start, is_quoted: false }
    }

    pub(super) fn quoted(written: &'line [u8], start: usize) -> Self {
        Self { written, start, is_quoted: true }
    }

    /// Where its text starts in the line, behind any quotation mark.
    pub fn start(self) -> usize {
        self.start + usize::from(self.is_quoted)
    }

    /// Without quotation marks, and with escapes decoded.
    #[inline]
    pub fn text(self) -> Cow<'line, [u8]> {
        if self.is_quoted { unquote(self.written) } else { Cow::Borrowed(self.written) }
    }
}

/// logfmt has JSON's escapes. A string with any other escape stays as it is written.
#[inline]
pub(super) fn unquote(quoted: &[u8]) -> Cow<'_, [u8]> {
    let inside = &quoted[1..quoted.len() - 1];
    if !inside.contains(&b'\\') {
        return Cow::Borrowed(inside);
    }
    // The parser makes a `&str` of what it is given, which must not lie in a mapped file.
    let copy = quoted.to_vec();
    match serde_json::from_slice::<String>(&copy) {
        Ok(decoded) => Cow::Owned(decoded.into_bytes()),
        Err(_) => Cow::Borrowed(inside),
    }
}
