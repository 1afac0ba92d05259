//! `--explain`: what a pattern was compiled into.

use std::io::{self, Write};
use std::sync::Arc;

use super::Search;
use crate::engine::{Engine, Plan};
use crate::error::Result;
use crate::input::{Cutting, Place, Source, Stop, TimeSettings, Timer};
use crate::output::{Paint, Painter};
use crate::pattern::{LetterSet, TapeId};
use crate::time::StampFormat;

/// A class such as `\w` is thousands of characters long when it is written out.
const MOST_SHOWN: usize = 72;

/// `spell` writes a set of the pattern's letters as the user knows them. A plan that does not read the text
/// itself reads events.
pub(super) fn write(
    out: &mut impl Write,
    plan: &Plan,
    spell: impl Fn(&LetterSet) -> String,
    reads_text: bool,
) -> io::Result<()> {
    let (alphabet, nfa) = (&plan.machine.alphabet, &plan.machine.nfa);
    let declared = alphabet.tapes().declared().len();
    let mut tapes: Vec<String> = alphabet.tapes().declared().iter().map(&spell).collect();
    if alphabet.tapes().any_order() {
        let is_read = |class| plan.machine.lane(class).is_some();
        let own = alphabet.letters(|class| is_read(class) && alphabet.tape(class) >= TapeId(declared as u8));
        tapes.extend((!own.is_empty()).then(|| format!("one each for {}", spell(&own))));
    } else {
        tapes.push(if declared == 0 { "one for everything" } else { "everything else" }.to_owned());
    }
    write_rows(out, "tapes", &tapes)?;

    let (states, moves, classes) = (nfa.state_count(), nfa.move_count(), alphabet.class_count());
    let size = match plan.machine.flow {
        Some(_) => "a flow, whose states are made as they are reached".to_owned(),
        None => format!("{states} states, {moves} moves"),
    };
    write_rows(out, "automaton", &[format!("{size}, {classes} letter classes")])?;
    let engine = match plan.engine {
        Engine::Auto if plan.machine.flow.is_some() && plan.machine.commutes() => "MATCH_WORD",
        Engine::Auto => "lazy DFA, and MATCH_WORD where it gives up",
        Engine::MatchWord => "MATCH_WORD",
    };
    write_rows(out, "engine", &[engine.to_owned()])?;
    let sieves = if reads_text { plan.describe_prefilter() } else { vec!["one for each event".to_owned()] };
    write_rows(out, "prefilter", &if sieves.is_empty() { vec!["none".to_owned()] } else { sieves })
}

/// The form of the timestamps in each of the first files that are named.
pub(super) fn write_time_formats(search: &mut Search) -> io::Result<()> {
    const MOST_FILES: usize = 10;
    let time = Arc::new(TimeSettings { assumes_sorted: false, ..search.time.clone() });
    let describe = |source: &Source| -> Result<String> {
        let mut chunks = source.chunks(Stop::default(), &Cutting::default(), Some(&time), false)?;
        chunks.next().transpose()?;
        let format = chunks.timer.as_ref().and_then(Timer::format).map_or("no lines".into(), StampFormat::describe);
        Ok(format!("{}: {format}", source.name.display()))
    };
    let files = search
        .walk
        .sources()
        .take(MOST_FILES)
        .filter(|source| matches!(source.place, Place::File(_)) && source.size.is_some());
    for (place, source) in files.enumerate() {
        let row = describe(&source).unwrap_or_else(|error| error.about(&source.name));
        write!(search.screen, "{:<11}", if place == 0 { "time:" } else { "" })?;
        Painter { has_colours: false, escapes: true }.write(&mut search.screen, Paint::Plain, row.as_bytes())?;
        writeln!(search.screen)?;
    }
    Ok(())
}

fn write_rows(out: &mut impl Write, heading: &str, rows: &[String]) -> io::Result<()> {
    for (place, row) in rows.iter().enumerate() {
        let shown: String = row.chars().take(MOST_SHOWN).collect();
        let cut = if shown.len() < row.len() { "…" } else { "" };
        writeln!(out, "{:<11}{shown}{cut}", if place == 0 { format!("{heading}:") } else { String::new() })?;
    }
    Ok(())
}
