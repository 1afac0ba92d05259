//! The end of the pipeline: findings in input order become output, totals and the exit status.

use std::io::Write;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::Instant;

use super::context::Surroundings;
use super::report::Printer;
use super::{Finding, Report, Shown};
use crate::error::{Error, Result};
use crate::input::{Chunk, LineCounter, Source};
use crate::output::{Role, Screen, Statistics, Tally};
use crate::pipeline::{Flow, Sink};
use crate::search::{Matcher, Piece, Query, Stitcher};

pub(crate) struct Collector<'a> {
    report: &'a Report,
    /// Is told of each input that could not be searched to its end.
    complain: &'a mut dyn FnMut(&Source, &Error),
    matcher: Matcher,
    surroundings: Surroundings,
    stitcher: Stitcher,
    /// Where the last list of selected units left off, if its chunk has more.
    lines: Option<LineCounter>,
    /// The offset past the last unit of those lists. A search that `-m` ends inside a chunk has come this far.
    selected_to: u64,
    source: Option<Arc<Source>>,
    out: Out<'a>,
    began: Instant,
    total: Statistics,
}

/// The screen, and what has been said there of the current input.
struct Out<'a> {
    screen: &'a mut Screen,
    input: Statistics,
}

impl Out<'_> {
    fn print(&mut self, report: &Report, name: &[u8], bytes: &[u8]) -> Result<()> {
        if let Some(json) = report.json.filter(|_| self.input.bytes_printed == 0) {
            let mut begin = Vec::new();
            json.write_begin(&mut begin, name)?;
            self.input.bytes_printed += begin.len() as u64;
            self.screen.write_all(&begin)?;
        }
        self.input.bytes_printed += bytes.len() as u64;
        self.screen.write_all(bytes)?;
        Ok(if report.flushes_each_line { self.screen.flush() } else { Ok(()) }?)
    }
}

impl<'a> Collector<'a> {
    pub fn new(
        query: Arc<Query>,
        report: &'a Report,
        screen: &'a mut Screen,
        complain: &'a mut dyn FnMut(&Source, &Error),
    ) -> Self {
        let (surroundings, stitcher, lines, selected_to, source, input, total) = Default::default();
        let (matcher, out) = (Matcher::new(query), Out { screen, input });
        Self {
            report,
            complain,
            matcher,
            surroundings,
            stitcher,
            lines,
            selected_to,
            source,
            out,
            began: Instant::now(),
            total,
        }
    }

    /// Says whether anything was selected.
    pub fn finish(self) -> Result<bool> {
        match self.report.json {
            Some(json) => json.write_summary(self.out.screen, &self.total)?,
            None if self.report.shows_statistics => self.total.write(self.out.screen)?,
            None => {}
        }
        self.out.screen.clear()?;
        Ok(self.total.inputs_with_match > 0)
    }

    fn stitch(&mut self, name: &[u8], piece: &Piece) -> Result<Tally> {
        let (report, query) = (self.report, self.matcher.query.clone());
        let mut hand_on = |bytes: Vec<u8>| self.out.print(report, name, &bytes);
        let mut printer = Printer::new(report, name, &piece.chunk, &mut hand_on);
        let had_match = self.stitcher.has_match;
        let matches = self
            .stitcher
            .stitch(&mut self.matcher, piece, report.wanted_of_pieces(), |found| printer.print_match(&query, found));
        printer.out.flush()?;
        piece.chunk.check()?;
        let has_match = self.stitcher.has_match;
        if piece.ends_unit {
            self.stitcher = Stitcher::default();
        }
        let is_selected = if query.is_inverted { piece.ends_unit && !has_match } else { has_match && !had_match };
        Ok(Tally { units: u64::from(is_selected), matches: matches? })
    }

    fn print_selected(
        &mut self,
        name: &[u8],
        chunk: &Chunk,
        units: &[Range<usize>],
        ends_chunk: bool,
    ) -> Result<Tally> {
        let (report, matcher, mut tally) = (self.report, &mut self.matcher, Tally::default());
        let room = report.most_units.map_or(u64::MAX, |most| most - self.out.input.tally.units);
        let mut hand_on = |bytes: Vec<u8>| self.out.print(report, name, &bytes);
        let mut printer = Printer::new(report, name, chunk, &mut hand_on);
        printer.lines = self.lines.unwrap_or(printer.lines);
        for unit in units.iter().take(room.try_into().unwrap_or(usize::MAX)) {
            if let Some(context) = &report.context {
                self.surroundings.lead_up_to(context, &mut printer, matcher, unit)?;
            }
            tally += printer.print_unit(matcher, unit.clone(), Role::Selected)?;
            self.selected_to = chunk.base + unit.end as u64;
        }
        if let Some(context) = report.context.as_ref().filter(|_| ends_chunk) {
            self.surroundings.end_chunk(context, &mut printer, matcher)?;
        }
        self.lines = (!ends_chunk).then_some(printer.lines);
        printer.out.flush()?;
        chunk.check()?;
        Ok(tally)
    }
}

impl Sink<Finding> for Collector<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        (self.source, self.lines, self.stitcher) = (Some(source.clone()), None, Stitcher::default());
        self.out.input = Statistics { inputs: 1, ..Statistics::default() };
        self.surroundings.begin_input();
        Ok(())
    }

    fn take(&mut self, finding: Finding) -> Result<Flow> {
        let (report, source) = (self.report, self.source.clone());
        let name = source.as_ref().map_or(&[][..], |source| source.name.as_bytes());
        let tally = match finding {
            Finding::Printed(bytes) => self.out.print(report, name, &bytes).map(|()| Tally::default()),
            Finding::Counted(tally) => Ok(tally),
            Finding::Piece(piece) => self.stitch(name, &piece),
            Finding::Selected { chunk, units, ends_chunk } => self.print_selected(name, &chunk, &units, ends_chunk),
        };
        self.out.screen.check()?;
        match tally {
            Ok(tally) => self.out.input.tally += tally,
            Err(error) => return Ok(Flow::Fail(error)),
        }
        let units = self.out.input.tally.units;
        Ok(match report.shown {
            Shown::Nothing if report.stops_at_first() && units > 0 => Flow::Stop,
            _ if report.stops_at_first() && units > 0 => Flow::NextInput,
            _ if report.most_units.is_some_and(|most| units >= most) && self.surroundings.owed == 0 => Flow::NextInput,
            _ => Flow::Continue,
        })
    }

    fn advance(&mut self, bytes: u64) {
        self.out.input.bytes_searched += bytes;
        self.out.screen.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        let Some(source) = self.source.take() else { return Ok(()) };
        let (layout, name, Out { screen, input }) = (&self.report.layout, source.name.as_bytes(), &mut self.out);
        input.bytes_searched = input.bytes_searched.max(std::mem::take(&mut self.selected_to));
        input.inputs_with_match = u64::from(input.tally.units > 0);
        input.elapsed = std::mem::replace(&mut self.began, Instant::now()).elapsed();
        let was_read = failure.is_none() || input.bytes_searched > 0;
        match self.report.shown {
            Shown::UnitCount if was_read => layout.write_count(screen, name, input.tally.units)?,
            Shown::MatchCount if was_read => layout.write_count(screen, name, input.tally.matches)?,
            Shown::NamesWith if input.tally.units > 0 => layout.write_name(screen, name, b'\n')?,
            Shown::NamesWithout if input.tally.units == 0 && failure.is_none() => {
                layout.write_name(screen, name, b'\n')?
            }
            _ => {}
        }
        if let Some(json) = self.report.json.filter(|_| input.bytes_printed > 0) {
            json.write_end(screen, name, input)?;
        }
        self.total += *input;
        if let Some(error) = failure {
            screen.clear()?;
            (self.complain)(&source, &error);
        }
        Ok(())
    }

    fn rest(&mut self) -> Result<()> {
        Ok(self.out.screen.flush()?)
    }
}
