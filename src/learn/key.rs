//! Which value in a log's lines is its key.
//!
//! Each value with a digit suggests a regex, by its own form or by the word before it. A key holds together lines of
//! different kinds, in the same way for many of its values. A thread's name has too few values, and a size too few lines.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::kinds::{Shapes, escape, is_calendar_word, shape_of};
use crate::error::{Error, Result};
use crate::events::{KeyFinder, KeyPart, KeyRule};
use crate::interner::Interner;
use crate::text::{decode, first_line};

const TRIED: usize = 20;
const LISTED: usize = 5;
/// With fewer sequences, nothing can be called usual.
pub(super) const FEWEST_KEYS: usize = 8;
const UUID: &str = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";
const ADDRESS: &str = r"\d+\.\d+\.\d+\.\d+";

struct Candidate {
    part: KeyPart,
    lines: usize,
    keys: usize,
    /// The keys that have lines of several kinds, and those among them whose kinds another key has too.
    varied: usize,
    regular: usize,
    /// The keys that have a kind which nearly all keys with it have equally often, as a request has one start.
    steady: usize,
    score: f64,
}

impl Candidate {
    fn is_convincing(&self, lines: usize) -> bool {
        self.varied >= FEWEST_KEYS
            && 4 * self.varied >= self.keys
            && 2 * self.regular >= self.varied
            && 2 * self.steady > self.keys
            && 20 * self.lines >= lines
    }
}

/// `units` are the first of the log, without their endings.
pub(super) fn choose(units: &[&[u8]]) -> Result<KeyPart> {
    let (mut shapes, mut shape) = (Shapes::default(), Vec::new());
    let mut shape_number = |unit: &&[u8]| {
        shape_of(first_line(unit), &mut shape);
        shapes.add(&shape, 1, unit)
    };
    let numbers: Vec<Option<u32>> = units.iter().map(&mut shape_number).collect();
    let of_shape = shapes.kinds()?.of_shape;
    let kinds: Vec<Option<usize>> =
        numbers.iter().map(|number| of_shape[(*number)? as usize].first().copied()).collect();

    let mut candidates =
        suggestions(units).into_iter().map(|part| judge(part, units, &kinds)).collect::<Result<Vec<_>>>()?;
    candidates.sort_by(|one, other| other.score.total_cmp(&one.score));
    if let Some(best) = candidates.iter().find(|candidate| candidate.is_convincing(units.len())) {
        return Ok(best.part.clone());
    }
    let row = |Candidate { part, lines, keys, varied, .. }: &Candidate| {
        format!(
            "\n  {}  (in {lines} lines; {keys} values, of which {varied} have several kinds of line)",
            part.as_option()
        )
    };
    let listed: String = candidates.iter().filter(|candidate| candidate.keys > 1).take(LISTED).map(row).collect();
    Err(Error::learning(format!(
        "no key is convincing in {} lines: it takes {FEWEST_KEYS} values or more that each have lines of several kinds, mostly the \
         same ones; name the key with --by or --by-field{}{listed}",
        units.len(),
        if listed.is_empty() { "" } else { ". The candidates are:" }
    )))
}

/// The commonest first. A field comes before a regex that would find as much.
fn suggestions(units: &[&[u8]]) -> Vec<KeyPart> {
    const LOOKED_AT: usize = 2000;
    let mut values: BTreeMap<(bool, String), BTreeSet<String>> = BTreeMap::new();
    let mut lines: FxHashMap<(bool, String), usize> = FxHashMap::default();
    for unit in units.iter().step_by(units.len().div_ceil(LOOKED_AT).max(1)) {
        let (line, mut own) = (decode(&unit[..unit.len().min(4096)]), BTreeSet::new());
        for token in line.split(|letter: char| !(letter.is_ascii_alphanumeric() || "_-.".contains(letter))) {
            let value = token.trim_end_matches(['.', '-']);
            if value.contains(|letter: char| letter.is_ascii_digit()) {
                let before = &line[..token.as_ptr().addr() - line.as_ptr().addr()];
                for suggestion in by_form(value).map(|regex| (true, regex)).into_iter().chain(by_context(before, value))
                {
                    values.entry(suggestion.clone()).or_default().insert(value.to_owned());
                    own.insert(suggestion);
                }
            }
        }
        own.into_iter().for_each(|suggestion| *lines.entry(suggestion).or_default() += 1);
    }
    let mut ranked: Vec<_> = values
        .into_iter()
        .map(|(suggestion, values)| (values.len() < FEWEST_KEYS, Reverse(lines[&suggestion]), suggestion))
        .collect();
    ranked.sort();
    let part = |(.., (is_regex, text)): (_, _, (bool, String))| {
        if is_regex { KeyPart::Regex(text) } else { KeyPart::Field(text) }
    };
    ranked.into_iter().take(TRIED).map(part).collect()
}

fn form(value: &str) -> Option<&'static str> {
    let is_hex = |text: &str| text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    Some(match value {
        _ if value.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && value.split('-').all(is_hex) => UUID,
        _ if value.split('.').count() == 4 && value.split('.').all(is_number) => ADDRESS,
        _ if is_number(value) => r"\d+",
        _ => return None,
    })
}

/// A regex for values that can be known by themselves, such as `order-17`.
fn by_form(value: &str) -> Option<String> {
    let (prefix, rest) = value.split_at(value.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(0));
    let is_hash = value.len() >= 10 && value.bytes().all(|byte| byte.is_ascii_hexdigit()) && form(value).is_none();
    match (form(value), rest.split_at_checked(1)) {
        (Some(known @ (UUID | ADDRESS)), _) => Some(known.to_owned()),
        _ if is_hash => Some(format!(r"\b[0-9A-Fa-f]{{{}}}\b", value.len())),
        _ if prefix.is_empty() => None,
        (_, Some(("_", rest))) if form(rest.trim_start_matches('-')) == Some(r"\d+") => {
            Some(format!(r"{prefix}_-?\d+"))
        }
        (_, Some((sign @ ("_" | "-"), rest))) => Some(format!("{prefix}{sign}{}", form(rest).unwrap_or(r"\w+"))),
        _ => form(rest).map(|form| format!(r"\b{prefix}{form}")),
    }
}

/// A field, and a regex, for the value after the word that `before` ends with. Each is marked if it is a regex.
fn by_context(before: &str, value: &str) -> Vec<(bool, String)> {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let to_word = before.trim_end_matches(|letter| !is_in_name(letter));
    let (between, word) = (&before[to_word.len()..], &to_word[to_word.trim_end_matches(is_in_name).len()..]);
    if between.len() > 4
        || is_calendar_word(word.as_bytes())
        || !word.starts_with(char::is_alphabetic)
        || word.contains(|letter: char| letter.is_ascii_digit())
    {
        return Vec::new();
    }
    let is_field = between.starts_with("\":") || between.starts_with('=');
    let found = match form(value) {
        Some(r"\d+") => r"(\d+)\b".to_owned(),
        known => format!("({})", known.unwrap_or(if is_field { r"[\w-]+" } else { r"[\w-]*\d[\w-]*" })),
    };
    let regex = format!(r"\b{word}{}{found}", escape(between));
    is_field.then(|| (false, word.to_owned())).into_iter().chain([(true, regex)]).collect()
}

fn judge(part: KeyPart, units: &[&[u8]], kinds: &[Option<usize>]) -> Result<Candidate> {
    let rule = KeyRule::new(std::slice::from_ref(&part), false, false)?;
    let (mut finder, mut keys, mut kinds_of_key) =
        (KeyFinder::new(&rule), Interner::default(), Vec::<BTreeMap<_, usize>>::new());
    let mut lines = 0;
    for (unit, kind) in units.iter().zip(kinds) {
        for key in finder.keys(unit)?.iter() {
            let number = keys.intern(key).0 as usize;
            kinds_of_key.resize(keys.len(), BTreeMap::new());
            *kinds_of_key[number].entry(kind).or_default() += 1;
            lines += 1;
        }
    }
    let (mut alike, mut counts) = (BTreeMap::<Vec<_>, usize>::new(), BTreeMap::<_, BTreeMap<usize, usize>>::new());
    for kinds in &kinds_of_key {
        kinds.iter().for_each(|(kind, &count)| *counts.entry(kind).or_default().entry(count).or_default() += 1);
        if kinds.len() > 1 {
            *alike.entry(kinds.keys().collect()).or_default() += 1;
        }
    }
    counts.retain(|_, keys| {
        keys.values().any(|&most| most >= FEWEST_KEYS && 10 * most >= 9 * keys.values().sum::<usize>())
    });
    let steady = kinds_of_key.iter().filter(|kinds| kinds.keys().any(|kind| counts.contains_key(kind))).count();
    // A life of many steps says more than several short ones.
    let worth = |(kinds, &count): (&Vec<_>, &usize)| {
        count as f64 * kinds.len() as f64 * (kinds.len() as f64).ln() * if count > 1 { 1.0 } else { 0.5 }
    };
    let (varied, regular) = (alike.values().sum(), alike.values().filter(|&&count| count > 1).sum());
    Ok(Candidate { part, lines, keys: keys.len(), varied, regular, steady, score: alike.iter().map(worth).sum() })
}
