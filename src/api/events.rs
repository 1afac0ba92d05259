//! Patterns of events: lines as letters.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use super::Selection;
use super::reading::{Reading, TimeWords};
use crate::automata::Tolerance;
use crate::error::Error;
use crate::events::{Classifier, Explanation, Idle, KeyPart, Question, Rules, Settings, Tracker};
use crate::input::{Chunk, Source, TimeSettings, Timer};
use crate::text::count_line_breaks;
use crate::time::to_micros;

/// How an [`EventPattern`] is to be read. `docs/events.md` explains the options of the same names.
///
/// ```
/// let retried = mtgrep::EventOptions::new().event("fail", "timed out").event("ok", "200").build("fail+ ok")?;
/// let found = retried.search(&b"timed out\nnoise\n200\n"[..]).next().unwrap()?;
/// assert_eq!(found.events().iter().map(|event| event.line_number()).collect::<Vec<_>>(), [1, 3]);
/// # Ok::<(), mtgrep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct EventOptions {
    settings: Settings,
    time: TimeWords,
}

impl EventOptions {
    /// No events yet, and one sequence for the whole input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls the lines that contain `regex` by `name`. A line is the first event that it fits.
    pub fn event(mut self, name: &str, regex: &str) -> Self {
        self.settings.events.push((name.to_owned(), regex.to_owned()));
        self
    }

    /// Follows one sequence for each key: the first group of `regex`, or all of its match.
    pub fn by(mut self, regex: &str) -> Self {
        self.settings.key = vec![KeyPart::Regex(regex.to_owned())];
        self
    }

    /// Adds a part to the key, found as by [`Self::by`]. A line needs every part.
    pub fn and_by(mut self, regex: &str) -> Self {
        self.settings.key.push(KeyPart::Regex(regex.to_owned()));
        self
    }

    /// Adds a part to the key: the value of a field of JSON (`a.b` for a nested one) or of logfmt.
    pub fn by_field(mut self, name: &str) -> Self {
        self.settings.key.push(KeyPart::Field(name.to_owned()));
        self
    }

    /// Counts a line for each of its different keys, and not only for the first.
    pub fn every_key(mut self, yes: bool) -> Self {
        self.settings.takes_every_key = yes;
        self
    }

    /// Puts the events in `names`, with spaces between them, on a tape of their own.
    pub fn tape(mut self, names: &str) -> Self {
        self.settings.tapes.push(names.to_owned());
        self
    }

    /// Gives each undeclared event a tape of its own.
    pub fn any_order(mut self, yes: bool) -> Self {
        self.settings.any_order = yes;
        self
    }

    /// Ignores case in the regexes of the events and the key.
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.settings.lines.notation.ignore_case = yes;
        self
    }

    /// Allows this many events to be extra, missing or replaced.
    pub fn max_errors(mut self, count: u32) -> Self {
        self.settings.tolerance = Some(Tolerance { radius: count, ..Tolerance::default() });
        self
    }

    /// Matches only whole sequences, as `-x` does.
    pub fn whole_sequences(mut self, yes: bool) -> Self {
        self.settings.matches_whole = yes;
        self
    }

    /// Selects the sequences that have no match, as `-v` does.
    pub fn invert(mut self, yes: bool) -> Self {
        self.settings.is_inverted = yes;
        self
    }

    /// Selects the sequences that are not accepted as a whole, each with its reason, as `-vx --why` does.
    pub fn strays(mut self, yes: bool) -> Self {
        self.settings.explanation = yes.then_some(Explanation::Expected);
        self.whole_sequences(yes).invert(yes)
    }

    /// Ends a key's sequence once this many lines, at least one, have gone by without it.
    pub fn idle_lines(mut self, lines: u64) -> Self {
        self.settings.idle = Some(Idle::Lines(lines.max(1)));
        self
    }

    /// Ends a key's sequence once more than this has passed without it. See also [`Feed::wait`].
    pub fn idle(mut self, time: Duration) -> Self {
        self.settings.idle = Some(Idle::Time(to_micros(time)));
        self
    }

    /// Lets a match last this long at most.
    pub fn within(mut self, time: Duration) -> Self {
        self.settings.within = Some(to_micros(time));
        self
    }

    /// Keeps only the selections that lasted longer.
    pub fn longer_than(mut self, time: Duration) -> Self {
        self.settings.longer_than = Some(to_micros(time));
        self
    }

    /// Gives each selection its [duration](Selection::duration).
    pub fn durations(mut self, yes: bool) -> Self {
        self.settings.measures_durations = yes;
        self
    }

    /// Lets only the lines of readers from this time on take part. It is written as for `--since` in `docs/time.md`.
    pub fn since(mut self, time: &str) -> Self {
        self.time.since = Some(time.to_owned());
        self
    }

    /// Lets only the lines of readers before this time take part.
    pub fn until(mut self, time: &str) -> Self {
        self.time.until = Some(time.to_owned());
        self
    }

    /// The form of the timestamps, in strftime's notation, where it is not found by itself.
    pub fn time_format(mut self, format: &str) -> Self {
        self.time.format = Some(format.to_owned());
        self
    }

    /// Compiles `pattern`, which is written in the names of the events.
    ///
    /// # Errors
    ///
    /// A name, regex, tape or pattern that is not well formed or is too large.
    pub fn build(&self, pattern: &str) -> Result<EventPattern, Error> {
        let mut settings = self.settings.clone();
        settings.lines.needs_numbers = true;
        settings.explanation.take_if(|_| !(settings.is_inverted && settings.matches_whole));
        let (rules, question) = settings.compile(&[pattern])?;
        let time = self.time.settings()?;
        Ok(EventPattern { rules, question, is_timed: settings.needs_times() || time.range.is_bounded(), time })
    }
}

/// A compiled pattern of events. It may be shared between threads.
#[derive(Debug)]
pub struct EventPattern {
    rules: Rules,
    question: Question,
    time: Arc<TimeSettings>,
    is_timed: bool,
}

impl EventPattern {
    /// What is selected in `reader`, each as soon as it is certain. Compressed and UTF-16 input is decoded.
    pub fn search<R: Read>(&self, reader: R) -> Selections<'_, R> {
        Selections {
            feed: self.feed(),
            chunks: Some(Reading::one(reader, self.is_timed.then_some(&self.time))),
            failure: None,
        }
    }

    /// Searches `readers` side by side, in the order of their timestamps, as `--merge` does.
    pub fn search_merged<R: Read>(&self, readers: impl IntoIterator<Item = R>) -> Selections<'_, R> {
        Selections { feed: self.feed(), chunks: Some(Reading::merged(readers, &self.time)), failure: None }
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
        let mut tracker = Tracker::new(&self.question);
        tracker.begin_input(Arc::new(Source::nameless()));
        let timer = self.is_timed.then(|| Timer::new(self.time.clone(), None));
        Feed { classifier: Classifier::new(&self.rules), tracker, timer, ready: VecDeque::new(), lines: 0, bytes: 0 }
    }
}

/// The open sequences of one log. See [`EventPattern::feed`].
pub struct Feed<'p> {
    classifier: Classifier<'p>,
    tracker: Tracker<'p>,
    timer: Option<Timer>,
    ready: VecDeque<Selection>,
    /// How much has been taken.
    lines: u64,
    bytes: u64,
}

impl Feed<'_> {
    /// Takes one line or several, with or without a last ending, and returns the selections that are now certain.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`], or timestamps that are needed and cannot be read. The feed is then of no further use.
    pub fn push(&mut self, lines: impl AsRef<[u8]>) -> Result<Vec<Selection>, Error> {
        let mut lines = lines.as_ref().to_vec();
        lines.extend((!lines.ends_with(b"\n")).then_some(b'\n'));
        if let Some(timer) = self.timer.as_mut().filter(|timer| timer.format().is_none()) {
            timer.add_to_sample(&lines);
            timer.learn(false)?;
        }
        let mut chunk = Chunk::of_lines(lines, self.bytes);
        self.timer.iter_mut().try_for_each(|timer| timer.pass(&mut chunk))?;
        self.take(chunk)?;
        Ok(self.ready.drain(..).collect())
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
        self.tracker.wait(to_micros(silence), &mut Selection::keep_in(&mut self.ready))?;
        Ok(self.ready.drain(..).collect())
    }

    /// Ends the sequences that are still open, and returns what is selected of them.
    ///
    /// # Errors
    ///
    /// Those of [`Self::push`].
    pub fn finish(mut self) -> Result<Vec<Selection>, Error> {
        self.timer.iter_mut().filter(|timer| timer.is_learning()).try_for_each(|timer| timer.learn(true))?;
        self.end_sequences()?;
        Ok(self.ready.into())
    }

    fn take(&mut self, mut chunk: Chunk) -> Result<(), Error> {
        self.lines = if chunk.begins_member { 0 } else { self.lines };
        chunk.first_line = self.lines + 1;
        self.lines += count_line_breaks(&chunk.text()[chunk.range.clone()]);
        self.bytes += chunk.range.len() as u64;
        let mut receive = Selection::keep_in(&mut self.ready);
        self.classifier.classify(&chunk, &mut |events| self.tracker.take(&events, &mut receive).map(drop))
    }

    fn end_sequences(&mut self) -> Result<(), Error> {
        self.tracker.end_sequences(&mut Selection::keep_in(&mut self.ready)).map(drop)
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
            self.chunks.take_if(|_| is_last || self.failure.is_some());
        }
        self.feed.ready.pop_front().map(Ok).or_else(|| self.failure.take().map(Err))
    }
}

impl fmt::Debug for Feed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Feed").field("lines", &self.lines).finish_non_exhaustive()
    }
}

impl<R> fmt::Debug for Selections<'_, R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Selections").finish_non_exhaustive()
    }
}
