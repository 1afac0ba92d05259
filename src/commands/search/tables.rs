//! `--fields`, `--per`, `--summary`, `--distinct`, `--gaps` and `--list-fields`, of lines or of selections of events.

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::request::{SequenceSearch, Subject, TableSearch};
use super::session::Session;
use super::{lines, notes, sequences};
use crate::commands::report::remark;
use crate::error::{Error, Result};
use crate::events::{Classifier, Events, Grouping, KeySettings, Receiver, Tracker};
use crate::input::{Chunk, Source, Splitting};
use crate::output::{Headroom, Listing, RowPrinter};
use crate::pipeline::{Flow, Pipeline, Sink};
use crate::search::QuerySettings;
use crate::tables::{LiveClock, Sampler, Samples, Sampling, Table, TakeRow};
use crate::time::{Micros, to_micros};

/// So many rows of `--fields` are lined up together on a terminal.
const ROWS_ALIGNED_TOGETHER: usize = 2000;

/// Says whether the table had anything in it.
pub(super) fn run(session: &mut Session, search: &TableSearch) -> Result<bool> {
    match &search.selecting.subject {
        Subject::Letters(letters) => of_lines(session, search, letters),
        Subject::Events => of_selections(session, search),
    }
}

fn of_lines(session: &mut Session, search: &TableSearch, letters: &QuerySettings) -> Result<bool> {
    let SequenceSearch { patterns, settings, .. } = &search.selecting;
    let query = lines::compile_parsed(letters.units.notation().parse_any(patterns)?, letters, false)?;
    let sampling = Sampling::new(&search.table, Arc::new(query), &settings.key, &settings.units)?;
    let mut pipeline = session.pipeline(&sampling.rules.unit, Splitting::Never, false);
    add_times(session, search, &mut pipeline);
    if sampling.rules.needs_time_field() {
        session.offer_times(&mut pipeline);
    }
    let sources = session.sources();
    let output = Output::new(session, search, &settings.key)?;
    let mut sink = LineSink { output, most_rows: settings.wanted.most_selected, rows_of_input: 0 };
    pipeline.run(sources, || Sampler::new(&sampling), &mut sink)?;
    sink.output.finish()
}

fn of_selections(session: &mut Session, search: &TableSearch) -> Result<bool> {
    search.table.check_for_events()?;
    let settings = &search.selecting.settings;
    let compiled = sequences::compile(&search.selecting)?;
    let mut pipeline = sequences::pipeline(session, settings, &compiled);
    add_times(session, search, &mut pipeline);
    let sources = session.sources();
    let mut output = Output::new(session, search, &KeySettings::default())?;
    output.delay = settings.timing.longest_wait();
    let mut sink =
        SelectionSink { output, tracker: Tracker::new(&compiled.question), grouping: compiled.question.grouping };
    pipeline.run(sources, || Classifier::new(&compiled.rules), &mut sink)?;
    sink.count(|tracker, receive| tracker.end_sequences(receive))?;
    let has_content = sink.output.finish()?;
    if !sink.output.is_quiet() {
        notes::on_sequences(&sink.tracker);
        notes::on_unseen(settings, sink.tracker.seen(), false);
    }
    Ok(has_content)
}

fn add_times(session: &Session, search: &TableSearch, pipeline: &mut Pipeline) {
    if search.table.needs_times() {
        pipeline.time = Some(Arc::new(session.inputs.time.clone()));
        pipeline.tells_of_silence |= session.inputs.walk.has_stream();
    }
}

/// A table on its way to the screen.
struct Output<'s, 'a> {
    session: &'s mut Session<'a>,
    table: Table,
    printer: RowPrinter,
    /// The current input.
    source: Arc<Source>,
    /// There is one while that is a stream.
    live: Option<LiveClock>,
    /// How long after its time something may still be selected.
    delay: Micros,
}

impl<'s, 'a> Output<'s, 'a> {
    fn new(session: &'s mut Session<'a>, search: &TableSearch, key: &KeySettings) -> Result<Self> {
        let table = Table::new(&search.table, key, Arc::new(session.inputs.time.clone()))?;
        let printer = RowPrinter::new(search.format, table.columns(), session.style.layout.painter);
        Ok(Self { session, table, printer, source: Arc::new(Source::nameless()), live: None, delay: 0 })
    }

    fn is_quiet(&self) -> bool {
        self.session.style.listing == Listing::Nothing
    }

    fn begin(&mut self, source: &Arc<Source>) {
        self.source = source.clone();
        let is_stream = source.size.is_none() && self.session.inputs.walk.has_stream();
        self.live = is_stream.then(LiveClock::default);
    }

    /// Lets `step` work on the table, and prints the rows that it yields.
    fn print<T>(&mut self, step: impl FnOnce(&mut Table, TakeRow) -> Result<T>) -> Result<T> {
        let Self { session, table, printer, .. } = self;
        step(table, &mut |row| Ok(printer.write(&mut session.screen, row)?))
    }

    /// Follows what was selected in `chunk`.
    fn end_chunk(&mut self, chunk: &Chunk) -> Result<Flow> {
        let last_time = chunk.first_and_last_time().map(|(_, last)| last);
        let now = self.live.as_mut().zip(last_time).and_then(|(live, time)| live.after_line(time, Instant::now()));
        if self.printer.held_rows() >= ROWS_ALIGNED_TOGETHER || self.session.style.flushes_each_line {
            self.show()?;
        }
        self.advance_to(now)
    }

    fn wait(&mut self, silence: Duration) -> Result<Flow> {
        self.advance_to(self.live.as_ref().and_then(|live| live.after_silence(silence)))
    }

    fn advance_to(&mut self, now: Option<Micros>) -> Result<Flow> {
        if let Some(now) = now.map(|now| now.saturating_sub(self.delay)) {
            self.print(|table, take| table.yield_until(now, take))?;
            self.show()?;
            self.table.take_news().into_iter().for_each(remark);
        }
        Ok(if self.is_quiet() && self.printer.has_content { Flow::Stop } else { Flow::Continue })
    }

    fn show(&mut self) -> Result<()> {
        self.printer.release(&mut self.session.screen, Headroom::ForLaterRows)?;
        Ok(self.session.screen.flush()?)
    }

    /// Nothing more is at hand. The rest of a file soon will be.
    fn flush(&mut self) -> Result<()> {
        if self.live.is_some() { self.show() } else { Ok(self.session.screen.flush()?) }
    }

    fn complain(&mut self, source: &Source, error: &Error) -> Result<()> {
        self.session.screen.clear()?;
        self.session.complaints.add(source, error);
        Ok(())
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        self.live = None;
        failure.map_or(Ok(()), |error| self.complain(&self.source.clone(), &error))
    }

    fn finish(&mut self) -> Result<bool> {
        self.print(|table, take| table.finish(take))?;
        self.printer.release(&mut self.session.screen, Headroom::None)?;
        self.session.screen.clear()?;
        if !self.is_quiet() {
            self.table.take_news().into_iter().chain(self.table.notes()).for_each(remark);
        }
        Ok(self.printer.has_content)
    }
}

struct LineSink<'s, 'a> {
    output: Output<'s, 'a>,
    /// `-m`, which counts in each input by itself.
    most_rows: Option<u64>,
    rows_of_input: u64,
}

impl Sink<Samples> for LineSink<'_, '_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.rows_of_input = 0;
        self.output.begin(source);
        Ok(())
    }

    fn take(&mut self, mut samples: Samples) -> Result<Flow> {
        if let Err(cause) = samples.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        if let Some(most) = self.most_rows {
            self.rows_of_input += samples.keep_first(most - self.rows_of_input);
        }
        self.output.table.begin_chunk(&self.output.source, &samples.chunk);
        self.output.print(|table, take| table.add_lines(&samples, take))?;
        match self.output.end_chunk(&samples.chunk)? {
            Flow::Continue if self.most_rows == Some(self.rows_of_input) => Ok(Flow::NextInput),
            flow => Ok(flow),
        }
    }

    fn advance(&mut self, bytes: u64) {
        self.output.session.screen.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        self.output.end(failure)
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.output.complain(source, &error)
    }

    fn wait(&mut self, silence: Duration) -> Result<Flow> {
        self.output.wait(silence)
    }

    fn flush(&mut self) -> Result<()> {
        self.output.flush()
    }
}

struct SelectionSink<'s, 'a, 'q> {
    output: Output<'s, 'a>,
    tracker: Tracker<'q>,
    grouping: Grouping,
}

impl SelectionSink<'_, '_, '_> {
    /// Lets `step` work on the tracker, and adds what that selects to the table.
    fn count<T>(&mut self, step: impl FnOnce(&mut Tracker, Receiver) -> Result<T>) -> Result<T> {
        let tracker = &mut self.tracker;
        self.output.print(|table, take| step(tracker, &mut |selection| table.add_selection(selection, take)))
    }
}

impl Sink<Events> for SelectionSink<'_, '_, '_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.tracker.begin_input(source.clone());
        self.output.begin(source);
        Ok(())
    }

    fn take(&mut self, events: Events) -> Result<Flow> {
        if let Err(cause) = events.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        self.output.table.begin_chunk(&self.output.source, &events.chunk);
        self.count(|tracker, receive| tracker.take(&events, receive))?;
        if self.tracker.has_enough() {
            return Ok(if self.grouping == Grouping::ByKey { Flow::Stop } else { Flow::NextInput });
        }
        self.output.end_chunk(&events.chunk)
    }

    fn advance(&mut self, bytes: u64) {
        self.output.session.screen.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        self.count(|tracker, receive| tracker.end_input(receive))?;
        if self.grouping == Grouping::ByInput {
            self.count(|tracker, receive| tracker.end_sequences(receive))?;
        }
        self.output.end(failure)
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.output.complain(source, &error)
    }

    fn wait(&mut self, silence: Duration) -> Result<Flow> {
        if self.output.live.is_some() {
            self.count(|tracker, receive| tracker.wait(to_micros(silence), receive))?;
        }
        self.output.wait(silence)
    }

    fn flush(&mut self) -> Result<()> {
        self.output.flush()
    }
}
