//! The end of the pipeline for events: the tracker's selections become output, totals and the exit status.

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::events::{Events, Grouping, Question, Ranking, Receiver, Selection, Tracker};
use crate::input::Source;
use crate::output::{Batch, Listing, Outcome, Results, SelectionFormat, SelectionPrinter};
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
    /// Whether a key's sequence runs on from one input into the next. With `-l` and `-L` each file stands alone.
    spans_inputs: bool,
    /// Whether every input so far was read to its end, without failing and without the search stopping early.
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
            let outcome = self.end_sequences()?;
            self.results.summarise(outcome)?;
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

    /// Lets `step` work on the tracker, and prints or ranks what that selects.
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
        // Of several failures, one to write comes first, since it says best what happened.
        self.results.check()?;
        flushed?;
        outcome
    }

    /// Decides whether to read on.
    fn decide_flow(&mut self) -> Flow {
        if !self.tracker.has_enough() {
            return Flow::Continue;
        }
        self.has_read_all = false;
        if self.spans_inputs || self.results.style.listing == Listing::Nothing { Flow::Stop } else { Flow::NextInput }
    }

    /// Ends the open sequences, and says how much was selected since they were last ended.
    fn end_sequences(&mut self) -> Result<Outcome> {
        let count = self.print(|tracker, receive| tracker.end_sequences(receive))?;
        self.results.input.tally.matches += count;
        Ok(Outcome { count, is_selected: count > 0, has_failed: false })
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
        if let Some(ranking) = &self.ranking {
            ranking.prefetch(&events);
        }
        self.results.input.tally.units += self.print(|tracker, receive| tracker.take(&events, receive))?;
        Ok(self.decide_flow())
    }

    fn advance(&mut self, bytes: u64) {
        self.results.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        if failure.is_some() {
            self.has_read_all = false;
        }
        self.print(|tracker, receive| tracker.end_input(receive))?;
        if !self.spans_inputs {
            let outcome = self.end_sequences()?;
            self.results.summarise(Outcome { has_failed: failure.is_some(), ..outcome })?;
        }
        self.results.end(failure)
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.has_read_all = false;
        self.results.complain(source, &error)
    }

    fn wait(&mut self, silence: Duration) -> Result<Flow> {
        // Only on a stream does waiting mean that time passes in the log. A file is just slow to read.
        if self.results.source().is_some_and(|source| source.size.is_none()) {
            self.print(|tracker, receive| tracker.wait(to_micros(silence), receive))?;
        }
        Ok(self.decide_flow())
    }

    fn flush(&mut self) -> Result<()> {
        self.results.flush()
    }
}
