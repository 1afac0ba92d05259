//! A log that nobody has described: its kinds of line, its rule, and the keys that stray from that.

use std::cmp::Reverse;
use std::io::Read;
use std::sync::Arc;

use super::events::EventPattern;
use super::reading::{Reading, TimeWords};
use crate::error::Error;
use crate::events::{Definition, Explanation, KeyPart, Settings};
use crate::input::TimeSettings;
use crate::learn::{self, LearnSettings, Rarity, Summary};
use crate::search::Framing;

/// What is known of a log beforehand. The rest is worked out, as `docs/learning.md` describes.
///
/// ```
/// let log = "job 1 started\njob 1 done\njob 2 started\n";
/// let kinds = mtgrep::LearnOptions::new().kinds(log.as_bytes())?;
/// assert_eq!((kinds[0].count(), kinds[0].template()), (2, "job <*> started"));
/// # Ok::<(), mtgrep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LearnOptions {
    settings: LearnSettings,
    rare: Option<f64>,
    time: TimeWords,
}

impl LearnOptions {
    /// Nothing is known.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the key: the first group of `regex`, or all of its match.
    pub fn by(mut self, regex: &str) -> Self {
        self.settings.key.parts = vec![KeyPart::Regex(regex.to_owned())];
        self
    }

    /// Adds a part to the key: the value of a field.
    pub fn by_field(mut self, name: &str) -> Self {
        self.settings.key.parts.push(KeyPart::Field(name.to_owned()));
        self
    }

    /// Names an event. A rule is then made of these, and not of the kinds of line.
    pub fn event(mut self, name: &str, regex: &str) -> Self {
        self.settings.events.push(Definition::of_regex(name, regex));
        self
    }

    /// Reads records in place of lines, each begun by a line that matches `regex`.
    pub fn record(mut self, regex: &str) -> Self {
        self.settings.units.framing = Framing::Records(regex.to_owned());
        self
    }

    /// Leaves out of a rule what less than this share of the keys do, from 0 to 0.5, as `--rare` does.
    pub fn rare(mut self, share: f64) -> Self {
        self.rare = Some(share);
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
        self.settings.unwraps = yes;
        self
    }

    /// Lets only the lines from this time on take part. It is written as for `--since` in `docs/time.md`.
    pub fn since(mut self, time: &str) -> Self {
        self.time.since = Some(time.to_owned());
        self
    }

    /// Lets only the lines before this time take part.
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

    /// The kinds of line in `reader`, the commonest first, as `--kinds` lists them.
    ///
    /// # Errors
    ///
    /// An option that is not well formed, or a failure to read.
    pub fn kinds(&self, reader: impl Read) -> Result<Vec<Kind>, Error> {
        let reading = learn::Reading::for_kinds(&LearnSettings { events: Vec::new(), ..self.settings.clone() })?;
        let mut kinds = summarise(&reading, reader, &self.time.settings()?, self.settings.unwraps)?.kinds()?;
        kinds.sort_by_key(|kind| Reverse(kind.count));
        Ok(kinds.into_iter().map(Kind).collect())
    }

    /// The usual life of a key in `reader`, as `--learn` finds it.
    ///
    /// # Errors
    ///
    /// Those of [`Self::kinds`], and [`Error::Learning`] if the log has no key or nothing usual.
    pub fn learn(&self, reader: impl Read) -> Result<Rule, Error> {
        let rarity = self.rare.map(|share| Rarity::parse(&share.to_string())).transpose().map_err(Error::invalid)?;
        let settings = LearnSettings { rarity: rarity.unwrap_or_default(), ..self.settings.clone() };
        let time = self.time.settings()?;
        let rule = learn::Rule::learn(summarise(
            &learn::Reading::for_rule(&settings)?,
            reader,
            &time,
            self.settings.unwraps,
        )?)?;
        let mut search = rule.search_for_strays(&Settings::default());
        search.wanted.explanation = Some(Explanation::Expected);
        Ok(Rule { strays: EventPattern::compile(search, &rule.pattern, time, self.settings.unwraps)?, rule })
    }
}

fn summarise<'r>(
    reading: &'r learn::Reading,
    reader: impl Read,
    time: &Arc<TimeSettings>,
    unwraps: bool,
) -> Result<Summary<'r>, Error> {
    let mut summary = Summary::new(reading);
    for chunk in Reading::one(reader, reading.unit(), time.range.is_bounded().then_some(time)).unwrapping(unwraps) {
        summary.add_chunk(&chunk?)?;
    }
    Ok(summary)
}

/// The lines that one statement of a program wrote.
#[derive(Clone, Debug)]
pub struct Kind(learn::Kind);

impl Kind {
    /// Made of the template's own words, and fit to be an event's.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// How many lines are of this kind.
    pub fn count(&self) -> u64 {
        self.0.count
    }

    /// What its lines have in common, with `<*>` for values.
    pub fn template(&self) -> &str {
        &self.0.template
    }
}

/// The usual life of a key. See [`LearnOptions::learn`].
#[derive(Debug)]
pub struct Rule {
    rule: learn::Rule,
    strays: EventPattern,
}

impl Rule {
    /// The config file that `--learn` prints.
    ///
    /// # Errors
    ///
    /// A regex of the caller's holds a line break, which a config file cannot.
    pub fn to_config(&self) -> Result<String, Error> {
        self.rule.to_config()
    }

    /// The keys of `reader` that do not follow the rule, each with its reason. It may be the log that was learnt from.
    ///
    /// ```
    /// let mut log: String = (1..=20).map(|job| format!("job-{job} started\njob-{job} done\n")).collect();
    /// let rule = mtgrep::LearnOptions::new().learn(log.as_bytes())?;
    /// log += "job-21 started\n";
    /// let strays = rule.strays(log.as_bytes())?;
    /// assert_eq!(strays[0].key(), "job-21");
    /// assert!(strays[0].reason().to_string().contains("done"));
    /// # Ok::<(), mtgrep::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A failure to read, or [`Error::Limit`].
    pub fn strays(&self, reader: impl Read) -> Result<Vec<Stray>, Error> {
        let mut strays = Vec::new();
        for selection in self.strays.search(reader) {
            let selection = selection?;
            if let (Some(key), Some(reason)) = (selection.key(), selection.reason()) {
                strays.push(Stray { key: key.to_owned(), reason: reason.clone() });
            }
        }
        Ok(strays)
    }
}

/// A key that did not go as the others did.
#[derive(Clone, Debug, PartialEq)]
pub struct Stray {
    key: String,
    reason: crate::Reason,
}

impl Stray {
    /// Its parts have spaces between them.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Where it went astray.
    pub fn reason(&self) -> &crate::Reason {
        &self.reason
    }
}
