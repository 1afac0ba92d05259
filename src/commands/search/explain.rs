//! `--explain`: what a pattern was compiled into. Nothing is searched, and the status is that of a selection.

use std::io::{self, Write};
use std::sync::Arc;

use super::request::{LineSearch, SequenceSearch, Subject};
use super::session::Session;
use super::{lines, sequences};
use crate::engine::{Engine, Plan};
use crate::error::Result;
use crate::input::{Cutting, Place, Source, Stop, TimeSettings, Timer};
use crate::output::{Paint, Painter};
use crate::pattern::{LetterSet, TapeId};
use crate::time::StampFormat;

/// A class such as `\w` is thousands of characters long when it is written out.
const MOST_SHOWN: usize = 72;
/// The files whose timestamps are described.
const MOST_FILES: usize = 10;
const HEADING_WIDTH: usize = 11;

pub(super) fn lines(session: &mut Session, search: &LineSearch) -> Result<bool> {
    write_plan_of_letters(&mut session.screen, &lines::compile(search)?.plan)?;
    write_time_formats(session)?;
    Ok(true)
}

pub(super) fn sequences(session: &mut Session, search: &SequenceSearch) -> Result<bool> {
    let compiled = sequences::compile(search)?;
    let out = &mut session.screen;
    match search.subject {
        Subject::Letters(_) => write_plan_of_letters(out, &compiled.rules.events[0].query.plan)?,
        Subject::Events => {
            write_plan(out, &compiled.question.query.plan, |set| compiled.question.names.spell(set))?;
            write_rows(out, "prefilter", &["one for each event"])?;
        }
    }
    write_time_formats(session)?;
    Ok(true)
}

fn write_plan_of_letters(out: &mut impl Write, plan: &Plan) -> io::Result<()> {
    write_plan(out, plan, LetterSet::to_string)?;
    let sieves = plan.describe_prefilter();
    if sieves.is_empty() { write_rows(out, "prefilter", &["none"]) } else { write_rows(out, "prefilter", &sieves) }
}

/// `spell` writes a set of the pattern's letters as the user knows them.
fn write_plan(out: &mut impl Write, plan: &Plan, spell: impl Fn(&LetterSet) -> String) -> io::Result<()> {
    write_rows(out, "tapes", &describe_tapes(plan, spell))?;
    let machine = &plan.machine;
    let size = match machine.flow {
        Some(_) => "a flow, whose states are made as they are reached".to_owned(),
        None => format!("{} states, {} moves", machine.nfa.state_count(), machine.nfa.move_count()),
    };
    write_rows(out, "automaton", &[format!("{size}, {} letter classes", machine.alphabet.class_count())])?;
    let engine = match plan.engine {
        Engine::Auto if machine.flow.is_some() && machine.commutes() => "MATCH_WORD",
        Engine::Auto | Engine::Unfiltered => "lazy DFA, and MATCH_WORD where it gives up",
        Engine::MatchWord => "MATCH_WORD",
    };
    write_rows(out, "engine", &[engine])
}

fn describe_tapes(plan: &Plan, spell: impl Fn(&LetterSet) -> String) -> Vec<String> {
    let alphabet = &plan.machine.alphabet;
    let declared = alphabet.tapes().declared();
    let mut rows: Vec<String> = declared.iter().map(&spell).collect();
    if alphabet.tapes().any_order() {
        let is_read = |class| plan.machine.lane(class).is_some();
        let undeclared =
            alphabet.letters(|class| is_read(class) && alphabet.tape(class) >= TapeId(declared.len() as u8));
        if !undeclared.is_empty() {
            rows.push(format!("one each for {}", spell(&undeclared)));
        }
    } else if declared.is_empty() {
        rows.push("one for everything".to_owned());
    } else {
        rows.push("everything else".to_owned());
    }
    rows
}

/// The form of the timestamps in each of the first files that are named.
fn write_time_formats(session: &mut Session) -> io::Result<()> {
    let time = Arc::new(TimeSettings { assumes_sorted: false, ..session.inputs.time.clone() });
    let is_regular_file = |source: &Source| matches!(source.place, Place::File(_)) && source.size.is_some();
    let cutting = Cutting { unwraps: session.inputs.cutting.unwraps, ..Cutting::default() };
    let out = &mut session.screen;
    for (place, source) in session.inputs.walk.sources().take(MOST_FILES).filter(is_regular_file).enumerate() {
        let row = describe_stamps(&source, &cutting, &time).unwrap_or_else(|error| error.about(&source.name));
        write!(out, "{:<HEADING_WIDTH$}", if place == 0 { "time:" } else { "" })?;
        Painter { has_colours: false, escapes: true }.write(out, Paint::Plain, row.as_bytes())?;
        writeln!(out)?;
    }
    Ok(())
}

fn describe_stamps(source: &Source, cutting: &Cutting, time: &Arc<TimeSettings>) -> Result<String> {
    let mut chunks = source.chunks(Stop::default(), cutting, Some(time), false)?;
    chunks.next().transpose()?;
    let format = chunks.timer.as_ref().and_then(Timer::format).map_or("no lines".into(), StampFormat::describe);
    Ok(format!("{}: {format}", source.name.display()))
}

fn write_rows(out: &mut impl Write, heading: &str, rows: &[impl AsRef<str>]) -> io::Result<()> {
    for (place, row) in rows.iter().map(AsRef::as_ref).enumerate() {
        let heading = if place == 0 { format!("{heading}:") } else { String::new() };
        let shown: String = row.chars().take(MOST_SHOWN).collect();
        let ellipsis = if shown.len() < row.len() { "…" } else { "" };
        writeln!(out, "{heading:<HEADING_WIDTH$}{shown}{ellipsis}")?;
    }
    Ok(())
}
