//! Knowing a zlib stream, as `pigz -z` writes it. Its header has two bytes, which can also start a line of text:
//!
//! ```text
//! x^2 + y^2 = 25
//! ```
//!
//! So the first line must also hold something that text does not.

/// One for each group of compression levels.
const HEADERS: [&[u8]; 4] = [b"x\x01", b"x^", b"x\x9C", b"x\xDA"];
/// Compressed bytes hardly ever look like text for this long.
const JUDGED_BYTES: usize = 32;

pub(super) fn starts_with_stream(head: &[u8]) -> bool {
    HEADERS.iter().any(|header| head.starts_with(header)) && !is_text(judged_part(head))
}

/// Whether more bytes could make `head` the start of a stream.
pub(super) fn may_grow_into_stream(head: &[u8]) -> bool {
    let may_have_header = HEADERS.iter().any(|header| header.iter().zip(head).all(|(wanted, byte)| wanted == byte));
    may_have_header && head.len() < JUDGED_BYTES && !head.contains(&b'\n')
}

fn judged_part(head: &[u8]) -> &[u8] {
    let head = &head[..head.len().min(JUDGED_BYTES)];
    // A NUL may end the name in a tar header, or be half of a letter in UTF-16.
    &head[..memchr::memchr2(b'\n', 0, head).unwrap_or(head.len())]
}

/// The last letter of `bytes` may be cut short.
fn is_text(bytes: &[u8]) -> bool {
    let is_utf_8 = str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none());
    is_utf_8 && !bytes.iter().any(|byte| byte.is_ascii_control() && !b"\t\r\x1B".contains(byte))
}
