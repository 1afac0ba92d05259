//! An automaton for the terminal: a grid of states by letters where that fits, and otherwise a list of triples.

use std::io::{Result, Write};

use super::diagram::{Diagram, Edge, State};
use crate::drawing::columns::{Columns, write_rows};
use crate::drawing::labels::{Label, LabelId};

/// A fixed width and not the terminal's, so that the output does not depend on where it goes.
const WIDEST_GRID: usize = 100;
/// Stands for no move, and for no tape.
const NONE: &str = "-";

type Row = Vec<String>;

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{}", diagram.title())?;
    for tape in &diagram.tapes {
        writeln!(out, "{}", tape.legend())?;
    }
    if !diagram.states.is_empty() {
        writeln!(out)?;
        match grid(diagram) {
            Some(rows) => write_rows(&rows, "", out)?,
            None => write_lists(diagram, out)?,
        }
    }
    for table in &diagram.explanation {
        writeln!(out, "\n{}\n", table.title)?;
        write_rows(&table.rows, "", out)?;
    }
    if !diagram.notes.is_empty() {
        writeln!(out, "\n{}", diagram.notes.join("\n"))?;
    }
    Ok(())
}

/// A row for each state and a column for each label, under their headings. `None` if that is too wide or has no column.
fn grid(diagram: &Diagram) -> Option<Vec<Row>> {
    let edges = diagram.grid.as_ref().filter(|edges| !edges.is_empty())?;
    let mut columns: Vec<LabelId> = edges.iter().map(|edge| edge.label).collect();
    columns.sort_unstable();
    columns.dedup();
    let labels = || columns.iter().map(|&id| &diagram.labels[id]);

    let mut rows = Vec::new();
    if !diagram.tapes.is_empty() {
        rows.push(grid_row("", "tape", labels().map(tape_cell)));
    }
    rows.push(grid_row("", "state", labels().map(Label::short_text)));
    let heading_count = rows.len();
    for (state, targets) in diagram.states.iter().zip(target_cells(diagram, edges, &columns)) {
        rows.push(grid_row(mark(state), &state.name, targets));
    }
    if Columns::fitting(&rows).total_width() > WIDEST_GRID {
        return None;
    }

    // Actions do not count towards the width: they come last, so a long one spoils only its own line.
    if diagram.has_actions() {
        rows[heading_count - 1].push("action".to_owned());
        for (row, state) in rows[heading_count..].iter_mut().zip(&diagram.states) {
            row.extend(state.action.clone());
        }
    }
    Some(rows)
}

/// For each state and each of the sorted `columns`, the names of the targets with commas between them.
fn target_cells(diagram: &Diagram, edges: &[Edge], columns: &[LabelId]) -> Vec<Row> {
    let mut cells = vec![vec![String::new(); columns.len()]; diagram.states.len()];
    for edge in edges {
        let column = columns.partition_point(|&label| label < edge.label);
        let cell = &mut cells[edge.from][column];
        if !cell.is_empty() {
            cell.push(',');
        }
        cell.push_str(&diagram.states[edge.to].name);
    }
    cells
}

fn grid_row(mark: &str, name: &str, cells: impl IntoIterator<Item = String>) -> Row {
    let mut row = vec![mark.to_owned(), name.to_owned()];
    for cell in cells {
        row.push(if cell.is_empty() { NONE.to_owned() } else { cell });
    }
    row
}

fn mark(state: &State) -> &'static str {
    match (state.is_initial, state.is_final) {
        (true, true) => "→*",
        (true, false) => "→",
        (false, true) => " *",
        (false, false) => "  ",
    }
}

fn tape_cell(label: &Label) -> String {
    label.tape.map_or(NONE.to_owned(), |number| number.to_string())
}

/// What stands in place of a grid: the initial and final states, the triples, and any actions.
fn write_lists(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    let names_where = |is_wanted: fn(&State) -> bool| {
        let wanted = diagram.states.iter().filter(|state| is_wanted(state));
        wanted.map(|state| state.name.as_str()).collect::<Vec<_>>().join(" ")
    };
    let initial_states = ["initial".to_owned(), names_where(|state| state.is_initial)];
    let final_states = ["final".to_owned(), names_where(|state| state.is_final)];
    write_rows(&[initial_states, final_states], "", out)?;

    if !diagram.edges.is_empty() {
        writeln!(out)?;
        write_triples(diagram, out)?;
    }
    if diagram.has_actions() {
        writeln!(out)?;
        write_actions(diagram, out)?;
    }
    Ok(())
}

fn write_triples(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    let triple = |edge: &Edge| {
        let label = &diagram.labels[edge.label];
        let from = diagram.states[edge.from].name.clone();
        let to = diagram.states[edge.to].name.clone();
        [from, label.short_text(), to, tape_cell(label)]
    };
    // There may be millions of rows, so they are not kept: they are made once to be measured, and again to be written.
    let rows = || {
        let heading = ["from", "on", "to", "tape"].map(String::from);
        std::iter::once(heading).chain(diagram.edges.iter().map(triple))
    };
    let columns = Columns::fitting(rows());
    for row in rows() {
        let [without_tape @ .., _] = &row;
        let shown: &[String] = if diagram.tapes.is_empty() { without_tape } else { &row };
        columns.write_row(shown, "", out)?;
    }
    Ok(())
}

fn write_actions(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    let mut rows = vec![["state", "action"].map(String::from)];
    for state in &diagram.states {
        if let Some(action) = &state.action {
            rows.push([state.name.clone(), action.clone()]);
        }
    }
    write_rows(&rows, "", out)
}
