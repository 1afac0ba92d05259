//! `--explain`: the witnesses tape by tape and letter by letter, and the value at each depth.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::sentence::{quoted, root};
use crate::cli::plural::counted;
use crate::distance::{Distance, Metric, TapeBreakdown};

/// A longer history is shown by its two ends.
const MOST_DEPTH_ROWS: usize = 24;

pub(super) fn write(out: &mut impl Write, answer: &Distance, tapes: &[TapeBreakdown]) -> io::Result<()> {
    let shows_d = matches!(answer.metric(), Metric::Hausdorff | Metric::HausdorffPaper);
    for tape in tapes {
        writeln!(out, "\nOn the tape {}:", tape.name)?;
        write_table(out, &tape_rows(tape, shows_d && answer.witnesses().len() == 2))?;
    }
    if answer.outcome.by_depth.is_empty() {
        return writeln!(out, "\nThe automata themselves gave the answer, so there is no bound by depth.");
    }
    writeln!(out, "\nBy depth:")?;
    write_table(out, &depth_rows(answer))
}

/// A column for each witness, and with `shows_d` one for what each letter adds to d².
fn tape_rows(tape: &TapeBreakdown, shows_d: bool) -> Vec<Vec<String>> {
    let row = |name: String, cells: Vec<String>| [name].into_iter().chain(cells).collect::<Vec<_>>();
    let vector_row = |name: String, vectors: &[Vec<usize>], times: usize| {
        let written = |vector: &Vec<usize>| vector.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        let share = shows_d.then(|| format!("d² + {}", times * squared_difference(&vectors[0], &vectors[1])));
        row(name, vectors.iter().map(|vector| format!("({})", written(vector))).chain(share).collect())
    };
    let mut rows = vec![row("projection".to_owned(), tape.projections.iter().map(|word| quoted(word)).collect())];
    rows.extend(tape.letters.iter().map(|y| row(format!("K at {:?}", y.letter), y.codes.clone())));
    rows.extend(tape.letters.iter().map(|y| vector_row(format!("C_{}", shown(y.letter)), &y.vectors, 1)));
    if tape.absent > 0 {
        let lengths: Vec<Vec<usize>> = tape.projections.iter().map(|word| vec![word.chars().count()]).collect();
        rows.push(vector_row(format!("C_y, {}", counted(tape.absent, "other letter")), &lengths, tape.absent));
    }
    rows
}

fn shown(letter: char) -> String {
    if letter.is_alphanumeric() { letter.to_string() } else { format!("{letter:?}") }
}

/// The shorter vector is padded with −1.
fn squared_difference(first: &[usize], second: &[usize]) -> usize {
    let plus_one = |vector: &[usize], at: usize| vector.get(at).map_or(0, |piece| piece + 1);
    (0..first.len().max(second.len())).map(|at| plus_one(first, at).abs_diff(plus_one(second, at)).pow(2)).sum()
}

fn depth_rows(answer: &Distance) -> Vec<Vec<String>> {
    let changes = &answer.outcome.by_depth;
    let lasts = changes.iter().skip(1).map(|&(next, _)| next - 1).chain([answer.depth()]);
    let row = |(&(first, value), last): (&(usize, f64), usize)| {
        let depths = if first == last { first.to_string() } else { format!("{first} to {last}") };
        let is_power = answer.metric() == Metric::Bodnarchuk && value > 0.0;
        vec![depths, if is_power { format!("2^-{}", value.log2().abs()) } else { root(value) }]
    };
    let mut rows: Vec<Vec<String>> = changes.iter().zip(lasts).map(row).collect();
    if rows.len() > MOST_DEPTH_ROWS {
        rows.splice(MOST_DEPTH_ROWS * 3 / 4..rows.len() - MOST_DEPTH_ROWS / 4, [vec!["…".to_owned()]]);
    }
    rows
}

fn write_table(out: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    for row in rows {
        let padded =
            row.iter().zip(&widths).map(|(cell, width)| format!("  {cell}{}", " ".repeat(width - cell.width())));
        writeln!(out, "{}", padded.collect::<String>().trim_end())?;
    }
    Ok(())
}
