//! The search for patterns of events: from the options to rules, a question and a presentation.

use std::sync::Arc;
use std::time::Instant;

use super::{Search, explain};
use crate::cli::report::remark;
use crate::engine::PlanOptions;
use crate::error::{Error, Result};
use crate::events::{self, Classifier, Follower, Following, Names, Presentation, Rules, Shown};
use crate::input::{Splitting, Unit};
use crate::limits;
use crate::output::Statistics;
use crate::pattern::{Edges, Expr, Notation, Syntax};
use crate::pipeline::Sink;
use crate::search::Query;

/// Says whether anything was selected.
pub(super) fn run(search: &mut Search) -> Result<bool> {
    refuse_what_has_no_meaning(search)?;
    let (args, began, unit, presentation) = (search.args, Instant::now(), search.unit()?, presentation(search));
    let (names, mut rules) = rules(search, &unit)?;
    let following = following(search, names, &presentation)?;
    if args.running.explain {
        explain::write(&mut search.screen, &following.query.plan, |set| following.names.spell(set), false)?;
        return Ok(true);
    }
    rules.counts_lines = args.output.line_number || args.output.json || following.explains || following.idle.is_some();
    let pipeline = search.pipeline(unit, Splitting::Never, rules.counts_lines);
    let mut follower = Follower::new(&following, &presentation, &mut search.screen, &mut *search.complain);
    let ran = pipeline.run(search.walk.sources(), || Classifier::new(&rules), &mut follower);
    // What was certain before a limit was met still stands.
    follower.rest()?;
    let statistics = ran.and_then(|()| follower.finish())?;
    let is_selected = statistics.tally.matches > 0;
    for (name, lacked_keys) in follower.unseen().filter(|_| !is_selected && !args.output.quiet) {
        remark(if lacked_keys {
            format!("no line of the event '{name}' had a key for --by")
        } else {
            format!("no line was the event '{name}'")
        });
    }
    if args.output.stats {
        Statistics { elapsed: began.elapsed(), ..statistics }.write(&mut search.screen)?;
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
    if let Some((_, option)) = given.iter().find(|(is_given, _)| *is_given) {
        return Err(Error::conflict(format!(
            "{option} has no meaning with --event, where whole lines are the letters"
        )));
    }
    if args.events.why && !(selection.invert_match && selection.line_regexp) {
        return Err(Error::conflict("--why explains the sequences that -vx selects; add -vx"));
    }
    Ok(())
}

fn presentation(search: &Search) -> Presentation {
    let output = &search.args.output;
    let shown = match () {
        () if output.quiet => Shown::Nothing,
        () if output.files_with_matches => Shown::NamesWith,
        () if output.files_without_match => Shown::NamesWithout,
        () if output.count || output.count_matches => Shown::Count,
        () if search.args.events.keys => Shown::Keys,
        () => Shown::Lines,
    };
    let shows_costs = search.args.tolerance.tolerance().is_some();
    Presentation { shown, layout: search.layout(), separator: search.separator(), is_json: output.json, shows_costs }
}

fn rules(search: &Search, unit: &Unit) -> Result<(Names, Rules)> {
    let (mut names, mut rules) = (Names::default(), Rules::default());
    rules.has_records = matches!(unit, Unit::Record(_));
    let notation: Notation = search.notation(unit);
    let options = PlanOptions { multi_line: notation.multi_line, ..search.plan_options()? };
    let conditions = search.conditions(notation, &options)?;
    for definition in &search.args.events.events {
        let malformed = || Error::conflict(format!("--event {definition}: write it as NAME=REGEX"));
        let (name, regex) = definition.split_once('=').ok_or_else(malformed)?;
        let letter = names.add(name.trim())?;
        let query =
            notation.parse(regex).and_then(|expr| Query::new(&expr.within(search.word_edges()), &options, false));
        let query = query.map_err(|cause| Error::conflict(format!("in the event '{name}': {cause}")))?;
        rules.events.push((letter, Arc::new(Query { conditions: conditions.clone(), unit: unit.clone(), ..query })));
    }
    if let Some(regex) = &search.args.events.by {
        rules.key_by(regex, notation.ignore_case).map_err(|cause| Error::conflict(format!("in --by: {cause}")))?;
    }
    Ok((names, rules))
}

fn following(search: &Search, names: Names, presentation: &Presentation) -> Result<Following> {
    let (args, selection) = (search.args, &search.args.selection);
    let choices = search.patterns.iter().map(|pattern| events::parse(pattern, &names)).collect::<Result<_>>()?;
    let expr = Expr::union(choices).within(if selection.line_regexp { Edges::Line } else { Edges::Anywhere });
    let tapes = names.tapes(&args.pattern.tapes, args.pattern.any_order)?;
    let options = PlanOptions { tapes, tolerance: args.tolerance.tolerance(), ..search.plan_options()? };
    let needs_costs = !selection.invert_match && !args.events.keys;
    let most_bytes = args.events.max_key_memory;
    Ok(Following {
        query: Query { is_inverted: selection.invert_match, ..Query::new(&expr, &options, needs_costs)? },
        names,
        has_keys: args.events.by.is_some(),
        selects_keys: args.events.keys,
        explains: args.events.why && matches!(presentation.shown, Shown::Lines | Shown::Keys),
        idle: args.events.idle,
        most_selected: selection.max_count,
        memory: most_bytes.map_or(limits::OPEN_KEY_BYTES, |most| limits::OPEN_KEY_BYTES.at(most.get())),
    })
}
