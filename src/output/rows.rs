//! Printing the rows of a table: with tabs for scripts, as JSON, or as a [`Chart`] on a terminal.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::chart::{Chart, Headroom};
use super::json_values::write_line;
use super::paint::Painter;
use crate::tables::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowFormat {
    Tabs,
    Json,
    /// For a terminal with this many columns.
    Aligned {
        width: usize,
    },
    /// `-q`.
    Nothing,
}

pub(crate) struct RowPrinter {
    format: RowFormat,
    columns: Vec<String>,
    chart: Option<Chart>,
    /// Whether some row had more to say than a count of 0.
    pub has_content: bool,
}

impl RowPrinter {
    pub fn new(format: RowFormat, columns: Vec<String>, painter: Painter) -> Self {
        let chart = match format {
            RowFormat::Aligned { width } => Some(Chart::new(&columns, width, painter)),
            _ => None,
        };
        Self { format, columns, chart, has_content: false }
    }

    /// A chart holds its rows back until [`Self::release`], to line them up.
    pub fn write(&mut self, out: &mut impl Write, row: &[Cell]) -> io::Result<()> {
        self.has_content |= !row.contains(&Cell::Count(0));
        if let Some(chart) = &mut self.chart {
            chart.add(row);
        }
        match self.format {
            RowFormat::Tabs => write_with_tabs(out, row),
            RowFormat::Json => write_line(out, &JsonRow { columns: &self.columns, row }),
            RowFormat::Aligned { .. } | RowFormat::Nothing => Ok(()),
        }
    }

    pub fn held_rows(&self) -> usize {
        self.chart.as_ref().map_or(0, Chart::held_rows)
    }

    pub fn release(&mut self, out: &mut impl Write, headroom: Headroom) -> io::Result<()> {
        self.chart.as_mut().map_or(Ok(()), |chart| chart.draw(out, headroom))
    }
}

fn write_with_tabs(out: &mut impl Write, row: &[Cell]) -> io::Result<()> {
    for (place, cell) in row.iter().enumerate() {
        if place > 0 {
            out.write_all(b"\t")?;
        }
        out.write_all(cell.on_one_line().as_bytes())?;
    }
    out.write_all(b"\n")
}

struct JsonRow<'a> {
    columns: &'a [String],
    row: &'a [Cell<'a>],
}

impl Serialize for JsonRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(self.row.len()))?;
        for (name, cell) in self.columns.iter().zip(self.row) {
            let text: Cow<str> = cell.text();
            // A number keeps its spelling, and so all its digits.
            let may_be_json = !matches!(cell, Cell::Text(_)) && !text.contains(['\n', '\r']);
            match may_be_json.then(|| serde_json::from_str::<&RawValue>(&text)) {
                _ if *cell == Cell::Missing => object.serialize_entry(name, &())?,
                Some(Ok(json)) => object.serialize_entry(name, json)?,
                _ => object.serialize_entry(name, &text)?,
            }
        }
        object.end()
    }
}
