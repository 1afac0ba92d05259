//! The names of events, and the letters that stand for them.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{LetterSet, Tapes};

/// The first event's letter. Line endings, which are not ordinary letters, lie below it.
const FIRST_LETTER: u32 = 0x20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Vec<String>);

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '-')
}

impl Names {
    /// Returns the new event's letter.
    pub fn add(&mut self, name: &str) -> Result<char> {
        limits::EVENTS.check(self.0.len() + 1)?;
        if name.is_empty() || !name.chars().all(is_in_name) {
            return Err(Error::conflict(format!("'{name}' cannot name an event; use letters, digits, _ and -")));
        }
        if self.0.iter().any(|known| known == name) {
            return Err(Error::conflict(format!("the event '{name}' is defined twice; join its two patterns with |")));
        }
        self.0.push(name.to_owned());
        Ok(letter(self.0.len() - 1))
    }

    pub fn iter(&self) -> impl Iterator<Item = (char, &str)> {
        self.0.iter().enumerate().map(|(index, name)| (letter(index), name.as_str()))
    }

    pub fn name(&self, letter: char) -> &str {
        &self.0[index(letter)]
    }

    pub fn all(&self) -> LetterSet {
        self.iter().map(|(letter, _)| letter..=letter).collect()
    }

    /// The names of the events among `set`.
    pub fn spell(&self, set: &LetterSet) -> String {
        self.iter().filter(|&(letter, _)| set.contains(letter)).map(|(_, name)| name).collect::<Vec<_>>().join(" ")
    }

    /// The letter of the name at `span` of `text`.
    pub(super) fn find(&self, text: &str, span: Range<usize>) -> Result<char> {
        let wanted = &text[span.clone()];
        self.0.iter().position(|name| name == wanted).map(letter).ok_or_else(|| {
            let distance = |name: &&String| strsim::damerau_levenshtein(&name.to_lowercase(), &wanted.to_lowercase());
            let nearest = self.0.iter().min_by_key(distance).map_or("", String::as_str);
            let hint = format!("the nearest name is '{nearest}'; --event {wanted}=REGEX would define this one");
            Error::syntax(text, span, format!("no event is called '{wanted}'"), hint)
        })
    }

    /// Each of `lists` has names with white space or commas between them.
    pub fn tapes(&self, lists: &[String], any_order: bool) -> Result<Tapes> {
        let tape = |list: &String| -> Result<LetterSet> {
            let mut start = 0;
            let mut letters = Vec::new();
            for word in list
                .split(|letter: char| letter.is_whitespace() || matches!(letter, ',' | '[' | ']'))
                .filter(|word| !word.is_empty())
            {
                start += list[start..].find(word).unwrap_or(0);
                letters.push(self.find(list, start..start + word.len())?);
                start += word.len();
            }
            if letters.is_empty() {
                return Err(Error::syntax(
                    list,
                    0..list.len(),
                    "this tape has no events",
                    "list their names, as in 'open close'",
                ));
            }
            Ok(letters.into_iter().map(|letter| letter..=letter).collect())
        };
        Tapes::new(lists.iter().map(tape).collect::<Result<_>>()?, any_order, |letter| {
            format!("the event '{}'", self.name(letter))
        })
    }
}

pub(super) fn letter(index: usize) -> char {
    // The limit on events keeps this far below the surrogates.
    char::from_u32(FIRST_LETTER + index as u32).unwrap_or(char::MAX)
}

/// The place of an event among the definitions.
pub(super) fn index(letter: char) -> usize {
    (u32::from(letter) - FIRST_LETTER) as usize
}
