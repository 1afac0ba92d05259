//! The parts that all JSON output is made of: text from an input, and lists that are written as they are found.
//!
//! An input's text may lie in a mapped file, which another process can write to at any time. A `&str` of such bytes
//! could stop being UTF-8 after it was checked. So **text is copied into a [`TextBuffer`] first, and only the copy is
//! read as UTF-8**. A unit may have any length, so a long one is copied piece by piece.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display};
use std::io::{self, Write};

use base64::display::Base64Display;
use base64::prelude::BASE64_STANDARD;
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};

use crate::text::{decode, letter_start};

/// The most bytes that are copied at once.
const PIECE_BYTES: usize = 64 << 10;

/// Writes `value` as one line.
pub(super) fn write_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// Room for a copy of one piece of text, which is used again and again.
#[derive(Default)]
pub(crate) struct TextBuffer(RefCell<Vec<u8>>);

impl TextBuffer {
    /// `bytes` in ripgrep's form, which loses nothing.
    pub(super) fn exact<'a>(&'a self, bytes: &'a [u8]) -> Exact<'a> {
        Exact { bytes, buffer: self }
    }

    /// `bytes` as a string of the letters that a search sees in them.
    pub(super) fn decoded<'a>(&'a self, bytes: &'a [u8]) -> Decoded<'a> {
        Decoded { bytes, buffer: self }
    }

    #[inline]
    fn with_copy<T>(&self, piece: &[u8], read: impl FnOnce(&[u8]) -> T) -> T {
        let mut copy = self.0.borrow_mut();
        copy.clear();
        copy.extend_from_slice(piece);
        read(&copy)
    }
}

/// Cuts `bytes` between letters, so that each piece is decoded as it would be in the whole.
fn pieces(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if bytes.is_empty() {
            return None;
        }
        let length = letter_start(bytes, bytes.len().min(PIECE_BYTES));
        bytes.split_off(..length)
    })
}

/// `{"text": …}`, or `{"bytes": …}` in base 64 for what is not UTF-8.
pub(super) struct Exact<'a> {
    bytes: &'a [u8],
    buffer: &'a TextBuffer,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Encoded<T> {
    Text(T),
    Bytes(T),
}

impl Serialize for Exact<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { bytes, buffer } = *self;
        if bytes.len() <= PIECE_BYTES {
            return buffer.with_copy(bytes, |copy| match str::from_utf8(copy) {
                Ok(text) => Encoded::Text(text).serialize(serializer),
                Err(_) => in_base64(copy, serializer),
            });
        }
        // The form has to be chosen before anything is written, so a long text is read twice.
        if pieces(bytes).all(|piece| buffer.with_copy(piece, |copy| simdutf8::basic::from_utf8(copy).is_ok())) {
            Encoded::Text(buffer.decoded(bytes)).serialize(serializer)
        } else {
            in_base64(bytes, serializer)
        }
    }
}

fn in_base64<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    Encoded::Bytes(AsString(Base64Display::new(bytes, &BASE64_STANDARD))).serialize(serializer)
}

/// A string, in which a byte that is not UTF-8 has become its letter of Windows-1252.
pub(super) struct Decoded<'a> {
    bytes: &'a [u8],
    buffer: &'a TextBuffer,
}

impl Display for Decoded<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for piece in pieces(self.bytes) {
            self.buffer.with_copy(piece, |copy| out.write_str(&decode(copy)))?;
        }
        Ok(())
    }
}

impl Serialize for Decoded<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A string that is written as it is formatted.
pub(super) struct AsString<T>(pub T);

impl<T: Display> Serialize for AsString<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A list that is written as an iterator yields it, so that a line with millions of matches needs no memory for them.
pub(super) struct Streamed<I>(Cell<Option<I>>);

impl<I> Streamed<I> {
    pub fn new(items: I) -> Self {
        Self(Cell::new(Some(items)))
    }
}

impl<I: Iterator<Item: Serialize>> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let items = self.0.take().ok_or_else(|| S::Error::custom("a streamed list can be written only once"))?;
        let mut list = serializer.serialize_seq(None)?;
        for item in items {
            list.serialize_element(&item)?;
        }
        list.end()
    }
}

#[cfg(test)]
mod tests {
    use base64::Engine;
    use serde_json::json;

    use super::*;

    #[test]
    fn text_in_pieces_is_written_as_if_it_were_whole() {
        let parts: [&[u8]; 8] =
            [b"a", b"\"", b"\r\n", "é".as_bytes(), "€".as_bytes(), "😀".as_bytes(), b"\xE2", b"\x82"];
        let mut rng = fastrand::Rng::with_seed(1);
        let buffer = TextBuffer::default();
        for _ in 0..40 {
            // A few letters lie across the end of the first piece.
            let mut bytes = vec![b'x'; PIECE_BYTES - rng.usize(..4)];
            for _ in 0..rng.usize(..5) {
                bytes.extend(parts[rng.usize(..parts.len())]);
            }
            let exact = match str::from_utf8(&bytes) {
                Ok(text) => json!({ "text": text }),
                Err(_) => json!({ "bytes": BASE64_STANDARD.encode(&bytes) }),
            };
            assert_eq!(serde_json::to_string(&buffer.exact(&bytes)).unwrap(), exact.to_string());
            assert_eq!(serde_json::to_string(&buffer.decoded(&bytes)).unwrap(), json!(decode(&bytes)).to_string());
            assert!(buffer.0.borrow().len() <= PIECE_BYTES);
        }
    }
}
