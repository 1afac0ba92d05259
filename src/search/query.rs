//! A pattern with the further conditions on the unit that holds it.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::automata::Tolerance;
use crate::conditions::Filter;
use crate::engine::{Plan, PlanOptions};
use crate::error::Result;
use crate::input::Unit;
use crate::limits;
use crate::pattern::Expr;

#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub plan: Arc<Plan>,
    /// Each cost that a match can have, ascending, with the plan for matches that cost no more.
    pub by_cost: Vec<(u32, Arc<Plan>)>,
    pub conditions: Vec<Condition>,
    /// `--where`.
    pub filter: Option<Arc<Filter>>,
    pub unit: Unit,
    /// Whether the units that fail are the selected ones.
    pub is_inverted: bool,
    pub keeps_empty: bool,
}

/// `--and` or `--not`: a further pattern on the same unit.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub plan: Arc<Plan>,
    pub requirement: Requirement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Requirement {
    Present,
    Absent,
}

impl Query {
    /// Without `needs_costs` the matches of a pattern with errors allowed are not told apart by cost.
    pub fn new(expr: &Expr, options: &PlanOptions, needs_costs: bool) -> Result<Self> {
        // Too many costs are refused before anything is built.
        let tolerance = options.tolerance.filter(|_| needs_costs);
        let costs = tolerance.map(attainable_costs).transpose()?;
        let plan = Arc::new(Plan::new(expr, options)?);
        let mut by_cost = Vec::new();
        let mut highest = 0;
        let mut states = 0;
        if let Some((tolerance, mut costs)) = tolerance.zip(costs) {
            highest = costs.pop_last().unwrap_or(0);
            for radius in costs {
                let options = PlanOptions { tolerance: Some(Tolerance { radius, ..tolerance }), ..options.clone() };
                let cheaper = Plan::new(expr, &options)?;
                states += cheaper.machine.nfa.state_count();
                limits::STATES.check(states)?;
                by_cost.push((radius, Arc::new(cheaper)));
            }
        }
        by_cost.push((highest, plan.clone()));
        Ok(Self {
            plan,
            by_cost,
            conditions: Vec::new(),
            filter: None,
            unit: Unit::Line,
            is_inverted: false,
            keeps_empty: false,
        })
    }

    /// Whether more than the pattern decides about a unit.
    #[inline]
    pub fn has_conditions(&self) -> bool {
        !self.conditions.is_empty() || self.filter.is_some()
    }

    /// Whether a condition asks for the field `time`.
    pub fn needs_time(&self) -> bool {
        self.filter.as_deref().is_some_and(Filter::needs_time)
    }

    /// Whether a unit is selected just when the pattern has a match in it, and each match is a plain maximal word.
    pub fn is_plain(&self) -> bool {
        !self.has_conditions() && self.by_cost.len() == 1 && !matches!(self.unit, Unit::Record(_))
    }
}

/// Every sum of the edits' costs up to the radius.
fn attainable_costs(Tolerance { radius, costs, .. }: Tolerance) -> Result<BTreeSet<u32>> {
    let mut found = BTreeSet::new();
    let mut waiting = vec![0_u32];
    while let Some(sum) = waiting.pop() {
        if sum <= radius && found.insert(sum) {
            limits::COST_LEVELS.check(found.len())?;
            waiting.extend([costs.insertion, costs.deletion, costs.substitution].map(|cost| sum.saturating_add(cost)));
        }
    }
    Ok(found)
}
