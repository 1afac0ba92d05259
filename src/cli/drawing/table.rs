//! The format for terminals: a grid of states by letters where that fits, and otherwise a list of triples.

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::{Drawing, State, shortened};

/// A fixed width, so that the output does not depend on where it goes.
const WIDEST_GRID: usize = 100;
const SPACING: usize = 2;

/// Rows of cells under a title. The first row is the heading.
pub(in crate::cli) struct Table {
    pub title: String,
    pub rows: Vec<Vec<String>>,
}

pub(super) fn write(drawing: &Drawing, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{}", drawing.title())?;
    drawing.tapes.iter().try_for_each(|tape| writeln!(out, "{}", tape.legend()))?;
    if !drawing.states.is_empty() {
        writeln!(out)?;
        match grid(drawing) {
            Some(rows) => write_rows(&rows, out)?,
            None => write_triples(drawing, out)?,
        }
    }
    for table in &drawing.explanation {
        writeln!(out, "\n{}\n", table.title)?;
        write_rows(&table.rows, out)?;
    }
    if !drawing.notes.is_empty() {
        writeln!(out, "\n{}", drawing.notes.join("\n"))?;
    }
    Ok(())
}

fn grid(drawing: &Drawing) -> Option<Vec<Vec<String>>> {
    let mut labels: Vec<usize> = drawing.grid.iter().map(|edge| edge.label).collect();
    labels.sort_unstable();
    labels.dedup();
    if labels.is_empty() {
        return None;
    }
    let mut cells = vec![vec![String::new(); labels.len()]; drawing.states.len()];
    for edge in &drawing.grid {
        let cell = &mut cells[edge.from][labels.partition_point(|&label| label < edge.label)];
        cell.push_str(if cell.is_empty() { "" } else { "," });
        cell.push_str(&drawing.states[edge.to].name);
    }

    let row = |mark: &str, name: &str, cells: Vec<String>| {
        let shown = cells.into_iter().map(|cell| if cell.is_empty() { "-".to_owned() } else { cell });
        [mark.to_owned(), name.to_owned()].into_iter().chain(shown).collect::<Vec<_>>()
    };
    let labels = labels.iter().map(|&label| &drawing.labels[label]);
    let mut rows = Vec::new();
    if !drawing.tapes.is_empty() {
        rows.push(row("", "tape", labels.clone().map(|label| tape_cell(label.tape)).collect()));
    }
    rows.push(row("", "state", labels.map(|label| shortened(&label.text)).collect()));
    let heading_count = rows.len();
    rows.extend(drawing.states.iter().zip(cells).map(|(state, cells)| row(mark(state), &state.name, cells)));
    if widths(&rows).iter().map(|width| width + SPACING).sum::<usize>() > WIDEST_GRID {
        return None;
    }
    if drawing.states.iter().any(|state| state.action.is_some()) {
        rows[heading_count - 1].push("action".to_owned());
        rows[heading_count..].iter_mut().zip(&drawing.states).for_each(|(row, state)| row.extend(state.action.clone()));
    }
    Some(rows)
}

fn mark(state: &State) -> &'static str {
    match (state.is_initial, state.is_final) {
        (true, true) => "→*",
        (true, false) => "→",
        (false, true) => " *",
        (false, false) => "  ",
    }
}

fn tape_cell(tape: Option<usize>) -> String {
    tape.map_or("-".to_owned(), |number| number.to_string())
}

fn write_triples(drawing: &Drawing, out: &mut impl Write) -> Result<()> {
    let names = |wanted: fn(&State) -> bool| {
        let names: Vec<&str> = drawing.states.iter().filter(|state| wanted(state)).map(|state| &*state.name).collect();
        names.join(" ")
    };
    let ends = [["initial".into(), names(|state| state.is_initial)], ["final".into(), names(|state| state.is_final)]];
    write_rows(&ends, out)?;

    if !drawing.edges.is_empty() {
        let columns = if drawing.tapes.is_empty() { 3 } else { 4 };
        let heading = ["from", "on", "to", "tape"].map(String::from);
        let triples = drawing.edges.iter().map(|edge| {
            let (from, label, to) = (&drawing.states[edge.from], &drawing.labels[edge.label], &drawing.states[edge.to]);
            [from.name.clone(), shortened(&label.text), to.name.clone(), tape_cell(label.tape)]
        });
        // There may be millions, so they are made twice and not kept.
        let rows = || std::iter::once(heading.clone()).chain(triples.clone());
        let widths = widths(rows());
        writeln!(out)?;
        rows().try_for_each(|row| write_row(&row[..columns], &widths, out))?;
    }

    let acting = drawing.states.iter().filter_map(|state| Some([state.name.clone(), state.action.clone()?]));
    let actions: Vec<_> = std::iter::once(["state", "action"].map(String::from)).chain(acting).collect();
    if actions.len() > 1 {
        writeln!(out)?;
        write_rows(&actions, out)?;
    }
    Ok(())
}

fn write_rows(rows: &[impl AsRef<[String]>], out: &mut impl Write) -> Result<()> {
    let widths = widths(rows);
    rows.iter().try_for_each(|row| write_row(row.as_ref(), &widths, out))
}

fn write_row(row: &[String], widths: &[usize], out: &mut impl Write) -> Result<()> {
    let mut line = String::new();
    for (cell, width) in row.iter().zip(widths) {
        line.push_str(cell);
        line.extend(std::iter::repeat_n(' ', width - cell.width() + SPACING));
    }
    writeln!(out, "{}", line.trim_end())
}

fn widths(rows: impl IntoIterator<Item = impl AsRef<[String]>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.as_ref().len()), 0);
        widths.iter_mut().zip(row.as_ref()).for_each(|(width, cell)| *width = cell.width().max(*width));
    }
    widths
}
