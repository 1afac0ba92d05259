//! From text to a [`Pattern`].

use super::Pattern;
use super::reading::TimeWords;
use crate::automata::{Costs, ErrorMetric, Tolerance};
use crate::error::Error;
use crate::pattern::{Expr, Notation, Syntax};
use crate::search::{Framing, QuerySettings, Requirement};

/// How a [`Pattern`] is to be read.
///
/// ```
/// use mtgrep::PatternOptions;
///
/// // Spaces and dashes have a tape of their own, so they may stand anywhere among the digits.
/// let pin = PatternOptions::new().tape(" -").build("1234[ -]*")?;
/// assert!(pin.accepts("12-3 4")?);
/// assert!(!pin.accepts("21-3 4")?);
/// # Ok::<(), mtgrep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PatternOptions {
    settings: QuerySettings,
    max_errors: Option<u32>,
    costs: Costs,
    metric: ErrorMetric,
    time: TimeWords,
    unwraps: bool,
}

impl PatternOptions {
    /// One tape, the regex syntax, and no errors allowed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts the letters of `class`, the inside of a bracket expression, on a tape of their own.
    pub fn tape(mut self, class: &str) -> Self {
        self.settings.tapes.push(class.to_owned());
        self
    }

    /// Gives each undeclared letter a tape of its own.
    pub fn any_order(mut self, yes: bool) -> Self {
        self.settings.any_order = yes;
        self
    }

    /// Ignores case, in the tapes too.
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.settings.units.notation.ignore_case = yes;
        self
    }

    /// The notation of the pattern.
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.settings.units.notation.syntax = syntax;
        self
    }

    /// Matches only where no word letter stands just outside, as `-w` does.
    pub fn whole_words(mut self, yes: bool) -> Self {
        self.settings.units.whole_words = yes;
        self
    }

    /// Matches only whole lines, as `-x` does.
    pub fn whole_lines(mut self, yes: bool) -> Self {
        self.settings.whole_lines = yes;
        self
    }

    /// Accepts what is within edits of this total cost of a word of the pattern.
    pub fn max_errors(mut self, cost: u32) -> Self {
        self.max_errors = Some(cost);
        self
    }

    /// What a letter too many in the text, a missing one and a replaced one cost. Each is 1 by default.
    pub fn error_costs(mut self, insertion: u32, deletion: u32, substitution: u32) -> Self {
        self.costs = Costs { insertion, deletion, substitution };
        self
    }

    /// Where errors may stand.
    pub fn error_metric(mut self, metric: ErrorMetric) -> Self {
        self.metric = metric;
        self
    }

    /// Searches readers by records in place of lines, each begun by a line that matches `regex`, as `--record` does.
    ///
    /// ```
    /// let log = "10:00 failed\n  disk full\n10:01 failed\n  no route\n";
    /// let options = mtgrep::PatternOptions::new().record(r"^\d").and("disk");
    /// let found = options.build("failed")?.search(log.as_bytes()).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!((found.len(), found[0].as_bytes()), (1, &b"10:00 failed\n  disk full"[..]));
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    pub fn record(mut self, regex: &str) -> Self {
        self.settings.units.framing = Framing::Records(regex.to_owned());
        self
    }

    /// Selects a line or record of a reader only if it matches `pattern` too, as `--and` does.
    pub fn and(mut self, pattern: &str) -> Self {
        self.settings.units.require(pattern, Requirement::Present);
        self
    }

    /// Selects a line or record of a reader only if it does not match `pattern`, as `--not` does.
    pub fn and_not(mut self, pattern: &str) -> Self {
        self.settings.units.require(pattern, Requirement::Absent);
        self
    }

    /// Lets a line of a reader take part only if its fields meet `condition`, as `--where` does. See `docs/fields.md`.
    pub fn condition(mut self, condition: &str) -> Self {
        self.settings.units.field_conditions.push(condition.to_owned());
        self
    }

    /// Takes further fields from the named groups of `regex`, as `--field` does.
    pub fn field(mut self, regex: &str) -> Self {
        self.settings.units.fields.regexes.push(regex.to_owned());
        self
    }

    /// Takes the framing of Docker and CRI off the lines of readers, and joins those that were split, as `--unwrap` does.
    pub fn unwrap_frames(mut self, yes: bool) -> Self {
        self.unwraps = yes;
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

    /// The year of a reader's first timestamp, where the stamps have none, as `--year` gives it.
    pub fn year(mut self, year: i16) -> Self {
        self.time.year = Some(year);
        self
    }

    /// The zone of timestamps that have none, such as `Europe/Berlin`, `UTC` or `+01:00`. It is local time by default.
    pub fn zone(mut self, zone: &str) -> Self {
        self.time.zone = Some(zone.to_owned());
        self
    }

    /// Compiles `pattern`.
    ///
    /// # Errors
    ///
    /// A pattern or tape that is not well formed or is too large, or a letter on two tapes.
    pub fn build(&self, pattern: &str) -> Result<Pattern, Error> {
        self.compile(|notation| notation.parse(pattern))
    }

    /// Compiles a pattern that matches whatever one of `patterns` does. As with `-e`, each of their lines is a pattern.
    ///
    /// ```
    /// let level = mtgrep::PatternOptions::new().whole_words(true).build_any(&["warn", "error"])?;
    /// assert!(level.is_match("an error")? && !level.is_match("no warnings")?);
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Self::build`].
    pub fn build_any(&self, patterns: &[impl AsRef<str>]) -> Result<Pattern, Error> {
        self.compile(|notation| notation.parse_any(patterns))
    }

    fn compile(&self, parse: impl FnOnce(Notation) -> Result<Expr, Error>) -> Result<Pattern, Error> {
        let tolerance = self.max_errors.map(|radius| Tolerance { radius, costs: self.costs, metric: self.metric });
        let settings = QuerySettings { tolerance, ..self.settings.clone() };
        let query = settings.compile(parse(settings.units.notation())?, true)?;
        Ok(Pattern::from_query(query, self.time.settings()?, self.unwraps))
    }
}
