//! The end of the pipeline: findings in input order become output, totals and the exit status.

use std::io::Write;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::context::ContextPrinter;
use super::report::Printer;
use super::{Finding, Report};
use crate::error::{Error, Result};
use crate::input::{Chunk, LineCounter, Source};
use crate::output::{Listing, MatchedLines, Results, Role, Tally};
use crate::pipeline::{Flow, Sink};
use crate::search::{Matcher, Piece, Query, Stitcher};

pub(crate) struct Collector<'a> {
    report: &'a Report,
    query: &'a Query,
    matcher: Matcher,
    context: ContextPrinter,
    stitcher: Stitcher,
    /// Of the unit that is being stitched.
    matched_lines: MatchedLines,
    /// Where the last list of selected units left off, if its chunk has more.
    lines: Option<LineCounter>,
    /// The offset past the last unit of those lists. A search that `-m` ends inside a chunk has come this far.
    selected_to: u64,
    /// The offset up to which the open record of a live stream has been printed, or 0.
    shown_to: u64,
    results: Results<'a>,
}

impl<'a> Collector<'a> {
    pub fn new(query: &'a Arc<Query>, report: &'a Report, results: Results<'a>) -> Self {
        let (context, stitcher, matched_lines, lines, selected_to, shown_to) = Default::default();
        Self {
            report,
            query,
            matcher: Matcher::new(query.clone()),
            context,
            stitcher,
            matched_lines,
            lines,
            selected_to,
            shown_to,
            results,
        }
    }

    /// Says whether anything was selected.
    pub fn finish(mut self) -> Result<bool> {
        self.results.finish()
    }

    fn stitch(&mut self, name: &[u8], piece: &Piece) -> Result<Tally> {
        let (report, query) = (self.report, self.query);
        let mut deliver = |bytes: Vec<u8>| self.results.write(&bytes);
        let mut printer = Printer::new(report, self.query, name, &piece.chunk, &mut deliver);
        let had_match = self.stitcher.has_match;
        let (text, base, lines) = (piece.chunk.backing_text(), piece.chunk.base, &mut self.matched_lines);
        let (tallies_lines, lines_before) = (report.tallies_lines(query), lines.beyond_first());
        let matches = self.stitcher.stitch(&mut self.matcher, piece, report.piece_goal(query), |found| {
            if tallies_lines {
                lines.add(&text, base, found.clone());
            }
            printer.print_match(found)
        });
        lines.pass(&text, base, piece.chunk.range.end);
        let further_lines = lines.beyond_first() - lines_before;
        printer.out.flush()?;
        piece.chunk.check()?;
        let has_match = self.stitcher.has_match;
        if piece.ends_unit {
            (self.stitcher, self.matched_lines) = Default::default();
        }
        let is_selected = if query.is_inverted { piece.ends_unit && !has_match } else { has_match && !had_match };
        Ok(Tally { units: u64::from(is_selected), matches: matches?, further_lines })
    }

    /// Prints the lines that a record has gained. It is counted when it is whole.
    fn print_preview(&mut self, name: &[u8], chunk: &Chunk) -> Result<Tally> {
        let report = self.report;
        if report.most_units.is_some_and(|most| self.results.input.tally.units >= most) {
            return Ok(Tally::default());
        }
        if report.stops_at_first() {
            return Ok(Tally { units: 1, ..Tally::default() });
        }
        self.print_selected(name, chunk, std::slice::from_ref(&chunk.range), false)?;
        (self.lines, self.shown_to) = (None, self.selected_to);
        Ok(Tally::default())
    }

    fn print_selected(
        &mut self,
        name: &[u8],
        chunk: &Chunk,
        units: &[Range<usize>],
        ends_chunk: bool,
    ) -> Result<Tally> {
        let (report, matcher, mut tally) = (self.report, &mut self.matcher, Tally::default());
        let room = report.most_units.map_or(u64::MAX, |most| most - self.results.input.tally.units);
        let mut deliver = |bytes: Vec<u8>| self.results.write(&bytes);
        let mut printer = Printer::new(report, self.query, name, chunk, &mut deliver);
        if chunk.begins_member && self.lines.is_none() {
            self.context.begin_input();
        }
        (printer.lines, printer.shown_to) = (self.lines.unwrap_or(printer.lines), std::mem::take(&mut self.shown_to));
        let printed = units.iter().take(room.try_into().unwrap_or(usize::MAX)).try_for_each(|unit| -> Result<()> {
            match &report.context {
                Some(context) if printer.shown_to > 0 => {
                    self.context.pass_selected(context, chunk.base + unit.end as u64)
                }
                Some(context) => self.context.lead_up_to(context, &mut printer, matcher, unit)?,
                None => {}
            }
            tally += printer.print_unit(matcher, unit.clone(), Role::Selected)?;
            (self.selected_to, printer.shown_to) = (chunk.base + unit.end as u64, 0);
            Ok(())
        });
        if let Err(error) = printed {
            // What was found before a limit was met still stands.
            printer.out.flush()?;
            return Err(error);
        }
        if let Some(context) = report.context.as_ref().filter(|_| ends_chunk) {
            self.context.end_chunk(context, &mut printer, matcher)?;
        }
        self.lines = (!ends_chunk).then_some(printer.lines);
        printer.out.flush()?;
        chunk.check()?;
        Ok(tally)
    }
}

impl Sink<Finding> for Collector<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        (self.lines, self.stitcher, self.matched_lines, self.shown_to) = Default::default();
        self.results.begin(source);
        self.context.begin_input();
        Ok(())
    }

    fn take(&mut self, finding: Finding) -> Result<Flow> {
        let (report, source) = (self.report, self.results.source());
        let name = source.as_ref().map_or(&[][..], |source| source.name.as_bytes());
        let tally = match finding {
            Finding::Printed(bytes) => self.results.write(&bytes).map(|()| Tally::default()),
            Finding::Counted(tally) => Ok(tally),
            Finding::Piece(piece) => self.stitch(name, &piece),
            Finding::Certain(chunk) => self.print_preview(name, &chunk),
            Finding::Selected { chunk, units, ends_chunk } => self.print_selected(name, &chunk, &units, ends_chunk),
        };
        self.results.check()?;
        match tally {
            Ok(tally) => self.results.input.tally += tally,
            Err(error) => return Ok(Flow::Fail(error)),
        }
        let units = self.results.input.tally.units;
        Ok(match report.style.listing {
            Listing::Nothing if report.stops_at_first() && units > 0 => Flow::Stop,
            _ if report.stops_at_first() && units > 0 => Flow::NextInput,
            _ if report.most_units.is_some_and(|most| units >= most) && self.context.after_left == 0 => Flow::NextInput,
            _ => Flow::Continue,
        })
    }

    fn advance(&mut self, bytes: u64) {
        self.results.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        let input = &mut self.results.input;
        input.bytes_searched = input.bytes_searched.max(std::mem::take(&mut self.selected_to));
        let Tally { units, matches, .. } = input.tally;
        self.results.summarise(
            if self.report.is_of_matches { matches } else { units },
            units > 0,
            failure.is_some(),
        )?;
        self.results.end(failure)
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.results.complain(source, &error)
    }

    fn flush(&mut self) -> Result<()> {
        self.results.flush()
    }
}
