//! The landmarks of a pattern: the runs of a fixed length that all its matches hold.
//!
//! `error \d+ in (db|cache)` has three: `error `, ` in `, and the choice of `db` and `cache`.
//!
//! # Odd spellings
//!
//! Under `-i`, an `s` may also be `ſ`, which takes two bytes, and a Russian `о` may be `ᲂ`, which takes three. Then no
//! later letter would have a fixed offset. Such letters hardly ever occur, so landmarks are made as if they did not, and
//! hold only for a stretch of text that has none of them.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::landmark::{Landmark, MOST_BYTES, Part};
use super::tuning::Tuning;
use crate::engine::prefilter::bytes::{ByteSet, Shape, Spelling};
use crate::engine::prefilter::checks::BUCKETS;
use crate::pattern::{Expr, Lengths, LetterSet};

const MOST_LANDMARKS: usize = 3;
/// Only so many parts of a row, and no wider choice, are searched for landmarks.
const MOST_PARTS: usize = 64;
/// A landmark that is likely to stand at a greater share of positions is not worth a try, as `\d\d` is not.
const HIGHEST_RATE: f64 = 2e-3;
/// Odd spellings are looked for by their first bytes, with memchr, which takes three at most.
const MOST_ODD_FIRST_BYTES: usize = 3;

#[derive(Debug, Default)]
pub(in crate::engine::prefilter) struct Landmarks {
    /// The likely rarest first.
    pub(super) list: Vec<Landmark>,
    odd_spellings: Vec<Vec<u8>>,
    odd_first_bytes: Vec<u8>,
    /// The bytes that a match may begin with.
    pub(super) first_bytes: ByteSet,
    /// Whether there is one landmark, and wherever it stands is a match.
    pub(super) is_whole_pattern: bool,
}

impl Landmarks {
    /// `spelling` must allow every spelling.
    pub fn new(expr: &Expr, spelling: Spelling) -> Self {
        let odd = RefCell::new(BTreeSet::new());
        let usual_letter = |set: &LetterSet| match spelling.usual_letter(set) {
            Some(usual) => {
                odd.borrow_mut().extend(usual.odd_spellings);
                usual.shape
            }
            None => spelling.letter(set),
        };
        let mut shape = Shape::new(expr, &usual_letter);
        let mut odd_spellings: Vec<Vec<u8>> = odd.into_inner().into_iter().collect();
        let mut odd_first_bytes: Vec<u8> = odd_spellings.iter().map(|spelling| spelling[0]).collect();
        odd_first_bytes.dedup();
        if odd_first_bytes.len() > MOST_ODD_FIRST_BYTES {
            shape = spelling.shape(expr);
            odd_spellings.clear();
            odd_first_bytes.clear();
        }
        let first_bytes = shape.columns(1)[0];
        if let Some(words) = plain_words(expr, &shape)
            && let Some(only) = Rated::new(words).and_then(|rated| Landmark::new(&rated.part))
        {
            return Self { list: vec![only], odd_spellings, odd_first_bytes, first_bytes, is_whole_pattern: true };
        }
        let best = parts_of(&shape).into_iter().take(MOST_LANDMARKS);
        let list = best.filter_map(|rated| Landmark::new(&rated.part)).collect();
        Self { list, odd_spellings, odd_first_bytes, first_bytes, is_whole_pattern: false }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(super) fn has_odd_spellings(&self) -> bool {
        !self.odd_spellings.is_empty()
    }

    /// Where the first odd spelling starts in `text[from..to]`, or else `to`.
    pub(super) fn first_odd_spelling(&self, text: &[u8], from: usize, to: usize) -> usize {
        let is_odd =
            |found: &usize| self.odd_spellings.iter().any(|spelling| text[from + found..].starts_with(spelling));
        let stretch = &text[from..to];
        let found = match self.odd_first_bytes[..] {
            [a] => memchr::memchr_iter(a, stretch).find(is_odd),
            [a, b] => memchr::memchr2_iter(a, b, stretch).find(is_odd),
            [a, b, c, ..] => memchr::memchr3_iter(a, b, c, stretch).find(is_odd),
            [] => None,
        };
        found.map_or(to, |found| from + found)
    }

    pub(super) fn first_guess(&self) -> Tuning {
        Tuning::guessed(&self.list[0])
    }
}

/// The words of a pattern such as `(?i)warn|error`, if a landmark can tell them exactly: each has a bucket to itself, and
/// each of its letters is either a set of ASCII or one letter.
fn plain_words(expr: &Expr, shape: &Shape) -> Option<Vec<Shape>> {
    let is_plain_letter = |expr: &Expr| {
        let Expr::Letter(set) = expr else { return false };
        let is_one_letter = set.letters().nth(1).is_none();
        let ends_line = set.contains('\r') || set.contains('\n');
        // A set that has more than ASCII is one byte long only where its other letters are odd spellings.
        !ends_line && (is_one_letter || set.first().is_some_and(|first| first.is_ascii()))
    };
    let is_plain_word = |expr: &Expr| matches!(expr, Expr::Concat(letters) if letters.iter().all(is_plain_letter));
    let words = match (expr, shape) {
        (Expr::Union(choices), Shape::Choice(words)) if choices.iter().all(is_plain_word) => words.clone(),
        _ if is_plain_word(expr) => vec![shape.clone()],
        _ => return None,
    };
    let is_row_of_bytes = |word: &Shape| {
        let bytes = word.clone().into_parts();
        (1..=MOST_BYTES).contains(&bytes.len()) && bytes.iter().all(|part| matches!(part, Shape::Byte(_)))
    };
    (words.len() <= BUCKETS && words.iter().all(is_row_of_bytes)).then_some(words)
}

#[derive(Clone)]
struct Rated {
    part: Part,
    /// The share of positions at which it is likely to stand.
    rate: f64,
}

impl Rated {
    /// For the start of a match.
    fn new(choices: Vec<Shape>) -> Option<Self> {
        let rate_of = |choice: &Shape| choice.columns(RATED_BYTES).iter().map(|set| set.rate()).product::<f64>();
        let rate = choices.iter().map(rate_of).sum();
        let part = Part { choices, before_bytes: ByteSet::NONE, before_lengths: Lengths::exactly(0) };
        (rate < HIGHEST_RATE).then_some(Self { part, rate })
    }

    fn behind(mut self, earlier: &[Shape]) -> Self {
        for shape in earlier {
            self.part.before_bytes = self.part.before_bytes | shape.bytes();
            self.part.before_lengths = shape.lengths().then(self.part.before_lengths);
        }
        self
    }

    /// For matches that have either this or `other`, at either distance from their start.
    fn widen(&mut self, other: &Part) {
        self.part.before_bytes = self.part.before_bytes | other.before_bytes;
        self.part.before_lengths = Lengths::either([self.part.before_lengths, other.before_lengths].into_iter());
    }
}

/// Further bytes would hardly change which part is likely to be the rarest.
const RATED_BYTES: usize = 12;

/// The best first.
fn parts_of(shape: &Shape) -> Vec<Rated> {
    let mut found = match shape {
        Shape::Row(parts) => of_row(&parts[..parts.len().min(MOST_PARTS)]),
        Shape::Choice(choices) if choices.len() <= MOST_PARTS => of_choice(choices),
        Shape::Repeat(body, times) if times.least > 0 => parts_of(body),
        Shape::Byte(_) => Vec::from_iter(Rated::new(vec![shape.clone()])),
        Shape::Choice(_) | Shape::Repeat(..) => Vec::new(),
    };
    // Single words go first, as they are cheaper to test: a comparison for each byte, where a choice takes two look-ups.
    found.sort_by_key(|rated| (rated.part.choices.len() > 1, rated.rate.to_bits()));
    found
}

/// Each run of single letters is one landmark, and each of the other parts may have its own.
fn of_row(parts: &[Shape]) -> Vec<Rated> {
    let is_letter =
        |part: &Shape| part.lengths().only().is_some() && (matches!(part, Shape::Byte(_)) || part.is_one_letter());
    let mut found = Vec::new();
    let mut place = 0;
    for run in parts.chunk_by(|one, next| is_letter(one) && is_letter(next)) {
        let own = if is_letter(&run[0]) {
            // The first bytes of what must follow have fixed offsets too, as the first digit of `id=\d+` has.
            let next = parts.get(place + run.len()).filter(|next| next.lengths().least > 0);
            Vec::from_iter(Rated::new(vec![Shape::row(run.iter().chain(next).cloned())]))
        } else {
            parts_of(&run[0])
        };
        found.extend(own.into_iter().map(|rated| rated.behind(&parts[..place])));
        place += run.len();
    }
    found
}

/// The landmarks that all `choices` have in common, and one more: the choice among the best landmark of each.
fn of_choice(choices: &[Shape]) -> Vec<Rated> {
    let of_each: Vec<Vec<Rated>> = choices.iter().map(parts_of).collect();
    let Some((first, others)) = of_each.split_first().filter(|_| !of_each.iter().any(Vec::is_empty)) else {
        return Vec::new();
    };
    let mut found = first.clone();
    let mut best_of_each = first[0].clone();
    for own in others {
        found.retain_mut(|common| {
            let same = own.iter().find(|rated| rated.part.choices == common.part.choices);
            same.inspect(|same| common.widen(&same.part)).is_some()
        });
        best_of_each.widen(&own[0].part);
        if !own[0].part.choices.iter().all(|choice| best_of_each.part.choices.contains(choice)) {
            best_of_each.part.choices.extend(own[0].part.choices.iter().cloned());
            best_of_each.rate += own[0].rate;
        }
    }
    let is_new = !found.iter().any(|common| common.part.choices == best_of_each.part.choices);
    if is_new && best_of_each.rate < HIGHEST_RATE {
        found.push(best_of_each);
    }
    found
}
