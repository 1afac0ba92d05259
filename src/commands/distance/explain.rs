//! `--explain`: the witnesses tape by tape and letter by letter, and the value at each depth.
//!
//! `docs/distance.md` defines the coding K, the vectors C_y and the distance d of two words.

use std::io::{self, Write};

use super::sentence::is_hausdorff;
use super::wording::{quoted, square_root};
use crate::distance::{Distance, Metric, TapeBreakdown};
use crate::drawing::columns::write_rows;
use crate::text::plural::counted;

/// A bound that keeps growing, as between `(ab)*` and `a*b*`, has a row for every depth. Only this many are shown, from
/// the start and from the end.
const FIRST_DEPTH_ROWS: usize = 18;
const LAST_DEPTH_ROWS: usize = 6;
const INDENT: &str = "  ";

type Row = Vec<String>;

pub(super) fn write(out: &mut impl Write, answer: &Distance, tapes: &[TapeBreakdown]) -> io::Result<()> {
    let columns = Columns { has_share: is_hausdorff(answer.metric()) && answer.witnesses().len() == 2 };
    for tape in tapes {
        writeln!(out, "\nOn the tape {}:", tape.name)?;
        write_rows(&columns.tape_rows(tape), INDENT, out)?;
    }
    if answer.outcome.by_depth.is_empty() {
        return writeln!(out, "\nThe automata themselves gave the answer, so there is no bound by depth.");
    }
    writeln!(out, "\nBy depth:")?;
    write_rows(&depth_rows(answer), INDENT, out)
}

/// A tape's table has a column of names, and one for each witness.
struct Columns {
    /// Whether a last column says what each letter adds to d². Only a Hausdorff distance is the d of its two witnesses.
    has_share: bool,
}

impl Columns {
    fn tape_rows(&self, tape: &TapeBreakdown) -> Vec<Row> {
        let mut rows = vec![named_row("projection".to_owned(), tape.projections.iter().map(|word| quoted(word)))];
        for entry in &tape.letters {
            rows.push(named_row(format!("K at {:?}", entry.letter), entry.codes.iter().cloned()));
        }
        for entry in &tape.letters {
            rows.push(self.vector_row(format!("C_{}", subscript(entry.letter)), &entry.vectors, 1));
        }
        if tape.absent > 0 {
            // A letter that occurs in no witness cuts nothing, so its vector is just the length of the projection.
            let vectors: Vec<Vec<usize>> = tape.projections.iter().map(|word| vec![word.chars().count()]).collect();
            let name = format!("C_y, {}", counted(tape.absent, "other letter"));
            rows.push(self.vector_row(name, &vectors, tape.absent));
        }
        rows
    }

    /// The row for `letter_count` letters, each of which has these `vectors` in the witnesses.
    fn vector_row(&self, name: String, vectors: &[Vec<usize>], letter_count: usize) -> Row {
        let mut row = named_row(name, vectors.iter().map(|vector| vector_text(vector)));
        if self.has_share {
            row.push(format!("d² + {}", letter_count * squared_difference(&vectors[0], &vectors[1])));
        }
        row
    }
}

fn named_row(name: String, cells: impl Iterator<Item = String>) -> Row {
    let mut row = vec![name];
    row.extend(cells);
    row
}

/// The y of C_y, in quotes if it could be missed or misread.
fn subscript(letter: char) -> String {
    if letter.is_alphanumeric() { letter.to_string() } else { format!("{letter:?}") }
}

fn vector_text(vector: &[usize]) -> String {
    let entries: Vec<String> = vector.iter().map(usize::to_string).collect();
    format!("({})", entries.join(", "))
}

/// The shorter vector is padded with −1.
fn squared_difference(first: &[usize], second: &[usize]) -> usize {
    let padded = |vector: &[usize], index: usize| vector.get(index).map_or(-1, |&entry| entry as isize);
    let length = first.len().max(second.len());
    (0..length).map(|index| padded(first, index).abs_diff(padded(second, index)).pow(2)).sum()
}

/// A row for each stretch of depths over which the value stays the same.
fn depth_rows(answer: &Distance) -> Vec<Row> {
    let changes = &answer.outcome.by_depth;
    let mut rows = Vec::new();
    for (index, &(first, value)) in changes.iter().enumerate() {
        let last = match changes.get(index + 1) {
            Some(&(next, _)) => next - 1,
            None => answer.depth(),
        };
        let depths = if first == last { first.to_string() } else { format!("{first} to {last}") };
        let is_power_of_two = answer.metric() == Metric::Bodnarchuk && value > 0.0;
        let value = if is_power_of_two { format!("2^-{}", value.log2().abs()) } else { square_root(value) };
        rows.push(vec![depths, value]);
    }
    if rows.len() > FIRST_DEPTH_ROWS + LAST_DEPTH_ROWS {
        let left_out = FIRST_DEPTH_ROWS..rows.len() - LAST_DEPTH_ROWS;
        rows.splice(left_out, [vec!["…".to_owned()]]);
    }
    rows
}
