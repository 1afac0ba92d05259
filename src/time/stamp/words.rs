//! The bytes and words that stand around stamps.

/// No word that is looked up is longer than this.
pub(super) const LONGEST_KEYWORD: usize = 24;

/// Only so many bytes before a stamp are looked at, so that a long line with many stamps takes linear time.
const MOST_BYTES_BACK: usize = 80;

#[inline(always)]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Whether `byte` is an opening bracket or a quotation mark.
#[inline(always)]
pub(super) fn is_opener(byte: u8) -> bool {
    matches!(byte, b'[' | b'(' | b'<' | b'"' | b'\'')
}

/// Every byte beyond ASCII counts as part of a letter.
#[inline(always)]
pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

/// The ASCII letters with which `text` begins.
#[inline]
pub(super) fn first_word(text: &[u8]) -> &[u8] {
    let length = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    &text[..length]
}

/// The letters with which `token` ends, before any colon.
pub(super) fn last_word(token: &[u8]) -> &[u8] {
    let token = token.strip_suffix(b":").unwrap_or(token);
    token.rsplit(|&byte| !is_letter(byte)).next().unwrap_or_default()
}

/// The blank-separated tokens in `before`, the text before a stamp, with the nearest first. The stamp's own opening
/// bracket is left out, and so is a colon that stands alone.
#[inline]
pub(super) fn tokens_backwards(before: &[u8]) -> impl Iterator<Item = &[u8]> {
    let near = match &before[before.len().saturating_sub(MOST_BYTES_BACK)..] {
        [rest @ .., last] if is_opener(*last) => rest,
        near => near,
    };
    near.rsplit(|&byte| is_blank(byte)).filter(|token| !matches!(token, [] | [b':']))
}

/// Whether `token` is a word as a sentence has them, and not a level, an address or a name with digits.
pub(super) fn is_plain_word(token: &[u8]) -> bool {
    let word = token.strip_suffix(b":").or(token.strip_suffix(b",")).unwrap_or(token);
    word.len() > 1 && word.iter().all(|&byte| is_letter(byte)) && !is_level(word)
}

/// Runs `test` on `word` in small letters, with no allocation. A word that is too long to be a keyword fails.
#[inline]
pub(super) fn in_lowercase(word: &[u8], test: impl FnOnce(&[u8]) -> bool) -> bool {
    let mut buffer = [0; LONGEST_KEYWORD];
    let Some(lowercase) = buffer.get_mut(..word.len()) else { return false };
    for (small, byte) in lowercase.iter_mut().zip(word) {
        *small = byte.to_ascii_lowercase();
    }
    test(lowercase)
}

#[rustfmt::skip]
pub(super) fn is_level(word: &[u8]) -> bool {
    in_lowercase(word, |word| matches!(word,
        b"trace" | b"debug" | b"info" | b"notice" | b"warn" | b"warning" | b"error" | b"err" | b"severe" | b"fatal"
        | b"crit" | b"critical"))
}

/// Whether what follows `word` is a time other than the present, as after `expires`, or a duration, as after `took`.
#[rustfmt::skip]
pub(super) fn introduces_other_time(word: &[u8]) -> bool {
    in_lowercase(word, |word| word.starts_with(b"expir") || matches!(word,
        b"since" | b"until" | b"till" | b"before" | b"after" | b"from" | b"to" | b"by" | b"for" | b"in" | b"of" | b"is"
        | b"was" | b"than" | b"and" | b"between" | b"valid" | b"due" | b"deadline" | b"next" | b"last" | b"exp"
        | b"scheduled" | b"modified" | b"built" | b"compiled" | b"born" | b"birth" | b"issued" | b"took" | b"elapsed"
        | b"duration" | b"uptime" | b"remaining" | b"eta" | b"retry"))
}

/// Whether `rest`, which follows a time, is what strace writes: ` openat(3`, ` <... read resumed>`, ` +++ exited` or
/// ` --- SIGCHLD`. The number before such a time is a process id.
#[inline]
pub(super) fn is_traced_call(rest: &[u8]) -> bool {
    let [b' ', call @ ..] = rest else { return false };
    let name_length = call.iter().take_while(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_')).count();
    match &call[name_length..] {
        [b'(', ..] => name_length > 0,
        _ => call.starts_with(b"<... ") || call.starts_with(b"+++ ") || call.starts_with(b"--- SIG"),
    }
}
