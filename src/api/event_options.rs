//! From names, regexes and a key to an [`EventPattern`].

use std::time::Duration;

use super::events::EventPattern;
use super::reading::TimeWords;
use crate::automata::Tolerance;
use crate::error::Error;
use crate::events::{Definition, Detail, Explanation, Extent, Idle, KeyPart, KeysOfLine, Polarity, Repeats, Settings};
use crate::search::{Framing, Requirement};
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
    unwraps: bool,
}

impl EventOptions {
    /// No events yet, and one sequence for the whole input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls the lines that contain `regex` by `name`. A line is the first event that it fits.
    pub fn event(mut self, name: &str, regex: &str) -> Self {
        self.settings.events.push(Definition::of_regex(name, regex));
        self
    }

    /// Calls the lines whose fields meet `condition` by `name`, as `--event NAME:CONDITION` does.
    pub fn event_where(mut self, name: &str, condition: &str) -> Self {
        self.settings.events.push(Definition::of_condition(name, condition));
        self
    }

    /// Follows one sequence for each key: the first group of `regex`, or all of its match.
    pub fn by(mut self, regex: &str) -> Self {
        self.settings.key.parts = vec![KeyPart::Regex(regex.to_owned())];
        self
    }

    /// Adds a part to the key, found as by [`Self::by`]. A line needs every part.
    pub fn and_by(mut self, regex: &str) -> Self {
        self.settings.key.parts.push(KeyPart::Regex(regex.to_owned()));
        self
    }

    /// Adds a part to the key: the value of a field of JSON (`a.b` for a nested one) or of logfmt.
    pub fn by_field(mut self, name: &str) -> Self {
        self.settings.key.parts.push(KeyPart::Field(name.to_owned()));
        self
    }

    /// Counts a line for each of its different keys, and not only for the first.
    pub fn every_key(mut self, yes: bool) -> Self {
        self.settings.key.of_line = if yes { KeysOfLine::Every } else { KeysOfLine::First };
        self
    }

    /// Reads records in place of lines, each begun by a line that matches `regex`. A feed then takes whole records.
    pub fn record(mut self, regex: &str) -> Self {
        self.settings.units.framing = Framing::Records(regex.to_owned());
        self
    }

    /// Lets a line be an event only if it matches `regex` too, as `--and` does.
    pub fn and(mut self, regex: &str) -> Self {
        self.settings.units.require(regex, Requirement::Present);
        self
    }

    /// Lets a line be an event only if it does not match `regex`, as `--not` does.
    pub fn and_not(mut self, regex: &str) -> Self {
        self.settings.units.require(regex, Requirement::Absent);
        self
    }

    /// Puts the events in `names`, with spaces between them, on a tape of their own.
    pub fn tape(mut self, names: &str) -> Self {
        self.settings.matching.tapes.push(names.to_owned());
        self
    }

    /// Gives each undeclared event a tape of its own.
    pub fn any_order(mut self, yes: bool) -> Self {
        self.settings.matching.any_order = yes;
        self
    }

    /// Ignores case in the regexes of the events and the key.
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.settings.units.notation.ignore_case = yes;
        self
    }

    /// Allows this many events to be extra, missing or replaced.
    pub fn max_errors(mut self, count: u32) -> Self {
        self.settings.matching.tolerance = Some(Tolerance { radius: count, ..Tolerance::default() });
        self
    }

    /// Matches only whole sequences, as `-x` does.
    pub fn whole_sequences(mut self, yes: bool) -> Self {
        self.settings.matching.extent = if yes { Extent::WholeSequence } else { Extent::AnyPart };
        self
    }

    /// Selects the sequences that have no match, as `-v` does.
    pub fn invert(mut self, yes: bool) -> Self {
        self.settings.matching.polarity = if yes { Polarity::Unmatched } else { Polarity::Matched };
        self
    }

    /// Selects the sequences that are not accepted as a whole, each with its reason, as `-vx --why` does.
    pub fn strays(mut self, yes: bool) -> Self {
        self.settings.wanted.explanation = yes.then_some(Explanation::Expected);
        self.whole_sequences(yes).invert(yes)
    }

    /// Ends a key's sequence once this many lines, at least one, have gone by without it.
    pub fn idle_lines(mut self, lines: u64) -> Self {
        self.settings.timing.idle = Some(Idle::Lines(lines.max(1)));
        self
    }

    /// Ends a key's sequence once more than this has passed without it. See also [`Feed::wait`](crate::Feed::wait).
    pub fn idle(mut self, time: Duration) -> Self {
        self.settings.timing.idle = Some(Idle::Time(to_micros(time)));
        self
    }

    /// Lets a match last this long at most.
    pub fn within(mut self, time: Duration) -> Self {
        self.settings.timing.within = Some(to_micros(time));
        self
    }

    /// Selects keys without their events, each as soon as it has a match, and again only after this long, as
    /// `--keys --cooldown` does.
    pub fn cooldown(mut self, time: Duration) -> Self {
        self.settings.timing.cooldown = Some(to_micros(time));
        self.settings.wanted.repeats = Repeats::OncePerKey;
        self.settings.wanted.detail = Detail::Verdict;
        self
    }

    /// Keeps only the selections that lasted longer.
    pub fn longer_than(mut self, time: Duration) -> Self {
        self.settings.timing.longer_than = Some(to_micros(time));
        self
    }

    /// Gives each selection its [duration](crate::Selection::duration).
    pub fn durations(mut self, yes: bool) -> Self {
        self.settings.timing.measures_durations = yes;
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

    /// Compiles `pattern`, which is written in the names of the events.
    ///
    /// # Errors
    ///
    /// A name, regex, tape or pattern that is not well formed or is too large.
    pub fn build(&self, pattern: &str) -> Result<EventPattern, Error> {
        EventPattern::compile(self.settings.clone(), pattern, self.time.settings()?, self.unwraps)
    }
}
