//! Text that a line must hold if it is to pass a condition (as in Sparser: Palkar and others, VLDB 2018).
//!
//! | Condition | The line holds |
//! | --- | --- |
//! | `ip=10.3.51.235` | `10.3.51.235` |
//! | `status>=500` | `status`, a sign, and a number that does not begin like 200 or 404 |
//! | `took>2s` | `took` |
//! | `not …`, `level>=warn` | Nothing is known |
//!
//! What stays true is that **a line that passes has a match of the regex**. JSON may write any letter as `\u0061`, so a
//! line with `\u` always has one. JSON inside a string has backslashes before its quotation marks and slashes.

use regex_syntax::escape;

use super::syntax::{Condition, Sign, Test};
use crate::fields::{AccessField, Fields, Quantity};

/// What may stand between the name of a field and its value. Inside a string, white space may be an escape too.
const BETWEEN: &str = r#"\\*"?(?:\s|\\+[nrtf])*[:=](?:\s|\\+[nrtf])*\\*["']?"#;
/// In an access log the status follows the request, and the request follows the date.
const BEFORE_ACCESS_STATUS: &str = "\" ";
const IN_ACCESS_LINE: &str = "\\] \"";
/// A number with a sign or an exponent may be anything.
const UNUSUAL_NUMBER: &str = r"\+|[0-9.]+[eE]";
/// A shorter stretch of a value is likely to be in most lines.
const SHORTEST_TEXT: usize = 3;
/// A longer regex, as from a list of hundreds of numbers, takes more time to compile than it saves.
const LONGEST_REGEX: usize = 8 << 10;

/// The rarer, the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rarity {
    Name,
    NameAndNumber,
    Text,
}

struct Implied {
    /// The line holds a match of one of these.
    regexes: Vec<String>,
    rarity: Rarity,
}

pub(super) fn regex(condition: &Condition, fields: &Fields) -> Option<String> {
    let mut regexes = implied(condition, fields)?.regexes;
    regexes.push(r"\\u[0-9A-Fa-f]".to_owned());
    regexes.sort_unstable();
    regexes.dedup();
    Some(regexes.join("|")).filter(|regex| regex.len() <= LONGEST_REGEX)
}

fn implied(condition: &Condition, fields: &Fields) -> Option<Implied> {
    match condition {
        Condition::Not(_) => None,
        Condition::All(parts) => parts.iter().filter_map(|part| implied(part, fields)).max_by_key(|part| part.rarity),
        Condition::Any(parts) => {
            let parts: Vec<Implied> = parts.iter().map(|part| implied(part, fields)).collect::<Option<_>>()?;
            let rarity = parts.iter().map(|part| part.rarity).min()?;
            Some(Implied { regexes: parts.into_iter().flat_map(|part| part.regexes).collect(), rarity })
        }
        Condition::Line(regex) => Some(Implied { regexes: vec![format!("(?:{regex})")], rarity: Rarity::Text }),
        // These may be worked out from text that is quite unlike them.
        Condition::Field { name, .. } if name == "level" || name == "time" => None,
        Condition::Field { name, test } => of_value(test).or_else(|| of_name(name, test, fields)),
    }
}

fn of_value(test: &Test) -> Option<Implied> {
    let text = match test {
        Test::Text(Sign::Equal, text) => text,
        Test::Regex(Sign::Equal, regex) => {
            let word = regex.trim_start_matches('^').trim_end_matches('$');
            Some(word)
                .filter(|word| !word.contains(|letter| letter != '-' && regex_syntax::is_meta_character(letter)))?
        }
        _ => return None,
    };
    let stretch = longest_unescaped(text).filter(|stretch| stretch.len() >= SHORTEST_TEXT)?;
    Some(Implied { regexes: vec![escape(stretch)], rarity: Rarity::Text })
}

fn of_name(name: &str, test: &Test, fields: &Fields) -> Option<Implied> {
    if fields.group_names().any(|group| group == name) {
        return None;
    }
    let last_part = name.rsplit('.').next()?;
    let stretch = longest_unescaped(last_part)?;
    let number = match test {
        Test::Quantity(sign, quantity) if stretch == last_part => number_regex(*sign, quantity),
        _ => None,
    };
    let Some(number) = number else {
        let in_access_log = AccessField::named(name).map(|_| IN_ACCESS_LINE.to_owned());
        return Some(Implied {
            regexes: std::iter::once(escape(stretch)).chain(in_access_log).collect(),
            rarity: Rarity::Name,
        });
    };
    let in_access_log = AccessField::named(name).map(|field| match field {
        AccessField::Status => format!("{BEFORE_ACCESS_STATUS}{number}"),
        _ => IN_ACCESS_LINE.to_owned(),
    });
    let named = format!("{}{BETWEEN}(?:{}|{})", escape(last_part), number, UNUSUAL_NUMBER);
    Some(Implied { regexes: std::iter::once(named).chain(in_access_log).collect(), rarity: Rarity::NameAndNumber })
}

/// The longest stretch of `text` that JSON can write in no other way, but with `\u`.
fn longest_unescaped(text: &str) -> Option<&str> {
    let may_be_escaped = |letter: char| letter.is_control() || matches!(letter, '"' | '\'' | '\\' | '/');
    text.split(may_be_escaped).filter(|stretch| !stretch.is_empty()).max_by_key(|stretch| stretch.len())
}

/// How the numbers that pass begin, in plain digits. One of 500 or more has three digits of which the first is 5 or more, or it has four.
fn number_regex(sign: Sign, quantity: &Quantity) -> Option<String> {
    let digits = quantity.number.as_counting_number().filter(|_| quantity.dimension.is_none())?;
    let first = digits.chars().next()?;
    let others = digits.len() - 1;
    let plain = match sign {
        Sign::Equal => format!("(?:{digits}|0[0-9])"),
        Sign::Greater | Sign::AtLeast => format!("(?:[{first}-9][0-9]{{{others}}}|[0-9]{{{}}})", digits.len() + 1),
        _ => return None,
    };
    Some(plain)
}
