//! The names of events, and the letters that stand for them.
//!
//! Events get consecutive letters in the order of their definitions. After `--event open=… --event read=…
//! --event close=…` these are the space, `!` and `"`, so the events `open read read close` are the text ` !!"`. No user
//! sees the letters. The first 96 take one byte each, and the rest two.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{LetterSet, Tapes};

/// The first event's letter. Line endings, which are not ordinary letters, lie below it.
const FIRST_LETTER: u32 = 0x20;

/// In the order of their definitions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Vec<String>);

/// Whether a name may hold this character.
pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '-')
}

impl Names {
    /// Returns the new event's letter.
    pub fn add(&mut self, name: &str) -> Result<char> {
        limits::EVENTS.check(self.0.len() + 1)?;
        if name.is_empty() || !name.chars().all(is_in_name) {
            return Err(Error::invalid(format!("'{name}' cannot name an event; use letters, digits, _ and -")));
        }
        if self.0.iter().any(|known| known == name) {
            return Err(Error::conflict(format!("the event '{name}' is defined twice; join its two patterns with |")));
        }
        self.0.push(name.to_owned());
        Ok(letter(self.0.len() - 1))
    }

    /// Each event's letter and name.
    pub fn iter(&self) -> impl Iterator<Item = (char, &str)> {
        self.0.iter().enumerate().map(|(index, name)| (letter(index), name.as_str()))
    }

    pub fn name(&self, letter: char) -> &str {
        &self.0[index(letter)]
    }

    /// The letters of all events, which is what `.` matches.
    pub fn all(&self) -> LetterSet {
        self.iter().map(|(letter, _)| letter..=letter).collect()
    }

    /// The names of the events among `set`, with spaces between them.
    pub fn spell(&self, set: &LetterSet) -> String {
        let names: Vec<&str> = self.iter().filter(|&(letter, _)| set.contains(letter)).map(|(_, name)| name).collect();
        names.join(" ")
    }

    /// The letter of the name at `span` of `text`. The error for an unknown name points there.
    pub(super) fn find(&self, text: &str, span: Range<usize>) -> Result<char> {
        let wanted = &text[span.clone()];
        if let Some(index) = self.0.iter().position(|name| name == wanted) {
            return Ok(letter(index));
        }
        let nearest = self.nearest_to(wanted);
        let hint = format!("the nearest name is '{nearest}'; --event {wanted}=REGEX would define this one");
        Err(Error::syntax(text, span, format!("no event is called '{wanted}'"), hint))
    }

    /// The name that the fewest slips of typing would turn into `unknown`.
    fn nearest_to(&self, unknown: &str) -> &str {
        let unknown = unknown.to_lowercase();
        let nearest = self.0.iter().min_by_key(|name| strsim::damerau_levenshtein(&name.to_lowercase(), &unknown));
        nearest.map_or("", String::as_str)
    }

    /// One tape for each of `lists`, which are written as `open close`, `open,close` or `[open close]`.
    pub fn tapes(&self, lists: &[String], any_order: bool) -> Result<Tapes> {
        let tapes = lists.iter().map(|list| self.tape(list)).collect::<Result<_>>()?;
        Tapes::new(tapes, any_order, |letter| format!("the event '{}'", self.name(letter)))
    }

    fn tape(&self, list: &str) -> Result<LetterSet> {
        let is_separator = |sign: char| sign.is_whitespace() || matches!(sign, ',' | '[' | ']');
        let mut letters = Vec::new();
        let mut end = 0;
        while let Some(gap) = list[end..].find(|sign| !is_separator(sign)) {
            let start = end + gap;
            end = list[start..].find(is_separator).map_or(list.len(), |length| start + length);
            letters.push(self.find(list, start..end)?);
        }
        if letters.is_empty() {
            let hint = "list their names, as in 'open close'";
            return Err(Error::syntax(list, 0..list.len(), "this tape has no events", hint));
        }
        Ok(letters.into_iter().map(|letter| letter..=letter).collect())
    }
}

/// The letter of the event with this index among the definitions.
pub(super) fn letter(index: usize) -> char {
    // The limit on events keeps this far below the surrogates.
    char::from_u32(FIRST_LETTER + index as u32).unwrap_or(char::MAX)
}

/// The index of an event among the definitions.
pub(super) fn index(letter: char) -> usize {
    (u32::from(letter) - FIRST_LETTER) as usize
}
