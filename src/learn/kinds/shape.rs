//! A line's shape: its text, with one mark in place of each run of things that are plainly values.

/// Stands for values and whatever lies between them.
pub(in crate::learn) const VALUE: u8 = 0;
/// A shape ends with a value once it is this long.
const MOST_BYTES: usize = 1000;

const CALENDAR: [&[u8; 3]; 19] = [
    b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec", b"Mon", b"Tue",
    b"Wed", b"Thu", b"Fri", b"Sat", b"Sun",
];
const UNITS: [&str; 18] =
    ["B", "kB", "KB", "MB", "GB", "TB", "KiB", "MiB", "GiB", "TiB", "ns", "us", "ms", "s", "sec", "AM", "PM", "UTC"];

const IN_TOKEN: u8 = 1;
const MAKES_VALUE: u8 = 2;
const LETTER: u8 = 4;

const ROLES: [u8; 256] = {
    let (mut roles, mut byte) = ([0; 256], 0);
    while byte < 256 {
        roles[byte] = match byte as u8 {
            b'0'..=b'9' | b'@' | VALUE => IN_TOKEN | MAKES_VALUE,
            b'a'..=b'z' | b'A'..=b'Z' | 0x80.. => IN_TOKEN | LETTER,
            b'_' | b'.' | b'/' | b'\\' | b'$' | b'~' | b'%' | b'+' | b'#' | b'-' => IN_TOKEN,
            _ => 0,
        };
        byte += 1;
    }
    roles
};

#[inline]
fn role(byte: u8) -> u8 {
    ROLES[usize::from(byte)]
}

#[inline]
pub(in crate::learn) fn is_calendar_word(token: &[u8]) -> bool {
    token.len() == 3 && token[0] <= b'Z' && CALENDAR.iter().any(|name| name[..] == *token)
}

/// Puts the shape of `line`, which has no ending, in place of what `shape` holds.
pub(in crate::learn) fn shape_of(line: &[u8], shape: &mut Vec<u8>) {
    shape.clear();
    // All before `copied` is in the shape. Since its last value, only punctuation has come if `follows_value`.
    let (mut at, mut copied, mut follows_value) = (0, 0, false);
    while let Some(skipped) = line[at..].iter().position(|&byte| role(byte) != 0) {
        let (start, mut roles) = (at + skipped, 0);
        at = start;
        while let Some(role) = line.get(at).map(|&byte| role(byte)).filter(|&role| role != 0) {
            (roles, at) = (roles | role, at + 1);
        }
        let token = &line[start..at];
        let is_path = (matches!(token[0], b'/' | b'\\') && roles != IN_TOKEN) || line[at..].starts_with(b"://");
        if is_path && matches!(line.get(at), Some(b'?' | b':')) && line.get(at + 1).is_some_and(|&next| next > b' ') {
            at += line[at..].iter().take_while(|&&byte| byte > b' ' && !b"\"'>)]".contains(&byte)).count();
        }
        if shape.len() + at - copied > MOST_BYTES {
            shape.extend(line[copied..start].iter().take(if follows_value { 0 } else { MOST_BYTES }));
            return shape.extend((!follows_value).then_some(VALUE));
        }
        let is_value = roles & MAKES_VALUE != 0
            || is_path
            || is_calendar_word(token)
            || (token.len() <= 3 && follows_value && UNITS.iter().any(|unit| unit.as_bytes() == token));
        if is_value {
            if !follows_value {
                shape.extend_from_slice(&line[copied..start]);
                shape.push(VALUE);
            }
            (copied, follows_value) = (at, true);
        } else if roles & LETTER != 0 {
            follows_value = false;
        }
    }
    shape.extend(line[copied..].iter().take(2 * MOST_BYTES));
}

/// A word of a shape, and what stands between it and the word before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub before: &'a str,
    pub text: &'a str,
}

/// Also gives what follows the last word.
pub(super) fn words(shape: &str) -> (Vec<Word<'_>>, &str) {
    let is_in_word = |letter: char| !letter.is_ascii() || role(letter as u8) & (IN_TOKEN | MAKES_VALUE) == IN_TOKEN;
    let (mut words, mut end) = (Vec::new(), 0);
    for token in shape.split(|letter| !is_in_word(letter)) {
        let text = token.trim_matches(['.', '-']);
        if text.bytes().any(|byte| role(byte) & LETTER != 0) {
            let start = text.as_ptr().addr() - shape.as_ptr().addr();
            words.push(Word { before: &shape[end..start], text });
            end = start + text.len();
        }
    }
    (words, &shape[end..])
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
