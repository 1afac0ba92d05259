//! The end of the pipeline: findings in input order become output, totals and the exit status.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::context::ContextPrinter;
use super::finding::{Finding, SelectedUnits};
use super::printer::Printer;
use super::report::Report;
use crate::error::{Error, Result};
use crate::input::{Chunk, LineCounter, Source};
use crate::output::{Listing, MatchedLines, Outcome, Results, Role, Tally};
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
        Self {
            report,
            query,
            matcher: Matcher::new(query.clone()),
            context: ContextPrinter::default(),
            stitcher: Stitcher::default(),
            matched_lines: MatchedLines::default(),
            lines: None,
            selected_to: 0,
            shown_to: 0,
            results,
        }
    }

    /// Says whether anything was selected.
    pub fn finish(mut self) -> Result<bool> {
        self.results.finish()
    }

    /// Prints what is left to print of a finding, and returns what it adds to the tally.
    fn print(&mut self, finding: Finding) -> Result<Tally> {
        let source = self.results.source();
        let name = source.as_ref().map(|source| source.name.as_bytes()).unwrap_or_default();
        match finding {
            Finding::Printed(bytes) => {
                self.results.write(&bytes)?;
                Ok(Tally::default())
            }
            Finding::Counted(tally) => Ok(tally),
            Finding::Piece(piece) => self.stitch(name, &piece),
            Finding::Preview(chunk) => self.print_preview(name, chunk),
            Finding::Selected(selected) => self.print_selected(name, &selected),
        }
    }

    /// Joins a piece of a long unit to those before it, and prints its matches.
    fn stitch(&mut self, name: &[u8], piece: &Piece) -> Result<Tally> {
        let chunk = &piece.chunk;
        let text = chunk.backing_text();
        let tallies_lines = self.report.tallies_lines(self.query);
        let had_match = self.stitcher.has_match;
        let lines_before = self.matched_lines.beyond_first();

        let mut deliver = |bytes: Vec<u8>| self.results.write(&bytes);
        let mut printer = Printer::new(self.report, self.query, name, chunk, &mut deliver);
        let matches = self.stitcher.stitch(&mut self.matcher, piece, self.report.piece_goal(self.query), |found| {
            if tallies_lines {
                self.matched_lines.add(&text, chunk.base, found.clone());
            }
            printer.print_match(found)
        });
        self.matched_lines.pass(&text, chunk.base, chunk.range.end);
        // What was found before a limit was met still stands.
        printer.out.flush()?;
        chunk.check()?;

        let has_match = self.stitcher.has_match;
        let further_lines = self.matched_lines.beyond_first() - lines_before;
        if piece.ends_unit {
            self.forget_long_unit();
        }
        // The unit is counted once: at its first match or, with `-v`, at its end.
        let is_selected = if self.query.is_inverted { piece.ends_unit && !has_match } else { has_match && !had_match };
        Ok(Tally { units: u64::from(is_selected), matches: matches?, further_lines })
    }

    fn forget_long_unit(&mut self) {
        self.stitcher = Stitcher::default();
        self.matched_lines = MatchedLines::default();
    }

    /// Prints the lines that a record has gained. It is counted when it is whole.
    fn print_preview(&mut self, name: &[u8], chunk: Chunk) -> Result<Tally> {
        if self.units_left() == 0 {
            return Ok(Tally::default());
        }
        if self.report.stops_at_first() {
            return Ok(Tally { units: 1, ..Tally::default() });
        }
        let record = chunk.range.clone();
        self.print_selected(name, &SelectedUnits { chunk, units: vec![record], ends_chunk: false })?;
        self.lines = None;
        self.shown_to = self.selected_to;
        Ok(Tally::default())
    }

    fn print_selected(&mut self, name: &[u8], selected: &SelectedUnits) -> Result<Tally> {
        let SelectedUnits { chunk, units, ends_chunk } = selected;
        let units = &units[..units.len().min(self.units_left())];
        let context = self.report.context.as_ref();
        let matcher = &mut self.matcher;
        let mut deliver = |bytes: Vec<u8>| self.results.write(&bytes);
        let mut printer = Printer::new(self.report, self.query, name, chunk, &mut deliver);
        match self.lines {
            Some(lines) => printer.lines = lines,
            None if chunk.begins_member => self.context.begin_input(),
            None => {}
        }
        printer.shown_to = std::mem::take(&mut self.shown_to);

        let mut tally = Tally::default();
        let mut print_units = || -> Result<()> {
            for unit in units {
                let end = chunk.base + unit.end as u64;
                match context {
                    // What leads up to this record came with its first preview.
                    Some(context) if printer.shown_to > 0 => self.context.pass_selected(context, end),
                    Some(context) => self.context.lead_up_to(context, &mut printer, matcher, unit)?,
                    None => {}
                }
                tally += printer.print_unit(matcher, unit.clone(), Role::Selected)?;
                printer.shown_to = 0;
                self.selected_to = end;
            }
            Ok(())
        };
        if let Err(error) = print_units() {
            // What was found before a limit was met still stands.
            printer.out.flush()?;
            return Err(error);
        }

        if *ends_chunk && let Some(context) = context {
            self.context.end_chunk(context, &mut printer, matcher)?;
        }
        self.lines = if *ends_chunk { None } else { Some(printer.lines) };
        printer.out.flush()?;
        chunk.check()?;
        Ok(tally)
    }

    /// How many more units `-m` allows in the current input.
    fn units_left(&self) -> usize {
        let Some(most) = self.report.most_units else { return usize::MAX };
        most.saturating_sub(self.results.input.tally.units).try_into().unwrap_or(usize::MAX)
    }

    /// Whether there is any need to read on.
    fn flow(&self) -> Flow {
        if self.report.stops_at_first() && self.results.input.tally.units > 0 {
            if self.report.style.listing == Listing::Nothing { Flow::Stop } else { Flow::NextInput }
        } else if self.units_left() == 0 && self.context.after_left == 0 {
            Flow::NextInput
        } else {
            Flow::Continue
        }
    }
}

impl Sink<Finding> for Collector<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.lines = None;
        self.shown_to = 0;
        self.forget_long_unit();
        self.results.begin(source);
        self.context.begin_input();
        Ok(())
    }

    fn take(&mut self, finding: Finding) -> Result<Flow> {
        let outcome = self.print(finding);
        // A failure to write ends the search. Any other ends only this input.
        self.results.check()?;
        match outcome {
            Ok(tally) => self.results.input.tally += tally,
            Err(error) => return Ok(Flow::Fail(error)),
        }
        Ok(self.flow())
    }

    fn advance(&mut self, bytes: u64) {
        self.results.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        let input = &mut self.results.input;
        input.bytes_searched = input.bytes_searched.max(std::mem::take(&mut self.selected_to));
        let Tally { units, matches, .. } = input.tally;
        let count = if self.report.is_of_matches { matches } else { units };
        self.results.summarise(Outcome { count, is_selected: units > 0, has_failed: failure.is_some() })?;
        self.results.end(failure)
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.results.complain(source, &error)
    }

    fn flush(&mut self) -> Result<()> {
        self.results.flush()
    }
}
