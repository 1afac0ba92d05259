//! The ways in which a log's key might be found. Each value with a digit suggests up to three:
//!
//! | In the line | By its own form | By the word before it | As a field |
//! | --- | --- | --- | --- |
//! | `order-17 placed` | `order-\d+` | | |
//! | `sshd[412]:` | | `\bsshd\[(\d+)\b` | |
//! | `{"req":{"id":"a7"}}` | `\ba\d+` | `\bid":"([\w-]+)` | `req.id` |

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::events::KeyPart;
use crate::fields::around::is_name_byte;
use crate::fields::each_field;
use crate::learn::kinds::{escape, is_calendar_word};
use crate::text::decode;

/// Suggestions come from this many lines, spread evenly, and from this many bytes of each.
const LINES_LOOKED_AT: usize = 2000;
const BYTES_LOOKED_AT: usize = 4096;
/// Each suggestion that is returned costs a pass over the sample.
const MOST_RETURNED: usize = 20;
/// A shorter run of hex digits, such as `face5`, is as likely a word.
const SHORTEST_HASH: usize = 10;
/// A word names the value behind it across `":"` or ` = `, but not across more.
const MOST_BYTES_BETWEEN: usize = 4;

#[derive(Default)]
struct Evidence {
    lines: usize,
    values: BTreeSet<String>,
}

/// Those with `enough_values` come first, and among them the commonest. A field comes before a regex that finds as much.
pub(super) fn suggestions(units: &[&[u8]], enough_values: usize) -> Vec<KeyPart> {
    let mut evidence: BTreeMap<KeyPart, Evidence> = BTreeMap::new();
    for unit in units.iter().step_by(units.len().div_ceil(LINES_LOOKED_AT).max(1)) {
        let line = decode(&unit[..unit.len().min(BYTES_LOOKED_AT)]);
        for (part, values) in suggestions_of_line(&line) {
            let known = evidence.entry(part).or_default();
            known.lines += 1;
            known.values.extend(values);
        }
    }
    let mut ranked: Vec<_> = evidence.into_iter().collect();
    ranked.sort_by_key(|(_, evidence)| (evidence.values.len() < enough_values, Reverse(evidence.lines)));
    ranked.into_iter().take(MOST_RETURNED).map(|(part, _)| part).collect()
}

/// Each with the values that suggest it.
fn suggestions_of_line(line: &str) -> BTreeMap<KeyPart, Vec<String>> {
    let mut field_at = BTreeMap::new();
    each_field(line.as_bytes(), |name, value| {
        // In `[Peer[myid=1]` the reader of fields sees a name, but no person would.
        if value.kind.is_scalar() && !name.is_empty() && name.iter().all(|&byte| is_name_byte(byte)) {
            field_at.insert(value.span().start, decode(name).into_owned());
        }
    });
    let mut found: BTreeMap<KeyPart, Vec<String>> = BTreeMap::new();
    let mut start = 0;
    for token in line.split_inclusive(|letter| !is_in_value(letter)) {
        let value = token.trim_end_matches(|letter| !is_in_value(letter)).trim_end_matches(['.', '-']);
        if has_digit(value) {
            let field = field_at.remove(&start);
            let regexes = [by_form(value), by_word_before(&line[..start], value, field.is_some())];
            for part in regexes.into_iter().flatten().map(KeyPart::Regex).chain(field.map(KeyPart::Field)) {
                found.entry(part).or_default().push(value.to_owned());
            }
        }
        start += token.len();
    }
    found
}

fn is_in_value(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '_' | '-' | '.')
}

fn has_digit(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Uuid,
    Address,
    Number,
}

impl Form {
    fn of(value: &str) -> Option<Self> {
        let is_hex = |text: &str| text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if value.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && value.split('-').all(is_hex) {
            Some(Self::Uuid)
        } else if value.split('.').count() == 4 && value.split('.').all(is_number) {
            Some(Self::Address)
        } else {
            is_number(value).then_some(Self::Number)
        }
    }

    fn regex(self) -> &'static str {
        match self {
            Self::Uuid => "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}",
            Self::Address => r"\d+\.\d+\.\d+\.\d+",
            Self::Number => r"\d+",
        }
    }
}

/// A regex for values that can be known by themselves, such as `order-17`.
fn by_form(value: &str) -> Option<String> {
    match Form::of(value) {
        Some(Form::Number) => return None,
        Some(form) => return Some(form.regex().to_owned()),
        None => {}
    }
    if value.len() >= SHORTEST_HASH && value.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Some(format!(r"\b[0-9A-Fa-f]{{{}}}\b", value.len()));
    }
    let rest = value.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
    let prefix = &value[..value.len() - rest.len()];
    if prefix.is_empty() {
        return None;
    }
    match rest.split_at_checked(1)? {
        // Such a number is often a hash, which may be negative.
        ("_", id) if Form::of(id.trim_start_matches('-')) == Some(Form::Number) => Some(format!(r"{prefix}_-?\d+")),
        (sign @ ("_" | "-"), id) => Some(format!("{prefix}{sign}{}", Form::of(id).map_or(r"\w+", Form::regex))),
        _ => Some(format!(r"\b{prefix}{}", Form::of(rest)?.regex())),
    }
}

/// A regex for the value behind the word that `before` ends with. A field's value need not have a digit each time.
fn by_word_before(before: &str, value: &str, is_field: bool) -> Option<String> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let through_word = before.trim_end_matches(|letter| !is_in_word(letter));
    let between = &before[through_word.len()..];
    let word = &through_word[through_word.trim_end_matches(is_in_word).len()..];
    let is_name = word.starts_with(char::is_alphabetic) && !has_digit(word) && !is_calendar_word(word.as_bytes());
    if !is_name || between.len() > MOST_BYTES_BETWEEN {
        return None;
    }
    let group = match Form::of(value) {
        Some(Form::Number) => r"(\d+)\b".to_owned(),
        Some(form) => format!("({})", form.regex()),
        None if is_field => r"([\w-]+)".to_owned(),
        None => r"([\w-]*\d[\w-]*)".to_owned(),
    };
    Some(format!(r"\b{word}{}{group}", escape(between)))
}
