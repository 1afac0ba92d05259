//! A line or record as UTF-8 bytes, for readers that know no other encoding.

use std::borrow::Cow;

use super::letters::decode;

/// As for the engines, a `\r\n` inside a record is the one letter `\n`.
pub(crate) fn as_utf8(content: &[u8]) -> Cow<'_, [u8]> {
    if content.is_ascii() && memchr::memchr(b'\r', content).is_none() {
        return Cow::Borrowed(content);
    }
    Cow::Owned(decode(content).replace("\r\n", "\n").into_bytes())
}
