//! The search for patterns of letters: from the options to a query and a report.

use std::ffi::OsString;
use std::sync::Arc;

use super::{Search, decode, explain};
use crate::cli::report::remark;
use crate::engine::{Plan, PlanOptions};
use crate::error::Result;
use crate::grep::{Collector, Context, Report, Shown, Worker};
use crate::output::JsonPrinter;
use crate::pattern::{Edges, Expr, LetterSet, Notation, Syntax};
use crate::search::Query;
use crate::text::Boundaries;

/// Says whether anything was selected.
pub(super) fn run(search: &mut Search) -> Result<bool> {
    let report = report(search);
    let query = Arc::new(query(search, &report)?);
    if search.args.running.explain {
        explain::write(&mut search.screen, &query.plan, LetterSet::to_string)?;
        return Ok(true);
    }
    let pipeline = search.pipeline(query.unit.clone(), report.splitting(&query), report.counts_lines());
    let mut collector = Collector::new(query.clone(), &report, &mut search.screen, &mut *search.complain);
    pipeline.run(search.walk.sources(), || Worker::new(query.clone(), &report), &mut collector)?;
    collector.finish()
}

fn report(search: &Search) -> Report {
    let (output, selection) = (&search.args.output, &search.args.selection);
    let shown = match () {
        () if output.quiet => Shown::Nothing,
        () if output.files_with_matches => Shown::NamesWith,
        () if output.files_without_match => Shown::NamesWithout,
        () if output.count_matches && !selection.invert_match => Shown::MatchCount,
        () if output.count || output.count_matches => Shown::UnitCount,
        () if output.only_matching && !output.json => Shown::Matches,
        () => Shown::Units,
    };
    let (before, after) = (output.before_context.or(output.context), output.after_context.or(output.context));
    let context = (matches!(shown, Shown::Units | Shown::Matches) && before.or(after).is_some()).then(|| Context {
        before: before.unwrap_or(0),
        after: after.unwrap_or(0),
        separator: search.separator().filter(|_| !output.json),
    });
    let shows_costs = search.args.tolerance.tolerance().is_some();
    Report {
        shown,
        layout: search.layout(),
        json: (output.json && shown == Shown::Units).then_some(JsonPrinter { shows_costs }),
        context,
        most_units: selection.max_count,
        shows_statistics: output.stats,
        flushes_each_line: output.line_buffered,
    }
}

fn query(search: &Search, report: &Report) -> Result<Query> {
    let (args, selection, unit) = (&search.args, &search.args.selection, search.unit()?);
    let mut notation = Notation { multi_line: unit.is_multi_line(), ..args.pattern.notation() };
    notation.syntax = if selection.fixed_strings { Syntax::Fixed } else { notation.syntax };
    let word_edges = if selection.word_regexp { Edges::Word } else { Edges::Anywhere };
    // As in grep, each line of a pattern is a pattern, unless line breaks are letters.
    let parse = |patterns: &[String]| {
        let parts = patterns.iter().flat_map(|pattern| pattern.split(|letter| letter == '\n' && !notation.multi_line));
        notation.parse_any(&parts.collect::<Vec<_>>())
    };
    let exact = PlanOptions { tapes: args.pattern.tapes()?, multi_line: notation.multi_line, ..search.plan_options()? };
    let options = PlanOptions { tolerance: args.tolerance.tolerance(), ..exact.clone() };

    let expr = parse(&search.patterns)?.within(if selection.line_regexp { Edges::Line } else { word_edges });
    let mut query = Query::new(&expr, &options, report.needs_hits())?;
    let condition = |pattern: &OsString, wanted| -> Result<_> {
        Ok((Arc::new(Plan::new(&parse(&[decode(pattern)])?.within(word_edges), &exact)?), wanted))
    };
    let conditions = selection.and.iter().map(|pattern| condition(pattern, true));
    query.conditions =
        conditions.chain(selection.not.iter().map(|pattern| condition(pattern, false))).collect::<Result<_>>()?;
    (query.unit, query.is_inverted, query.keeps_empty) = (unit, selection.invert_match, args.output.keep_empty);

    if matches!(report.shown, Shown::Matches | Shown::MatchCount)
        && expr.any(|part| matches!(part, Expr::Repeat { lazy: true, .. }))
    {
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
