//! A name for each kind, from two words of its template.
//!
//! `<*> INFO [pay] <*> card authorised, <*> EUR` is called `card-authorised`. The name takes the first word of the
//! message that few other kinds have, and that word's neighbour. Further words, and then a number, keep names apart.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::template::Template;

/// The name of the event of all lines that are of no other. No kind gets it.
pub(in crate::learn) const OTHER: &str = "other";
/// The name of a kind that has no words.
const WORDLESS: &str = "line";

const USUAL_WORDS: usize = 2;
const MOST_WORDS: usize = 4;
/// A longer word, such as `NameSystem_addStoredBlockLocation`, is cut short.
const MOST_LETTERS: usize = 24;
/// A word is telling if it is in at most this many times as many lines as the rarest word of its message. So the first
/// telling word of `card authorised, <*> EUR` is `card`, though other kinds have that too.
const TELLING_FACTOR: u64 = 4;

const STOP_WORDS: [&str; 31] = [
    "a", "an", "and", "are", "as", "at", "be", "been", "by", "did", "for", "from", "has", "have", "in", "is", "it",
    "of", "on", "or", "the", "to", "was", "with", "info", "debug", "trace", "notice", "warn", "warning", "level",
];

/// A kind that is to be named.
pub(super) struct Counted<'a> {
    pub template: &'a Template<'a>,
    pub lines: u64,
}

/// A word that may go into a name.
struct Candidate {
    /// Among the words of the template.
    place: usize,
    spelling: String,
    /// The lines of all kinds that have the word.
    lines: u64,
}

/// A different name for each of `kinds`. The commonest choose first, and so get the shortest.
pub(super) fn name_all(kinds: &[Counted]) -> Vec<String> {
    let mut lines_with: FxHashMap<&str, u64> = FxHashMap::default();
    for kind in kinds {
        let distinct: BTreeSet<&str> = kind.template.words.iter().map(|word| word.text).collect();
        for word in distinct {
            *lines_with.entry(word).or_default() += kind.lines;
        }
    }

    let mut commonest_first: Vec<usize> = (0..kinds.len()).collect();
    commonest_first.sort_by_key(|&place| Reverse(kinds[place].lines));
    let mut names = vec![String::new(); kinds.len()];
    let mut taken = FxHashSet::from_iter([OTHER.to_owned()]);
    for place in commonest_first {
        let template = kinds[place].template;
        let name = free_name(&best_first(template, candidates(template, &lines_with)), &taken);
        taken.insert(name.clone());
        names[place] = name;
    }
    names
}

/// In the template's order. A word that comes twice counts where it comes last, which is more likely the message.
fn candidates(template: &Template, lines_with: &FxHashMap<&str, u64>) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let mut seen = FxHashSet::default();
    for (place, word) in template.words.iter().enumerate().rev() {
        let spelling = spell_for_name(word.text);
        if spelling.len() > 1 && !STOP_WORDS.contains(&spelling.as_str()) && seen.insert(spelling.clone()) {
            candidates.push(Candidate { place, spelling, lines: lines_with[word.text] });
        }
    }
    candidates.reverse();
    candidates
}

/// `dfs.DataNode$Packet_Responder` gives `packet-responder`.
fn spell_for_name(word: &str) -> String {
    let last_part = word.rsplit(['.', '$']).next().unwrap_or(word);
    let hyphenated = last_part.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "-");
    hyphenated.trim_matches('-').chars().take(MOST_LETTERS).collect()
}

fn best_first(template: &Template, candidates: Vec<Candidate>) -> Vec<Candidate> {
    let (mut message, mut header): (Vec<_>, Vec<_>) =
        candidates.into_iter().partition(|word| template.message.contains(&word.place));
    let fewest_lines = message.iter().map(|word| word.lines).min().unwrap_or(0);
    let Some(telling) = message.iter().find(|word| word.lines <= TELLING_FACTOR * fewest_lines) else {
        // The header's words name a kind only if its message has none.
        header.sort_by_key(|word| word.lines);
        return header;
    };
    let first = telling.place;
    let second = neighbour(template, &message, first);
    message.sort_by_key(|word| (word.place != first, Some(word.place) != second, word.lines));
    message
}

/// The place of a word of `message` that stands next to the one at `place`, with only a space between them. It is the
/// following word, unless the preceding one opens the message or is the only one.
fn neighbour(template: &Template, message: &[Candidate], place: usize) -> Option<usize> {
    let is_candidate = |place| message.iter().any(|word| word.place == place);
    let follows_space = |place| template.text_before(place) == " ";
    let preceding = place.checked_sub(1).filter(|&preceding| is_candidate(preceding) && follows_space(place));
    let following = Some(place + 1).filter(|&following| is_candidate(following) && follows_space(following));
    if preceding == Some(message[0].place) { preceding } else { following.or(preceding) }
}

/// The shortest name from the first of `words` that is not `taken`.
fn free_name(words: &[Candidate], taken: &FxHashSet<String>) -> String {
    for count in USUAL_WORDS..=MOST_WORDS {
        let name = join_first(words, count);
        if !taken.contains(&name) {
            return name;
        }
    }
    let stem = join_first(words, USUAL_WORDS);
    (2..).map(|number| format!("{stem}-{number}")).find(|name| !taken.contains(name)).unwrap_or(stem)
}

/// The first `count` of `words`, in the order that they have in the line.
fn join_first(words: &[Candidate], count: usize) -> String {
    let mut chosen: Vec<&Candidate> = words.iter().take(count).collect();
    chosen.sort_by_key(|word| word.place);
    let spellings: Vec<&str> = chosen.iter().map(|word| word.spelling.as_str()).collect();
    if spellings.is_empty() { WORDLESS.to_owned() } else { spellings.join("-") }
}
