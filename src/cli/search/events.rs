//! The search for patterns of events: from the options to settings and a format.

use super::{Search, explain};
use crate::cli::report::remark;
use crate::engine::PlanOptions;
use crate::error::{Error, Result};
use crate::events::{Classifier, Detail, LineSettings, Settings};
use crate::grep::EventCollector;
use crate::input::Splitting;
use crate::output::{Listing, Results, SelectionFormat};
use crate::pattern::Syntax;
use crate::pipeline::Sink;

/// Says whether anything was selected.
pub(super) fn run(search: &mut Search) -> Result<bool> {
    refuse_what_has_no_meaning(search)?;
    let (args, style, settings) = (search.args, search.style(), settings(search)?);
    let (rules, question) = settings.compile(&search.patterns)?;
    if args.running.explain {
        explain::write(&mut search.screen, &question.query.plan, |set| question.names.spell(set), false)?;
        return Ok(true);
    }
    let format = SelectionFormat {
        shows_lines: settings.detail == Detail::Lines,
        separator: search.separator(),
        is_json: args.output.json,
        shows_costs: settings.tolerance.is_some(),
    };
    let pipeline = search.pipeline(settings.lines.unit, Splitting::Never, rules.counts_lines);
    let results = Results::new(&style, None, &mut search.screen, &mut *search.complain);
    let mut collector = EventCollector::new(&question, &format, results);
    let ran = pipeline.run(search.walk.sources(), || Classifier::new(&rules), &mut collector);
    // What was certain before a limit was met still stands.
    collector.flush()?;
    let is_selected = ran.and_then(|()| collector.finish())?;
    for (name, lacked_keys) in collector.unseen().filter(|_| !is_selected && !args.output.quiet) {
        remark(if lacked_keys {
            format!("no line of the event '{name}' had a key for --by")
        } else {
            format!("no line was the event '{name}'")
        });
    }
    Ok(is_selected)
}

fn refuse_what_has_no_meaning(search: &Search) -> Result<()> {
    let (args, output, selection) = (search.args, &search.args.output, &search.args.selection);
    let given = [
        (output.only_matching, "-o"),
        (output.context.or(output.before_context).or(output.after_context).is_some(), "context"),
        (output.keep_empty, "--keep-empty"),
        (output.stats && output.json, "--stats with --json"),
        (selection.multiline, "-U"),
        (args.pattern.notation().syntax == Syntax::Paper, "--syntax paper"),
    ];
    match given.iter().find(|(is_given, _)| *is_given) {
        Some((_, option)) => {
            Err(Error::conflict(format!("{option} has no meaning with --event, where whole lines are the letters")))
        }
        None => Ok(()),
    }
}

fn settings(search: &Search) -> Result<Settings> {
    let (args, unit, engines) = (search.args, search.unit()?, search.plan_options()?);
    let notation = search.notation(&unit);
    let conditions =
        search.conditions(notation, &PlanOptions { multi_line: notation.multi_line, ..engines.clone() })?;
    let needs_numbers = args.output.line_number || args.output.json;
    let event = |definition: &String| match definition.split_once('=') {
        Some((name, regex)) => Ok((name.to_owned(), regex.to_owned())),
        None => Err(Error::conflict(format!("--event {definition}: write it as NAME=REGEX"))),
    };
    Ok(Settings {
        events: args.events.events.iter().map(event).collect::<Result<_>>()?,
        key: args.events.by.clone(),
        lines: LineSettings { notation, edges: search.word_edges(), unit, conditions, needs_numbers },
        tapes: args.pattern.tapes.clone(),
        any_order: args.pattern.any_order,
        tolerance: args.tolerance.tolerance(),
        engines,
        matches_whole: args.selection.line_regexp,
        is_inverted: args.selection.invert_match,
        selects_keys: args.events.keys,
        explains: args.events.why,
        detail: match args.output.listing() {
            Listing::Results if args.events.keys => Detail::Verdict,
            Listing::Results => Detail::Lines,
            Listing::Counts => Detail::Count,
            _ => Detail::Existence,
        },
        idle: args.events.idle,
        most_selected: args.selection.max_count,
        most_key_bytes: args.events.max_key_memory.map(usize::from),
    })
}
