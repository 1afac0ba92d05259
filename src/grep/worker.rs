//! The search of one chunk, by the shortest way that gives all that the report needs.

use std::io::Write;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::finding::{Finding, SelectedUnits};
use super::printer::Printer;
use super::report::Report;
use crate::error::Result;
use crate::input::{Chunk, LineCounter, LineTimes, Source, Standing};
use crate::output::{Listing, Role, Tally};
use crate::pipeline::Stage;
use crate::search::{Matcher, Piece, Query};
use crate::text::Boundaries;

/// A chunk of empty lines may have millions of selected units, so they are sent in lists of this many.
const UNITS_PER_LIST: usize = 4096;

type Emit<'a> = &'a mut dyn FnMut(Finding) -> Result<()>;

/// The ways to search whole units. All but the last save work that the report has no use for.
enum Method {
    /// `-q` and `-l`: one selected unit is enough.
    FirstUnit,
    /// `-c`: units are counted without finding where they start.
    Count,
    /// `-o`: matches are listed without finding their units. The tally only says whether there is any unit.
    EachMatch,
    /// A plain `-v`: all that lies between two matching lines is copied at once. Here too units are not counted.
    RunsOfLines,
    EachUnit,
}

pub(crate) struct Worker<'a> {
    report: &'a Report,
    query: &'a Query,
    matcher: Matcher,
    /// How far printing has counted the lines of the last chunk, so that the pipeline need not count those again.
    lines: Option<LineCounter>,
}

impl<'a> Worker<'a> {
    pub fn new(query: &'a Arc<Query>, report: &'a Report) -> Self {
        Self { report, query, matcher: Matcher::new(query.clone()), lines: None }
    }

    /// Sends on the open record of a live stream, if no line that may follow can keep it from being selected.
    fn judge_preview(&mut self, chunk: &Chunk, emit: Emit) -> Result<()> {
        if self.matcher.is_certainly_selected(&chunk.text()[chunk.range.clone()])?
            && LineTimes::new(chunk).admits(chunk.range.start)
        {
            emit(Finding::Preview(chunk.clone()))?;
        }
        Ok(())
    }

    /// Searches a part of a unit that is longer than the chunk, without knowing where the match before it ends.
    fn guess_piece(&mut self, chunk: &Chunk, range: Range<usize>, emit: Emit) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        let piece = Piece::guess(&mut self.matcher, chunk, range, self.report.piece_goal(self.query))?;
        emit(Finding::Piece(piece))
    }

    /// Finds the selected units, and leaves the printing to the collector.
    fn list_selected(&mut self, chunk: &Chunk, emit: Emit) -> Result<()> {
        let mut rest = chunk.range.clone();
        let mut times = LineTimes::new(chunk);
        let mut units = Vec::new();
        for _ in 0..self.report.most_units.unwrap_or(u64::MAX) {
            let Some(unit) = self.matcher.next_in_range(chunk.text(), &mut rest, &mut times)? else { break };
            units.push(unit);
            if units.len() == UNITS_PER_LIST {
                let units = std::mem::take(&mut units);
                emit(Finding::Selected(SelectedUnits { chunk: chunk.clone(), units, ends_chunk: false }))?;
            }
        }
        emit(Finding::Selected(SelectedUnits { chunk: chunk.clone(), units, ends_chunk: true }))
    }

    /// Searches and prints the whole units in `units`, and sends their tally.
    fn print_selected(&mut self, source: &Source, chunk: &Chunk, units: Range<usize>, emit: Emit) -> Result<()> {
        let mut deliver = |bytes| emit(Finding::Printed(bytes));
        let mut printer = Printer::new(self.report, self.query, source.name.as_bytes(), chunk, &mut deliver);
        let outcome = self.search_units(&mut printer, units);
        // What was found before a limit was met still stands.
        printer.out.flush()?;
        self.lines = Some(printer.lines);
        let tally = outcome?;
        if tally != Tally::default() {
            chunk.check()?;
            emit(Finding::Counted(tally))?;
        }
        Ok(())
    }

    fn choose_method(&self, printer: &Printer, times: &LineTimes) -> Method {
        let Self { report, query, .. } = *self;
        let needs_each_unit = report.needs_tally() || times.has_range();
        if report.stops_at_first() {
            Method::FirstUnit
        } else if report.style.listing == Listing::Counts && !report.needs_hits() && !needs_each_unit {
            Method::Count
        } else if report.is_of_matches && !needs_each_unit && query.is_plain() && !query.is_inverted {
            Method::EachMatch
        } else if query.is_inverted && !times.has_range() && printer.prints_lines_as_they_are() {
            Method::RunsOfLines
        } else {
            Method::EachUnit
        }
    }

    fn search_units(&mut self, printer: &mut Printer, mut rest: Range<usize>) -> Result<Tally> {
        let text = printer.chunk.text().up_to(rest.end);
        let mut times = LineTimes::new(printer.chunk);
        let method = self.choose_method(printer, &times);
        let matcher = &mut self.matcher;
        let mut tally = Tally::default();
        match method {
            Method::FirstUnit => tally.units = u64::from(matcher.next_in_range(text, &mut rest, &mut times)?.is_some()),
            Method::Count => tally.units = matcher.count(text, rest)?,
            Method::EachMatch => {
                if self.report.style.listing == Listing::Counts {
                    tally.matches = matcher.count_matches(text, rest.clone())?;
                } else {
                    matcher.each_match(text, rest.clone(), |found| {
                        tally.matches += 1;
                        printer.print_match(found)
                    })?;
                }
                // An empty match is not listed, but its line is selected, which sets the exit status.
                let may_be_empty = self.query.plan.empty != Boundaries::NONE;
                let has_empty = may_be_empty && matcher.next_selected(text, &mut rest)?.is_some();
                tally.units = u64::from(tally.matches > 0 || has_empty);
            }
            Method::RunsOfLines => {
                while let Some(lines) = matcher.next_rejected_units(text, &mut rest)? {
                    tally.units = 1;
                    printer.print_lines(lines)?;
                }
            }
            Method::EachUnit => {
                while let Some(unit) = matcher.next_in_range(text, &mut rest, &mut times)? {
                    tally += printer.print_unit(matcher, unit, Role::Selected)?;
                }
            }
        }
        Ok(tally)
    }
}

impl Stage for Worker<'_> {
    type Finding = Finding;

    const FINDS_LITTLE: bool = true;

    fn heap_bytes(finding: &Finding) -> Option<usize> {
        match finding {
            Finding::Printed(bytes) => Some(bytes.capacity()),
            Finding::Counted(_) => Some(0),
            _ => None,
        }
    }

    fn work(&mut self, source: &Source, chunk: &Chunk, emit: Emit) -> Result<()> {
        self.matcher.begin_chunk(chunk);
        if chunk.standing == Standing::Preview {
            return self.judge_preview(chunk, emit);
        }
        if self.report.context.is_some() {
            // What is outside the range of time is no context either.
            for part in chunk.parts_in_range(&mut self.matcher.units)? {
                self.list_selected(&part, emit)?;
            }
            return Ok(());
        }
        if self.report.needs_order() || chunk.standing == Standing::Previewed {
            return self.list_selected(chunk, emit);
        }
        // The chunk may begin inside one long unit, and end inside another.
        let units = Piece::whole_units(chunk, self.matcher.query.unit.is_multi_line());
        self.guess_piece(chunk, chunk.range.start..units.start, emit)?;
        self.print_selected(source, chunk, units.clone(), emit)?;
        self.guess_piece(chunk, units.end..chunk.range.end, emit)
    }

    fn take_line_counter(&mut self) -> Option<LineCounter> {
        self.lines.take()
    }
}
