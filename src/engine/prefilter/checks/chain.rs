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
/// Longer runs are tested as if they were this long, or had no bound.
const MOST_COUNTED: usize = 256;
const MOST_COUNTED_LETTERS: usize = 32;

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

#[derive(Clone, Debug)]
struct Span {
    class: ByteClass,
    lengths: Lengths,
    /// Where letters differ in length, the fewest bytes say little: then how many letters it begins with, and the
    /// bytes that continue a letter.
    letters: Option<(usize, ByteClass)>,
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
        while parts.pop_if(|last| last.lengths().least == 0).is_some() {}
        join_middle_loops(&mut parts);
        let around_loop = probe_around_a_loop(&parts);
        let (mut links, mut run) = (Vec::new(), Vec::new());
        let mut parts = parts.into_iter();
        while links.len() < MOST_LINKS {
            let part = parts.next();
            // The cases of a wide letter join the run; a choice of words has more to gain from buckets.
            let joins = part.as_ref().and_then(|part| part.lengths().only()).filter(|&length| length <= 2);
            if joins.is_none_or(|length| run.len() + length > MOST_COLUMNS) && !run.is_empty() {
                links.push(Link::new(Shape::row(run.drain(..).map(Shape::Byte)), classes));
            }
            match (part, joins) {
                (Some(part), Some(length)) => run.append(&mut part.columns(length)),
                (Some(part), None) => links.push(Link::new(part, classes)),
                (None, _) => break,
            }
        }
        // Nothing follows the last link, so it does not matter where its stretch ends.
        match links.last_mut()? {
            // The probe's columns hold all that so short a span would test.
            Link::Probed(
                _,
                stride @ (Stride::Fixed(_)
                | Stride::Varying(Span { lengths: Lengths { least: ..=MOST_COLUMNS, .. }, .. })),
            ) => *stride = Stride::Fixed(0),
            Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => {
                let of_letters = span.letters.map_or(0, |(count, _)| count * LONGEST_LETTER);
                span.lengths.most = Some(span.lengths.least.max(of_letters));
            }
        }
        // The last link is run first anyway.
        let rarest = links.iter().enumerate().filter_map(|(place, link)| Some((place, link.precheck()?)));
        let rarest =
            rarest.chain(around_loop.map(|precheck| (0, precheck))).min_by(|(_, a), (_, b)| a.rate.total_cmp(&b.rate));
        let precheck =
            rarest.filter(|(place, precheck)| place + 1 < links.len() && precheck.rate * (BLOCK_BYTES as f64) < 8.0);
        Some(Self { precheck: precheck.map(|(_, precheck)| precheck), links })
    }

    /// A bound on the bytes that it looks at from a start. Every stretch ends before that, and the precheck starts so.
    pub fn lookahead(&self) -> Option<usize> {
        let lookahead = |link: &Link| match link {
            Link::Probed(_, Stride::Fixed(length)) => Some(*length),
            Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => span.lengths.most,
        };
        self.links.iter().map(lookahead).sum::<Option<usize>>().map(|bytes| bytes + MOST_COLUMNS)
    }

    /// Roughly the cycles that a block takes. Few blocks get through more than some links.
    pub fn cost(&self) -> usize {
        let loops = |link: &Link| matches!(link, Link::Span(span) if span.lengths.most.is_none());
        let all: usize =
            self.links.iter().rev().take(8).map(|link| if loops(link) { 3 * PASS_COST } else { PASS_COST }).sum();
        self.precheck
            .as_ref()
            .map_or(all, |precheck| PASS_COST + (all as f64 * (precheck.rate * BLOCK_BYTES as f64).min(1.0)) as usize)
    }

    /// The chance that it rules out a whole block.
    pub fn rejection_chance(&self) -> f64 {
        let rate = |link: &Link| match link {
            Link::Probed(probe, _) => probe.rate,
            Link::Span(span) => span.class.set.rate().powi(span.lengths.least as i32),
        };
        (-self.links.iter().map(rate).product::<f64>() * BLOCK_BYTES as f64).exp()
    }

    /// Marks where the chain may start, and says whether it may anywhere. If not, `bits` is left in any state.
    #[inline(always)]
    pub fn mark_starts(&self, view: &mut BlockView<impl Kernel>, bits: &mut Bits) -> bool {
        let past_block = view.past_block;
        *bits = Bits::ALL;
        if let Some(precheck) = self.precheck.as_ref().filter(|_| past_block == 0) {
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

/// Makes one span of the middle of a row with many loops, so that there are links left for its end.
fn join_middle_loops(parts: &mut Vec<Shape>) {
    const KEPT_AT_EACH_END: usize = 13;
    let loops: Vec<usize> = (0..parts.len()).filter(|&place| matches!(parts[place], Shape::Repeat(..))).collect();
    if loops.len() > 2 * KEPT_AT_EACH_END {
        let middle = loops[KEPT_AT_EACH_END]..loops[loops.len() - KEPT_AT_EACH_END];
        let joined = Shape::row(parts[middle.clone()].iter().cloned());
        parts.splice(middle, Shape::span(joined.bytes(), joined.lengths()).into_parts());
    }
}

/// A byte before a loop is followed by the loop's bytes or by those after it, and so is rarer than it is by itself.
fn probe_around_a_loop(parts: &[Shape]) -> Option<Probe> {
    const WIDTH: usize = 3;
    let parts = &parts[..parts.len().min(MOST_LINKS)];
    let places = (0..parts.len()).filter(|&place| matches!(parts[place..], [Shape::Byte(_), Shape::Repeat(..), ..]));
    let columns = places.map(|place| Shape::row(parts[place..].iter().take(2 * WIDTH).cloned()).columns(WIDTH));
    let rarest = columns.min_by_key(|columns| columns.iter().map(|set| set.rate()).product::<f64>().to_bits())?;
    Probe::new(&[Shape::row(rarest.into_iter().map(Shape::Byte))])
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
                varies.then(|| (times.least.min(MOST_COUNTED_LETTERS), classes.of(ByteSet::CONTINUATIONS)))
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

    fn precheck(&self) -> Option<Probe> {
        match self {
            Self::Probed(probe, _) => Some(probe.clone()),
            Self::Span(span) if span.lengths.least > 0 => Probe::new(&[Shape::Byte(span.class.set)]),
            Self::Span(_) => None,
        }
    }
}

impl Span {
    /// Replaces `bits` by the positions from which the span leads to one of them.
    #[inline(always)]
    fn step_back(&self, bits: &mut Bits, view: &mut BlockView<impl Kernel>) {
        let (past_block, Lengths { least, most }) = (view.past_block, self.lengths);
        debug_assert!(most.is_none_or(|most| least <= most) && least <= MOST_COUNTED);
        if let Some((count, continuations)) = self.letters {
            let (continuations, members) = (*view.members(continuations), view.members(self.class));
            bits.extend_back_over(members, past_block);
            return bits.move_back_by_letters(count, members, &continuations, past_block);
        }
        let optional = most.map(|most| most - least).filter(|&optional| optional < WORD_BYTES);
        // A short stretch of nearly anything is not worth a bitmap.
        let members = if self.class.is_nearly_all && optional.is_some() && least < 8 {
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
                // Doubling rounds the count up to one less than a power of two.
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
