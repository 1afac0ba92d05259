//! A shape as a row of links, run from the last to the first: where may the rest of the row start?
//!
//! A match is cut into one stretch of bytes for each link. What stays true is that **once a link has been run, the bit
//! is set at which its stretch starts**, for every match that starts in the decided part of the block. It holds before
//! the last link, since all bits are set, and each link carries the bit from the end of its stretch to the start. So
//! all depends on the bit at the end of a stretch being there, and [`sieve`](crate::engine::prefilter::sieve) sees to
//! that in one of two ways:
//!
//! - `past_block` is zero: every stretch ends at a position that has a bit. Only then does an empty bitmap stay empty,
//!   and only then must the bytes of the precheck be in the block, so only then may the chain stop early.
//! - `past_block` is all ones: a stretch may end anywhere. Each position past the block counts as set, and each byte
//!   there as a member of every class, so whatever is unrefuted at the edge passes.
//!
//! A probe reads true bytes in both cases, as its columns fit in the block's margin.
//!
//! # Example
//!
//! `a[0-9]+z` has the links `a`, `[0-9]+` and `z`. Here the block is 8 bytes long, and its edge cuts a match:
//!
//! ```text
//! text             a 1 - 5 a 1 2 3 | 4 z
//! after `z`        . . . . . . . . | 1 1   no z in the block; past it, all is assumed
//! after `[0-9]+`   . . . . . 1 1 1 | 1 1   the digits that lead to a set bit
//! after `a`        . . . . 1 . . . | 1 1   an `a` just before a set bit
//! ```
//!
//! With zeros past the block the first bitmap would stay empty, and the match would be lost. That is right only if
//! the decided part ends before the second `a`, as it does when it is cut at the stop byte `-`.

use std::fmt;

use super::probe::{MOST_COLUMNS, Probe};
use crate::engine::prefilter::bitmaps::{
    BLOCK_BYTES, Bits, BlockView, ByteClass, ByteClasses, Kernel, PASS_COST, WORD_BYTES,
};
use crate::engine::prefilter::bytes::{ByteSet, Shape};
use crate::pattern::Lengths;
use crate::text::LONGEST_LETTER;

/// What comes after so many links is not tested.
const MOST_LINKS: usize = 40;
/// Longer runs, as in `a{1000}`, are tested as if they were this long, or had no bound.
const MOST_COUNTED: usize = 256;
/// The same for letters of several bytes, each of which takes a pass.
const MOST_COUNTED_LETTERS: usize = 32;
/// A part of a fixed length up to this joins its neighbours in one probe, as the cases of `(?i)я` do. A longer one, such
/// as `(foo|bar)`, gains more from a probe of its own, with a bucket for each word.
const LONGEST_JOINED_PART: usize = 2;
/// A precheck is made only if a block is likely to have fewer hits. The rates are guesses, so this is well over one.
const MOST_PRECHECK_HITS: f64 = 8.0;
/// Few blocks get through more links than this, so the others are left out of the cost.
const LINKS_USUALLY_RUN: usize = 8;
/// A span with no bound takes about this many passes over the block.
const PASSES_OF_A_LOOP: usize = 3;
/// A span of nearly any bytes that need not be this long, such as `.{2,5}`, is not worth a bitmap of its class.
const SHORTEST_TESTED_WILDCARDS: usize = 8;
/// The loops at each end of a row such as `(\w+\s+){30}Exception` that get links. Those between become one span.
const LOOPS_KEPT_AT_EACH_END: usize = 13;
/// The columns of a precheck that looks into a loop.
const COLUMNS_AROUND_A_LOOP: usize = 3;

#[derive(Clone, Debug)]
enum Link {
    /// A stretch that starts as the probe says, and the bytes that it takes up.
    Probed(Probe, Stride),
    Span(Span),
}

#[derive(Clone, Debug)]
enum Stride {
    Fixed(usize),
    Varying(Span),
}

/// A run of bytes of one class.
#[derive(Clone, Debug)]
struct Span {
    class: ByteClass,
    /// In bytes.
    lengths: Lengths,
    letters: Option<LetterCount>,
}

/// `\w{14}` may be just 14 bytes, which any Russian word of 7 letters has. So where letters differ in length, a span
/// counts letters.
#[derive(Clone, Copy, Debug)]
struct LetterCount {
    least: usize,
    /// The bytes that continue a letter.
    continuations: ByteClass,
}

#[derive(Clone, Debug)]
pub struct Chain {
    links: Vec<Link>,
    /// Something that every match holds and most blocks lack, to be looked for first.
    precheck: Option<Probe>,
}

impl Chain {
    /// `None` if it would let everything through.
    pub fn new(shape: Shape, classes: &mut ByteClasses) -> Option<Self> {
        let mut parts = shape.into_parts();
        // An end that may be empty, like that of `error.*`, says nothing of where a match starts.
        while parts.last().is_some_and(|last| last.lengths().least == 0) {
            parts.pop();
        }
        join_middle_loops(&mut parts);
        let around_loop = probe_around_a_loop(&parts);
        let mut links = links_of(parts, classes);
        links.last_mut()?.shorten_as_last();
        let precheck = choose_precheck(&links, around_loop);
        Some(Self { links, precheck })
    }

    /// A bound on the bytes that it looks at from a start. Every stretch ends before that, and the precheck starts so.
    pub fn lookahead(&self) -> Option<usize> {
        let lookahead = |link: &Link| match link {
            Link::Probed(_, Stride::Fixed(length)) => Some(*length),
            Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => span.lengths.most,
        };
        self.links.iter().map(lookahead).sum::<Option<usize>>().map(|bytes| bytes + MOST_COLUMNS)
    }

    /// Roughly the cycles that a block takes.
    pub fn cost(&self) -> usize {
        let link_cost = |link: &Link| match link {
            Link::Span(span) if span.lengths.most.is_none() => PASSES_OF_A_LOOP * PASS_COST,
            _ => PASS_COST,
        };
        let of_links: usize = self.links.iter().rev().take(LINKS_USUALLY_RUN).map(link_cost).sum();
        let Some(precheck) = &self.precheck else { return of_links };
        let chance_of_a_hit = (precheck.rate * BLOCK_BYTES as f64).min(1.0);
        PASS_COST + (of_links as f64 * chance_of_a_hit) as usize
    }

    /// The chance that it rules out a whole block.
    pub fn rejection_chance(&self) -> f64 {
        let rate = |link: &Link| match link {
            Link::Probed(probe, _) => probe.rate,
            Link::Span(span) => span.class.set.rate().powi(span.lengths.least as i32),
        };
        // Starts are taken to be independent, so that their number in a block has a Poisson distribution.
        let expected_starts = self.links.iter().map(rate).product::<f64>() * BLOCK_BYTES as f64;
        (-expected_starts).exp()
    }

    /// Marks where the chain may start, and says whether it may anywhere. If not, `bits` is left in any state.
    #[inline(always)]
    pub fn mark_starts(&self, view: &mut BlockView<impl Kernel>, bits: &mut Bits) -> bool {
        let past_block = view.past_block;
        *bits = Bits::ALL;
        if let Some(precheck) = &self.precheck
            && past_block == 0
        {
            if precheck.narrow(view.kernel, view.block, bits, u64::MAX) == 0 {
                return false;
            }
            *bits = Bits::ALL;
        }
        let mut nonzero_words = u64::MAX;
        for link in self.links.iter().rev() {
            match link {
                Link::Probed(_, Stride::Fixed(length)) => bits.move_back(*length, past_block),
                Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => span.step_back(bits, view),
            }
            // A link that moves no bit leaves the same words nonzero.
            if !matches!(link, Link::Probed(_, Stride::Fixed(0))) {
                nonzero_words = bits.nonzero_words();
            }
            if let Link::Probed(probe, _) = link {
                nonzero_words = probe.narrow(view.kernel, view.block, bits, nonzero_words);
            }
            if past_block == 0 && nonzero_words == 0 {
                break;
            }
        }
        debug_assert_eq!(nonzero_words, bits.nonzero_words());
        nonzero_words != 0
    }
}

/// Each run of short parts becomes one link, as far as a probe has columns. Each other part is a link by itself.
fn links_of(parts: Vec<Shape>, classes: &mut ByteClasses) -> Vec<Link> {
    let mut links = Vec::new();
    let mut run: Vec<ByteSet> = Vec::new();
    for part in parts {
        if links.len() >= MOST_LINKS {
            return links;
        }
        let short_length = part.lengths().only().filter(|&length| length <= LONGEST_JOINED_PART);
        let fits_in_run = short_length.is_some_and(|length| run.len() + length <= MOST_COLUMNS);
        if !fits_in_run && !run.is_empty() {
            links.push(Link::new(Shape::of_columns(&run), classes));
            run.clear();
        }
        match short_length {
            Some(length) => run.extend(part.columns(length)),
            None => links.push(Link::new(part, classes)),
        }
    }
    if links.len() < MOST_LINKS && !run.is_empty() {
        links.push(Link::new(Shape::of_columns(&run), classes));
    }
    links
}

/// The rarest thing that every match holds, if it is rare enough and is not the last link, which is run first anyway.
fn choose_precheck(links: &[Link], around_loop: Option<Probe>) -> Option<Probe> {
    let of_links = links.iter().enumerate().filter_map(|(place, link)| Some((place, link.precheck()?)));
    let candidates = of_links.chain(around_loop.map(|probe| (0, probe)));
    let (place, rarest) = candidates.min_by(|(_, a), (_, b)| a.rate.total_cmp(&b.rate))?;
    let is_last = place + 1 == links.len();
    let is_rare = rarest.rate * (BLOCK_BYTES as f64) < MOST_PRECHECK_HITS;
    (is_rare && !is_last).then_some(rarest)
}

/// Makes one span of the middle of a row with many loops, so that there are links left for its end.
fn join_middle_loops(parts: &mut Vec<Shape>) {
    let loops: Vec<usize> = (0..parts.len()).filter(|&place| matches!(parts[place], Shape::Repeat(..))).collect();
    if loops.len() > 2 * LOOPS_KEPT_AT_EACH_END {
        let middle = loops[LOOPS_KEPT_AT_EACH_END]..loops[loops.len() - LOOPS_KEPT_AT_EACH_END];
        let joined = Shape::row(parts[middle.clone()].iter().cloned());
        parts.splice(middle, Shape::span(joined.bytes(), joined.lengths()).into_parts());
    }
}

/// The rarest place where a byte is followed by a loop. In `\w+@\d+x`, an `@` with a digit after it, and then a digit
/// or an `x`, is rarer than any one link.
fn probe_around_a_loop(parts: &[Shape]) -> Option<Probe> {
    let parts = &parts[..parts.len().min(MOST_LINKS)];
    let columns_from = |place: usize| {
        // Some parts may be empty, so more of them are taken than there are columns.
        let near = parts[place..].iter().take(2 * COLUMNS_AROUND_A_LOOP);
        Shape::row(near.cloned()).columns(COLUMNS_AROUND_A_LOOP)
    };
    let rate = |columns: &[ByteSet]| columns.iter().map(|set| set.rate()).product::<f64>();
    let places = (0..parts.len()).filter(|&place| matches!(parts[place..], [Shape::Byte(_), Shape::Repeat(..), ..]));
    let rarest = places.map(columns_from).min_by(|a, b| rate(a).total_cmp(&rate(b)))?;
    Probe::new(&[Shape::of_columns(&rarest)])
}

impl Link {
    fn new(shape: Shape, classes: &mut ByteClasses) -> Self {
        let Lengths { least, most } = shape.lengths();
        let lengths = Lengths { least: least.min(MOST_COUNTED), most: most.filter(|&most| most <= MOST_COUNTED) };
        let probe = match &shape {
            Shape::Choice(choices) => Probe::new(choices),
            Shape::Row(_) => Probe::new(std::slice::from_ref(&shape)),
            Shape::Byte(_) | Shape::Repeat(..) => None,
        };
        let letters = match &shape {
            Shape::Repeat(letter, times) if times.least > 1 && letter.is_one_letter() => {
                let varies = letter.lengths().most >= Some(2 * letter.lengths().least);
                varies.then(|| LetterCount {
                    least: times.least.min(MOST_COUNTED_LETTERS),
                    continuations: classes.of(ByteSet::CONTINUATIONS),
                })
            }
            _ => None,
        };
        let mut span = || Span { class: classes.of(shape.bytes()), lengths, letters };
        match (probe, lengths.only()) {
            (Some(probe), Some(length)) => Self::Probed(probe, Stride::Fixed(length)),
            (Some(probe), None) => Self::Probed(probe, Stride::Varying(span())),
            (None, _) => Self::Span(span()),
        }
    }

    /// Nothing follows the last link, so it does not matter where its stretch ends: only its beginning is tested.
    fn shorten_as_last(&mut self) {
        match self {
            Self::Probed(_, Stride::Varying(span)) if span.lengths.least > MOST_COLUMNS => span.keep_only_beginning(),
            // The probe's columns hold all that so short a stretch would test.
            Self::Probed(_, stride) => *stride = Stride::Fixed(0),
            Self::Span(span) => span.keep_only_beginning(),
        }
    }

    /// A probe for something that its stretch always holds.
    fn precheck(&self) -> Option<Probe> {
        match self {
            Self::Probed(probe, _) => Some(probe.clone()),
            Self::Span(span) if span.lengths.least > 0 => Probe::new(&[Shape::Byte(span.class.set)]),
            Self::Span(_) => None,
        }
    }
}

impl Span {
    fn keep_only_beginning(&mut self) {
        let of_letters = self.letters.map_or(0, |letters| letters.least * LONGEST_LETTER);
        self.lengths.most = Some(self.lengths.least.max(of_letters));
    }

    /// Replaces `bits` by the positions from which the span leads to one of them.
    #[inline(always)]
    fn step_back(&self, bits: &mut Bits, view: &mut BlockView<impl Kernel>) {
        let past_block = view.past_block;
        let Lengths { least, most } = self.lengths;
        debug_assert!(most.is_none_or(|most| least <= most) && least <= MOST_COUNTED);
        if let Some(letters) = self.letters {
            let continuations = *view.members(letters.continuations);
            let members = view.members(self.class);
            bits.extend_back_over(members, past_block);
            bits.move_back_by_letters(letters.least, members, &continuations, past_block);
            return;
        }
        // First over the bytes that may be there, and then over the `least` that must. Many count as any number.
        let optional = most.map(|most| most - least).filter(|&optional| optional < WORD_BYTES);
        let members = if self.class.is_nearly_all && optional.is_some() && least < SHORTEST_TESTED_WILDCARDS {
            &Bits::ALL
        } else {
            view.members(self.class)
        };
        match optional {
            None => bits.extend_back_over(members, past_block),
            Some(few @ 0..=2) => {
                for _ in 0..few {
                    bits.update_ahead(1, past_block, |index, here, ahead| here | (members.0[index] & ahead));
                }
            }
            Some(optional) => {
                // Each pass doubles the run that is stepped over. That rounds the count up to one less than a power of
                // two, which only lets more through.
                let mut runs = *members;
                for length in (0..=optional.ilog2()).map(|power| 1 << power) {
                    bits.update_ahead(length, past_block, |index, here, ahead| here | (runs.0[index] & ahead));
                    runs.update_ahead(length, past_block, |_, here, ahead| here & ahead);
                }
            }
        }
        if least == 1 {
            bits.update_ahead(1, past_block, |index, _, ahead| members.0[index] & ahead);
        } else if least > 1 {
            let mut runs = *members;
            runs.keep_runs(least, past_block);
            bits.move_back(least, past_block);
            bits.update(|index, word| word & runs.0[index]);
        }
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.links.iter().try_for_each(|link| match link {
            Link::Probed(probe, _) => probe.fmt(out),
            Link::Span(Span { class: ByteClass { set, .. }, lengths, .. }) => match (lengths.least, lengths.most) {
                (1, Some(1)) => ByteSet::fmt(set, out),
                (0, Some(1)) => write!(out, "{set}?"),
                (0, None) => write!(out, "{set}*"),
                (1, None) => write!(out, "{set}+"),
                (least, None) => write!(out, "{set}{{{least},}}"),
                (least, Some(most)) if least == most => write!(out, "{set}{{{least}}}"),
                (least, Some(most)) => write!(out, "{set}{{{least},{most}}}"),
            },
        })
    }
}
