//! What the shapes of one cluster have in common, and which part of that is the message.
//!
//! `<*> sshd[<*>]: Invalid user ada from <*>` and the same with `bob` give `<*> sshd[<*>]: Invalid user <*> from <*>`.
//! The message is `Invalid user from`: the words after the header, or else those in a field such as `msg="…"`.

use std::ops::Range;

use super::cluster::MOST_HEADER_WORDS;
use super::fields::{holds_message, is_assignment};
use super::shape::{VALUE_CHAR, Words};

/// A header ends with one of these, as in `sshd[12]: `, `[main] ` and `INFO - `.
const HEADER_ENDINGS: [&str; 4] = [": ", "] ", " - ", "|"];
/// In `connection closed: timeout` the colon ends no header.
const FEWEST_WORDS_AFTER_HEADER: usize = 2;

/// A word that all the shapes have.
pub(super) struct SharedWord<'a> {
    /// What stands between it and the word before, with [`VALUE_CHAR`] for all that varies.
    pub before: String,
    pub text: &'a str,
}

pub(super) struct Template<'a> {
    pub words: Vec<SharedWord<'a>>,
    /// What follows the last word.
    end: String,
    /// The places of the message's words.
    pub message: Range<usize>,
    /// Whether the message is the value of a field, whose name is then the word before it.
    pub is_message_in_field: bool,
}

impl<'a> Template<'a> {
    /// Each of `shapes` has the words `shared`, in that order.
    pub fn new<'s>(shared: &[&'a str], shapes: impl Iterator<Item = &'s Words<'s>>) -> Self {
        let mut gaps: Vec<String> = Vec::new();
        for shape in shapes {
            let own_gaps = gaps_around(shared, shape);
            // The first shape is compared with itself, which leaves at most one value in each gap.
            let known_gaps = if gaps.is_empty() { &own_gaps } else { &gaps };
            gaps = own_gaps.iter().zip(known_gaps).map(|(own, known)| in_common(own, known)).collect();
        }
        let end = gaps.pop().unwrap_or_default();
        let words: Vec<_> = gaps.into_iter().zip(shared).map(|(before, &text)| SharedWord { before, text }).collect();

        let field = message_field(&words);
        let is_message_in_field = field.is_some();
        let message = field.unwrap_or_else(|| header_length(&words)..words.len());
        Self { words, end, message, is_message_in_field }
    }

    /// As `--kinds` shows it.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for word in &self.words {
            text.push_str(&word.before);
            text.push_str(word.text);
        }
        text.push_str(&self.end);
        text.replace(VALUE_CHAR, "<*>").replace(char::is_control, " ")
    }

    /// What stands before the word at `place` or, if that is past the last word, before the end of the line.
    pub fn text_before(&self, place: usize) -> &str {
        self.words.get(place).map_or(&self.end, |word| &word.before)
    }
}

/// What `shape` has before each of the `shared` words, and after the last. Its other words become values.
fn gaps_around(shared: &[&str], shape: &Words) -> Vec<String> {
    let mut gaps = Vec::new();
    let mut gap = String::new();
    for word in &shape.list {
        gap.push_str(word.before);
        if shared.get(gaps.len()) == Some(&word.text) {
            gaps.push(std::mem::take(&mut gap));
        } else {
            gap.push(VALUE_CHAR);
        }
    }
    gap.push_str(shape.end);
    gaps.push(gap);
    gaps
}

/// What both begin and end with, around one value if they differ or hold any.
fn in_common(one: &str, other: &str) -> String {
    if one == other && !one.contains(VALUE_CHAR) {
        return one.to_owned();
    }
    let prefix = common_bytes(one.chars(), other.chars());
    let suffix = common_bytes(one[prefix..].chars().rev(), other[prefix..].chars().rev());
    format!("{}{VALUE_CHAR}{}", &one[..prefix], &one[one.len() - suffix..])
}

/// The bytes of the letters that both begin with, up to any value.
fn common_bytes(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    let common = one.zip(other).take_while(|&(own, other)| own == other && own != VALUE_CHAR);
    common.map(|(letter, _)| letter.len_utf8()).sum()
}

/// The words in a field such as `msg`.
fn message_field(words: &[SharedWord]) -> Option<Range<usize>> {
    let opens_message = |&place: &usize| holds_message(words[place - 1].text) && is_assignment(&words[place].before);
    let start = (1..words.len()).find(opens_message)?;
    let closing = if words[start].before.ends_with('"') { '"' } else { ' ' };
    let end = (start + 1..words.len()).find(|&place| words[place].before.contains(closing));
    Some(start..end.unwrap_or(words.len()))
}

/// The number of words in the longest start that looks like a header.
fn header_length(words: &[SharedWord]) -> usize {
    let ends_header = |&length: &usize| {
        length <= MOST_HEADER_WORDS
            && words.len() - length >= FEWEST_WORDS_AFTER_HEADER
            && HEADER_ENDINGS.iter().any(|ending| words[length].before.contains(ending))
    };
    (1..words.len()).rfind(ends_header).unwrap_or(0)
}
