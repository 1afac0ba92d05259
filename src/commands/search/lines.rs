//! The search for a pattern of letters, in lines or records that each stand alone.

use std::sync::Arc;

use super::request::LineSearch;
use super::session::Session;
use crate::commands::report::remark;
use crate::error::Result;
use crate::grep::{Collector, Context, Worker};
use crate::input::OnQuiet;
use crate::output::Results;
use crate::pattern::Expr;
use crate::search::{Query, QuerySettings};
use crate::text::Boundaries;

/// Says whether anything was selected.
pub(super) fn run(session: &mut Session, search: &LineSearch) -> Result<bool> {
    let report = &search.report;
    let query = Arc::new(compile(search)?);
    let mut pipeline = session.pipeline(&query.unit, report.splitting(&query), report.counts_lines());
    if query.needs_time() {
        session.offer_times(&mut pipeline);
    }
    if report.takes_previews() && !pipeline.merges {
        pipeline.cutting.on_quiet = OnQuiet::Preview;
    }
    if report.context.as_ref().is_some_and(Context::may_hold_much) {
        pipeline.cutting.prefer_mapping();
    }
    let mut complain = |source: &_, error: &_| session.complaints.add(source, error);
    let results = Results::new(&report.style, report.json, &mut session.screen, &mut complain);
    let mut collector = Collector::new(&query, report, results);
    pipeline.run(session.inputs.walk.sources(), || Worker::new(&query, report), &mut collector)?;
    collector.finish()
}

pub(super) fn compile(search: &LineSearch) -> Result<Query> {
    let pattern = search.settings.units.notation().parse_any(&search.patterns)?;
    if search.report.is_of_matches && pattern.any(|part| matches!(part, Expr::Repeat { lazy: true, .. })) {
        remark(
            "a match is always the longest one, so a lazy repetition changes nothing; \
             use a class such as [^\"]* to stop early",
        );
    }
    compile_parsed(pattern, &search.settings, search.report.needs_hits())
}

pub(super) fn compile_parsed(pattern: Expr, settings: &QuerySettings, needs_hits: bool) -> Result<Query> {
    let needs_letters = settings.tolerance.is_some() && pattern.lengths().least > 0;
    let query = settings.compile(pattern, needs_hits)?;
    if let Some(tolerance) = settings.tolerance
        && needs_letters
        && query.plan.empty == Boundaries::ALL
    {
        remark(format!("-k {} lets the whole pattern be missing, so every line matches", tolerance.radius));
    }
    Ok(query)
}
