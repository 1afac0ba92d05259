//! Rows of text whose cells line up in columns on a terminal.

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

/// The spaces after each column.
const SPACING: usize = 2;

/// Writes `rows` lined up, each behind `indent`. A row may have fewer cells than the others.
pub(crate) fn write_rows(rows: &[impl AsRef<[String]>], indent: &str, out: &mut impl Write) -> Result<()> {
    let columns = Columns::fitting(rows);
    for row in rows {
        columns.write_row(row.as_ref(), indent, out)?;
    }
    Ok(())
}

pub(super) struct Columns {
    /// In the cells of a terminal, of which `日` takes two.
    widths: Vec<usize>,
}

impl Columns {
    /// The narrowest columns that hold every row.
    pub fn fitting(rows: impl IntoIterator<Item = impl AsRef<[String]>>) -> Self {
        let mut widths = Vec::new();
        for row in rows {
            let row = row.as_ref();
            if widths.len() < row.len() {
                widths.resize(row.len(), 0);
            }
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().max(*width);
            }
        }
        Self { widths }
    }

    pub fn total_width(&self) -> usize {
        self.widths.iter().map(|width| width + SPACING).sum()
    }

    /// `row` is one of those that the columns were fitted to.
    pub fn write_row(&self, row: &[String], indent: &str, out: &mut impl Write) -> Result<()> {
        let mut line = indent.to_owned();
        for (cell, width) in row.iter().zip(&self.widths) {
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', width - cell.width() + SPACING));
        }
        writeln!(out, "{}", line.trim_end())
    }
}
