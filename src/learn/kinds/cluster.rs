//! Which shapes one statement wrote.
//!
//! Shapes that differ in one word are merged where there is reason to think that word a value, round after round. Then
//! those are merged that say the same behind different headers. Unlike Drain's tree (He and others, ICWS 2017), this
//! does not depend on the order of the lines, or on a header having been cut off.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::shape::{VALUE, Word};

/// How many different words make a place variable: where a value is to be expected, at an ordinary place, where little
/// else is left of the line, and where the words look like the statement itself.
const FOR_A_VALUE: usize = 2;
const FOR_A_WORD: usize = 4;
const FOR_A_SHORT_LINE: usize = 8;
const FOR_A_STATEMENT: usize = 30;
/// The most words in a header, and the fewest in a message that is recognised behind another one.
pub(super) const HEADER_WORDS: usize = 4;

/// A name follows these.
const CUES: [&str; 5] = ["user", "username", "host", "name", "account"];
/// These fields hold a line's message.
pub(super) const MESSAGE_FIELDS: [&str; 3] = ["msg", "message", "event"];
/// These say what happened, and not to whom.
const STATEMENT_FIELDS: [&str; 9] =
    ["action", "op", "operation", "type", "step", "state", "status", "result", "outcome"];

/// A word, and whether it is assigned to a field. The empty word stands for values.
type Token<'a> = (&'a str, bool);
type Signature<'a> = Vec<Token<'a>>;
const VALUES: Token<'static> = ("", false);

/// The words that the shapes of a group share, and their places among the shapes.
pub(super) fn cluster<'a>(shapes: &[(Vec<Word<'a>>, &'a str)], counts: &[u64]) -> Vec<(Vec<&'a str>, Vec<usize>)> {
    let mut groups = Groups {
        members: BTreeMap::new(),
        counts,
        total: counts.iter().sum(),
        lines_with: FxHashMap::default(),
        slots: FxHashSet::default(),
    };
    for (place, (words, end)) in shapes.iter().enumerate() {
        groups.members.entry(signature(words, end)).or_default().push(place);
        for word in words.iter().map(|word| word.text).collect::<BTreeSet<_>>() {
            *groups.lines_with.entry(word).or_default() += counts[place];
        }
    }
    while groups.merge_by_one_word() || groups.merge_by_message() {}
    groups.members.into_iter().map(|(signature, members)| (plain_words(&signature).collect(), members)).collect()
}

pub(super) fn is_assignment(before: &str) -> bool {
    ["=", "=\"", "\":\"", "\": \"", "\":", "\": "].contains(&before)
}

fn signature<'a>(words: &[Word<'a>], end: &str) -> Signature<'a> {
    let values = |between: &str| between.contains(char::from(VALUE)).then_some(VALUES);
    let tokens =
        words.iter().flat_map(|word| values(word.before).into_iter().chain([(word.text, is_assignment(word.before))]));
    tokens.chain(values(end)).collect()
}

fn plain_words<'a>(tokens: &[Token<'a>]) -> impl DoubleEndedIterator<Item = &'a str> + Clone {
    tokens.iter().map(|(word, _)| *word).filter(|word| !word.is_empty())
}

fn is_verb(word: &str) -> bool {
    ["ed", "ing", "ED", "ING"].iter().any(|ending| word.ends_with(ending))
}

fn with_values_at<'a>(tokens: &[Token<'a>], at: usize) -> Signature<'a> {
    let (before, after) = (&tokens[..at], &tokens[at + 1..]);
    [before.strip_suffix(&[VALUES]).unwrap_or(before), &[VALUES], after.strip_prefix(&[VALUES]).unwrap_or(after)]
        .concat()
}

struct Groups<'a, 'c> {
    members: BTreeMap<Signature<'a>, Vec<usize>>,
    counts: &'c [u64],
    total: u64,
    lines_with: FxHashMap<&'a str, u64>,
    /// The two words before, and the one after, each place that has been found variable.
    slots: FxHashSet<[Option<&'a str>; 3]>,
}

impl<'a> Groups<'a, '_> {
    /// Says whether it merged any.
    fn merge_by_one_word(&mut self) -> bool {
        let signatures: Vec<Signature> = self.members.keys().cloned().collect();
        // By the hashes of what stands before and after, so that a long line costs no more than its length.
        let mut alike: FxHashMap<(u64, u64), Vec<(usize, usize)>> = FxHashMap::default();
        for (place, tokens) in signatures.iter().enumerate() {
            let (before, after) = (running_hashes(tokens.iter()), running_hashes(tokens.iter().rev()));
            for at in (0..tokens.len()).filter(|&at| tokens[at] != VALUES) {
                alike.entry((before[at], after[tokens.len() - 1 - at])).or_default().push((place, at));
            }
        }
        let mut alike: Vec<_> = alike.into_values().collect();
        alike.sort_unstable_by(|one, other| (other.len(), one).cmp(&(one.len(), other)));
        let (mut is_merged, mut merges) = (vec![false; signatures.len()], Vec::new());
        for mut group in alike {
            group.retain(|&(place, _)| !is_merged[place]);
            let Some(&(first, at)) = group.first() else { continue };
            let tokens = &signatures[first];
            if group.len() == 1 && !expects_value(&tokens[..at], tokens[at]) {
                continue;
            }
            let merged = with_values_at(tokens, at);
            group.retain(|&(place, at)| with_values_at(&signatures[place], at) == merged);
            let fillers: Vec<Token> = group.iter().map(|&(place, at)| signatures[place][at]).collect();
            let lines =
                group.iter().flat_map(|&(place, _)| &self.members[&signatures[place]]).map(|&shape| self.counts[shape]);
            let evidence = fillers.len() + usize::from(self.members.contains_key(&merged));
            if evidence >= self.fillers_needed(tokens, at, &fillers, lines.sum()) {
                self.slots.insert(slot(tokens, at));
                group.iter().for_each(|&(place, _)| is_merged[place] = true);
                merges.push((merged, group.into_iter().map(|(place, _)| place).collect()));
            }
        }
        self.apply(&signatures, merges)
    }

    fn fillers_needed(&self, tokens: &[Token<'a>], at: usize, fillers: &[Token], lines: u64) -> usize {
        let total = self.total;
        let mut others = plain_words(&tokens[..at]).chain(plain_words(&tokens[at + 1..]));
        let is_short = others.clone().count() < 2;
        // Words that most lines have are a header's, and leave nothing to know the kind by.
        let keeps_a_name = others.any(|word| {
            2 * self.lines_with[word] < total || (self.lines_with[word] == lines && 10 * lines < 9 * total)
        });
        let field = plain_words(&tokens[..at]).next_back().filter(|_| tokens[at].1).unwrap_or_default();
        let is_statement = MESSAGE_FIELDS.contains(&field)
            || STATEMENT_FIELDS.contains(&field)
            || 2 * fillers.iter().filter(|(word, _)| is_verb(word)).count() > fillers.len();
        let is_value = fillers.iter().all(|&filler| expects_value(&tokens[..at], filler));
        match () {
            () if is_statement || !keeps_a_name => FOR_A_STATEMENT,
            () if is_value && slot(tokens, at)[0].is_some() && self.slots.contains(&slot(tokens, at)) => 1,
            () if is_value => FOR_A_VALUE,
            () if is_short => FOR_A_SHORT_LINE,
            () => FOR_A_WORD,
        }
    }

    fn merge_by_message(&mut self) -> bool {
        let signatures: Vec<Signature> = self.members.keys().cloned().collect();
        let mut by_message: BTreeMap<&[Token], Vec<usize>> = BTreeMap::new();
        for (place, tokens) in signatures.iter().enumerate() {
            let is_header = |&at: &usize| {
                plain_words(&tokens[..at]).count() <= HEADER_WORDS
                    && !tokens[..at].iter().any(|&(word, is_assigned)| is_assigned || is_verb(word))
            };
            for at in (0..tokens.len()).take_while(is_header).filter(|&at| tokens[at] == VALUES) {
                // The names of fields are the same in many statements.
                if plain_words(&tokens[at..]).count() >= HEADER_WORDS && self.has_rare_word(&tokens[at..]) {
                    by_message.entry(&tokens[at..]).or_default().push(place);
                }
            }
        }
        let mut by_message: Vec<_> = by_message.into_iter().collect();
        by_message.sort_by_key(|(message, _)| std::cmp::Reverse(message.len()));
        let (mut is_merged, mut merges) = (vec![false; signatures.len()], Vec::new());
        for (message, mut group) in by_message {
            group.retain(|&place| !is_merged[place]);
            if group.len() > 1 {
                group.iter().for_each(|&place| is_merged[place] = true);
                merges.push((message.to_vec(), group));
            }
        }
        self.apply(&signatures, merges)
    }

    fn has_rare_word(&self, tokens: &[Token]) -> bool {
        plain_words(tokens).any(|word| 2 * self.lines_with[word] <= self.total)
    }

    fn apply(&mut self, signatures: &[Signature<'a>], merges: Vec<(Signature<'a>, Vec<usize>)>) -> bool {
        let take = |(merged, group): (Signature<'a>, Vec<usize>)| {
            (merged, group.iter().flat_map(|&place| self.members.remove(&signatures[place])).flatten().collect())
        };
        let merged: Vec<(Signature, Vec<usize>)> = merges.into_iter().map(take).collect();
        let has_merged = !merged.is_empty();
        merged.into_iter().for_each(|(signature, members)| self.members.entry(signature).or_default().extend(members));
        has_merged
    }
}

/// Whether `filler` is assigned to a field, is a dotted name, or follows a word such as "user".
fn expects_value(before: &[Token], (word, is_assigned): Token) -> bool {
    is_assigned
        || word.contains('.')
        || plain_words(before).next_back().is_some_and(|cue| CUES.iter().any(|known| known.eq_ignore_ascii_case(cue)))
}

fn slot<'a>(tokens: &[Token<'a>], at: usize) -> [Option<&'a str>; 3] {
    let before = plain_words(&tokens[..at]).rev();
    [before.clone().nth(1), before.clone().next(), plain_words(&tokens[at + 1..]).next()]
}

/// For each token, a hash of those before it, in which values right before it do not count.
fn running_hashes<'a>(tokens: impl Iterator<Item = &'a Token<'a>>) -> Vec<u64> {
    let (mut hash, mut has_values) = (0, false);
    let each = |token: &Token| {
        let before = hash;
        if *token != VALUES {
            hash = FxBuildHasher.hash_one((hash, has_values, token));
        }
        has_values = *token == VALUES;
        before
    };
    tokens.map(each).collect()
}
