//! The search for patterns of letters: from the options to a query and a report.

use std::sync::Arc;

use super::{Search, explain};
use crate::cli::report::remark;
use crate::engine::PlanOptions;
use crate::error::Result;
use crate::grep::{Collector, Context, Report, Worker};
use crate::input::OnQuiet;
use crate::limits;
use crate::output::{JsonPrinter, Listing, Results};
use crate::pattern::{Edges, Expr, LetterSet};
use crate::search::Query;
use crate::text::Boundaries;

/// Says whether anything was selected.
pub(super) fn run(search: &mut Search) -> Result<bool> {
    let report = report(search);
    let query = Arc::new(query(search, report.needs_hits(), report.is_of_matches)?);
    if search.args.running.explain {
        explain::write(&mut search.screen, &query.plan, LetterSet::to_string, true)?;
        explain::write_time_formats(search)?;
        return Ok(true);
    }
    let mut pipeline = search.pipeline(query.unit.clone(), report.splitting(&query), report.counts_lines());
    if report.takes_previews() && !pipeline.merges {
        pipeline.cutting.on_quiet = OnQuiet::Preview;
    }
    let results = Results::new(&report.style, report.json, &mut search.screen, &mut *search.complain);
    let mut collector = Collector::new(&query, &report, results);
    pipeline.run(search.walk.sources(), || Worker::new(&query, &report), &mut collector)?;
    collector.finish()
}

fn report(search: &Search) -> Report {
    let (output, selection) = (&search.args.output, &search.args.selection);
    let style = search.style();
    let prints = style.listing == Listing::Results;
    let is_of_matches = match style.listing {
        Listing::Results => output.only_matching && !output.json,
        Listing::Counts => output.count_matches && !selection.invert_match,
        _ => false,
    };
    let (before, after) = (output.before_context.or(output.context), output.after_context.or(output.context));
    let context = (prints && before.or(after).is_some()).then(|| Context {
        before: before.unwrap_or(0),
        after: after.unwrap_or(0),
        separator: search.separator().filter(|_| !output.json),
        held_limit: search.moved_by_unit_size(limits::CONTEXT_BYTES),
    });
    let shows_costs = search.args.tolerance.tolerance().is_some();
    let json = (output.json && prints).then_some(JsonPrinter { shows_costs });
    Report { style, is_of_matches, json, context, most_units: selection.max_count }
}

pub(super) fn query(search: &Search, needs_hits: bool, is_of_matches: bool) -> Result<Query> {
    let (args, selection, unit) = (&search.args, &search.args.selection, search.unit()?);
    let notation = search.notation(&unit);
    let exact = PlanOptions { tapes: args.pattern.tapes()?, multi_line: notation.multi_line, ..search.plan_options()? };
    let options = PlanOptions { tolerance: args.tolerance.tolerance(), ..exact.clone() };

    let expr = notation.parse_any(&search.patterns)?.within(Edges::of(selection.line_regexp, selection.word_regexp));
    let mut query = Query::new(&expr, &options, needs_hits)?;
    query.conditions = search.conditions(notation, &exact)?;
    (query.unit, query.is_inverted, query.keeps_empty) = (unit, selection.invert_match, args.output.keep_empty);

    if is_of_matches && expr.any(|part| matches!(part, Expr::Repeat { lazy: true, .. })) {
        remark(
            "a match is always the longest one, so a lazy repetition changes nothing; use a class such as [^\"]* to stop early",
        );
    }
    if let Some(tolerance) =
        options.tolerance.filter(|_| query.plan.empty == Boundaries::ALL && expr.lengths().least > 0)
    {
        remark(format!("-k {} lets the whole pattern be missing, so every line matches", tolerance.radius));
    }
    Ok(query)
}
