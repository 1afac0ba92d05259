//! What is asked of each line or record, before it is compiled. The command line and the library both fill these in.

use std::sync::Arc;

use super::query::{Condition, Query, Requirement};
use super::records::records_starting_with;
use crate::automata::Tolerance;
use crate::conditions::{Filter, FilterSettings};
use crate::engine::{Plan, PlanOptions};
use crate::error::Result;
use crate::fields::{FieldSettings, Fields};
use crate::input::Unit;
use crate::pattern::{Edges, Expr, Notation, Tapes};

/// Where one unit of the text ends and the next begins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Framing {
    #[default]
    Lines,
    /// Each begins with a line that matches this regex.
    Records(String),
    WholeInput,
}

/// `--and` or `--not`.
#[derive(Clone, Debug)]
pub(crate) struct ConditionText {
    pub pattern: String,
    pub requirement: Requirement,
}

/// What a pattern of letters and the regexes of events have in common: how they are read, and which units they may select.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnitSettings {
    pub framing: Framing,
    /// Whether it is for several lines follows from the framing: see [`Self::notation`].
    pub notation: Notation,
    pub whole_words: bool,
    pub conditions: Vec<ConditionText>,
    /// `--where`.
    pub field_conditions: Vec<String>,
    pub fields: FieldSettings,
    /// The engine and the vectors.
    pub engines: PlanOptions,
}

impl UnitSettings {
    pub fn notation(&self) -> Notation {
        Notation { multi_line: self.framing != Framing::Lines, ..self.notation }
    }

    pub fn require(&mut self, pattern: &str, requirement: Requirement) {
        self.conditions.push(ConditionText { pattern: pattern.to_owned(), requirement });
    }

    pub fn edges(&self) -> Edges {
        Edges::of(false, self.whole_words)
    }

    /// For a pattern with one tape and no errors.
    pub fn plan_options(&self) -> PlanOptions {
        PlanOptions { multi_line: self.notation().multi_line, ..self.engines.clone() }
    }

    pub fn compile_unit(&self) -> Result<Unit> {
        Ok(match &self.framing {
            Framing::Lines => Unit::Line,
            Framing::Records(regex) => {
                let first_line = Notation::default().parse(regex)?;
                records_starting_with(Plan::new(&first_line, &self.engines)?)
            }
            Framing::WholeInput => Unit::Whole,
        })
    }

    /// For fields that are yet to be named.
    pub fn compile_fields(&self) -> Result<Fields> {
        Fields::new(&self.fields, self.notation.ignore_case)
    }

    /// Of the conditions on fields, and a `further` one if there is one.
    pub fn compile_filter(&self, further: Option<&str>) -> Result<Option<Arc<Filter>>> {
        if self.field_conditions.is_empty() && further.is_none() {
            return Ok(None);
        }
        let settings = FilterSettings {
            fields: &self.fields,
            ignore_case: self.notation.ignore_case,
            options: &self.plan_options(),
        };
        let texts = self.field_conditions.iter().map(String::as_str).chain(further);
        Ok(Some(Arc::new(Filter::new(texts, &settings)?)))
    }

    pub fn compile_conditions(&self, options: &PlanOptions) -> Result<Vec<Condition>> {
        let compile = |condition: &ConditionText| {
            let expr = self.notation().parse_any(&[&condition.pattern])?.within(self.edges());
            Ok(Condition { plan: Arc::new(Plan::new(&expr, options)?), requirement: condition.requirement })
        };
        self.conditions.iter().map(compile).collect()
    }
}

/// All that goes with a pattern of letters.
#[derive(Clone, Debug, Default)]
pub(crate) struct QuerySettings {
    pub units: UnitSettings,
    /// Each is the inside of a bracket expression.
    pub tapes: Vec<String>,
    pub any_order: bool,
    pub tolerance: Option<Tolerance>,
    pub whole_lines: bool,
    pub is_inverted: bool,
    pub keeps_empty: bool,
}

impl QuerySettings {
    /// `pattern` was parsed in the notation of [`Self::units`]. See [`Query::new`] for `needs_costs`.
    pub fn compile(&self, pattern: Expr, needs_costs: bool) -> Result<Query> {
        let tapes = Tapes::parse(&self.tapes, self.any_order, self.units.notation.ignore_case)?;
        let exact = PlanOptions { tapes, ..self.units.plan_options() };
        let tolerant = PlanOptions { tolerance: self.tolerance, ..exact.clone() };
        let expr = pattern.within(Edges::of(self.whole_lines, self.units.whole_words));
        let query = Query::new(&expr, &tolerant, needs_costs)?;
        Ok(Query {
            conditions: self.units.compile_conditions(&exact)?,
            filter: self.units.compile_filter(None)?,
            unit: self.units.compile_unit()?,
            is_inverted: self.is_inverted,
            keeps_empty: self.keeps_empty,
            ..query
        })
    }
}
