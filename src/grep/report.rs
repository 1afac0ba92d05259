//! What is to be said about the selected units, and how one of them is printed.

use std::ops::Range;
use std::os::unix::ffi::OsStrExt;

use crate::error::Result;
use crate::input::{Chunk, LineCounter, Origin, Splitting, Unit};
use crate::limits::Limit;
use crate::output::{Batch, Deliver, JsonPrinter, Label, Listing, MatchedLines, Role, Style, Tally};
use crate::search::{Hit, Matcher, PieceGoal, Query};
use crate::text::{Text, count_line_breaks, line_end};

/// A stream is cut inside a line only if no match is longer than this.
const MOST_REACH_BYTES: usize = 1 << 20;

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
    pub style: Style,
    /// Whether matches are shown or counted, in place of units.
    pub is_of_matches: bool,
    /// Set only where units are shown.
    pub json: Option<JsonPrinter>,
    /// Set only where units or matches are shown.
    pub context: Option<Context>,
    pub most_units: Option<u64>,
}

impl Report {
    pub fn prints(&self) -> bool {
        self.style.listing == Listing::Results
    }

    fn prints_units(&self) -> bool {
        self.prints() && !self.is_of_matches
    }

    /// Whether there is a use for a record that is certainly selected, and may yet go on.
    pub fn takes_previews(&self) -> bool {
        (self.prints_units() && self.json.is_none()) || self.stops_at_first()
    }

    fn prints_matches(&self) -> bool {
        self.prints() && self.is_of_matches
    }

    pub fn counts_lines(&self) -> bool {
        self.prints() && (self.style.layout.shows_line || self.json.is_some())
    }

    /// Whether the matches of a selected unit have to be found.
    pub fn needs_hits(&self) -> bool {
        self.needs_tally() || self.is_of_matches || (self.prints() && self.style.layout.needs_hits())
    }

    /// Whether both numbers of a [`Tally`] have to be right.
    pub(super) fn needs_tally(&self) -> bool {
        self.style.shows_statistics || self.json.is_some()
    }

    /// Whether the matched lines have to be counted apart from the units.
    pub(super) fn tallies_lines(&self, query: &Query) -> bool {
        self.needs_tally() && query.unit.is_multi_line()
    }

    /// Whether one selected unit settles all that is said of an input.
    pub(super) fn stops_at_first(&self) -> bool {
        self.style.listing.needs_only_one() && !self.needs_tally()
    }

    /// Whether what is said of a unit depends on the units before it.
    pub(super) fn needs_order(&self) -> bool {
        self.context.is_some() || self.most_units.is_some_and(|most| most == 0 || !self.stops_at_first())
    }

    pub(super) fn piece_goal(&self, query: &Query) -> PieceGoal {
        match () {
            () if self.prints_matches() || self.tallies_lines(query) => PieceGoal::Places,
            () if self.needs_hits() => PieceGoal::Count,
            () => PieceGoal::Any,
        }
    }

    /// How far the search can do without whole units.
    pub fn splitting(&self, query: &Query) -> Splitting {
        let needs_whole = self.prints_units() || self.needs_order() || (query.is_inverted && self.needs_hits());
        match query.plan.longest_bytes {
            _ if needs_whole || !query.is_plain() => Splitting::Never,
            Some(reach) if reach <= MOST_REACH_BYTES => Splitting::Reaching(reach),
            _ => Splitting::WhereMapped,
        }
    }
}

/// Of the position `at`, which is in the line numbered `line` of the input called `name`, unless inputs are merged.
#[inline]
pub(super) fn label<'a>(chunk: &'a Chunk, at: usize, name: &'a [u8], line: u64, role: Role) -> Label<'a> {
    match chunk.origin(at) {
        Some(Origin { source, line, offset, .. }) => {
            Label { name: source.name.as_bytes(), is_member: source.member_path().is_some(), line, offset, role }
        }
        None => Label { name, is_member: chunk.member.is_some(), line, offset: chunk.base + at as u64, role },
    }
}

/// Prints units of one chunk, in ascending order.
pub(super) struct Printer<'a> {
    pub report: &'a Report,
    pub query: &'a Query,
    pub name: &'a [u8],
    pub chunk: &'a Chunk,
    pub lines: LineCounter,
    pub out: Batch<'a>,
    /// The offset up to which previews of a record have been printed.
    pub shown_to: u64,
}

impl<'a> Printer<'a> {
    pub fn new(report: &'a Report, query: &'a Query, name: &'a [u8], chunk: &'a Chunk, deliver: Deliver<'a>) -> Self {
        let mut out = Batch::new(deliver);
        out.depend_on(chunk, None);
        let name = chunk.member.as_ref().map_or(name, |member| member.name.as_bytes());
        Self { report, query, name, chunk, lines: LineCounter::new(chunk), out, shown_to: 0 }
    }

    #[inline]
    pub fn label(&mut self, at: usize, role: Role) -> Label<'a> {
        let line = if self.report.counts_lines() { self.lines.line_of(&self.chunk.backing_text(), at) } else { 0 };
        label(self.chunk, at, self.name, line, role)
    }

    #[inline]
    pub fn print_match(&mut self, found: Range<usize>) -> Result<()> {
        if self.report.prints_matches() && !found.is_empty() {
            let (label, alphabet) = (self.label(found.start, Role::Selected), &self.query.plan.machine.alphabet);
            self.report.style.layout.write_match(&mut self.out, &label, alphabet, &self.chunk.backing_text()[found])?;
            self.out.pause()?;
        }
        Ok(())
    }

    #[inline]
    pub fn print_unit(&mut self, matcher: &mut Matcher, unit: Range<usize>, role: Role) -> Result<Tally> {
        let label = self.label(unit.start, role);
        if self.report.counts_lines() && matches!(self.query.unit, Unit::Line) {
            self.lines.pass_line(unit.end);
        }
        let tally = self.write_unit(matcher, label, self.chunk.text(), unit)?;
        self.out.pause()?;
        Ok(tally)
    }

    /// Whether lines that stand together can be printed as one piece of the chunk.
    pub fn prints_lines_as_they_are(&self) -> bool {
        let (report, layout) = (self.report, &self.report.style.layout);
        let first = label(self.chunk, self.chunk.range.start, self.name, 0, Role::Selected);
        let has_label = layout.shows_line || layout.shows_offset || layout.names(first.is_member);
        report.prints_units()
            && matches!(self.query.unit, Unit::Line)
            && !(has_label || report.needs_hits() || layout.painter.escapes)
            && self.chunk.origin(self.chunk.range.start).is_none()
    }

    pub fn print_lines(&mut self, mut lines: Range<usize>) -> Result<()> {
        const PORTION_BYTES: usize = 32 << 10;
        let (text, label) = (self.chunk.text(), self.label(lines.start, Role::Selected));
        while !lines.is_empty() {
            let end = line_end(&text, (lines.start + PORTION_BYTES).min(lines.end - 1));
            self.report.style.layout.write_line(&mut self.out, &label, &text[lines.start..end])?;
            self.out.pause()?;
            lines.start = end;
        }
        Ok(())
    }

    /// Writes whatever is shown of one unit, which may be nothing, and returns what it adds to the tally.
    #[inline]
    pub fn write_unit(&mut self, matcher: &mut Matcher, label: Label, text: Text, unit: Range<usize>) -> Result<Tally> {
        let (report, query, out) = (self.report, self.query, &mut self.out);
        let is_selected = label.role == Role::Selected;
        if !report.needs_hits() && matches!(query.unit, Unit::Line) {
            if report.prints_units() {
                report.style.layout.write_line(out, &label, &text[unit])?;
            }
            return Ok(Tally { units: u64::from(is_selected), ..Tally::default() });
        }
        let (alphabet, layout, mut matches) = (&query.plan.machine.alphabet, &report.style.layout, 0);
        let most_hits = if report.needs_hits() && is_selected != query.is_inverted { usize::MAX } else { 0 };
        let (mut lines, tallies_lines) = (MatchedLines::default(), report.tallies_lines(query));
        if tallies_lines && query.is_inverted {
            lines.add(&text, 0, unit.clone());
        }
        let mut hits = matcher.hits(text, unit.clone()).take(most_hits).inspect(|hit| {
            matches += 1;
            hit.iter().filter(|_| tallies_lines).for_each(|hit| lines.add(&text, 0, hit.range.clone()));
        });
        match report.json {
            Some(json) => json.write_unit(out, label, &text, unit, hits)?,
            None if report.prints_units() => {
                let from = unit.start + self.shown_to.saturating_sub(label.offset) as usize;
                let line = label.line + count_line_breaks(&text[unit.start..from]);
                let label = Label { line, offset: label.offset.max(self.shown_to), ..label };
                let unshown = |hit: Hit| Hit { range: hit.range.start.max(from)..hit.range.end.max(from), ..hit };
                layout.write_unit(
                    out,
                    label,
                    &text,
                    from..unit.end,
                    hits.map(|hit| hit.map(unshown)),
                    |out, part| layout.painter.write_match(out, alphabet, part),
                )?;
            }
            None if report.prints_matches() => {
                let (mut label, mut at) = (label, unit.start);
                for hit in hits.filter(|hit| !hit.as_ref().is_ok_and(|hit| hit.range.is_empty())) {
                    let found = hit?.range;
                    label.line += count_line_breaks(&text[at..found.start]);
                    (label.offset, at) = (label.offset + (found.start - at) as u64, found.start);
                    layout.write_match(out, &label, alphabet, &text[found])?;
                }
            }
            None => hits.try_for_each(|hit| hit.map(drop))?,
        }
        Ok(if is_selected {
            Tally { units: 1, matches, further_lines: lines.beyond_first() }
        } else {
            Tally::default()
        })
    }
}
