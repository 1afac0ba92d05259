//! Patterns of events: lines as letters.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::sync::Arc;

use super::Selection;
use super::lines::LazyChunks;
use crate::automata::Tolerance;
use crate::error::Error;
use crate::events::{Classifier, Explanation, KeyPart, Question, Rules, Settings, Tracker};
use crate::input::{Chunk, Source};
use crate::text::count_line_breaks;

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
        self.settings.idle = Some(lines.max(1));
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
        Ok(EventPattern { rules, question })
    }
}

/// A compiled pattern of events. It may be shared between threads.
#[derive(Debug)]
pub struct EventPattern {
    rules: Rules,
    question: Question,
}

impl EventPattern {
    /// What is selected in `reader`, each as soon as it is certain. Compressed and UTF-16 input is decoded.
    pub fn search<R: Read>(&self, reader: R) -> Selections<'_, R> {
        Selections { feed: self.feed(), chunks: Some(LazyChunks::new(reader)), failure: None }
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
        Feed { classifier: Classifier::new(&self.rules), tracker, ready: VecDeque::new(), lines: 0, bytes: 0 }
    }
}

/// The open sequences of one log. See [`EventPattern::feed`].
pub struct Feed<'p> {
    classifier: Classifier<'p>,
    tracker: Tracker<'p>,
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
    /// [`Error::Limit`], after which the feed is of no further use.
    pub fn push(&mut self, lines: impl AsRef<[u8]>) -> Result<Vec<Selection>, Error> {
        let mut lines = lines.as_ref().to_vec();
        lines.extend((!lines.ends_with(b"\n")).then_some(b'\n'));
        self.take(Chunk::of_lines(lines, self.bytes))?;
        Ok(self.ready.drain(..).collect())
    }

    /// Ends the sequences that are still open, and returns what is selected of them.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`].
    pub fn finish(mut self) -> Result<Vec<Selection>, Error> {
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
    chunks: Option<LazyChunks<R>>,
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
