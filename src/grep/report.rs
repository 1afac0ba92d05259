//! What is to be said about the selected units, and how one of them is printed.

use std::io::Write;
use std::ops::Range;

use crate::error::Result;
use crate::input::{Chunk, LineCounter, Splitting, Unit};
use crate::limits::Limit;
use crate::output::{Batch, JsonPrinter, Label, Layout, Role, Tally};
use crate::search::{Matcher, PieceGoal, Query};
use crate::text::{Text, count_line_breaks};

/// A stream is cut inside a line only if no match is longer than this.
const MOST_REACH_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    Units,
    Matches,
    UnitCount,
    MatchCount,
    NamesWith,
    NamesWithout,
    Nothing,
}

#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub before: usize,
    pub after: usize,
    pub separator: Option<String>,
    /// On the units of a stream that are kept in case a later one is selected.
    pub held_limit: Limit,
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub shown: Shown,
    pub layout: Layout,
    /// Set only where units are shown.
    pub json: Option<JsonPrinter>,
    /// Set only where units or matches are shown.
    pub context: Option<Context>,
    pub most_units: Option<u64>,
    pub shows_statistics: bool,
    pub flushes_each_line: bool,
}

impl Report {
    pub fn prints(&self) -> bool {
        matches!(self.shown, Shown::Units | Shown::Matches)
    }

    pub fn counts_lines(&self) -> bool {
        self.prints() && (self.layout.shows_line || self.json.is_some())
    }

    /// Whether the matches of a selected unit have to be found.
    pub fn needs_hits(&self) -> bool {
        self.needs_tally()
            || matches!(self.shown, Shown::Matches | Shown::MatchCount)
            || (self.prints() && self.layout.needs_hits())
    }

    /// Whether both numbers of a [`Tally`] have to be right.
    pub(super) fn needs_tally(&self) -> bool {
        self.shows_statistics || self.json.is_some()
    }

    /// Whether one selected unit settles all that is said of an input.
    pub(super) fn stops_at_first(&self) -> bool {
        matches!(self.shown, Shown::NamesWith | Shown::NamesWithout | Shown::Nothing) && !self.needs_tally()
    }

    /// Whether what is said of a unit depends on the units before it.
    pub(super) fn needs_order(&self) -> bool {
        self.context.is_some() || self.most_units.is_some_and(|most| most == 0 || !self.stops_at_first())
    }

    pub(super) fn wanted_of_pieces(&self) -> PieceGoal {
        match self.shown {
            Shown::Matches => PieceGoal::Places,
            _ if self.needs_hits() => PieceGoal::Count,
            _ => PieceGoal::Any,
        }
    }

    /// How far the search can do without whole units.
    pub fn splitting(&self, query: &Query) -> Splitting {
        let needs_whole = self.shown == Shown::Units || self.needs_order() || (query.is_inverted && self.needs_hits());
        match query.plan.longest_bytes {
            _ if needs_whole || !query.is_plain() => Splitting::Never,
            Some(reach) if reach <= MOST_REACH_BYTES => Splitting::Reaching(reach),
            _ => Splitting::WhereMapped,
        }
    }
}

/// Prints units of one chunk, in ascending order.
pub(super) struct Printer<'a> {
    pub report: &'a Report,
    pub name: &'a [u8],
    pub chunk: &'a Chunk,
    pub lines: LineCounter,
    pub out: Batch<'a>,
}

impl<'a> Printer<'a> {
    pub fn new(
        report: &'a Report,
        name: &'a [u8],
        chunk: &'a Chunk,
        hand_on: &'a mut dyn FnMut(Vec<u8>) -> Result<()>,
    ) -> Self {
        Self { report, name, chunk, lines: LineCounter::new(chunk), out: Batch::new(chunk, hand_on) }
    }

    #[inline]
    pub fn label(&mut self, at: usize, role: Role) -> Label<'a> {
        let line = if self.report.counts_lines() { self.lines.line_of(&self.chunk.surroundings(), at) } else { 0 };
        Label { name: self.name, line, offset: self.chunk.base + at as u64, role }
    }

    #[inline]
    pub fn print_match(&mut self, query: &Query, found: Range<usize>) -> Result<()> {
        if self.report.shown == Shown::Matches && !found.is_empty() {
            let (label, alphabet) = (self.label(found.start, Role::Selected), &query.plan.machine.alphabet);
            self.report.layout.write_match(&mut self.out, &label, alphabet, &self.chunk.surroundings()[found])?;
            self.out.pause()?;
        }
        Ok(())
    }

    #[inline]
    pub fn print_unit(&mut self, matcher: &mut Matcher, unit: Range<usize>, role: Role) -> Result<Tally> {
        let label = self.label(unit.start, role);
        let tally = self.report.write_unit(&mut self.out, matcher, label, self.chunk.text(), unit)?;
        self.out.pause()?;
        Ok(tally)
    }
}

impl Report {
    /// Writes whatever is shown of one unit, which may be nothing, and returns what it adds to the tally.
    #[inline]
    pub(super) fn write_unit(
        &self,
        out: &mut impl Write,
        matcher: &mut Matcher,
        label: Label,
        text: Text,
        unit: Range<usize>,
    ) -> Result<Tally> {
        let is_selected = label.role == Role::Selected;
        if !self.needs_hits() && matches!(matcher.query.unit, Unit::Line) {
            if self.shown == Shown::Units {
                self.layout.write_line(out, &label, &text[unit])?;
            }
            return Ok(Tally { units: u64::from(is_selected), matches: 0 });
        }
        let query = matcher.query.clone();
        let (alphabet, layout, mut matches) = (&query.plan.machine.alphabet, &self.layout, 0);
        let most_hits = if self.needs_hits() && is_selected != query.is_inverted { usize::MAX } else { 0 };
        let mut hits = matcher.hits(text, unit.clone()).take(most_hits).inspect(|_| matches += 1);
        match (self.shown, self.json) {
            (_, Some(json)) => json.write_unit(out, label, &text, unit, hits)?,
            (Shown::Units, _) => {
                layout.write_unit(out, label, &text, unit, hits, |out, part| {
                    layout.painter.write_match(out, alphabet, part)
                })?;
            }
            (Shown::Matches, _) => {
                let (mut label, mut at) = (label, unit.start);
                for hit in hits.filter(|hit| !hit.as_ref().is_ok_and(|hit| hit.range.is_empty())) {
                    let found = hit?.range;
                    label.line += count_line_breaks(&text[at..found.start]);
                    (label.offset, at) = (label.offset + (found.start - at) as u64, found.start);
                    layout.write_match(out, &label, alphabet, &text[found])?;
                }
            }
            _ => hits.try_for_each(|hit| hit.map(drop))?,
        }
        Ok(if is_selected { Tally { units: 1, matches } } else { Tally::default() })
    }
}
