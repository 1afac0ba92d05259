//! From [`Settings`] to the [`Rules`] that classify lines and the [`Question`] that is asked of sequences.

use std::sync::Arc;

use super::classify::{EventRule, Rules, TimesRead};
use super::keys::KeyRule;
use super::names::Names;
use super::notation;
use super::question::{Goal, Grouping, Kept, Question};
use super::settings::{Detail, Explanation, Extent, Idle, Matching, Polarity, Repeats, Settings};
use crate::engine::{Engine, Openings, PlanOptions};
use crate::error::{Error, Result};
use crate::input::Unit;
use crate::limits;
use crate::pattern::{Edges, Expr};
use crate::search::Query;

#[derive(Debug)]
pub(crate) struct Compiled {
    pub rules: Rules,
    pub question: Question,
}

impl Settings {
    /// A sequence may match any of `patterns`.
    pub fn compile(&self, patterns: &[impl AsRef<str>]) -> Result<Compiled> {
        if self.wanted.explanation.is_some() && !self.matching.is_for_strays() {
            return Err(Error::conflict("--why explains the sequences that -vx selects; add -vx"));
        }
        self.check_cooldown(self.matching.extent == Extent::WholeSequence)?;
        let rules = self.compile_rules()?;
        Ok(Compiled { rules, question: self.question(self.names()?, &self.matching, patterns)? })
    }

    /// For a caller that only classifies lines.
    pub fn compile_rules(&self) -> Result<Rules> {
        let unit = self.units.compile_unit()?;
        let options = self.units.plan_options();
        let conditions = self.units.compile_conditions(&options)?;
        let mut events = Vec::new();
        let mut exprs = Vec::new();
        for (definition, (letter, _)) in self.events.iter().zip(self.names()?.iter()) {
            let in_event = |cause: Error| cause.within(format_args!("in the event '{}'", definition.name));
            let mut expr = self.units.notation().parse(&definition.regex).map_err(in_event)?;
            // With `-w`, the empty regex of a condition would no longer match every line.
            if definition.condition.is_none() {
                expr = expr.within(self.units.edges());
            }
            let query = Query::new(&expr, &options, false).map_err(in_event)?;
            let filter = self.units.compile_filter(definition.condition.as_deref()).map_err(in_event)?;
            let query = Query { conditions: conditions.clone(), filter, unit: unit.clone(), ..query };
            events.push(EventRule { letter, query: Arc::new(query) });
            exprs.push(expr);
        }
        let mut rules = self.rules(events, unit)?;
        let are_plain_lines =
            rules.events.iter().all(|event| !event.query.has_conditions()) && matches!(rules.unit, Unit::Line);
        if are_plain_lines && options.engine == Engine::Auto {
            rules.openings = Openings::new(&exprs, options.vectors).map(Arc::new);
        }
        Ok(rules)
    }

    /// With no events of the user's: a key is selected for a line that `query` selects. That is the event `match`.
    /// Where the other lines matter, they are the event `context`.
    pub fn compile_for_lines(&self, query: Query) -> Result<Compiled> {
        self.check_cooldown(self.timing.needs_durations())?;
        // What is listed comes in the order of the keys' first lines, unless `--idle` or `--cooldown` sets another.
        let is_listed = self.wanted.detail == Detail::Lines
            || self.timing.needs_durations()
            || (self.wanted.detail == Detail::Verdict && self.timing.idle.is_none() && self.timing.cooldown.is_none());
        let unit = query.unit.clone();
        let mut names = Names::default();
        let mut events = vec![EventRule { letter: names.add("match")?, query: Arc::new(query) }];
        let context = names.add("context")?;
        if is_listed || self.matching.polarity == Polarity::Unmatched || self.timing.idle.is_some() {
            let any_line = Query::new(&Expr::Empty, &self.units.plan_options(), false)?;
            events.push(EventRule { letter: context, query: Arc::new(Query { unit: unit.clone(), ..any_line }) });
        }
        // The tapes, the errors and -x belong to the pattern of letters.
        let matching = Matching { polarity: self.matching.polarity, ..Matching::default() };
        let mut question = self.question(names, &matching, &["match"])?;
        if is_listed {
            question.goal = Goal::VerdictAtEnd;
        } else if question.goal == Goal::Matches && events.len() == 1 && !self.timing.needs_times() {
            question.goal = Goal::EachEvent;
        }
        Ok(Compiled { rules: self.rules(events, unit)?, question })
    }

    /// For a caller that only wants the lines that `query` selects, with their keys, times and values.
    pub fn compile_rules_for_lines(&self, query: Arc<Query>) -> Result<Rules> {
        let unit = query.unit.clone();
        self.rules(vec![EventRule { letter: Names::default().add("match")?, query }], unit)
    }

    /// A sequence that is judged as a whole is selected once at most, so its key can come again only if it can end.
    fn check_cooldown(&self, needs_whole_sequence: bool) -> Result<()> {
        if self.timing.cooldown.is_none() {
            return Ok(());
        }
        if self.key.parts.is_empty() {
            return Err(Error::conflict("--cooldown needs a key; add --by or --by-field"));
        }
        if (needs_whole_sequence || self.matching.polarity == Polarity::Unmatched) && self.timing.idle.is_none() {
            return Err(Error::conflict(
                "--cooldown could never print a key again, since this search judges each key's sequence as a whole; \
                 add --idle to say when a sequence ends",
            ));
        }
        Ok(())
    }

    fn names(&self) -> Result<Names> {
        let mut names = Names::default();
        for definition in &self.events {
            names.add(definition.name.trim())?;
        }
        Ok(names)
    }

    fn rules(&self, events: Vec<EventRule>, unit: Unit) -> Result<Rules> {
        let times_read = if self.timing.has_time_out() {
            TimesRead::OfAllLines
        } else if self.timing.needs_times() {
            TimesRead::OfEvents
        } else {
            TimesRead::None
        };
        let is_idle_by_lines = matches!(self.timing.idle, Some(Idle::Lines(_)));
        Ok(Rules {
            events,
            openings: None,
            key: KeyRule::new(&self.key, &self.values, &self.units)?,
            key_filter: None,
            unit,
            counts_lines: self.wanted.line_numbers || self.explanation().is_some() || is_idle_by_lines,
            times_read,
            notes_keys_outside: self.depends_on_whole_sequences(),
        })
    }

    /// Whether a sequence that is cut short may be selected, or passed over, for that alone.
    fn depends_on_whole_sequences(&self) -> bool {
        let Matching { polarity, extent, .. } = self.matching;
        let is_about_whole =
            polarity == Polarity::Unmatched || (extent == Extent::WholeSequence && !self.events.is_empty());
        !self.key.parts.is_empty() && (is_about_whole || self.timing.needs_durations())
    }

    /// A count has no room for a reason.
    fn explanation(&self) -> Option<Explanation> {
        self.wanted.explanation.filter(|_| matches!(self.wanted.detail, Detail::Lines | Detail::Verdict))
    }

    fn question(&self, names: Names, matching: &Matching, patterns: &[impl AsRef<str>]) -> Result<Question> {
        let choices = patterns.iter().map(|pattern| notation::parse(pattern.as_ref(), &names));
        let edges = if matching.extent == Extent::WholeSequence { Edges::Line } else { Edges::Anywhere };
        let expr = Expr::union(choices.collect::<Result<_>>()?).within(edges);
        let tapes = names.tapes(&matching.tapes, matching.any_order)?;
        let options = PlanOptions { tapes, tolerance: matching.tolerance, ..self.units.engines.clone() };
        let goal = self.goal();
        let query = Query::new(&expr, &options, goal == Goal::Matches)?;
        let most_selected = match self.wanted.detail {
            Detail::Existence => Some(self.wanted.most_selected.unwrap_or(1).min(1)),
            _ => self.wanted.most_selected,
        };
        Ok(Question {
            query: Query { is_inverted: matching.polarity == Polarity::Unmatched, ..query },
            names,
            grouping: if self.key.parts.is_empty() { Grouping::ByInput } else { Grouping::ByKey },
            goal,
            repeats: self.wanted.repeats,
            kept: self.kept(),
            explanation: self.explanation(),
            timing: self.timing,
            most_selected,
            memory: self.most_key_bytes.map_or(limits::OPEN_KEY_BYTES, |most| limits::OPEN_KEY_BYTES.at(most)),
        })
    }

    fn goal(&self) -> Goal {
        let needs_durations = self.timing.needs_durations();
        let one_will_do = self.wanted.repeats == Repeats::OncePerKey || self.wanted.detail == Detail::Existence;
        match self.matching.polarity {
            Polarity::Matched if needs_durations || !one_will_do => Goal::Matches,
            Polarity::Unmatched if needs_durations || self.wanted.detail == Detail::Lines => Goal::VerdictAtEnd,
            _ => Goal::EarliestVerdict,
        }
    }

    fn kept(&self) -> Kept {
        match self.explanation() {
            _ if self.wanted.detail == Detail::Lines => Kept::Text,
            Some(Explanation::Full) => Kept::Text,
            Some(_) => Kept::Places,
            None => Kept::Nothing,
        }
    }
}
