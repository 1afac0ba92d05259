//! What the command line and the library ask of events, and its compilation.

use std::sync::Arc;

use super::judge::Judge;
use super::keys::KeyRule;
use super::sequence::Sequence;
use super::{KeyPart, Names, Rules, names, notation};
use crate::automata::Tolerance;
use crate::engine::{Engine, Openings, Plan, PlanOptions};
use crate::error::{Error, Result};
use crate::input::Unit;
use crate::limits;
use crate::pattern::{Edges, Expr, Notation};
use crate::search::Query;
use crate::time::Micros;

/// How much of each selection is wanted. Less is cheaper, and certain sooner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    #[default]
    Lines,
    /// Its key and its reason.
    Verdict,
    Count,
    /// Whether there is any.
    Existence,
}

/// How much is said of a stray. Each adds to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Explanation {
    Reason,
    /// The events that could have come.
    Expected,
    /// The text of the line at fault.
    Full,
}

/// How long a sequence may go without an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Idle {
    Lines(u64),
    Time(Micros),
}

/// How the regexes of the events are held against lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct LineSettings {
    pub notation: Notation,
    pub edges: Edges,
    pub unit: Unit,
    /// Further plans, each with whether an event's line must match it or must not.
    pub conditions: Vec<(Arc<Plan>, bool)>,
    pub needs_numbers: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// Each name with its regex.
    pub events: Vec<(String, String)>,
    pub key: Vec<KeyPart>,
    pub takes_every_key: bool,
    pub lines: LineSettings,
    /// Lists of names.
    pub tapes: Vec<String>,
    pub any_order: bool,
    pub tolerance: Option<Tolerance>,
    /// The engine and the vectors.
    pub engines: PlanOptions,
    pub matches_whole: bool,
    pub is_inverted: bool,
    /// Whether a key is selected once, in place of each of its matches.
    pub selects_keys: bool,
    pub explanation: Option<Explanation>,
    pub detail: Detail,
    pub idle: Option<Idle>,
    pub within: Option<Micros>,
    pub longer_than: Option<Micros>,
    pub measures_durations: bool,
    pub most_selected: Option<u64>,
    pub most_key_bytes: Option<usize>,
}

/// What is asked of the sequences.
#[derive(Debug)]
pub(crate) struct Question {
    pub names: Names,
    /// Over the events' letters. If it is inverted, whole sequences are selected.
    pub query: Query,
    pub has_keys: bool,
    pub(super) selects_keys: bool,
    /// Whether it matters where a sequence's matches are, and not only that it has one.
    pub(super) needs_matches: bool,
    /// Whether a sequence that is selected as a whole is held back until it has ended.
    pub(super) waits_for_end: bool,
    pub(super) keeps_text: bool,
    pub(super) explanation: Option<Explanation>,
    pub(super) idle: Option<Idle>,
    pub(super) within: Option<Micros>,
    pub(super) longer_than: Option<Micros>,
    /// Whether sequences keep their times.
    pub(super) is_timed: bool,
    pub(super) most_selected: Option<u64>,
    pub(super) memory: limits::Limit,
}

impl Question {
    /// A test of whether a sequence has a match. It is given as places among the definitions of the events.
    pub fn whole_test(&self) -> impl FnMut(&[u32]) -> Result<bool> {
        let mut judge = Judge::new(&self.query, None);
        move |events| {
            let mut sequence = Sequence::new(b"");
            for &event in events {
                if let Some(verdict) = judge.has_match_after(&mut sequence, names::letter(event as usize))? {
                    return Ok(verdict);
                }
            }
            judge.has_match_at_end(&mut sequence)
        }
    }
}

impl Settings {
    /// Whether the answer depends on the times of events.
    pub fn needs_times(&self) -> bool {
        self.needs_durations() || self.within.is_some() || matches!(self.idle, Some(Idle::Time(_)))
    }

    fn needs_durations(&self) -> bool {
        self.measures_durations || self.longer_than.is_some()
    }

    /// A sequence may match any of `patterns`.
    pub fn compile(&self, patterns: &[impl AsRef<str>]) -> Result<(Rules, Question)> {
        if self.explanation.is_some() && !(self.is_inverted && self.matches_whole) {
            return Err(Error::conflict("--why explains the sequences that -vx selects; add -vx"));
        }
        let LineSettings { notation, edges, unit, conditions, .. } = &self.lines;
        let (mut names, mut events, mut exprs) = (Names::default(), Vec::new(), Vec::new());
        for (name, regex) in &self.events {
            let letter = names.add(name.trim())?;
            let in_event = |cause| Error::conflict(format!("in the event '{name}': {cause}"));
            let expr = notation.parse(regex).map_err(in_event)?.within(*edges);
            let query = self.line_query(&expr).map_err(in_event)?;
            exprs.push(expr);
            events.push((letter, Arc::new(Query { conditions: conditions.clone(), unit: unit.clone(), ..query })));
        }
        let key = KeyRule::new(&self.key, self.takes_every_key, notation.ignore_case)?;
        let question = self.question(names, patterns)?;
        let are_plain = conditions.is_empty() && matches!(unit, Unit::Line) && self.engines.engine == Engine::Auto;
        let openings = are_plain.then(|| Openings::new(&exprs, self.engines.vectors)).flatten().map(Arc::new);
        Ok((Rules { openings, ..self.rules(events, key, &question) }, question))
    }

    /// With no events of the user's: a key is selected for a line that `query` selects. That is the event `match`.
    /// Where the other lines matter, they are the event `context`.
    pub fn compile_for_lines(&self, query: Query) -> Result<(Rules, Question)> {
        // What is listed comes in the order of the keys' first lines, unless `--idle` sets another.
        let is_listed = self.detail == Detail::Lines
            || self.needs_durations()
            || (self.detail == Detail::Verdict && self.idle.is_none());
        let mut names = Names::default();
        let mut events = vec![(names.add("match")?, Arc::new(query))];
        let context = names.add("context")?;
        if is_listed || self.is_inverted || self.idle.is_some() {
            events.push((context, Arc::new(Query { unit: self.lines.unit.clone(), ..self.line_query(&Expr::Empty)? })));
        }
        let plain = Self { tapes: Vec::new(), any_order: false, tolerance: None, matches_whole: false, ..self.clone() };
        let question = plain.question(names, &["match"])?;
        let needs_matches = question.needs_matches && !is_listed;
        let question = Question { needs_matches, waits_for_end: is_listed, ..question };
        let key = KeyRule::new(&self.key, self.takes_every_key, self.lines.notation.ignore_case)?;
        Ok((self.rules(events, key, &question), question))
    }

    fn line_query(&self, expr: &Expr) -> Result<Query> {
        Query::new(expr, &PlanOptions { multi_line: self.lines.notation.multi_line, ..self.engines.clone() }, false)
    }

    fn rules(&self, events: Vec<(char, Arc<Query>)>, key: KeyRule, question: &Question) -> Rules {
        let is_idle = |is_timed| question.idle.is_some_and(|idle| matches!(idle, Idle::Time(_)) == is_timed);
        Rules {
            events,
            openings: None,
            key,
            key_filter: None,
            counts_lines: self.lines.needs_numbers || question.explanation.is_some() || is_idle(false),
            has_records: matches!(self.lines.unit, Unit::Record(_)),
            reads_times: self.needs_times(),
            reads_every_time: is_idle(true),
        }
    }

    fn question(&self, names: Names, patterns: &[impl AsRef<str>]) -> Result<Question> {
        let choices = patterns.iter().map(|pattern| notation::parse(pattern.as_ref(), &names));
        let expr = Expr::union(choices.collect::<Result<_>>()?).within(Edges::of(self.matches_whole, false));
        let tapes = names.tapes(&self.tapes, self.any_order)?;
        let options = PlanOptions { tapes, tolerance: self.tolerance, ..self.engines.clone() };
        let one_will_do = self.detail == Detail::Existence;
        let needs_matches = !self.is_inverted && (self.needs_durations() || !(self.selects_keys || one_will_do));
        let explanation = self.explanation.filter(|_| matches!(self.detail, Detail::Lines | Detail::Verdict));
        Ok(Question {
            query: Query { is_inverted: self.is_inverted, ..Query::new(&expr, &options, needs_matches)? },
            names,
            has_keys: !self.key.is_empty(),
            selects_keys: self.selects_keys,
            needs_matches,
            waits_for_end: self.is_inverted && (self.detail == Detail::Lines || self.needs_durations()),
            keeps_text: self.detail == Detail::Lines || explanation == Some(Explanation::Full),
            explanation,
            idle: self.idle,
            within: self.within,
            longer_than: self.longer_than,
            is_timed: self.needs_durations() || self.within.is_some(),
            most_selected: self.most_selected.into_iter().chain(one_will_do.then_some(1)).min(),
            memory: self.most_key_bytes.map_or(limits::OPEN_KEY_BYTES, |most| limits::OPEN_KEY_BYTES.at(most)),
        })
    }
}
