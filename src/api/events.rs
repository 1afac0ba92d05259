//! Patterns of events: lines as letters.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use super::reading::Reading;
use super::selection::{Ranked, Selection};
use super::tables::{Row, TableOptions};
use crate::error::Error;
use crate::events::{Classifier, Compiled, Figure, Question, Ranking, Receiver, Rules, Settings, Tracker};
use crate::input::{Chunk, Source, TimeSettings, Timer, Unwrapper};
use crate::limits;
use crate::text::count_line_breaks;
use crate::time::to_micros;

/// A compiled pattern of events. It may be shared between threads.
#[derive(Debug)]
pub struct EventPattern {
    rules: Rules,
    question: Question,
    time: Arc<TimeSettings>,
    is_timed: bool,
    unwraps: bool,
    figure: Figure,
}

impl EventPattern {
    pub(super) fn compile(
        mut settings: Settings,
        pattern: &str,
        time: Arc<TimeSettings>,
        unwraps: bool,
    ) -> Result<Self, Error> {
        settings.wanted.line_numbers = true;
        if !settings.matching.is_for_strays() {
            settings.wanted.explanation = None;
        }
        let Compiled { rules, question } = settings.compile(&[pattern])?;
        let is_timed = settings.timing.needs_times() || time.range.is_bounded() || rules.needs_time_field();
        Ok(Self { rules, question, time, is_timed, unwraps, figure: settings.timing.figure() })
    }

    /// What is selected in `reader`, each as soon as it is certain. Compressed and UTF-16 input is decoded.
    pub fn search<R: Read>(&self, reader: R) -> Selections<'_, R> {
        Selections { feed: self.feed(), chunks: Some(self.read(reader)), failure: None }
    }

    /// Searches `readers` side by side, in the order of their timestamps, as `--merge` does.
    pub fn search_merged<R: Read>(&self, readers: impl IntoIterator<Item = R>) -> Selections<'_, R> {
        let chunks = Reading::merged(readers, &self.rules.unit, &self.time).unwrapping(self.unwraps);
        Selections { feed: self.feed(), chunks: Some(chunks), failure: None }
    }

    /// The keys with the most selections in `reader`, as `--top` lists them, and at most `places` of them. With
    /// [`durations`](crate::EventOptions::durations), the longest selections.
    ///
    /// ```
    /// let denied = mtgrep::EventOptions::new().by(r"from (\S+)").event("denied", "denied").build("denied")?;
    /// let top = denied.top(&b"denied from a\ndenied from b\ndenied from b\n"[..], 1)?;
    /// assert_eq!((top[0].key(), top[0].count()), ("b", 2));
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A failure to read, or [`Error::Limit`].
    pub fn top(&self, reader: impl Read, places: usize) -> Result<Vec<Ranked>, Error> {
        let mut ranking = Ranking::new(places, self.figure, &self.question);
        let mut follower = Follower::new(self);
        for chunk in self.read(reader) {
            follower.take(chunk?, &mut |selection| ranking.add(selection))?;
        }
        follower.tracker.end_sequences(&mut |selection| ranking.add(selection))?;
        Ok(ranking.top().iter().map(|rank| Ranked::new(&rank.key, self.figure, rank.figure())).collect())
    }

    /// A table of the selections in `reader`, over all keys. The pattern must have been built with
    /// [`durations`](crate::EventOptions::durations).
    ///
    /// ```
    /// let options = mtgrep::EventOptions::new().by(r"r\d").event("in", "asked").event("out", "replied");
    /// let log = "10:00:00 r1 asked\n10:00:03 r1 replied\n";
    /// let summary = mtgrep::TableOptions::summary("duration");
    /// let rows = options.durations(true).build("in out")?.table(&summary, log.as_bytes())?;
    /// assert_eq!(rows[0].number("max"), Some(3.0));
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Pattern::table`](crate::Pattern::table), and a table that is about keys or the fields of lines.
    pub fn table(&self, options: &TableOptions, reader: impl Read) -> Result<Vec<Row>, Error> {
        options.settings.check_for_events()?;
        if self.figure != Figure::Duration || !options.key.parts.is_empty() {
            return Err(Error::conflict("a table of selections needs durations(true), and has no key of its own"));
        }
        let mut follower = Follower::new(self);
        options.fill(&self.time, |table, take| {
            for chunk in self.read(reader) {
                let chunk = chunk?;
                table.begin_chunk(&Source::nameless(), &chunk);
                follower.take(chunk, &mut |selection| table.add_selection(selection, take))?;
            }
            follower.tracker.end_sequences(&mut |selection| table.add_selection(selection, take))?;
            Ok(())
        })
    }

    fn read<R: Read>(&self, reader: R) -> Reading<R> {
        Reading::one(reader, &self.rules.unit, self.is_timed.then_some(&self.time)).unwrapping(self.unwraps)
    }

    /// A search of lines that the caller reads.
    ///
    /// ```
    /// let twice = mtgrep::EventOptions::new().by(r"from (\S+)").event("fail", "denied").build("fail{2}")?;
    /// let mut feed = twice.feed();
    /// assert!(feed.push("denied from a")?.is_empty());
    /// assert!(feed.push("denied from b")?.is_empty());
    /// let selected = feed.push("denied from a")?;
    /// assert_eq!((selected[0].key(), selected[0].events()[1].line_number()), (Some("a"), 3));
    /// assert!(feed.finish()?.is_empty());
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn feed(&self) -> Feed<'_> {
        let timer = self.is_timed.then(|| Timer::new(self.time.clone(), None));
        let unwrapper = self.unwraps.then(|| Unwrapper::new(limits::UNIT_BYTES));
        Feed { follower: Follower::new(self), timer, unwrapper, ready: VecDeque::new() }
    }
}

/// Takes the chunks of one log in order, on the caller's thread.
struct Follower<'p> {
    classifier: Classifier<'p>,
    tracker: Tracker<'p>,
    /// How much has been taken.
    lines: u64,
    bytes: u64,
}

impl<'p> Follower<'p> {
    fn new(pattern: &'p EventPattern) -> Self {
        let mut tracker = Tracker::new(&pattern.question);
        tracker.begin_input(Arc::new(Source::nameless()));
        Self { classifier: Classifier::new(&pattern.rules), tracker, lines: 0, bytes: 0 }
    }

    fn take(&mut self, mut chunk: Chunk, receive: Receiver) -> Result<(), Error> {
        if chunk.begins_member {
            self.lines = 0;
        }
        chunk.first_line = self.lines + 1;
        self.lines += count_line_breaks(&chunk.text()[chunk.range.clone()]);
        self.bytes += chunk.range.len() as u64;
        self.classifier.classify(&chunk, &mut |events| {
            self.tracker.take(&events, receive)?;
            Ok(())
        })
    }
}

/// The open sequences of one log. See [`EventPattern::feed`].
pub struct Feed<'p> {
    follower: Follower<'p>,
    timer: Option<Timer>,
    unwrapper: Option<Unwrapper>,
    ready: VecDeque<Selection>,
}

impl Feed<'_> {
    /// Takes one line or several, with or without a last ending, and returns the selections that are now certain.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`], or timestamps that are needed and cannot be read. The feed is then of no further use.
    pub fn push(&mut self, lines: impl AsRef<[u8]>) -> Result<Vec<Selection>, Error> {
        let mut lines = lines.as_ref().to_vec();
        if !lines.ends_with(b"\n") {
            lines.push(b'\n');
        }
        if let Some(unwrapper) = &mut self.unwrapper {
            let framed = std::mem::take(&mut lines);
            unwrapper.push(&framed, &mut lines)?;
        }
        self.take_lines(lines)?;
        Ok(self.ready.drain(..).collect())
    }

    fn take_lines(&mut self, lines: Vec<u8>) -> Result<(), Error> {
        if lines.is_empty() {
            return Ok(());
        }
        let mut chunk = Chunk::of_lines(lines, self.follower.bytes);
        if let Some(unwrapper) = &self.unwrapper {
            unwrapper.add_stamps_to(&mut chunk);
        }
        if let Some(timer) = &mut self.timer {
            if timer.format().is_none() {
                timer.add_to_sample(&chunk);
                timer.learn(false)?;
            }
            timer.pass(&mut chunk)?;
        }
        self.take(chunk)
    }

    /// Says that the last line came `silence` ago, and returns the selections of the sequences that have gone idle.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let options = mtgrep::EventOptions::new().by_field("req").event("in", "asked").event("out", "replied");
    /// let hung = options.strays(true).idle(Duration::from_secs(30)).build("in out")?;
    /// let mut feed = hung.feed();
    /// feed.push("2026-03-13T10:00:00Z req=7 asked")?;
    /// assert!(feed.wait(Duration::from_secs(30))?.is_empty());
    /// assert_eq!(feed.wait(Duration::from_secs(31))?[0].key(), Some("7"));
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Limit`].
    pub fn wait(&mut self, silence: Duration) -> Result<Vec<Selection>, Error> {
        self.follower.tracker.wait(to_micros(silence), &mut Selection::keep_in(&mut self.ready))?;
        Ok(self.ready.drain(..).collect())
    }

    /// Ends the sequences that are still open, and returns what is selected of them.
    ///
    /// # Errors
    ///
    /// Those of [`Self::push`].
    pub fn finish(mut self) -> Result<Vec<Selection>, Error> {
        if let Some(unwrapper) = &mut self.unwrapper {
            let mut unfinished = Vec::new();
            unwrapper.finish(&mut unfinished)?;
            self.take_lines(unfinished)?;
        }
        if let Some(timer) = self.timer.as_mut().filter(|timer| timer.is_learning()) {
            timer.learn(true)?;
        }
        self.end_sequences()?;
        Ok(self.ready.into())
    }

    fn take(&mut self, chunk: Chunk) -> Result<(), Error> {
        self.follower.take(chunk, &mut Selection::keep_in(&mut self.ready))
    }

    fn end_sequences(&mut self) -> Result<(), Error> {
        self.follower.tracker.end_sequences(&mut Selection::keep_in(&mut self.ready))?;
        Ok(())
    }
}

/// The iterator of [`EventPattern::search`]. It gives what was certain before an error, then the error, and ends.
#[must_use]
pub struct Selections<'p, R> {
    feed: Feed<'p>,
    chunks: Option<Reading<R>>,
    failure: Option<Error>,
}

impl<R: Read> Iterator for Selections<'_, R> {
    type Item = Result<Selection, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(chunks) = self.chunks.as_mut().filter(|_| self.feed.ready.is_empty()) {
            let chunk = chunks.next();
            let is_last = chunk.is_none();
            self.failure = match chunk {
                Some(chunk) => chunk.and_then(|chunk| self.feed.take(chunk)).err(),
                None => self.feed.end_sequences().err(),
            };
            if is_last || self.failure.is_some() {
                self.chunks = None;
            }
        }
        self.feed.ready.pop_front().map(Ok).or_else(|| self.failure.take().map(Err))
    }
}

impl fmt::Debug for Feed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Feed").field("lines", &self.follower.lines).finish_non_exhaustive()
    }
}

impl<R> fmt::Debug for Selections<'_, R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Selections").finish_non_exhaustive()
    }
}
