//! A compiled pattern, and the caches that its searches borrow.

use std::io::Read;
use std::sync::{Arc, Mutex};

use super::reading::Reading;
use super::{Lines, Matches, PatternOptions, Row, TableOptions};
use crate::engine::{Found, Window};
use crate::error::Error;
use crate::input::TimeSettings;
use crate::search::{Matcher, Query};
use crate::text::Text;

/// A compiled pattern. It may be shared between threads.
///
/// Any bytes are text: UTF-8 where it is valid, and else Windows-1252. A match holds a line break only
/// in a [record](PatternOptions::record). A search fails only with [`Error::Limit`], when a repetition that mixes
/// tapes needs more work than is allowed.
#[derive(Debug)]
pub struct Pattern {
    query: Arc<Query>,
    time: Arc<TimeSettings>,
    unwraps: bool,
    /// Shared with the lines that it has found.
    idle: Arc<Mutex<Vec<Matcher>>>,
}

impl Pattern {
    /// Compiles a regex on one tape. [`PatternOptions`] has all other ways.
    ///
    /// # Errors
    ///
    /// A pattern that is not well formed or is too large.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        PatternOptions::new().build(pattern)
    }

    pub(super) fn from_query(query: Query, time: Arc<TimeSettings>, unwraps: bool) -> Self {
        Self { query: Arc::new(query), time, unwraps, idle: Arc::default() }
    }

    /// Whether the whole of `word` is accepted.
    ///
    /// ```
    /// let balanced = mtgrep::PatternOptions::new().tape("a").build("(ab)*")?;
    /// assert!(balanced.accepts("aabbba")?);
    /// assert!(!balanced.accepts("aab")?);
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn accepts(&self, word: impl AsRef<[u8]>) -> Result<bool, Error> {
        let word = word.as_ref();
        if word.is_empty() {
            return Ok(self.query.plan.empty.hold_at(word, 0));
        }
        let window = Window { starts: 0..1, ..Window::whole(0..word.len()) };
        Ok(self.pooled_matcher().matcher().scanner().scan(Text::new(word)).find(&window, false)?
            == Found::Match(0..word.len()))
    }

    /// Whether some stretch of `text` is accepted, if only an empty one.
    ///
    /// ```
    /// let anagram = mtgrep::PatternOptions::new().any_order(true).build("listen")?;
    /// assert!(anagram.is_match("the silent night")?);
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> Result<bool, Error> {
        let text = text.as_ref();
        Ok(self
            .pooled_matcher()
            .matcher()
            .scanner()
            .scan(Text::new(text))
            .find_matching_line(0..text.len(), 0)?
            .is_some())
    }

    /// The matches that are not empty: the leftmost, as long as it can be, and so on from its end. With errors
    /// allowed, a cheaper match goes before a dearer one that overlaps it.
    ///
    /// ```
    /// let near = mtgrep::PatternOptions::new().max_errors(1).build("error")?;
    /// let found = near.find_iter("an error, an eror").collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!((found[0].range(), found[0].cost()), (3..8, 0));
    /// assert_eq!((found[1].as_bytes(), found[1].cost()), (&b"eror"[..], 1));
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn find_iter<'t, T: AsRef<[u8]> + ?Sized>(&self, text: &'t T) -> Matches<'_, 't> {
        Matches::new(self.pooled_matcher(), text.as_ref())
    }

    /// The lines of `reader` that hold a match, each as soon as it has arrived. Compressed and UTF-16 input is decoded.
    ///
    /// ```
    /// let log = "ok\r\ndisk full\r\nok\r\n";
    /// for line in mtgrep::Pattern::new("full$")?.search(log.as_bytes()) {
    ///     let line = line?;
    ///     assert_eq!((line.number(), line.offset(), line.as_bytes()), (2, 4, &b"disk full"[..]));
    /// }
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn search<'a>(&'a self, reader: impl Read + Send + 'a) -> Lines<'a> {
        self.search_local(Box::new(reader))
    }

    /// [`Self::search`] for any reader, such as a lock on standard input. The iterator is `Send` only if the reader is.
    ///
    /// ```
    /// let log: std::rc::Rc<[u8]> = b"took 12 of 30 s\n"[..].into();
    /// let number = mtgrep::Pattern::new(r"\d+")?;
    /// let line = number.search_local(std::io::Cursor::new(log)).next().unwrap()?;
    /// let places = line.matches().map(|found| Ok(found?.range()));
    /// assert_eq!(places.collect::<Result<Vec<_>, mtgrep::Error>>()?, [5..7, 11..13]);
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn search_local<R: Read>(&self, reader: R) -> Lines<'_, R> {
        let time = (self.time.range.is_bounded() || self.query.needs_time()).then_some(&self.time);
        Lines::new(self.pooled_matcher(), Reading::one(reader, &self.query.unit, time).unwrapping(self.unwraps))
    }

    /// Searches `readers` side by side, in the order of their timestamps, as `--merge` does.
    ///
    /// ```
    /// let (web, db) = ("2026-03-13T10:00:02Z error\n", "2026-03-13T11:00:01+01:00 error\n");
    /// let error = mtgrep::PatternOptions::new().since("2026-03-13").build("error")?;
    /// let inputs = error.search_merged([web.as_bytes(), db.as_bytes()]).map(|line| Ok(line?.input()));
    /// assert_eq!(inputs.collect::<Result<Vec<_>, mtgrep::Error>>()?, [1, 0]);
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn search_merged<R: Read>(&self, readers: impl IntoIterator<Item = R>) -> Lines<'_, R> {
        Lines::new(
            self.pooled_matcher(),
            Reading::merged(readers, &self.query.unit, &self.time).unwrapping(self.unwraps),
        )
    }

    /// A table of the lines of `reader` that hold a match. The empty pattern takes them all.
    ///
    /// # Errors
    ///
    /// Options that do not go together, timestamps that are needed and cannot be read, a failure to read, or
    /// [`Error::Limit`].
    pub fn table(&self, options: &TableOptions, reader: impl Read) -> Result<Vec<Row>, Error> {
        options.of_lines(&self.query, &self.time, reader, self.unwraps)
    }

    /// The same pattern with the same caches.
    pub(super) fn share(&self) -> Self {
        Self { query: self.query.clone(), time: self.time.clone(), unwraps: self.unwraps, idle: self.idle.clone() }
    }

    fn pooled_matcher(&self) -> PooledMatcher<'_> {
        let matcher = self.idle.lock().ok().and_then(|mut idle| idle.pop());
        PooledMatcher { pattern: self, matcher }
    }
}

impl Clone for Pattern {
    fn clone(&self) -> Self {
        Self { query: self.query.clone(), time: self.time.clone(), unwraps: self.unwraps, idle: Arc::default() }
    }
}

/// A matcher that goes back to its pattern, with the DFA states that it has built.
#[derive(Debug)]
pub(super) struct PooledMatcher<'p> {
    pub pattern: &'p Pattern,
    matcher: Option<Matcher>,
}

impl PooledMatcher<'_> {
    pub fn matcher(&mut self) -> &mut Matcher {
        self.matcher.get_or_insert_with(|| Matcher::new(self.pattern.query.clone()))
    }
}

impl Drop for PooledMatcher<'_> {
    fn drop(&mut self) {
        if let Ok(mut idle) = self.pattern.idle.lock() {
            idle.extend(self.matcher.take());
        }
    }
}
