//! What the command line and the library ask of events, and its compilation.

use std::sync::Arc;

use super::{Names, Rules, notation};
use crate::automata::Tolerance;
use crate::engine::{Plan, PlanOptions};
use crate::error::{Error, Result};
use crate::input::Unit;
use crate::limits;
use crate::pattern::{Edges, Expr, Notation};
use crate::search::Query;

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
    pub key: Option<String>,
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
    pub explains: bool,
    pub detail: Detail,
    pub idle: Option<u64>,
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
    pub(super) keeps_lines: bool,
    pub(super) explains: bool,
    pub(super) idle: Option<u64>,
    pub(super) most_selected: Option<u64>,
    pub(super) memory: limits::Limit,
}

impl Settings {
    /// A sequence may match any of `patterns`.
    pub fn compile(&self, patterns: &[impl AsRef<str>]) -> Result<(Rules, Question)> {
        if self.explains && !(self.is_inverted && self.matches_whole) {
            return Err(Error::conflict("--why explains the sequences that -vx selects; add -vx"));
        }
        let (names, mut rules) = self.rules()?;
        let question = self.question(names, patterns)?;
        rules.counts_lines = self.lines.needs_numbers || question.explains || question.idle.is_some();
        Ok((rules, question))
    }

    fn rules(&self) -> Result<(Names, Rules)> {
        let LineSettings { notation, edges, unit, conditions, .. } = &self.lines;
        let (mut names, mut rules) = (Names::default(), Rules::default());
        rules.has_records = matches!(unit, Unit::Record(_));
        let options = PlanOptions { multi_line: notation.multi_line, ..self.engines.clone() };
        for (name, regex) in &self.events {
            let letter = names.add(name.trim())?;
            let query = notation.parse(regex).and_then(|expr| Query::new(&expr.within(*edges), &options, false));
            let query = query.map_err(|cause| Error::conflict(format!("in the event '{name}': {cause}")))?;
            let query = Query { conditions: conditions.clone(), unit: unit.clone(), ..query };
            rules.events.push((letter, Arc::new(query)));
        }
        if let Some(regex) = &self.key {
            rules.key_by(regex, notation.ignore_case).map_err(|cause| Error::conflict(format!("in --by: {cause}")))?;
        }
        Ok((names, rules))
    }

    fn question(&self, names: Names, patterns: &[impl AsRef<str>]) -> Result<Question> {
        let choices = patterns.iter().map(|pattern| notation::parse(pattern.as_ref(), &names));
        let expr = Expr::union(choices.collect::<Result<_>>()?).within(Edges::of(self.matches_whole, false));
        let tapes = names.tapes(&self.tapes, self.any_order)?;
        let options = PlanOptions { tapes, tolerance: self.tolerance, ..self.engines.clone() };
        let one_will_do = self.detail == Detail::Existence;
        let needs_matches = !(self.is_inverted || self.selects_keys || one_will_do);
        Ok(Question {
            query: Query { is_inverted: self.is_inverted, ..Query::new(&expr, &options, needs_matches)? },
            names,
            has_keys: self.key.is_some(),
            selects_keys: self.selects_keys,
            needs_matches,
            keeps_lines: self.detail == Detail::Lines,
            explains: self.explains && matches!(self.detail, Detail::Lines | Detail::Verdict),
            idle: self.idle,
            most_selected: self.most_selected.into_iter().chain(one_will_do.then_some(1)).min(),
            memory: self.most_key_bytes.map_or(limits::OPEN_KEY_BYTES, |most| limits::OPEN_KEY_BYTES.at(most)),
        })
    }
}
