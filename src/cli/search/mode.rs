//! From the arguments to the [`Mode`] of the search.

use super::args::{EngineName, SearchArgs};
use super::event_args::WhyDepth;
use super::job::Job;
use super::operands::decode;
use super::style::row_format;
use crate::commands::search::{KindsFormat, LineSearch, Mode, SequenceSearch, Subject, TableSearch};
use crate::engine::{Engine, PlanOptions, Vectors};
use crate::error::Result;
use crate::events::{Detail, Explanation, Extent, Matching, Polarity, Repeats, Settings, Timing, Wanted};
use crate::grep::{Context, Report};
use crate::learn::{LearnSettings, LineChoice};
use crate::limits;
use crate::output::{JsonPrinter, Listing, SelectionFormat, Style};
use crate::search::{ConditionText, Framing, QuerySettings, Requirement, UnitSettings};
use crate::tables::{Measure, Shape, TableSettings};

pub(super) fn mode(args: &SearchArgs, job: Job, patterns: Vec<String>, style: &Style) -> Result<Mode> {
    let explains = args.running.explain;
    Ok(match job {
        Job::Lines => {
            let search = LineSearch { patterns, settings: query_settings(args)?, report: report(args, style) };
            if explains { Mode::ExplainLines(search) } else { Mode::Lines(search) }
        }
        Job::Keys | Job::Events => {
            let search = sequence_search(args, job, patterns)?;
            if explains { Mode::ExplainSequences(search) } else { Mode::Sequences(search) }
        }
        Job::TableOfLines | Job::TableOfSelections => Mode::Table(Box::new(table_search(args, job, patterns)?)),
        Job::Kinds => {
            let format = if args.output.json { KindsFormat::Json } else { KindsFormat::Table };
            Mode::Kinds {
                settings: LearnSettings {
                    lines: Some(LineChoice { patterns, settings: query_settings(args)? }),
                    ..learn_settings(args)?
                },
                format,
            }
        }
        Job::Learn => Mode::Learn(learn_settings(args)?),
        Job::Strays => {
            let search = event_settings(args, job)?;
            Mode::Strays {
                learning: learn_settings(args)?,
                format: selection_format(args, job, &search),
                search: Box::new(search),
            }
        }
    })
}

fn unit_settings(args: &SearchArgs) -> Result<UnitSettings> {
    let selection = &args.selection;
    let framing = match &selection.record {
        Some(regex) => Framing::Records(regex.clone()),
        None if selection.multiline => Framing::WholeInput,
        None => Framing::Lines,
    };
    let condition = |pattern, requirement| ConditionText { pattern: decode(pattern), requirement };
    let present = selection.and.iter().map(|pattern| condition(pattern, Requirement::Present));
    let absent = selection.not.iter().map(|pattern| condition(pattern, Requirement::Absent));
    let engine = match args.running.engine {
        EngineName::Auto => Engine::Auto,
        EngineName::MatchWord => Engine::MatchWord,
    };
    Ok(UnitSettings {
        framing,
        notation: args.notation(),
        whole_words: selection.word_regexp,
        conditions: present.chain(absent).collect(),
        field_conditions: args.fields.conditions.clone(),
        fields: args.fields.settings(),
        engines: PlanOptions { engine, vectors: Vectors::from_environment()?, ..PlanOptions::default() },
    })
}

fn query_settings(args: &SearchArgs) -> Result<QuerySettings> {
    Ok(QuerySettings {
        units: unit_settings(args)?,
        tapes: args.pattern.tapes.clone(),
        any_order: args.pattern.any_order,
        tolerance: args.tolerance.tolerance(),
        whole_lines: args.selection.line_regexp,
        is_inverted: args.selection.invert_match,
        keeps_empty: args.output.keep_empty,
    })
}

fn report(args: &SearchArgs, style: &Style) -> Report {
    let output = &args.output;
    let prints = style.listing == Listing::Results;
    let is_of_matches = match style.listing {
        Listing::Results => output.only_matching && !output.json,
        Listing::Counts => output.count_matches && !args.selection.invert_match,
        _ => false,
    };
    let context = (prints && output.has_context()).then(|| Context {
        before: output.before_context.or(output.context).unwrap_or(0),
        after: output.after_context.or(output.context).unwrap_or(0),
        separator: if output.json { None } else { output.separator() },
        held_limit: args.running.moved_by_unit_size(limits::CONTEXT_BYTES),
    });
    let shows_costs = args.tolerance.tolerance().is_some();
    let json = (prints && output.json).then_some(JsonPrinter { shows_costs });
    Report { style: style.clone(), is_of_matches, json, context, most_units: args.selection.max_count }
}

fn sequence_search(args: &SearchArgs, job: Job, patterns: Vec<String>) -> Result<SequenceSearch> {
    let mut settings = event_settings(args, job)?;
    let mut subject = Subject::Events;
    if job == Job::Keys {
        // When lines are counted for --top, -v turns round which lines count. Elsewhere, which keys are selected.
        let counts_lines = args.events.top.is_some() && !args.time.durations;
        if counts_lines {
            settings.matching.polarity = Polarity::Matched;
        }
        let is_inverted = counts_lines && args.selection.invert_match;
        subject = Subject::Letters(Box::new(QuerySettings { is_inverted, ..query_settings(args)? }));
    }
    let format = selection_format(args, job, &settings);
    Ok(SequenceSearch { patterns, subject, settings, format, places: args.events.top })
}

fn table_search(args: &SearchArgs, job: Job, patterns: Vec<String>) -> Result<TableSearch> {
    let mut selecting = sequence_search(args, job, patterns)?;
    if job == Job::TableOfLines {
        selecting.subject = Subject::Letters(Box::new(query_settings(args)?));
    }
    let settings = &mut selecting.settings;
    settings.wanted = Wanted { detail: Detail::Count, most_selected: args.selection.max_count, ..Wanted::default() };
    settings.timing.measures_durations = job == Job::TableOfSelections;
    let table = TableSettings {
        shape: args.tables.shape().unwrap_or(Shape::Totals(Measure::Count)),
        per: args.tables.per,
        places: args.events.top,
        most_bytes: settings.most_key_bytes,
    };
    Ok(TableSearch { selecting, table, format: row_format(args) })
}

fn event_settings(args: &SearchArgs, job: Job) -> Result<Settings> {
    let matching = Matching {
        tapes: args.pattern.tapes.clone(),
        any_order: args.pattern.any_order,
        tolerance: args.tolerance.tolerance(),
        extent: if args.selection.line_regexp { Extent::WholeSequence } else { Extent::AnyPart },
        polarity: if args.selection.invert_match { Polarity::Unmatched } else { Polarity::Matched },
    };
    let timing = Timing {
        idle: args.events.idle,
        within: args.time.within,
        longer_than: args.time.longer_than,
        measures_durations: args.time.durations,
        cooldown: args.events.cooldown,
    };
    let wanted = Wanted {
        detail: detail(args, job),
        repeats: repeats(args, job),
        explanation: explanation(args, job),
        line_numbers: args.output.line_number || args.output.json,
        most_selected: args.selection.max_count,
    };
    Ok(Settings {
        events: args.events.definitions()?,
        key: args.events.key(),
        values: Vec::new(),
        units: unit_settings(args)?,
        matching,
        timing,
        wanted,
        most_key_bytes: args.events.max_key_memory.map(usize::from),
    })
}

fn detail(args: &SearchArgs, job: Job) -> Detail {
    let lists_keys = args.events.keys || (args.time.durations && !args.output.json);
    match args.output.listing() {
        Listing::Nothing | Listing::NamesWith | Listing::NamesWithout => Detail::Existence,
        _ if job == Job::Strays => Detail::Verdict,
        Listing::Counts => Detail::Count,
        Listing::Results if args.events.top.is_some() => Detail::Count,
        Listing::Results if lists_keys => Detail::Verdict,
        Listing::Results => Detail::Lines,
    }
}

fn repeats(args: &SearchArgs, job: Job) -> Repeats {
    let counts_keys = job == Job::Keys && args.output.listing() == Listing::Counts;
    if args.events.top.is_none() && (args.events.keys || counts_keys) { Repeats::OncePerKey } else { Repeats::EachTime }
}

fn explanation(args: &SearchArgs, job: Job) -> Option<Explanation> {
    let implied = (job == Job::Strays).then_some(WhyDepth::Short);
    Some(match args.events.why.or(implied)? {
        WhyDepth::Full => Explanation::Full,
        WhyDepth::Short if args.output.json => Explanation::Expected,
        WhyDepth::Short => Explanation::Reason,
    })
}

fn selection_format(args: &SearchArgs, job: Job, settings: &Settings) -> SelectionFormat {
    SelectionFormat {
        shows_lines: settings.wanted.detail == Detail::Lines,
        separator: args.output.separator(),
        is_json: args.output.json,
        shows_costs: job != Job::Keys && settings.matching.tolerance.is_some(),
        shows_start: args.time.within.is_some(),
        lists_durations: args.time.durations,
        shows_fault: settings.wanted.explanation == Some(Explanation::Full),
        context: None,
    }
}

fn learn_settings(args: &SearchArgs) -> Result<LearnSettings> {
    Ok(LearnSettings {
        events: args.events.definitions()?,
        key: args.events.key(),
        units: unit_settings(args)?,
        rarity: args.learning.rare.unwrap_or_default(),
        strips_colors: args.files.strip_colors,
        unwraps: args.files.unwrap,
        lines: None,
    })
}
