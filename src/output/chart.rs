//! A table on a terminal: aligned under a header, with a bar for each count.
//!
//! ```text
//! START                COUNT
//! 2026-03-01T10:04:00      3  ██▍
//! 2026-03-01T10:05:00     31  ████████████████████████▉
//! ```

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::paint::{Paint, Painter};
use crate::tables::Cell;

const SPACING: &str = "  ";
/// A reader takes in no more, and a script gets them all.
const SHOWN_DIGITS: usize = 5;
/// From one eighth of a cell to a whole one.
const EIGHTHS: [char; 8] = ['▏', '▎', '▍', '▌', '▋', '▊', '▉', '█'];
/// Ends a bar that is off the scale.
const OVERFLOW: char = '»';
/// A shorter bar says too little, so long text behind it may run over the edge instead.
const LEAST_BAR_WIDTH: usize = 8;
/// A longer bar puts the text behind it too far from its figures.
const MOST_BAR_WIDTH_BEFORE_TEXT: usize = 24;
/// Text is not padded further than this for the sake of one long value.
const MOST_PADDED_WIDTH: usize = 48;
/// A live chart leaves room for a spike of this many times its first counts, and for a count of at least the other.
const LIVE_SCALE_FACTOR: u64 = 4;
const LEAST_LIVE_SCALE: u64 = 20;

/// Whether later rows may need longer bars.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Headroom {
    None,
    ForLaterRows,
}

pub(super) struct Chart {
    terminal_width: usize,
    painter: Painter,
    columns: Vec<Column>,
    held: Vec<Row>,
    /// Set by the first rows that are drawn, so that all bars can be compared.
    bars: Option<Bars>,
}

struct Column {
    header: String,
    width: usize,
    has_figures: bool,
}

struct Row {
    texts: Vec<String>,
    count: Option<u64>,
}

#[derive(Clone, Copy)]
struct Bars {
    /// They stand before the column with this place, which may be none.
    place: usize,
    width: usize,
    /// The count that fills that width.
    scale: u64,
}

impl Chart {
    pub fn new(names: &[String], terminal_width: usize, painter: Painter) -> Self {
        let column = |name: &String| {
            let header = harmless(&name.to_uppercase());
            Column { width: header.width(), header, has_figures: false }
        };
        Self { terminal_width, painter, columns: names.iter().map(column).collect(), held: Vec::new(), bars: None }
    }

    pub fn add(&mut self, cells: &[Cell]) {
        let mut row = Row { texts: Vec::new(), count: None };
        for (column, &cell) in self.columns.iter_mut().zip(cells) {
            let shown = match cell {
                Cell::Number(number) => Cell::Number(Cell::rounded(number, SHOWN_DIGITS)),
                other => other,
            };
            let text = harmless(&shown.on_one_line());
            column.width = column.width.max(text.width().min(MOST_PADDED_WIDTH));
            column.has_figures |= matches!(cell, Cell::Count(_) | Cell::Number(_) | Cell::Seconds(_));
            if let Cell::Count(count) = cell {
                row.count = Some(count);
            }
            row.texts.push(text);
        }
        self.held.push(row);
    }

    pub fn held_rows(&self) -> usize {
        self.held.len()
    }

    /// Draws the rows that are held, behind the header if they are the first.
    pub fn draw(&mut self, out: &mut impl Write, headroom: Headroom) -> io::Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        let bars = self.bars.unwrap_or_else(|| self.fit_bars(headroom));
        if self.bars.replace(bars).is_none() {
            let header = Row { texts: self.columns.iter().map(|column| column.header.clone()).collect(), count: None };
            self.draw_row(out, &header, bars, Paint::Header)?;
        }
        std::mem::take(&mut self.held).iter().try_for_each(|row| self.draw_row(out, row, bars, Paint::Plain))
    }

    fn fit_bars(&self, headroom: Headroom) -> Bars {
        let place = self.columns.iter().rposition(|column| column.has_figures).map_or(0, |last| last + 1);
        let Some(largest) = self.held.iter().filter_map(|row| row.count).max() else {
            return Bars { place, width: 0, scale: 1 };
        };
        // The last cell of a line stays free, since some terminals wrap when it is written.
        let room_beside = |columns: &[Column]| {
            let taken: usize = columns.iter().map(|column| column.width + SPACING.len()).sum();
            self.terminal_width.saturating_sub(taken + 1)
        };
        let width = if place == self.columns.len() {
            room_beside(&self.columns)
        } else {
            let wanted = room_beside(&self.columns).clamp(LEAST_BAR_WIDTH, MOST_BAR_WIDTH_BEFORE_TEXT);
            let has_room = room_beside(&self.columns[..place]) >= 3 * LEAST_BAR_WIDTH;
            if has_room { wanted } else { 0 }
        };
        let scale = match headroom {
            Headroom::None => largest.max(1),
            Headroom::ForLaterRows => (LIVE_SCALE_FACTOR * largest).max(LEAST_LIVE_SCALE),
        };
        Bars { place, width, scale }
    }

    fn draw_row(&self, out: &mut impl Write, row: &Row, bars: Bars, paint: Paint) -> io::Result<()> {
        let mut line = Vec::new();
        for (place, (column, text)) in self.columns.iter().zip(&row.texts).enumerate() {
            let padding = " ".repeat(column.width.saturating_sub(text.width()));
            let (before, after) = if column.has_figures { (&*padding, "") } else { ("", &*padding) };
            line.extend(before.as_bytes());
            self.painter.write(&mut line, paint, text.as_bytes())?;
            write!(line, "{after}{SPACING}")?;
            if place + 1 == bars.place && bars.width > 0 {
                let bar = row.count.map(|count| bars.of(count)).unwrap_or_default();
                self.painter.write(&mut line, Paint::Separator, bar.as_bytes())?;
                write!(line, "{}{SPACING}", " ".repeat(bars.width - bar.chars().count()))?;
            }
        }
        out.write_all(line.trim_ascii_end())?;
        out.write_all(b"\n")
    }
}

impl Bars {
    /// Any count above 0 can be seen.
    fn of(self, count: u64) -> String {
        let whole = EIGHTHS[EIGHTHS.len() - 1];
        if count > self.scale {
            return std::iter::repeat_n(whole, self.width - 1).chain([OVERFLOW]).collect();
        }
        let eighths = (count * (self.width * EIGHTHS.len()) as u64).div_ceil(self.scale) as usize;
        let part = (eighths % EIGHTHS.len()).checked_sub(1).map(|place| EIGHTHS[place]);
        std::iter::repeat_n(whole, eighths / EIGHTHS.len()).chain(part).collect()
    }
}

/// With control characters spelt out, so that its width is what will be seen.
fn harmless(text: &str) -> String {
    let mut spelt = Vec::new();
    // A vector takes every write.
    let _ = Painter { has_colours: false, escapes: true }.write(&mut spelt, Paint::Plain, text.as_bytes());
    String::from_utf8_lossy(&spelt).into_owned()
}
