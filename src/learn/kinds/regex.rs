//! A kind's regex, made from its template.
//!
//! `<*> INFO [pay] <*> card authorised, <*> EUR` gives `card authorised, .* EUR`: the literal parts of the message, in
//! their order. `<*> INFO [web] ok` would give a regex that also matches "broker", so a short one is fenced with `\b`.

use std::ops::Range;

use super::shape::VALUE_CHAR;
use super::template::Template;

/// A regex for a message has no more of its words than this, so that it fits on a line of a config file.
const MOST_MESSAGE_WORDS: usize = 10;
/// Less text than this is likely to stand inside some other word.
const SHORT_BYTES: usize = 10;

/// Matches the lines that hold some literals in a certain order.
#[derive(PartialEq, Eq)]
pub(super) struct KindRegex {
    literals: Vec<String>,
}

impl KindRegex {
    /// From the first words of the message, with the name of its field if it is in one.
    pub fn of_message(template: &Template) -> Self {
        let message = &template.message;
        let start = if template.is_message_in_field { message.start - 1 } else { message.start };
        let words = start..message.end.min(message.start + MOST_MESSAGE_WORDS);
        let word_bytes: usize = template.words[words.clone()].iter().map(|word| word.text.len()).sum();
        // What follows, such as a closing quote, tells `msg="paid"` from `msg="paid twice"`.
        let needs_ending = template.is_message_in_field || word_bytes < SHORT_BYTES;
        let ending = if needs_ending { template.text_before(words.end) } else { "" };
        Self::of_words(template, words, ending)
    }

    pub fn of_whole(template: &Template) -> Self {
        let count = template.words.len();
        Self::of_words(template, 0..count, template.text_before(count))
    }

    fn of_words(template: &Template, words: Range<usize>, ending: &str) -> Self {
        let mut text = String::new();
        for (place, word) in template.words[words].iter().enumerate() {
            if place > 0 {
                text.push_str(&word.before);
            }
            text.push_str(word.text);
        }
        text.push_str(ending);

        let parts = text.split(VALUE_CHAR).filter(|part| !part.trim().is_empty());
        let mut literals: Vec<String> = parts.map(String::from).collect();
        // Spaces at the end of a line of a config file would not be seen.
        if let Some(last) = literals.last_mut() {
            last.truncate(last.trim_end().len());
        }
        Self { literals }
    }

    /// Every line that matches holds each of these.
    pub fn literals(&self) -> &[String] {
        &self.literals
    }

    pub fn literal_bytes(&self) -> usize {
        self.literals.iter().map(String::len).sum()
    }

    /// As `--event` takes it.
    pub fn text(&self) -> String {
        let (Some(first), Some(last)) = (self.literals.first(), self.literals.last()) else {
            return "^".to_owned();
        };
        let is_short = self.literal_bytes() < SHORT_BYTES;
        let opening = if is_short && first.starts_with(char::is_alphanumeric) { r"\b" } else { "" };
        let closing = if is_short && last.ends_with(char::is_alphanumeric) { r"\b" } else { "" };
        let escaped: Vec<String> = self.literals.iter().map(|literal| escape(literal)).collect();
        format!("{opening}{}{closing}", escaped.join(".*"))
    }
}

/// Text from a log, as a regex that can stand on a line of a config file.
pub(in crate::learn) fn escape(text: &str) -> String {
    let mut regex = String::with_capacity(text.len());
    for letter in text.chars() {
        if r"\.+*?()|[]{}^$".contains(letter) {
            regex.extend(['\\', letter]);
        } else if letter.is_control() || (letter.is_whitespace() && letter != ' ') {
            regex.push_str(&format!(r"\x{{{:x}}}", u32::from(letter)));
        } else {
            regex.push(letter);
        }
    }
    regex
}
