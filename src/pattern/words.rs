//! A long list of plain words, as `-f` gives. It takes about a byte for each letter, where an expression takes fifty.

use rustc_hash::FxHashMap;

use super::LetterSet;

/// Non-empty words, sorted and without repeats. Each letter stands for a set: itself, or all its cases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Words {
    sorted: Vec<String>,
    sets: FxHashMap<char, LetterSet>,
}

impl Words {
    /// Stands for `.` of a regex. No word has this letter of its own.
    pub const WILDCARD: char = '\n';

    /// When case is ignored, each letter is written as the first of its cases, so that `Ab` and `aB` are one word.
    pub fn new(words: &[impl AsRef<str>], ignore_case: bool, wildcard: &LetterSet) -> Self {
        let mut sets = FxHashMap::default();
        let mut add_set = |letter: char| {
            if letter == Self::WILDCARD {
                sets.insert(letter, wildcard.clone());
                return letter;
            }
            let cases = LetterSet::single(letter).folded_if(ignore_case);
            let first_case = cases.first().unwrap_or(letter);
            sets.insert(first_case, cases);
            first_case
        };

        let mut written_as = FxHashMap::default();
        let mut sorted = Vec::with_capacity(words.len());
        for word in words {
            let mut written = String::with_capacity(word.as_ref().len());
            for letter in word.as_ref().chars() {
                written.push(*written_as.entry(letter).or_insert_with(|| add_set(letter)));
            }
            sorted.push(written);
        }
        sorted.sort_unstable();
        sorted.dedup();
        Self { sorted, sets }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.sorted.iter().map(String::as_str)
    }

    /// The letters that a letter of one of the words stands for.
    pub fn set(&self, letter: char) -> &LetterSet {
        &self.sets[&letter]
    }

    pub(super) fn sets(&self) -> impl Iterator<Item = &LetterSet> {
        self.sets.values()
    }

    pub fn has_wildcards(&self) -> bool {
        self.sets.contains_key(&Self::WILDCARD)
    }

    /// All the letters that are not matched by a wildcard alone.
    pub fn own_letters(&self) -> LetterSet {
        self.sets.iter().filter(|&(&letter, _)| letter != Self::WILDCARD).flat_map(|(_, set)| set.ranges()).collect()
    }

    /// The first `most` letters of each word, cut into `count` pieces, and the latest place in a word at which one
    /// starts. `None` if a word is too short for that. This is for `-k`: k errors leave one of k + 1 pieces whole.
    pub fn pieces(&self, count: usize, most: usize) -> Option<(Self, usize)> {
        let mut pieces = Vec::new();
        let mut latest_start = 0;
        for word in self.iter() {
            let letters: Vec<char> = word.chars().take(most).collect();
            if letters.len() < count {
                return None;
            }
            let start_of = |piece: usize| piece * letters.len() / count;
            for piece in 0..count {
                pieces.push(String::from_iter(&letters[start_of(piece)..start_of(piece + 1)]));
            }
            latest_start = latest_start.max(start_of(count - 1));
        }
        pieces.sort_unstable();
        pieces.dedup();
        Some((Self { sorted: pieces, sets: self.sets.clone() }, latest_start))
    }
}
