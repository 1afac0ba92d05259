//! A row of tests, run from the last to the first: where may the rest of the row start?

use std::fmt;

use super::bits::{BLOCK_BYTES, Bits, WORD_BYTES};
use super::byte_set::ByteSet;
use super::probe::{MOST_COLUMNS, Probe};
use super::shape::Shape;
use super::sieve::{Class, Classes, PASS_COST, Sifting};
use super::vectors::Kernel;
use crate::pattern::Lengths;

/// What comes after so many links is not tested.
const MOST_LINKS: usize = 24;
/// Longer runs are tested as if they were this long, or had no bound.
const MOST_COUNTED: usize = 256;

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
    class: Class,
    lengths: Lengths,
}

#[derive(Clone, Debug)]
pub(super) struct Chain {
    links: Vec<Link>,
    /// Something that every match holds and most blocks lack, to be looked for first.
    gate: Option<Probe>,
}

impl Chain {
    /// `None` if it would let everything through.
    pub fn new(shape: Shape, classes: &mut Classes) -> Option<Self> {
        let mut parts = shape.into_parts();
        while parts.pop_if(|last| last.lengths().least == 0).is_some() {}
        let astride = gate_astride_a_loop(&parts);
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
        match links.last_mut()? {
            Link::Probed(_, stride @ Stride::Fixed(_)) => *stride = Stride::Fixed(0),
            Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => span.lengths.most = Some(span.lengths.least),
        }
        // The last link is run first anyway.
        let rarest = links.iter().enumerate().filter_map(|(place, link)| Some((place, link.gate()?)));
        let rarest = rarest.chain(astride.map(|gate| (0, gate))).min_by(|(_, a), (_, b)| a.rate.total_cmp(&b.rate));
        let gate = rarest.filter(|(place, gate)| place + 1 < links.len() && gate.rate * (BLOCK_BYTES as f64) < 8.0);
        Some(Self { gate: gate.map(|(_, gate)| gate), links })
    }

    /// The most bytes that it looks at from a start, if there is a bound.
    pub fn reach(&self) -> Option<usize> {
        let reach = |link: &Link| match link {
            Link::Probed(_, Stride::Fixed(length)) => Some(*length),
            Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => span.lengths.most,
        };
        self.links.iter().map(reach).sum::<Option<usize>>().map(|bytes| bytes + MOST_COLUMNS)
    }

    /// Roughly the cycles that a block takes. Few blocks get through more than some links.
    pub fn cost(&self) -> usize {
        let loops = |link: &Link| matches!(link, Link::Span(span) if span.lengths.most.is_none());
        let all: usize =
            self.links.iter().rev().take(8).map(|link| if loops(link) { 3 * PASS_COST } else { PASS_COST }).sum();
        self.gate
            .as_ref()
            .map_or(all, |gate| PASS_COST + (all as f64 * (gate.rate * BLOCK_BYTES as f64).min(1.0)) as usize)
    }

    /// The chance that it rules out a whole block.
    pub fn strength(&self) -> f64 {
        let rate = |link: &Link| match link {
            Link::Probed(probe, _) => probe.rate,
            Link::Span(span) => span.class.set.rate().powi(span.lengths.least as i32),
        };
        (-self.links.iter().map(rate).product::<f64>() * BLOCK_BYTES as f64).exp()
    }

    /// Says whether there are any.
    #[inline(always)]
    pub fn mark_starts(&self, sifting: &mut Sifting<impl Kernel>, bits: &mut Bits) -> bool {
        let beyond = sifting.beyond;
        *bits = Bits::ALL;
        if let Some(gate) = self.gate.as_ref().filter(|_| beyond == 0) {
            if gate.narrow(sifting.kernel, sifting.block, bits, u64::MAX) == 0 {
                return false;
            }
            *bits = Bits::ALL;
        }
        let mut busy_words = u64::MAX;
        for link in self.links.iter().rev() {
            match link {
                Link::Probed(_, Stride::Fixed(length)) => bits.move_back(*length, beyond),
                Link::Probed(_, Stride::Varying(span)) | Link::Span(span) => span.step_back(bits, sifting),
            }
            if !matches!(link, Link::Probed(_, Stride::Fixed(0))) {
                busy_words = bits.busy_words();
            }
            if let Link::Probed(probe, _) = link {
                busy_words = probe.narrow(sifting.kernel, sifting.block, bits, busy_words);
            }
            if beyond == 0 && busy_words == 0 {
                break;
            }
        }
        busy_words != 0
    }
}

/// A byte before a loop is followed by the loop's bytes or by those after it, and so is rarer than it is by itself.
fn gate_astride_a_loop(parts: &[Shape]) -> Option<Probe> {
    const WIDTH: usize = 3;
    let parts = &parts[..parts.len().min(MOST_LINKS)];
    let places = (0..parts.len()).filter(|&place| matches!(parts[place..], [Shape::Byte(_), Shape::Repeat(..), ..]));
    let columns = places.map(|place| Shape::row(parts[place..].iter().take(2 * WIDTH).cloned()).columns(WIDTH));
    let rarest = columns.min_by_key(|columns| columns.iter().map(|set| set.rate()).product::<f64>().to_bits())?;
    Probe::new(&[Shape::row(rarest.into_iter().map(Shape::Byte))])
}

impl Link {
    fn new(shape: Shape, classes: &mut Classes) -> Self {
        let Lengths { least, most } = shape.lengths();
        let lengths = Lengths { least: least.min(MOST_COUNTED), most: most.filter(|&most| most <= MOST_COUNTED) };
        let probe = match &shape {
            Shape::Choice(choices) => Probe::new(choices),
            Shape::Row(_) => Probe::new(std::slice::from_ref(&shape)),
            Shape::Byte(_) | Shape::Repeat(..) => None,
        };
        let mut span = || Span { class: classes.of(shape.bytes()), lengths };
        match (probe, lengths.only()) {
            (Some(probe), Some(length)) => Self::Probed(probe, Stride::Fixed(length)),
            (Some(probe), None) => Self::Probed(probe, Stride::Varying(span())),
            (None, _) => Self::Span(span()),
        }
    }

    fn gate(&self) -> Option<Probe> {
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
    fn step_back(&self, bits: &mut Bits, sifting: &mut Sifting<impl Kernel>) {
        let (beyond, Lengths { least, most }) = (sifting.beyond, self.lengths);
        let optional = most.map(|most| most - least).filter(|&optional| optional < WORD_BYTES);
        // A short stretch of nearly anything is not worth a bitmap.
        let members = if self.class.is_nearly_all && optional.is_some() && least < 8 {
            &Bits::ALL
        } else {
            sifting.members(self.class)
        };
        match optional {
            None => bits.spread_over(members, beyond),
            Some(0) => {}
            Some(optional) => {
                // Doubling rounds the count up to one less than a power of two.
                let mut runs = *members;
                for length in (0..=optional.ilog2()).map(|power| 1 << power) {
                    bits.update_ahead(length, beyond, |index, here, ahead| here | (runs.0[index] & ahead));
                    runs.update_ahead(length, beyond, |_, here, ahead| here & ahead);
                }
            }
        }
        if least == 1 {
            bits.update_ahead(1, beyond, |index, _, ahead| members.0[index] & ahead);
        } else if least > 1 {
            let mut runs = *members;
            runs.keep_runs(least, beyond);
            bits.move_back(least, beyond);
            bits.update(|index, word| word & runs.0[index]);
        }
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.links.iter().try_for_each(|link| match link {
            Link::Probed(probe, _) => probe.fmt(out),
            Link::Span(Span { class: Class { set, .. }, lengths }) => match (lengths.least, lengths.most) {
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
