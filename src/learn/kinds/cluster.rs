//! Which shapes one statement wrote.
//!
//! `Invalid user ada from <*>` and `Invalid user bob from <*>` are one statement, whose value has no digit to give it
//! away. `session opened for <*>` and `session closed for <*>` also differ in one word, and are two. So shapes that
//! differ in one word are merged only when there are enough different words for their place, round after round.
//!
//! Then shapes are merged that say the same behind different headers, as `[main] <*> lost the lease on <*>` and
//! `[pool worker] <*> lost the lease on <*>` do.
//!
//! Unlike Drain's tree (He and others, ICWS 2017), this does not depend on the order of the lines, or on a header having
//! been cut off.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::fields::{is_assignment, says_what_happened};
use super::shape::{VALUE_CHAR, Words};

// How many different words, or *variants*, show that a place holds a value.
/// Where another statement has a value between the same words: `for user ada from`, once that is known from elsewhere.
const VARIANTS_IN_KNOWN_CONTEXT: usize = 1;
/// Where a value is to be expected: `user ada`, `region=west`, `www.example.org`.
const VARIANTS_OF_EXPECTED_VALUE: usize = 2;
/// At an ordinary place. `link up`, `link down` and `link busy` in a longer line stay apart.
const VARIANTS_OF_ORDINARY_WORD: usize = 4;
/// Where at most one other word would be left: `cache hit`, `cache miss`.
const VARIANTS_IN_SHORT_LINE: usize = 8;
/// Where the words look like the statement itself: `opened` and `closed`, or `status=ok` and `status=lost`.
const VARIANTS_OF_STATEMENT: usize = 30;

/// A word that this many tenths of all lines have, as `INFO` may, names no kind even if no other kind has it.
const TENTHS_WITH_HEADER_WORD: u64 = 9;
/// A header has no more words than `host sshd pam_unix auth`.
pub(super) const MOST_HEADER_WORDS: usize = 4;
/// A shorter message, such as `connection closed`, may well come from two statements.
const FEWEST_MESSAGE_WORDS: usize = 4;

/// A name is to be expected after these.
const WORDS_BEFORE_NAME: [&str; 5] = ["user", "username", "host", "name", "account"];

pub(super) struct Cluster<'a> {
    /// The words that all its shapes have, in order.
    pub shared_words: Vec<&'a str>,
    /// The places of its shapes.
    pub members: Vec<usize>,
}

/// `counts` has the number of lines of each shape.
pub(super) fn cluster<'a>(shapes: &[Words<'a>], counts: &[u64]) -> Vec<Cluster<'a>> {
    let mut clusters = Clusters::new(shapes, counts);
    loop {
        let has_merged = clusters.merge_by_one_word() || clusters.merge_by_message();
        if !has_merged {
            break;
        }
    }
    let finished = clusters.members.into_iter();
    finished.map(|(signature, members)| Cluster { shared_words: words_of(&signature).collect(), members }).collect()
}

/// A word, or [`VALUES`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Token<'a> {
    word: &'a str,
    /// Whether it is the value of a field, which the word before it names.
    is_assigned: bool,
}

/// One or more values in a row.
const VALUES: Token<'static> = Token { word: "", is_assigned: false };

/// The tokens of a shape, without its punctuation. Shapes with one signature are in one cluster.
type Signature<'a> = Vec<Token<'a>>;

/// A token of one of the signatures of a round.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    signature: usize,
    at: usize,
}

/// The words around a token.
#[derive(PartialEq, Eq, Hash)]
struct Context<'a> {
    second_before: Option<&'a str>,
    before: Option<&'a str>,
    after: Option<&'a str>,
}

impl<'a> Context<'a> {
    fn of(tokens: &[Token<'a>], at: usize) -> Self {
        let mut earlier = words_of(&tokens[..at]).rev();
        let before = earlier.next();
        Self { second_before: earlier.next(), before, after: words_of(&tokens[at + 1..]).next() }
    }
}

/// Some of the signatures of a round, by their places, and the one that is to replace them.
struct Merge<'a> {
    old: Vec<usize>,
    new: Signature<'a>,
}

struct Clusters<'a, 'c> {
    /// The shapes of each cluster.
    members: BTreeMap<Signature<'a>, Vec<usize>>,
    lines_of_shape: &'c [u64],
    lines_with_word: FxHashMap<&'a str, u64>,
    total_lines: u64,
    /// The contexts in which a word has been found to be a value.
    value_contexts: FxHashSet<Context<'a>>,
}

impl<'a, 'c> Clusters<'a, 'c> {
    fn new(shapes: &[Words<'a>], counts: &'c [u64]) -> Self {
        let mut members: BTreeMap<Signature, Vec<usize>> = BTreeMap::new();
        let mut lines_with_word = FxHashMap::default();
        for (place, shape) in shapes.iter().enumerate() {
            members.entry(signature(shape)).or_default().push(place);
            let distinct: BTreeSet<&str> = shape.list.iter().map(|word| word.text).collect();
            for word in distinct {
                *lines_with_word.entry(word).or_default() += counts[place];
            }
        }
        let total_lines = counts.iter().sum();
        Self { members, lines_of_shape: counts, lines_with_word, total_lines, value_contexts: FxHashSet::default() }
    }

    /// One round, in which each cluster is merged at most once. Says whether any was.
    fn merge_by_one_word(&mut self) -> bool {
        let signatures: Vec<Signature> = self.members.keys().cloned().collect();
        let mut is_merged = vec![false; signatures.len()];
        let mut merges = Vec::new();
        for mut group in alike_but_for_one_word(&signatures) {
            group.retain(|position| !is_merged[position.signature]);
            let Some(&Position { signature: first, at }) = group.first() else { continue };
            let tokens = &signatures[first];
            if group.len() == 1 && !is_expected_value(&tokens[..at], tokens[at]) {
                continue;
            }
            let new = with_values_at(tokens, at);
            // So far only hashes have been compared.
            group.retain(|position| with_values_at(&signatures[position.signature], position.at) == new);

            let variants: Vec<Token> =
                group.iter().map(|position| signatures[position.signature][position.at]).collect();
            let lines = group.iter().map(|position| self.lines_of(&signatures[position.signature])).sum();
            // A cluster that already has a value there, as `user <*>` beside `user ada`, is one more variant.
            let variant_count = variants.len() + usize::from(self.members.contains_key(&new));
            if variant_count >= self.variants_needed(tokens, at, &variants, lines) {
                self.value_contexts.insert(Context::of(tokens, at));
                let old: Vec<usize> = group.iter().map(|position| position.signature).collect();
                for &signature in &old {
                    is_merged[signature] = true;
                }
                merges.push(Merge { old, new });
            }
        }
        self.apply(&signatures, merges)
    }

    /// How many variants it takes to call the token at `at` a value. The clusters that would be merged have `lines` lines.
    fn variants_needed(&self, tokens: &[Token<'a>], at: usize, variants: &[Token], lines: u64) -> usize {
        let other_words = || words_of(&tokens[..at]).chain(words_of(&tokens[at + 1..]));
        let context = Context::of(tokens, at);
        let is_outcome = tokens[at].is_assigned && context.before.is_some_and(says_what_happened);
        let are_mostly_verbs = 2 * variants.iter().filter(|variant| is_verb(variant.word)).count() > variants.len();
        let stays_recognisable = other_words().any(|word| self.is_distinctive(word, lines));

        if is_outcome || are_mostly_verbs || !stays_recognisable {
            VARIANTS_OF_STATEMENT
        } else if variants.iter().all(|&variant| is_expected_value(&tokens[..at], variant)) {
            let is_known = context.second_before.is_some() && self.value_contexts.contains(&context);
            if is_known { VARIANTS_IN_KNOWN_CONTEXT } else { VARIANTS_OF_EXPECTED_VALUE }
        } else if other_words().count() <= 1 {
            VARIANTS_IN_SHORT_LINE
        } else {
            VARIANTS_OF_ORDINARY_WORD
        }
    }

    /// Whether a kind of `lines` lines could be known by `word`. One that most lines have is a header's, unless they
    /// are all of this kind.
    fn is_distinctive(&self, word: &str, lines: u64) -> bool {
        let with_word = self.lines_with_word[word];
        let is_nearly_everywhere = 10 * with_word >= TENTHS_WITH_HEADER_WORD * self.total_lines;
        2 * with_word < self.total_lines || (with_word == lines && !is_nearly_everywhere)
    }

    /// One round, in which the longest messages go first. Says whether it merged any.
    fn merge_by_message(&mut self) -> bool {
        let signatures: Vec<Signature> = self.members.keys().cloned().collect();
        let mut by_message: BTreeMap<&[Token], Vec<usize>> = BTreeMap::new();
        for (place, tokens) in signatures.iter().enumerate() {
            for at in (0..tokens.len()).take_while(|&at| may_be_header(&tokens[..at])) {
                if tokens[at] == VALUES && self.may_be_message(&tokens[at..]) {
                    by_message.entry(&tokens[at..]).or_default().push(place);
                }
            }
        }
        let mut longest_first = Vec::from_iter(by_message);
        longest_first.sort_by_key(|(message, _)| Reverse(message.len()));

        let mut is_merged = vec![false; signatures.len()];
        let mut merges = Vec::new();
        for (message, mut old) in longest_first {
            old.retain(|&signature| !is_merged[signature]);
            if old.len() > 1 {
                for &signature in &old {
                    is_merged[signature] = true;
                }
                merges.push(Merge { old, new: message.to_vec() });
            }
        }
        self.apply(&signatures, merges)
    }

    /// It needs a word that at most half of the lines have, since many statements end with the same names of fields.
    fn may_be_message(&self, tokens: &[Token]) -> bool {
        words_of(tokens).count() >= FEWEST_MESSAGE_WORDS
            && words_of(tokens).any(|word| 2 * self.lines_with_word[word] <= self.total_lines)
    }

    fn lines_of(&self, signature: &Signature<'a>) -> u64 {
        self.members[signature].iter().map(|&shape| self.lines_of_shape[shape]).sum()
    }

    /// Says whether there were any `merges`.
    fn apply(&mut self, signatures: &[Signature<'a>], merges: Vec<Merge<'a>>) -> bool {
        let has_merges = !merges.is_empty();
        // All the old clusters are taken out first, since the new signature of one merge may be an old one of another.
        let mut merged = Vec::new();
        for Merge { old, new } in merges {
            let mut members = Vec::new();
            for place in old {
                members.extend(self.members.remove(&signatures[place]).unwrap_or_default());
            }
            merged.push((new, members));
        }
        for (signature, members) in merged {
            self.members.entry(signature).or_default().extend(members);
        }
        has_merges
    }
}

fn signature<'a>(shape: &Words<'a>) -> Signature<'a> {
    let mut tokens = Signature::new();
    for word in &shape.list {
        if word.before.contains(VALUE_CHAR) {
            tokens.push(VALUES);
        }
        tokens.push(Token { word: word.text, is_assigned: is_assignment(word.before) });
    }
    if shape.end.contains(VALUE_CHAR) {
        tokens.push(VALUES);
    }
    tokens
}

fn words_of<'a>(tokens: &[Token<'a>]) -> impl DoubleEndedIterator<Item = &'a str> {
    tokens.iter().map(|token| token.word).filter(|word| !word.is_empty())
}

/// `tokens` with a value in place of the one at `at`. It becomes one with any values next to it.
fn with_values_at<'a>(tokens: &[Token<'a>], at: usize) -> Signature<'a> {
    let before = &tokens[..at];
    let after = &tokens[at + 1..];
    let before = before.strip_suffix(&[VALUES]).unwrap_or(before);
    let after = after.strip_prefix(&[VALUES]).unwrap_or(after);
    [before, &[VALUES], after].concat()
}

fn is_verb(word: &str) -> bool {
    ["ed", "ing", "ED", "ING"].iter().any(|ending| word.ends_with(ending))
}

fn may_be_header(tokens: &[Token]) -> bool {
    words_of(tokens).count() <= MOST_HEADER_WORDS
        && !tokens.iter().any(|token| token.is_assigned || is_verb(token.word))
}

/// Whether `token` is assigned to a field, is a dotted name, or follows a word such as "user".
fn is_expected_value(before: &[Token], token: Token) -> bool {
    let announces_name = |word: &str| WORDS_BEFORE_NAME.iter().any(|known| known.eq_ignore_ascii_case(word));
    token.is_assigned || token.word.contains('.') || words_of(before).next_back().is_some_and(announces_name)
}

/// The positions of all words, in groups that have the same tokens before and after them. The largest come first.
///
/// Those tokens are compared by their hashes, so that a long line costs no more than its length.
fn alike_but_for_one_word(signatures: &[Signature]) -> Vec<Vec<Position>> {
    let mut groups: FxHashMap<[u64; 2], Vec<Position>> = FxHashMap::default();
    for (signature, tokens) in signatures.iter().enumerate() {
        let before = running_hashes(tokens.iter());
        let mut after = running_hashes(tokens.iter().rev());
        after.reverse();
        for at in (0..tokens.len()).filter(|&at| tokens[at] != VALUES) {
            groups.entry([before[at], after[at]]).or_default().push(Position { signature, at });
        }
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_unstable_by(|one, other| other.len().cmp(&one.len()).then_with(|| one.cmp(other)));
    groups
}

/// For each token, a hash of those before it. Values right before it do not count, as in [`with_values_at`].
fn running_hashes<'a>(tokens: impl ExactSizeIterator<Item = &'a Token<'a>>) -> Vec<u64> {
    let mut hashes = Vec::with_capacity(tokens.len());
    let mut hash = 0;
    let mut follows_values = false;
    for token in tokens {
        hashes.push(hash);
        if *token != VALUES {
            hash = FxBuildHasher.hash_one((hash, follows_values, token));
        }
        follows_values = *token == VALUES;
    }
    hashes
}
