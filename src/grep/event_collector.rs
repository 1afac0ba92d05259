//! The end of the pipeline for events: the tracker's selections become output, totals and the exit status.

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::events::{Events, Grouping, Question, Ranking, Receiver, Selection, Tracker};
use crate::input::Source;
use crate::output::{Batch, Listing, Results, SelectionFormat, SelectionPrinter};
use crate::pipeline::{Flow, Sink};
use crate::time::to_micros;

/// Is shown each selection, and may have a remark to go with it.
pub(crate) type Observe<'a> = &'a mut dyn FnMut(&Selection) -> Option<&'static str>;

pub(crate) struct EventCollector<'a> {
    pub tracker: Tracker<'a>,
    /// With one, selections are not printed but ranked.
    ranking: Option<Ranking>,
    pub observe: Option<Observe<'a>>,
    printer: SelectionPrinter<'a>,
    results: Results<'a>,
    /// A key's sequence runs on from one input into the next, unless the question is about each file.
    spans_inputs: bool,
    /// Whether no input has failed, or been left before its end.
    pub has_read_all: bool,
}

impl<'a> EventCollector<'a> {
    pub fn new(
        question: &'a Question,
        format: &'a SelectionFormat,
        ranking: Option<Ranking>,
        results: Results<'a>,
    ) -> Self {
        let is_about_files = matches!(results.style.listing, Listing::NamesWith | Listing::NamesWithout);
        Self {
            tracker: Tracker::new(question),
            printer: SelectionPrinter::new(format, &results.style.layout, &question.query.plan.machine.alphabet),
            ranking,
            observe: None,
            results,
            spans_inputs: question.grouping == Grouping::ByKey && !is_about_files,
            has_read_all: true,
        }
    }

    /// Ends the sequences that are still open, and says whether anything was selected.
    pub fn finish(&mut self) -> Result<bool> {
        if self.spans_inputs {
            self.summarise(false)?;
        }
        if let Some(ranking) = self.ranking.take() {
            let mut deliver = |bytes: Vec<u8>| self.results.write(&bytes);
            let mut batch = Batch::new(&mut deliver);
            for rank in ranking.top() {
                self.printer.write_rank(&mut batch, rank.figure(), &rank.key)?;
            }
            batch.flush()?;
        }
        self.results.finish()
    }

    /// Prints what `step` selects.
    fn print<T>(&mut self, step: impl FnOnce(&mut Tracker, Receiver) -> Result<T>) -> Result<T> {
        let prints = self.results.style.listing == Listing::Results;
        let mut deliver = |bytes: Vec<u8>| self.results.write(&bytes);
        let mut batch = Batch::new(&mut deliver);
        let outcome = step(&mut self.tracker, &mut |selection| {
            let remark = self.observe.as_mut().and_then(|observe| observe(selection));
            match &mut self.ranking {
                Some(ranking) => ranking.add(selection),
                None if prints => self.printer.write(&mut batch, selection, remark),
                None => Ok(()),
            }
        });
        // What was certain before a limit was met still stands.
        let flushed = batch.flush();
        self.results.check()?;
        flushed?;
        outcome
    }

    fn flow(&mut self) -> Flow {
        self.has_read_all &= !self.tracker.has_enough();
        match self.tracker.has_enough() {
            true if self.spans_inputs || self.results.style.listing == Listing::Nothing => Flow::Stop,
            true => Flow::NextInput,
            false => Flow::Continue,
        }
    }

    fn summarise(&mut self, has_failed: bool) -> Result<()> {
        let count = self.print(|tracker, receive| tracker.end_sequences(receive))?;
        self.results.input.tally.matches += count;
        self.results.summarise(count, count > 0, has_failed)
    }
}

impl Sink<Events> for EventCollector<'_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.results.begin(source);
        self.tracker.begin_input(source.clone());
        Ok(())
    }

    fn take(&mut self, events: Events) -> Result<Flow> {
        if let Err(cause) = events.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        self.results.input.tally.units += self.print(|tracker, receive| tracker.take(&events, receive))?;
        Ok(self.flow())
    }

    fn advance(&mut self, bytes: u64) {
        self.results.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        self.has_read_all &= failure.is_none();
        if !self.spans_inputs {
            self.summarise(failure.is_some())?;
        }
        self.results.end(failure)
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.has_read_all = false;
        self.results.complain(source, &error)
    }

    fn wait(&mut self, silence: Duration) -> Result<Flow> {
        // A file is never silent, only slow.
        if self.results.source().is_some_and(|source| source.size.is_none()) {
            self.print(|tracker, receive| tracker.wait(to_micros(silence), receive))?;
        }
        Ok(self.flow())
    }

    fn flush(&mut self) -> Result<()> {
        self.results.flush()
    }
}
