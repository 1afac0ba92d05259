//! The search for patterns of events, and for the lines of keys: from the options to settings and a format.

use std::sync::Arc;

use super::event_args::WhyDepth;
use super::{Search, event_notes, explain, letters};
use crate::cli::pattern_args::name_and_regex;
use crate::engine::PlanOptions;
use crate::error::{Error, Result};
use crate::events::{
    Classifier, Detail, Explanation, Idle, LineSettings, MatchedKeys, Question, Ranking, Rules, Settings,
};
use crate::grep::{EventCollector, Observe};
use crate::input::{OnQuiet, Splitting, TimeSettings};
use crate::output::{Listing, Results, SelectionFormat};
use crate::pattern::{LetterSet, Syntax};
use crate::pipeline::{Pipeline, Sink};
use crate::search::Query;

/// Says whether anything was selected.
pub(super) fn run(search: &mut Search) -> Result<bool> {
    refuse_what_has_no_meaning(search)?;
    let (args, mut settings) = (search.args, settings(search)?);
    let has_events = !settings.events.is_empty();
    event_notes::before(args);
    let (rules, question) = if has_events {
        settings.compile(&search.patterns).map_err(|error| event_notes::with_forgotten_pattern(args, error))?
    } else {
        // Under --top, -v turns round which lines count. Elsewhere it turns round which keys are selected.
        let is_inverted =
            args.events.top.is_some() && !args.time.durations && std::mem::take(&mut settings.is_inverted);
        settings.compile_for_lines(Query { is_inverted, ..letters::query(search, false, false)? })?
    };
    if args.running.explain {
        match has_events {
            true => explain::write(&mut search.screen, &question.query.plan, |set| question.names.spell(set), false)?,
            false => explain::write(&mut search.screen, &rules.events[0].1.plan, LetterSet::to_string, true)?,
        }
        explain::write_time_formats(search)?;
        return Ok(true);
    }
    Ok(follow(search, &settings, rules, &question, None)?.0)
}

/// Runs the search, and says whether anything was selected and how many sequences there were.
pub(super) fn follow(
    search: &mut Search,
    settings: &Settings,
    mut rules: Rules,
    question: &Question,
    observe: Option<Observe>,
) -> Result<(bool, u64)> {
    let (args, style, has_events) = (search.args, search.style(), !settings.events.is_empty());
    let format = SelectionFormat {
        shows_lines: settings.detail == Detail::Lines,
        separator: search.separator(),
        is_json: args.output.json,
        shows_costs: has_events && settings.tolerance.is_some(),
        shows_start: args.time.within.is_some(),
        lists_durations: args.time.durations,
        shows_fault: settings.explanation == Some(Explanation::Full),
        context: rules.events.get(1).filter(|_| !has_events).map(|&(letter, _)| letter),
    };
    let mut pipeline = search.pipeline(settings.lines.unit.clone(), Splitting::Never, rules.counts_lines);
    // Where keys run through several inputs, a glance at their times shows whether they come in the right order.
    if pipeline.time.is_none() && (settings.needs_times() || (question.has_keys && search.walk.may_be_several())) {
        pipeline.time = Some(Arc::new(TimeSettings { is_optional: !settings.needs_times(), ..search.time.clone() }));
    }
    pipeline.tells_of_silence = matches!(settings.idle, Some(Idle::Time(_))) && search.walk.has_stream();
    if pipeline.tells_of_silence {
        // The record that would avert a time-out must not wait for the next.
        pipeline.cutting.on_quiet = OnQuiet::EndRecord;
    }
    // Under --idle a key with a match may still have a sequence with none. Under -l and -L each file stands alone.
    let has_one_verdict_a_key = !(settings.is_inverted && (settings.idle.is_some() || style.listing.needs_only_one()));
    if format.context.is_some() && has_one_verdict_a_key && !search.walk.has_stream() {
        follow_only_selected_keys(search, settings, &pipeline, &mut rules, question)?;
    }
    let ranking = args.events.top.map(|places| Ranking::new(places, args.time.durations, question));
    let results = Results::new(&style, None, &mut search.screen, &mut *search.complain);
    let mut collector = EventCollector::new(question, &format, ranking, results);
    collector.observe = observe.map(|observe| observe as Observe);
    let ran = pipeline.run(search.walk.sources(), || Classifier::new(&rules), &mut collector);
    // What was certain before a limit was met still stands.
    collector.flush()?;
    let is_selected = ran.and_then(|()| collector.finish())?;
    event_notes::after(args, settings, &collector.tracker, collector.has_read_all);
    Ok((is_selected, collector.tracker.sequences))
}

/// Reads the inputs once for the lines that match, and narrows `rules` to the keys that can be selected.
fn follow_only_selected_keys(
    search: &mut Search,
    settings: &Settings,
    pipeline: &Pipeline,
    rules: &mut Rules,
    question: &Question,
) -> Result<()> {
    let mut first_reading = rules.clone();
    first_reading.events.truncate(1);
    first_reading.counts_lines = false;
    search.screen.track(|| search.walk.total_size().map(|bytes| 2 * bytes));
    let mut advance = |bytes| search.screen.advance(bytes);
    let mut matched = MatchedKeys::new(question, &mut advance);
    let pipeline = Pipeline { counts_lines: false, merges: false, tell: |_| {}, ..pipeline.clone() };
    pipeline.run(search.walk.sources(), || Classifier::new(&first_reading), &mut matched)?;
    matched.narrow(rules, settings.is_inverted, &settings.engines)
}

fn refuse_what_has_no_meaning(search: &Search) -> Result<()> {
    let (args, output, selection) = (search.args, &search.args.output, &search.args.selection);
    let has_events = !args.events.events.is_empty();
    let given = [
        (output.only_matching, "-o"),
        (output.context.or(output.before_context).or(output.after_context).is_some(), "-A, -B or -C context"),
        (output.keep_empty, "--keep-empty"),
        (output.stats && output.json, "--stats with --json"),
        (selection.multiline, "-U"),
        (has_events && args.pattern.notation().syntax == Syntax::Paper, "--syntax paper"),
    ];
    let mode =
        if has_events { "--event, where whole lines are the letters" } else { "a key, whose lines are selected whole" };
    match given.iter().find(|(is_given, _)| *is_given) {
        Some((_, option)) => Err(Error::conflict(format!("{option} has no meaning with {mode}"))),
        None => Ok(()),
    }
}

pub(super) fn settings(search: &Search) -> Result<Settings> {
    let (args, unit, engines) = (search.args, search.unit()?, search.plan_options()?);
    let notation = search.notation(&unit);
    let has_events = !args.events.events.is_empty();
    let options = PlanOptions { multi_line: notation.multi_line, ..engines.clone() };
    let conditions = if has_events { search.conditions(notation, &options)? } else { Vec::new() };
    let (listing, is_ranked) = (args.output.listing(), args.events.top.is_some());
    let needs_numbers = args.output.line_number || args.output.json;
    Ok(Settings {
        events: args.events.events.iter().map(|definition| name_and_regex(definition)).collect::<Result<_>>()?,
        key: args.events.key(),
        takes_every_key: args.events.every_key,
        lines: LineSettings { notation, edges: search.word_edges(), unit, conditions, needs_numbers },
        tapes: args.pattern.tapes.clone(),
        any_order: args.pattern.any_order,
        tolerance: args.tolerance.tolerance(),
        engines,
        matches_whole: args.selection.line_regexp,
        is_inverted: args.selection.invert_match,
        selects_keys: !is_ranked && (args.events.keys || (!has_events && listing == Listing::Counts)),
        explanation: args.events.why.map(|depth| match depth {
            WhyDepth::Full => Explanation::Full,
            WhyDepth::Short if args.output.json => Explanation::Expected,
            WhyDepth::Short => Explanation::Reason,
        }),
        detail: match listing {
            Listing::Results if is_ranked => Detail::Count,
            Listing::Results if args.events.keys || (args.time.durations && !args.output.json) => Detail::Verdict,
            Listing::Results => Detail::Lines,
            Listing::Counts => Detail::Count,
            _ => Detail::Existence,
        },
        idle: args.events.idle,
        within: args.time.within,
        longer_than: args.time.longer_than,
        measures_durations: args.time.durations,
        most_selected: args.selection.max_count,
        most_key_bytes: args.events.max_key_memory.map(usize::from),
    })
}
