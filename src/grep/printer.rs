//! Printing the units and matches of one chunk, in whichever form the report asks for.

use std::ops::Range;
use std::os::unix::ffi::OsStrExt;

use super::report::Report;
use crate::error::Result;
use crate::input::{Chunk, LineCounter, Origin, Unit};
use crate::output::{Batch, Deliver, Label, MatchedLines, Role, Tally, TextBuffer};
use crate::search::{Hit, Matcher, Query};
use crate::text::{Text, count_line_breaks, line_end};

/// Lines that stand together are written about this many bytes at a time, so that the batch's portions end with lines.
const RUN_BYTES: usize = 32 << 10;

/// The label of the position `at`, in the line numbered `line` of the input called `name`. A chunk that is merged from
/// several inputs knows better where each of its lines came from.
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
    query: &'a Query,
    pub name: &'a [u8],
    pub chunk: &'a Chunk,
    pub lines: LineCounter,
    pub out: Batch<'a>,
    /// The offset up to which previews of the next unit have been printed, or 0.
    pub shown_to: u64,
    json_buffer: TextBuffer,
}

impl<'a> Printer<'a> {
    pub fn new(report: &'a Report, query: &'a Query, name: &'a [u8], chunk: &'a Chunk, deliver: Deliver<'a>) -> Self {
        let mut out = Batch::new(deliver);
        out.depend_on(chunk, None);
        let name = chunk.member.as_ref().map_or(name, |member| member.name.as_bytes());
        let lines = LineCounter::new(chunk);
        Self { report, query, name, chunk, lines, out, shown_to: 0, json_buffer: TextBuffer::default() }
    }

    #[inline]
    pub fn label(&mut self, at: usize, role: Role) -> Label<'a> {
        let line = if self.report.counts_lines() { self.lines.line_of(&self.chunk.backing_text(), at) } else { 0 };
        label(self.chunk, at, self.name, line, role)
    }

    /// Prints a match whose unit is not known, if matches are printed.
    #[inline]
    pub fn print_match(&mut self, found: Range<usize>) -> Result<()> {
        if self.report.prints_matches() && !found.is_empty() {
            let label = self.label(found.start, Role::Selected);
            let alphabet = &self.query.plan.machine.alphabet;
            self.report.style.layout.write_match(&mut self.out, &label, alphabet, &self.chunk.backing_text()[found])?;
            self.out.end_unit()?;
        }
        Ok(())
    }

    /// [`Self::write_unit`] for a unit of the printer's own chunk.
    #[inline]
    pub fn print_unit(&mut self, matcher: &mut Matcher, unit: Range<usize>, role: Role) -> Result<Tally> {
        let label = self.label(unit.start, role);
        if self.report.counts_lines() && matches!(self.query.unit, Unit::Line) {
            self.lines.pass_line(unit.end);
        }
        let tally = self.write_unit(matcher, label, self.chunk.text(), unit)?;
        self.out.end_unit()?;
        Ok(tally)
    }

    /// Whether lines that stand together can be printed as one piece of the chunk.
    pub fn prints_lines_as_they_are(&self) -> bool {
        let layout = &self.report.style.layout;
        let is_merged = self.chunk.origin(self.chunk.range.start).is_some();
        let has_label = layout.shows_line || layout.shows_offset || layout.names(self.chunk.member.is_some());
        let changes_text = self.report.needs_hits() || layout.painter.escapes;
        self.report.prints_units() && matches!(self.query.unit, Unit::Line) && !(is_merged || has_label || changes_text)
    }

    /// Only if [`Self::prints_lines_as_they_are`].
    pub fn print_lines(&mut self, mut lines: Range<usize>) -> Result<()> {
        let text = self.chunk.text();
        let label = self.label(lines.start, Role::Selected);
        while !lines.is_empty() {
            let end = line_end(&text, (lines.start + RUN_BYTES).min(lines.end - 1));
            self.report.style.layout.write_line(&mut self.out, &label, &text[lines.start..end])?;
            self.out.end_unit()?;
            lines.start = end;
        }
        Ok(())
    }

    /// Writes whatever is shown of one unit, which may be nothing, and returns what it adds to the tally.
    #[inline]
    pub fn write_unit(&mut self, matcher: &mut Matcher, label: Label, text: Text, unit: Range<usize>) -> Result<Tally> {
        let report = self.report;
        let is_selected = label.role == Role::Selected;
        if !report.needs_hits() && matches!(self.query.unit, Unit::Line) {
            if report.prints_units() {
                report.style.layout.write_line(&mut self.out, &label, &text[unit])?;
            }
            return Ok(Tally { units: u64::from(is_selected), ..Tally::default() });
        }

        let tallies_lines = report.tallies_lines(self.query);
        let mut matched_lines = MatchedLines::default();
        let mut matches = 0;
        if tallies_lines && self.query.is_inverted {
            // With `-v` all lines of a selected unit count as matched.
            matched_lines.add(&text, 0, unit.clone());
        }
        // With `-v` it is the context that has matches, and the selected units that have none.
        let has_hits = report.needs_hits() && is_selected != self.query.is_inverted;
        let marks_values = has_hits && report.prints_units() && report.json.is_none();
        let values = if marks_values { matcher.deciding_values(text, unit.clone())? } else { Vec::new() };
        let mut all_hits = matcher.hits(text, unit.clone());
        // Hits are found as they are printed, and tallied on the way.
        let hits = std::iter::from_fn(|| {
            if !has_hits {
                return None;
            }
            let hit = all_hits.next()?;
            matches += 1;
            if tallies_lines && let Ok(hit) = &hit {
                matched_lines.add(&text, 0, hit.range.clone());
            }
            Some(hit)
        });

        if let Some(json) = report.json {
            json.write_unit(&mut self.out, &self.json_buffer, label, &text, unit, hits)?;
        } else if !values.is_empty() {
            self.write_unshown_lines(label, &text, unit, with_values(hits, values)?.into_iter().map(Ok))?;
        } else if report.prints_units() {
            self.write_unshown_lines(label, &text, unit, hits)?;
        } else if report.prints_matches() {
            self.write_matches(label, &text, unit.start, hits)?;
        } else {
            // Only the tally needs them.
            for hit in hits {
                hit?;
            }
        }
        if !is_selected {
            return Ok(Tally::default());
        }
        Ok(Tally { units: 1, matches, further_lines: matched_lines.beyond_first() })
    }

    /// Writes the lines of `unit`, but for those that a preview has shown.
    #[inline]
    fn write_unshown_lines(
        &mut self,
        mut label: Label,
        text: &[u8],
        unit: Range<usize>,
        hits: impl Iterator<Item = Result<Hit>>,
    ) -> Result<()> {
        let layout = &self.report.style.layout;
        let alphabet = &self.query.plan.machine.alphabet;
        let shown_bytes = self.shown_to.saturating_sub(label.offset);
        let from = unit.start + shown_bytes as usize;
        label.line += count_line_breaks(&text[unit.start..from]);
        label.offset += shown_bytes;

        let unshown_part = |hit: Hit| Hit { range: hit.range.start.max(from)..hit.range.end.max(from), ..hit };
        let hits = hits.map(|hit| hit.map(unshown_part));
        let mark = |out: &mut Batch<'a>, part: &[u8]| layout.painter.write_match(out, alphabet, part);
        layout.write_unit(&mut self.out, label, text, from..unit.end, hits, mark)
    }

    /// Writes each hit by itself, as `-o` does. `label` is that of the position `at`.
    #[inline]
    fn write_matches(
        &mut self,
        mut label: Label,
        text: &[u8],
        mut at: usize,
        hits: impl Iterator<Item = Result<Hit>>,
    ) -> Result<()> {
        let alphabet = &self.query.plan.machine.alphabet;
        for hit in hits {
            let found = hit?.range;
            if found.is_empty() {
                continue;
            }
            label.line += count_line_breaks(&text[at..found.start]);
            label.offset += (found.start - at) as u64;
            at = found.start;
            self.report.style.layout.write_match(&mut self.out, &label, alphabet, &text[found])?;
        }
        Ok(())
    }
}

/// The matches and the values that decided a condition, in order, and joined where they overlap.
fn with_values(hits: impl Iterator<Item = Result<Hit>>, mut spans: Vec<Range<usize>>) -> Result<Vec<Hit>> {
    for hit in hits {
        spans.push(hit?.range);
    }
    spans.retain(|span| !span.is_empty());
    spans.sort_by_key(|span| span.start);
    let mut joined: Vec<Hit> = Vec::new();
    for range in spans {
        match joined.last_mut() {
            Some(last) if range.start < last.range.end => last.range.end = last.range.end.max(range.end),
            _ => joined.push(Hit { range, cost: 0 }),
        }
    }
    Ok(joined)
}
