//! Queries that nobody has tuned for: only their families are fixed, and their words are cut from the log.

use std::fs;
use std::path::Path;

use crate::support::Result;
use crate::support::data::{self, Random};

const SAMPLE_BYTES: u64 = 2_000_000;
const SHORTEST_WORD: usize = 4;
const PHRASE_LETTERS: usize = 14;
const ANCHORED_LETTERS: usize = 16;

/// The arguments of each.
pub fn queries(log: &Path, seed: u64) -> Result<Vec<Vec<String>>> {
    let sample = String::from_utf8_lossy(&fs::read(data::head(log, SAMPLE_BYTES)?)?).into_owned();
    let is_usable = |line: &&str| line.chars().count() > 2 * PHRASE_LETTERS && words(line).len() >= 2;
    let lines: Vec<&str> = sample.lines().filter(|line| !line.contains('\u{FFFD}')).filter(is_usable).collect();
    if lines.is_empty() {
        return Err("the log has no lines with words to draw queries from".into());
    }
    let mut draw = Draw { lines, random: Random(seed) };
    let query = |flags: &str, pattern: String| vec![flags.to_owned(), "-e".to_owned(), pattern];
    Ok(vec![
        query("-c", format!("{}{}", draw.word(), draw.word())),
        query("-c", draw.word()),
        query("-cF", draw.phrase()),
        query("-ciF", draw.phrase()),
        query("-cw", draw.word()),
        query("-c", draw.choice(3)),
        query("-ci", draw.choice(20)),
        query("-c", draw.two_words_apart()),
        query("-c", format!("[^ ]+ {}", draw.word())),
        query("-c", draw.anchored()),
        query("-n", draw.word()),
        query("-v", draw.word()),
        query("-o", format!("{}[^ ]*", draw.word())),
        query("-C2", draw.word()),
    ])
}

fn words(line: &str) -> Vec<&str> {
    line.split(|letter: char| !letter.is_alphabetic()).filter(|word| word.chars().count() >= SHORTEST_WORD).collect()
}

struct Draw<'a> {
    lines: Vec<&'a str>,
    random: Random,
}

impl Draw<'_> {
    fn word(&mut self) -> String {
        let line = self.random.pick(&self.lines);
        self.random.pick(&words(line)).to_owned()
    }

    fn choice(&mut self, count: usize) -> String {
        (0..count).map(|_| self.word()).collect::<Vec<_>>().join("|")
    }

    fn two_words_apart(&mut self) -> String {
        let words = words(self.random.pick(&self.lines));
        let first = self.random.below(words.len() - 1);
        format!("{}.*{}", words[first], self.random.pick(&words[first + 1..]))
    }

    fn phrase(&mut self) -> String {
        let line = self.random.pick(&self.lines);
        let start = self.random.below(line.chars().count() - PHRASE_LETTERS);
        line.chars().skip(start).take(PHRASE_LETTERS).collect()
    }

    fn anchored(&mut self) -> String {
        let start: String = self.random.pick(&self.lines).chars().take(ANCHORED_LETTERS).collect();
        format!("^{}", regex_syntax::escape(&start))
    }
}
