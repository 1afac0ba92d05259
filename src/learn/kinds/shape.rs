//! A line's shape: its text, with one mark in place of each run of things that are plainly values.
//!
//! `Mar  3 10:00:01 web sshd[12]: took 30 ms, ok` has the shape `* web sshd[*]: took *, ok`, where `*` is the mark.
//! A value is a token with a digit or an `@`, a path or URL, the name of a month or day, or a unit after another value.
//! Values with only punctuation between them share one mark, so a list has the same shape whatever its length.

/// Stands for values and whatever lies between them.
const VALUE: u8 = 0;
pub(super) const VALUE_CHAR: char = VALUE as char;

/// A shape ends with a value once it is this long, so that a line with a whole document in it stays cheap.
const MOST_BYTES: usize = 1000;
/// So much is kept of what follows the last value. Only a long run of punctuation, such as a ruler, comes to it.
const MOST_TAIL_BYTES: usize = 2 * MOST_BYTES;

const CALENDAR: [&[u8; 3]; 19] = [
    b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec", b"Mon", b"Tue",
    b"Wed", b"Thu", b"Fri", b"Sat", b"Sun",
];
const UNITS: [&str; 18] =
    ["B", "kB", "KB", "MB", "GB", "TB", "KiB", "MiB", "GiB", "TiB", "ns", "us", "ms", "s", "sec", "AM", "PM", "UTC"];
const LONGEST_UNIT: usize = 3;

/// What a byte is to a token, as a set of bits. A token has the roles of all its bytes.
type Roles = u8;
const SEPARATOR: Roles = 0;
const IN_TOKEN: Roles = 1;
const MAKES_VALUE: Roles = 2;
const LETTER: Roles = 4;

const ROLES: [Roles; 256] = {
    let mut roles = [SEPARATOR; 256];
    let mut byte = 0;
    while byte < 256 {
        roles[byte] = match byte as u8 {
            b'0'..=b'9' | b'@' | VALUE => IN_TOKEN | MAKES_VALUE,
            b'a'..=b'z' | b'A'..=b'Z' | 0x80.. => IN_TOKEN | LETTER,
            b'_' | b'.' | b'/' | b'\\' | b'$' | b'~' | b'%' | b'+' | b'#' | b'-' => IN_TOKEN,
            _ => SEPARATOR,
        };
        byte += 1;
    }
    roles
};

#[inline]
fn roles_of(byte: u8) -> Roles {
    ROLES[usize::from(byte)]
}

#[inline]
pub(in crate::learn) fn is_calendar_word(token: &[u8]) -> bool {
    // Most words of three letters are in lower case, and need not be compared with the names.
    token.len() == 3 && token[0] <= b'Z' && CALENDAR.iter().any(|name| name[..] == *token)
}

#[inline]
fn is_unit(token: &[u8]) -> bool {
    token.len() <= LONGEST_UNIT && UNITS.iter().any(|unit| unit.as_bytes() == token)
}

/// Puts the shape of `line`, which has no ending, in place of what `shape` holds.
pub(in crate::learn) fn shape_of(line: &[u8], shape: &mut Vec<u8>) {
    shape.clear();
    let mut at = 0;
    // All of the line before this is accounted for in the shape.
    let mut copied = 0;
    // Whether only punctuation has come since the last value.
    let mut follows_value = false;
    while let Some(skipped) = line[at..].iter().position(|&byte| roles_of(byte) != SEPARATOR) {
        let start = at + skipped;
        let mut roles = SEPARATOR;
        at = start;
        for of_byte in line[start..].iter().map(|&byte| roles_of(byte)).take_while(|&of_byte| of_byte != SEPARATOR) {
            roles |= of_byte;
            at += 1;
        }
        let token = &line[start..at];
        let is_only_punctuation = roles == IN_TOKEN;
        let is_path = (matches!(token[0], b'/' | b'\\') && !is_only_punctuation) || line[at..].starts_with(b"://");
        if is_path {
            at += rest_of_url(&line[at..]);
        }

        if shape.len() + at - copied > MOST_BYTES {
            if !follows_value {
                shape.extend(line[copied..start].iter().take(MOST_BYTES));
                shape.push(VALUE);
            }
            return;
        }
        if roles & MAKES_VALUE != 0 || is_path || is_calendar_word(token) || (follows_value && is_unit(token)) {
            if !follows_value {
                shape.extend_from_slice(&line[copied..start]);
                shape.push(VALUE);
            }
            copied = at;
            follows_value = true;
        } else if roles & LETTER != 0 {
            follows_value = false;
        }
    }
    shape.extend(line[copied..].iter().take(MOST_TAIL_BYTES));
}

/// The bytes of `rest` that still belong to the path or scheme before it, as `?c=d&e=f` and `://host/x` do.
#[inline]
fn rest_of_url(rest: &[u8]) -> usize {
    match rest {
        [b'?' | b':', next, ..] if *next > b' ' => {
            rest.iter().take_while(|&&byte| byte > b' ' && !b"\"'>)]".contains(&byte)).count()
        }
        _ => 0,
    }
}

/// A word of a shape, and what stands between it and the word before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub before: &'a str,
    pub text: &'a str,
}

/// A shape, cut into its words.
pub(super) struct Words<'a> {
    pub list: Vec<Word<'a>>,
    /// What follows the last word.
    pub end: &'a str,
}

impl<'a> Words<'a> {
    pub fn of(shape: &'a str) -> Self {
        let is_in_word =
            |letter: char| !letter.is_ascii() || roles_of(letter as u8) & (IN_TOKEN | MAKES_VALUE) == IN_TOKEN;
        let mut list = Vec::new();
        let mut end = 0;
        for token in shape.split(|letter| !is_in_word(letter)) {
            let text = token.trim_matches(['.', '-']);
            if text.bytes().any(|byte| roles_of(byte) & LETTER != 0) {
                // `text` is a slice of `shape`, so their addresses give its position.
                let start = text.as_ptr().addr() - shape.as_ptr().addr();
                list.push(Word { before: &shape[end..start], text });
                end = start + text.len();
            }
        }
        Self { list, end: &shape[end..] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_stand_together_are_one() {
        for (line, expected) in [
            ("Mar  3 10:00:01 web sshd[12]: took 30 ms, ok", "* web sshd[*]: took *, ok"),
            ("GET /a/b?c=d&e=f \"https://host/x?y\" to ada@example.org", "GET *\" to *"),
            ("open /etc/app: denied - and/or", "open *: denied - and/or"),
            ("nul\0here", "*"),
            ("", ""),
        ] {
            let mut shape = Vec::new();
            shape_of(line.as_bytes(), &mut shape);
            assert_eq!(String::from_utf8(shape).unwrap().replace('\0', "*"), expected);
        }
    }
}
