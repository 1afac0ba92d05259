//! Cutting a text into the words that the analyser reads.

use crate::text::letter_at;

/// The stretches of `text` between white space.
pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = skip_while(text, end, char::is_whitespace);
        end = skip_while(text, start, |letter| !letter.is_whitespace());
        if start < end { Some(&text[start..end]) } else { None }
    })
}

/// Where the first letter from `at` on lies that fails the `test`, or the end of the text.
#[inline]
fn skip_while(text: &[u8], mut at: usize, test: impl Fn(char) -> bool) -> usize {
    while at < text.len() {
        let (letter, length) = letter_at(text, at);
        if !test(letter) {
            break;
        }
        at += length;
    }
    at
}
