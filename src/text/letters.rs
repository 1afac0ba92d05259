//! Bytes to letters. Any bytes are text: UTF-8 where it is valid, Windows-1252 where it is not, and `\r\n` is the one
//! letter `\n`. Where a letter starts can be told from the three bytes before it, so a scan may begin anywhere.

use std::sync::LazyLock;

/// The most bytes that one letter takes.
pub(crate) const LONGEST_LETTER: usize = 4;

static WINDOWS_1252: LazyLock<Vec<char>> = LazyLock::new(|| {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0.chars().collect()
});

/// The letter that `byte` stands for outside valid UTF-8.
pub(crate) fn legacy_letter(byte: u8) -> char {
    WINDOWS_1252[usize::from(byte)]
}

/// The stray byte that also spells the non-ASCII `letter`, if there is one.
pub(crate) fn legacy_byte(letter: char) -> Option<u8> {
    (0x80..=u8::MAX).find(|&byte| legacy_letter(byte) == letter)
}

/// The letter that starts at `at`, and its length in bytes.
#[inline]
pub(crate) fn letter_at(text: &[u8], at: usize) -> (char, usize) {
    match text[at] {
        b'\r' if text.get(at + 1) == Some(&b'\n') => ('\n', 2),
        byte @ 0..0x80 => (char::from(byte), 1),
        byte => multibyte(&text[at..]).unwrap_or_else(|| (legacy_letter(byte), 1)),
    }
}

#[inline]
fn multibyte(bytes: &[u8]) -> Option<(char, usize)> {
    match *bytes {
        [lead @ 0xC2..=0xDF, last @ 0x80..=0xBF, ..] => {
            char::from_u32(u32::from(lead & 0x1F) << 6 | u32::from(last & 0x3F)).map(|letter| (letter, 2))
        }
        _ => longer_letter(bytes),
    }
}

/// A letter of three or four bytes, if `bytes` start with a valid one.
fn longer_letter(bytes: &[u8]) -> Option<(char, usize)> {
    let lead = bytes[0];
    let length = lead.leading_ones() as usize;
    if !(3..=LONGEST_LETTER).contains(&length) {
        return None;
    }
    let mut code = u32::from(lead & (0x7F >> length));
    for &byte in bytes.get(1..length)? {
        if !is_continuation(byte) {
            return None;
        }
        code = code << 6 | u32::from(byte & 0x3F);
    }
    // UTF-8 allows only the shortest spelling of a letter.
    char::from_u32(code).filter(|letter| letter.len_utf8() == length).map(|letter| (letter, length))
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Where the letter that holds byte `at` starts. The end of the text is its own start.
#[inline]
pub(crate) fn letter_start(text: &[u8], at: usize) -> usize {
    match text.get(at) {
        Some(b'\n') if at > 0 && text[at - 1] == b'\r' => at - 1,
        Some(&byte) if is_continuation(byte) => (at.saturating_sub(LONGEST_LETTER - 1)..at)
            .rfind(|&lead| !is_continuation(text[lead]))
            .filter(|&lead| lead + letter_at(text, lead).1 > at)
            .unwrap_or(at),
        _ => at,
    }
}

/// Each letter with the bytes that spell it.
pub(crate) fn letters(mut text: &[u8]) -> impl Iterator<Item = (char, &[u8])> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (letter, length) = letter_at(text, 0);
        Some((letter, text.split_off(..length)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_agree_with_the_standard_decoder_and_can_be_found_from_anywhere() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pool = b"a\r\n\x80\xA0\xA9\xBF\xC0\xC3\xE0\xE2\xED\xF0\xF4\x90\xFF";
        for _ in 0..20_000 {
            let text: Vec<u8> = (0..rng.usize(..7)).map(|_| pool[rng.usize(..pool.len())]).collect();
            let read: String = letters(&text).map(|(letter, _)| letter).collect();
            let mut expected = String::new();
            for chunk in text.utf8_chunks() {
                expected.push_str(chunk.valid());
                expected.extend(chunk.invalid().iter().copied().map(legacy_letter));
            }
            assert_eq!(read, expected.replace("\r\n", "\n"), "{text:x?}");
            let mut start = 0;
            for (_, bytes) in letters(&text) {
                assert!((start..start + bytes.len()).all(|at| letter_start(&text, at) == start), "{text:x?}");
                start += bytes.len();
            }
        }
    }
}
