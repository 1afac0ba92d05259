//! What the lines of one kind have in common: as text to read, as a regex, and as a name.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cluster::{HEADER_WORDS, MESSAGE_FIELDS, is_assignment};
use super::shape::{VALUE, Word};

const MARK: char = VALUE as char;
/// A regex is this long at most, unless another kind would then be taken for its own.
const REGEX_WORDS: usize = 10;
/// Less text than this is likely to stand inside some other word.
const SHORT_BYTES: usize = 10;

const SMALL_WORDS: [&str; 31] = [
    "a", "an", "and", "are", "as", "at", "be", "been", "by", "did", "for", "from", "has", "have", "in", "is", "it",
    "of", "on", "or", "the", "to", "was", "with", "info", "debug", "trace", "notice", "warn", "warning", "level",
];

pub(super) struct Template<'a> {
    /// Each behind what stands before it, in which [`VALUE`] is anything.
    words: Vec<(String, &'a str)>,
    end: String,
    /// The words that are not the header's, and whether they are the value of a field.
    message: Range<usize>,
    is_in_field: bool,
}

impl<'a> Template<'a> {
    /// Each of `shapes` has the words `shared`, in that order.
    pub fn new<'s>(shared: &[&'a str], shapes: impl Iterator<Item = &'s (Vec<Word<'s>>, &'s str)>) -> Self {
        let mut between: Vec<String> = Vec::new();
        for (words, end) in shapes {
            let mut own = vec![String::new()];
            for word in words {
                let is_shared = shared.get(own.len() - 1) == Some(&word.text);
                let last = own.len() - 1;
                own[last].push_str(word.before);
                if is_shared { own.push(String::new()) } else { own[last].push(MARK) }
            }
            own.last_mut().into_iter().for_each(|last| last.push_str(end));
            let known = between.iter().map(Some).chain(std::iter::repeat(None));
            between = own.iter().zip(known).map(|(own, known)| in_common(own, known.unwrap_or(own))).collect();
        }
        let end = between.pop().unwrap_or_default();
        let words: Vec<(String, &str)> = between.into_iter().zip(shared.iter().copied()).collect();
        let field = message_field(&words);
        Self {
            is_in_field: field.is_some(),
            message: field.unwrap_or_else(|| after_header(&words)..words.len()),
            words,
            end,
        }
    }

    pub fn text(&self) -> String {
        spell(&self.words, &self.end).replace(MARK, "<*>").replace(char::is_control, " ")
    }

    /// The literal parts of its regex: those of its message's first words, or else all.
    pub fn literals(&self, is_whole: bool) -> Vec<String> {
        let (first, last) = if is_whole {
            (0, self.words.len())
        } else {
            (self.message.start - usize::from(self.is_in_field), self.message.end.min(self.message.start + REGEX_WORDS))
        };
        let mut words = self.words[first..last].to_vec();
        words.first_mut().into_iter().for_each(|(before, _)| before.clear());
        let is_short = words.iter().map(|(_, word)| word.len()).sum::<usize>() < SHORT_BYTES;
        let end = self.words.get(last).map_or(&self.end, |(before, _)| before);
        let text = spell(&words, if is_whole || is_short || self.is_in_field { end } else { "" });
        let parts = text.split(MARK).filter(|part| !part.trim().is_empty());
        let mut parts: Vec<String> = parts.map(String::from).collect();
        parts.last_mut().into_iter().for_each(|last| last.truncate(last.trim_end().len()));
        parts
    }

    /// The words that may name it, the best first, each with its place. `lines_with` counts the lines that have a word.
    pub fn name_words(&self, lines_with: impl Fn(&str) -> u64) -> Vec<(usize, String)> {
        let plain = |word: &str| {
            word.rsplit(['.', '$'])
                .next()
                .unwrap_or(word)
                .to_lowercase()
                .replace(|letter: char| !letter.is_alphanumeric(), "-")
        };
        let words = self
            .words
            .iter()
            .enumerate()
            .map(|(place, (_, word))| (place, plain(word).trim_matches('-').chars().take(24).collect::<String>()));
        let mut words: Vec<_> =
            words.filter(|(_, word)| word.len() > 1 && !SMALL_WORDS.contains(&word.as_str())).collect();
        let mut seen = FxHashSet::default();
        words.reverse();
        words.retain(|(_, word)| seen.insert(word.clone()));
        words.reverse();
        let rarity = |place: usize| lines_with(self.words[place].1);
        let message = || words.iter().map(|(place, _)| *place).filter(|&place| self.message.contains(&place));
        // The first word that few other kinds have, and its neighbour in the same phrase.
        let rarest = message().map(rarity).min().unwrap_or(0);
        let first = message().find(|&place| rarity(place) <= 4 * rarest);
        let is_phrase = |place: usize| {
            self.words.get(place).is_some_and(|(before, _)| before == " ") && message().any(|other| other == place)
        };
        let second = first.and_then(|first| {
            match first.checked_sub(1).filter(|&before| is_phrase(first) && message().any(|other| other == before)) {
                Some(before) if Some(before) == message().next() => Some(before),
                before => is_phrase(first + 1).then_some(first + 1).or(before),
            }
        });
        words.sort_by_key(|&(place, _)| {
            (Some(place) != first, Some(place) != second, !self.message.contains(&place), rarity(place), place)
        });
        // The header's words name a kind only if its message has none.
        if words.first().is_some_and(|&(place, _)| self.message.contains(&place)) {
            words.retain(|&(place, _)| self.message.contains(&place));
        }
        words
    }
}

/// A regex for the lines that hold `literals` in this order.
pub(super) fn regex(literals: &[String]) -> String {
    let regex = literals.iter().map(|literal| escape(literal)).collect::<Vec<_>>().join(".*");
    let is_short = literals.iter().map(String::len).sum::<usize>() < SHORT_BYTES;
    let edge = |letter: Option<char>| if is_short && letter.is_some_and(char::is_alphanumeric) { r"\b" } else { "" };
    let (first, last) =
        (literals.first().and_then(|first| first.chars().next()), literals.last().and_then(|last| last.chars().last()));
    if regex.is_empty() { "^".to_owned() } else { format!("{}{regex}{}", edge(first), edge(last)) }
}

/// Text from a log, as a regex that can stand on a line of a config file.
pub(in crate::learn) fn escape(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\\' | '.' | '+' | '*' | '?' | '(' | ')' | '|' | '[' | ']' | '{' | '}' | '^' | '$' => format!("\\{letter}"),
        _ if letter.is_control() || (letter.is_whitespace() && letter != ' ') => {
            format!("\\x{{{:x}}}", u32::from(letter))
        }
        _ => letter.to_string(),
    };
    text.chars().map(letter).collect()
}

fn spell(words: &[(String, &str)], end: &str) -> String {
    words.iter().flat_map(|(before, word)| [before.as_str(), word]).chain([end]).collect()
}

/// What both begin and end with, around one value if they differ or hold any.
fn in_common(one: &str, other: &str) -> String {
    if one == other && !one.contains(MARK) {
        return one.to_owned();
    }
    let shared = |pair: &(char, char)| pair.0 == pair.1 && pair.0 != MARK;
    let start: usize = one.chars().zip(other.chars()).take_while(shared).map(|(letter, _)| letter.len_utf8()).sum();
    let rest = one[start..].chars().rev().zip(other[start..].chars().rev());
    let end: usize = rest.take_while(shared).map(|(letter, _)| letter.len_utf8()).sum();
    format!("{}{MARK}{}", &one[..start], &one[one.len() - end..])
}

/// The words in a field such as `msg`.
fn message_field(words: &[(String, &str)]) -> Option<Range<usize>> {
    let start = (1..words.len())
        .find(|&place| MESSAGE_FIELDS.contains(&words[place - 1].1) && is_assignment(&words[place].0))?;
    let closing = if words[start].0.ends_with('"') { '"' } else { ' ' };
    Some(start..(start + 1..words.len()).find(|&place| words[place].0.contains(closing)).unwrap_or(words.len()))
}

/// After the last colon or bracket among the first words that leaves two more.
fn after_header(words: &[(String, &str)]) -> usize {
    let ends_header = |&place: &usize| {
        place <= HEADER_WORDS
            && words.len() - place >= 2
            && [": ", "] ", " - ", "|"].iter().any(|sign| words[place].0.contains(sign))
    };
    (1..words.len()).rfind(ends_header).unwrap_or(0)
}
