//! Making strings of bytes that may change.
//!
//! A text may be a mapped file, which another process can rewrite or truncate at any moment. A `&str` that pointed into
//! it could stop being UTF-8 after it was checked, and code that takes a `&str` relies on that never happening. So
//! **every string here is made from a copy, and it is the copy that is checked**. Use these functions on the text of a
//! chunk, and never `str::from_utf8`, `utf8_chunks` or `String::from_utf8_lossy`.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use super::letters::{legacy_letter, letter_start};

/// How much is copied at a time. Most lines of a log fit.
const COPY_BYTES: usize = 256;

/// Whether `text` was valid UTF-8 when it was looked at. The validator's `&str` is dropped unread.
#[inline]
pub(crate) fn is_utf8(text: &[u8]) -> bool {
    simdutf8::basic::from_utf8(text).is_ok()
}

/// Displays a text in UTF-8 throughout, without allocating. Line endings stay as they are.
pub(crate) struct Decoded<'a>(pub &'a [u8]);

impl Display for Decoded<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut buffer = [0; COPY_BYTES];
        let mut rest = self.0;
        while !rest.is_empty() {
            let length = letter_start(rest, rest.len().min(COPY_BYTES));
            buffer[..length].copy_from_slice(&rest[..length]);
            rest = &rest[length..];
            // The compiler takes the original to be constant, and might otherwise read it in place of the copy.
            write_decoded(out, std::hint::black_box(&buffer[..length]))?;
        }
        Ok(())
    }
}

fn write_decoded(out: &mut impl Write, copy: &[u8]) -> fmt::Result {
    if let Ok(valid) = str::from_utf8(copy) {
        return out.write_str(valid);
    }
    for chunk in copy.utf8_chunks() {
        out.write_str(chunk.valid())?;
        for &stray in chunk.invalid() {
            out.write_char(legacy_letter(stray))?;
        }
    }
    Ok(())
}

/// What [`Decoded`] displays. The result never borrows from `text`.
pub(crate) fn decode(text: &[u8]) -> Cow<'_, str> {
    let mut decoded = String::with_capacity(text.len());
    write!(decoded, "{}", Decoded(text)).expect("writing to a string cannot fail");
    Cow::Owned(decoded)
}

/// A line or record as UTF-8 bytes, for readers that know no other encoding.
///
/// As for the engines, a `\r\n` inside a record is the one letter `\n`.
pub(crate) fn as_utf8(content: &[u8]) -> Cow<'_, [u8]> {
    if content.is_ascii() && memchr::memchr(b'\r', content).is_none() {
        return Cow::Borrowed(content);
    }
    Cow::Owned(decode(content).replace("\r\n", "\n").into_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_survives_the_edge_between_two_copies() {
        for length in COPY_BYTES - 16..=COPY_BYTES {
            let valid = "a".repeat(length) + "é€🙂\r\n";
            assert_eq!(decode(valid.as_bytes()), valid);
            assert_eq!(decode(&[valid.as_bytes(), b"\xE9\x80"].concat()), valid + "é€");
        }
    }

    #[test]
    fn no_string_points_into_the_text() {
        struct Outside(std::ops::Range<*const u8>);
        impl Write for Outside {
            fn write_str(&mut self, string: &str) -> fmt::Result {
                if self.0.contains(&string.as_ptr()) { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let text = "café".as_bytes();
        let mut outside = Outside(text.as_ptr_range());
        assert!(write!(outside, "{}", Decoded(text)).is_ok());
        assert!(outside.write_str(&decode(text)).is_ok());
    }
}
