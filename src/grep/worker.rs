//! The search of one chunk, by the shortest way that gives all that the report needs.

use std::io::Write;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::report::Printer;
use super::{Finding, Report};
use crate::error::Result;
use crate::input::{Chunk, LineCounter, LineTimes, Source, Standing};
use crate::output::{Listing, Role, Tally};
use crate::pipeline::Stage;
use crate::search::{Matcher, Piece, Query};
use crate::text::Boundaries;

const UNITS_PER_LIST: usize = 4096;

type Emit<'a> = &'a mut dyn FnMut(Finding) -> Result<()>;

pub(crate) struct Worker<'a> {
    report: &'a Report,
    query: &'a Query,
    matcher: Matcher,
    lines: Option<LineCounter>,
}

impl<'a> Worker<'a> {
    pub fn new(query: &'a Arc<Query>, report: &'a Report) -> Self {
        Self { report, query, matcher: Matcher::new(query.clone()), lines: None }
    }

    fn guess_piece(&mut self, chunk: &Chunk, range: Range<usize>, emit: Emit) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        emit(Finding::Piece(Piece::guess(&mut self.matcher, chunk, range, self.report.piece_goal(self.query))?))
    }

    fn list_selected(&mut self, chunk: &Chunk, emit: Emit) -> Result<()> {
        let (mut rest, mut units) = (chunk.range.clone(), Vec::new());
        let mut times = LineTimes::new(chunk);
        let most = self.report.most_units.unwrap_or(u64::MAX);
        for _ in 0..most {
            let Some(unit) = self.matcher.next_in_range(chunk.text(), &mut rest, &mut times)? else { break };
            units.push(unit);
            if units.len() == UNITS_PER_LIST {
                emit(Finding::Selected { chunk: chunk.clone(), units: std::mem::take(&mut units), ends_chunk: false })?;
            }
        }
        emit(Finding::Selected { chunk: chunk.clone(), units, ends_chunk: true })
    }

    fn search_units(&mut self, printer: &mut Printer, mut rest: Range<usize>) -> Result<Tally> {
        let (report, matcher, text) = (self.report, &mut self.matcher, printer.chunk.text().up_to(rest.end));
        let (query, mut tally) = (self.query, Tally::default());
        let times = &mut LineTimes::new(printer.chunk);
        let needs_units = report.needs_tally() || times.has_range();
        match report.style.listing {
            _ if report.stops_at_first() => {
                tally.units = u64::from(matcher.next_in_range(text, &mut rest, times)?.is_some())
            }
            Listing::Counts if !report.needs_hits() && !needs_units => tally.units = matcher.count(text, rest)?,
            _ if report.is_of_matches && !needs_units && query.is_plain() && !query.is_inverted => {
                matcher.each_match(text, rest.clone(), |found| {
                    tally.matches += 1;
                    printer.print_match(found)
                })?;
                let has_empty =
                    query.plan.empty != Boundaries::NONE && matcher.next_selected(text, &mut rest)?.is_some();
                tally.units = u64::from(tally.matches > 0 || has_empty);
            }
            _ if query.is_inverted && !times.has_range() && printer.prints_lines_as_they_are() => {
                while let Some(lines) = matcher.next_rejected_units(text, &mut rest)? {
                    tally.units = 1;
                    printer.print_lines(lines)?;
                }
            }
            _ => {
                while let Some(unit) = matcher.next_in_range(text, &mut rest, times)? {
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
        if chunk.standing == Standing::Preview {
            let is_certain = self.matcher.is_certainly_selected(&chunk.text()[chunk.range.clone()])?
                && LineTimes::new(chunk).admits(chunk.range.start);
            return if is_certain { emit(Finding::Certain(chunk.clone())) } else { Ok(()) };
        }
        if self.report.context.is_some() {
            // What is out of range is no context either.
            let parts = chunk.parts_in_range(&mut self.matcher.units)?;
            return parts.iter().try_for_each(|part| self.list_selected(part, emit));
        }
        if self.report.needs_order() || chunk.standing == Standing::Previewed {
            return self.list_selected(chunk, emit);
        }
        let units = Piece::whole_units(chunk, self.matcher.query.unit.is_multi_line());
        self.guess_piece(chunk, chunk.range.start..units.start, emit)?;

        let mut deliver = |bytes| emit(Finding::Printed(bytes));
        let mut printer = Printer::new(self.report, self.query, source.name.as_bytes(), chunk, &mut deliver);
        let tally = self.search_units(&mut printer, units.clone());
        // What was found before a limit was met still stands.
        printer.out.flush()?;
        self.lines = Some(printer.lines);
        let tally = tally?;
        if tally != Tally::default() {
            chunk.check()?;
            emit(Finding::Counted(tally))?;
        }
        self.guess_piece(chunk, units.end..chunk.range.end, emit)
    }

    fn take_line_counter(&mut self) -> Option<LineCounter> {
        self.lines.take()
    }
}
