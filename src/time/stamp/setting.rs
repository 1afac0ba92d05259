//! Judges from the words before a stamp whether it is the line's own, or one that a message quotes.

use super::names::{first_word, in_lowercase, is_letter, is_level};

/// From the surest to the least sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Setting {
    /// Among the fields that head a line.
    Header,
    /// In a line that seems to continue the one before.
    Indented,
    /// In a sentence, as in `Started GET / at …`.
    Sentence,
    /// After words like `expires`, or in a sentence that is indented too.
    Quoted,
}

impl Setting {
    /// The setting of the stamp, or of the name of its field, that begins at `at`.
    #[inline]
    pub fn of(line: &[u8], at: usize) -> Self {
        let before = &line[..at];
        let worded = match by_last_words(before) {
            Self::Header if !begins_as_sentence(before) => Self::Header,
            // The name of a user in an access log may be any words.
            _ if is_access_log(before) => Self::Header,
            Self::Header => Self::Sentence,
            worded => worded,
        };
        match (worded, is_indented(line) || at > 1 && before.iter().all(|&byte| is_blank(byte))) {
            (worded, false) => worded,
            (Self::Header, true) => Self::Indented,
            (_, true) => Self::Quoted,
        }
    }
}

#[inline(always)]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

#[inline(always)]
pub(super) fn is_opener(byte: u8) -> bool {
    matches!(byte, b'[' | b'(' | b'<' | b'"' | b'\'')
}

/// Whether `line` begins with blanks that do not just pad a number or a level.
#[inline]
pub(super) fn is_indented(line: &[u8]) -> bool {
    match line {
        [b'\t', ..] => true,
        [b' ', rest @ ..] => match rest.trim_ascii_start() {
            [b'0'..=b'9', ..] => false,
            text @ [b'A'..=b'Z', b'A'..=b'Z', ..] => line.len() - text.len() > 3 || !is_level(first_word(text)),
            _ => true,
        },
        _ => false,
    }
}

/// Whether `before` is the `host - user [` of the Common Log Format.
pub(super) fn is_access_log(before: &[u8]) -> bool {
    let mut fields = before[..before.len().min(160)].split(|&byte| byte == b' ');
    let is_host = |field: &[u8]| field == b"localhost" || field.iter().any(|byte| matches!(byte, b'.' | b':'));
    before.ends_with(b" [") && fields.next().is_some_and(is_host) && fields.take(3).any(|field| field == b"-")
}

/// Whether `field` is a word as a sentence has them, and not a level, an address or a name with digits.
pub(super) fn is_plain(field: &[u8]) -> bool {
    let word = field.strip_suffix(b":").or(field.strip_suffix(b",")).unwrap_or(field);
    word.len() > 1 && word.iter().all(|&byte| is_letter(byte)) && !is_level(word)
}

#[inline]
fn begins_as_sentence(before: &[u8]) -> bool {
    let first = first_word(before).len();
    if first == 0 || !matches!(before.get(first), Some(b' ' | b':')) {
        return false;
    }
    let mut fields = before.split(|&byte| byte == b' ');
    fields.next().zip(fields.next()).is_some_and(|(first, second)| is_plain(second) && is_plain(first))
}

/// The fields before a stamp, the nearest first.
#[inline]
pub(super) fn fields_backwards(before: &[u8]) -> impl Iterator<Item = &[u8]> {
    let before = &before[before.len().saturating_sub(80)..];
    let before = before.split_last().filter(|(last, _)| is_opener(**last)).map_or(before, |(_, rest)| rest);
    before.rsplit(|&byte| is_blank(byte)).filter(|field| !matches!(field, [] | [b':']))
}

#[inline]
fn by_last_words(before: &[u8]) -> Setting {
    let mut backwards = before.iter().rev().skip_while(|&&byte| is_blank(byte) || is_opener(byte) || byte == b':');
    let ends_in_word = backwards.next().is_some_and(|&byte| is_letter(byte))
        && backwards.find(|&&byte| !is_letter(byte)).is_none_or(|&byte| is_blank(byte) || byte == b'(');
    let ends_in_colon = matches!(before, [.., letter, b':', b' '] if is_letter(*letter));
    if ends_in_word || ends_in_colon { by_words(before) } else { Setting::Header }
}

#[inline(never)]
fn by_words(before: &[u8]) -> Setting {
    let mut fields = fields_backwards(before);
    let Some(field) = fields.next() else { return Setting::Header };
    let word = last_word(field);
    if is_level(word) {
        Setting::Header
    } else if matches!(word, b"at" | b"on") && word.len() == field.len() {
        if fields.next().is_some_and(|field| is_quoting(last_word(field))) {
            Setting::Quoted
        } else {
            Setting::Sentence
        }
    } else if (is_plain(field) || field.starts_with(b"(")) && is_quoting(word) {
        Setting::Quoted
    } else if field.ends_with(b":") || is_plain(field) && fields.take(3).any(is_plain) {
        Setting::Sentence
    } else {
        Setting::Header
    }
}

fn last_word(field: &[u8]) -> &[u8] {
    field.strip_suffix(b":").unwrap_or(field).rsplit(|&byte| !is_letter(byte)).next().unwrap_or_default()
}

/// Whether `word` brings in a time other than the present, or a length of time.
#[rustfmt::skip]
pub(super) fn is_quoting(word: &[u8]) -> bool {
    in_lowercase(word, |word| word.starts_with(b"expir") || matches!(word,
        b"since" | b"until" | b"till" | b"before" | b"after" | b"from" | b"to" | b"by" | b"for" | b"in" | b"of" | b"is"
        | b"was" | b"than" | b"and" | b"between" | b"valid" | b"due" | b"deadline" | b"next" | b"last" | b"exp"
        | b"scheduled" | b"modified" | b"built" | b"compiled" | b"born" | b"birth" | b"issued" | b"took" | b"elapsed"
        | b"duration" | b"uptime" | b"remaining" | b"eta" | b"retry"))
}
