//! Judges from the words before a stamp whether it is the line's own, or one that a message mentions.
//!
//! ```text
//! INFO  [main] 2026-03-21 14:05:09 ready                 Header
//!     2026-03-21 14:05:09 was the last run               Indented
//! Started GET "/" for 192.0.2.1 at 2026-03-21 14:05:09   Sentence
//! certificate expires at 2027-01-01 00:00:00             Mentioned
//! ```

use super::words::{
    first_word, introduces_other_time, is_blank, is_letter, is_level, is_opener, is_plain_word, last_word,
    tokens_backwards,
};

/// A level is padded to the width of the longest, as in ` INFO` or `  WARN`. More blanks than this are an indent.
const MOST_PADDING_OF_LEVEL: usize = 3;

/// The `-` of an access log follows the host, or a virtual host and the host: `example.org:443 192.0.2.1 - anna [`.
/// It is looked for in so many tokens after the first, and so many bytes.
const ACCESS_LOG_TOKENS: usize = 3;
const ACCESS_LOG_BYTES: usize = 160;

/// One plain word before a stamp may be a host, as in `gateway 2026-03-21 14:05:09`. It takes another among so many
/// tokens before it to make a sentence, as in `job 17 finished 2026-03-21 14:05:09`.
const SENTENCE_TOKENS: usize = 3;

/// What surrounds a stamp, from the likeliest to be the line's own to the least likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    /// Among the fields that head a line.
    Header,
    /// At the head of a line that seems to continue the one before.
    Indented,
    /// In a sentence. Some logs have no better stamps.
    Sentence,
    /// After a word like `expires`, or in a sentence that is indented too. Such a date is never the line's own.
    Mentioned,
}

impl Context {
    /// The context of the stamp, or of the name of its field, that begins at `at`.
    #[inline]
    pub fn of(line: &[u8], at: usize) -> Self {
        let before = &line[..at];
        let by_words = by_all_words(before);
        // One blank may pad a day, as in ` 1 Mar 14:05:09`.
        let has_indent = is_indented(line) || (at > 1 && before.iter().all(|&byte| is_blank(byte)));
        if !has_indent {
            by_words
        } else if by_words == Self::Header {
            Self::Indented
        } else {
            Self::Mentioned
        }
    }
}

/// Whether `line` begins with blanks that do not just pad a number or a level.
#[inline]
pub(super) fn is_indented(line: &[u8]) -> bool {
    match line {
        [b'\t', ..] => true,
        [b' ', rest @ ..] => match rest.trim_ascii_start() {
            [b'0'..=b'9', ..] => false,
            text @ [b'A'..=b'Z', b'A'..=b'Z', ..] => {
                let blanks = line.len() - text.len();
                blanks > MOST_PADDING_OF_LEVEL || !is_level(first_word(text))
            }
            _ => true,
        },
        _ => false,
    }
}

/// Whether `before` is the `192.0.2.1 - anna [` of the Common Log Format.
pub(super) fn is_access_log(before: &[u8]) -> bool {
    if !before.ends_with(b" [") {
        return false;
    }
    let mut tokens = before[..before.len().min(ACCESS_LOG_BYTES)].split(|&byte| byte == b' ');
    let is_host = |token: &[u8]| token == b"localhost" || token.iter().any(|byte| matches!(byte, b'.' | b':'));
    tokens.next().is_some_and(is_host) && tokens.take(ACCESS_LOG_TOKENS).any(|token| token == b"-")
}

/// Whether `before` is the `web server | ` with which Compose and Foreman say whose line this is.
fn is_name_and_bar(before: &[u8]) -> bool {
    before.trim_ascii_end().strip_suffix(b"|").is_some_and(|name| !name.contains(&b'|') && !name.contains(&b':'))
}

#[inline]
fn by_all_words(before: &[u8]) -> Context {
    let by_nearest = if ends_in_word(before) { by_nearest_words(before) } else { Context::Header };
    if by_nearest == Context::Header && !begins_as_sentence(before) {
        return Context::Header;
    }
    // A user's name in an access log may be any words, as in `192.0.2.1 - valid user [`.
    if is_access_log(before) || is_name_and_bar(before) {
        return Context::Header;
    }
    if by_nearest == Context::Header { Context::Sentence } else { by_nearest }
}

/// Whether the line begins with two plain words, as `upstream said [01/Jan/2019:00:00:00 +0000]` does.
#[inline]
fn begins_as_sentence(before: &[u8]) -> bool {
    // Most headers fail this quick test.
    let first_length = first_word(before).len();
    if first_length == 0 || !matches!(before.get(first_length), Some(b' ' | b':')) {
        return false;
    }
    let mut tokens = before.split(|&byte| byte == b' ');
    match (tokens.next(), tokens.next()) {
        (Some(first), Some(second)) => is_plain_word(second) && is_plain_word(first),
        _ => false,
    }
}

/// A quick test that spares most headers a closer look: whether a whole word, or a name and a colon, comes last.
#[inline]
fn ends_in_word(before: &[u8]) -> bool {
    let mut backwards = before.iter().rev().skip_while(|&&byte| is_blank(byte) || is_opener(byte) || byte == b':');
    let ends_in_letter = backwards.next().is_some_and(|&byte| is_letter(byte));
    let is_whole_word =
        ends_in_letter && backwards.find(|&&byte| !is_letter(byte)).is_none_or(|&byte| is_blank(byte) || byte == b'(');
    let ends_in_colon = matches!(before, [.., letter, b':', b' '] if is_letter(*letter));
    is_whole_word || ends_in_colon
}

#[inline(never)]
fn by_nearest_words(before: &[u8]) -> Context {
    let mut tokens = tokens_backwards(before);
    let Some(nearest) = tokens.next() else { return Context::Header };
    let word = last_word(nearest);
    if is_level(word) {
        return Context::Header;
    }
    // `finished at` and `expires at` differ in the word before.
    if matches!(nearest, b"at" | b"on") {
        let is_other_time = tokens.next().is_some_and(|token| introduces_other_time(last_word(token)));
        return if is_other_time { Context::Mentioned } else { Context::Sentence };
    }
    // `valid until …` or `(since …)`
    if (is_plain_word(nearest) || nearest.starts_with(b"(")) && introduces_other_time(word) {
        return Context::Mentioned;
    }
    // `java.lang.IllegalStateException: …` or `job 17 finished …`
    if nearest.ends_with(b":") || (is_plain_word(nearest) && tokens.take(SENTENCE_TOKENS).any(is_plain_word)) {
        return Context::Sentence;
    }
    Context::Header
}
