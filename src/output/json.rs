//! JSON Lines in ripgrep's shapes: `begin`, `match`, `context`, `end` and `summary`.
//!
//! The fields of each type are written in the order in which they are declared.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use serde::Serialize;

use super::json_values::{Exact, Streamed, TextBuffer, write_line};
use super::lines::{Label, Role};
use super::statistics::Statistics;
use crate::error::Result;
use crate::search::Hit;

#[derive(Serialize)]
struct Message<T> {
    r#type: &'static str,
    data: T,
}

#[derive(Serialize)]
struct Begin<'a> {
    path: Exact<'a>,
}

/// The data of a `match` or a `context`.
#[derive(Serialize)]
struct Unit<'a, List> {
    path: Exact<'a>,
    lines: Exact<'a>,
    line_number: u64,
    absolute_offset: u64,
    submatches: List,
}

/// Its offsets are counted from the start of the unit.
#[derive(Serialize)]
struct Submatch<'a> {
    r#match: Exact<'a>,
    start: usize,
    end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<u32>,
}

#[derive(Serialize)]
struct End<'a> {
    path: Exact<'a>,
    /// Always null, since no input is given up for being binary.
    binary_offset: Option<u64>,
    stats: Stats,
}

#[derive(Serialize)]
struct Summary {
    elapsed_total: Elapsed,
    stats: Stats,
}

#[derive(Serialize)]
struct Stats {
    bytes_printed: u64,
    bytes_searched: u64,
    elapsed: Elapsed,
    matched_lines: u64,
    matches: u64,
    searches: u64,
    searches_with_match: u64,
}

impl From<&Statistics> for Stats {
    fn from(statistics: &Statistics) -> Self {
        Self {
            bytes_printed: statistics.bytes_printed,
            bytes_searched: statistics.bytes_searched,
            elapsed: statistics.elapsed.into(),
            matched_lines: statistics.tally.lines(),
            matches: statistics.tally.matches,
            searches: statistics.inputs,
            searches_with_match: statistics.inputs_with_match,
        }
    }
}

#[derive(Serialize)]
struct Elapsed {
    human: String,
    nanos: u32,
    secs: u64,
}

impl From<Duration> for Elapsed {
    fn from(time: Duration) -> Self {
        Self { human: format!("{:.6}s", time.as_secs_f64()), nanos: time.subsec_nanos(), secs: time.as_secs() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct JsonPrinter {
    /// Whether each match is given its cost.
    pub shows_costs: bool,
}

impl JsonPrinter {
    pub fn write_begin(self, out: &mut impl Write, name: &[u8]) -> io::Result<()> {
        let buffer = TextBuffer::default();
        write_line(out, &Message { r#type: "begin", data: Begin { path: buffer.exact(name) } })
    }

    /// If `hits` ends with an error, as when a limit is met, the line is finished with the hits before it.
    pub fn write_unit(
        self,
        out: &mut impl Write,
        buffer: &TextBuffer,
        label: Label,
        text: &[u8],
        unit: Range<usize>,
        hits: impl Iterator<Item = Result<Hit>>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        let submatches = hits.map_while(|hit| match hit {
            Ok(Hit { range, cost }) => Some(Submatch {
                start: range.start - unit.start,
                end: range.end - unit.start,
                r#match: buffer.exact(&text[range]),
                cost: self.shows_costs.then_some(cost),
            }),
            Err(error) => {
                outcome = Err(error);
                None
            }
        });
        let data = Unit {
            path: buffer.exact(label.name),
            lines: buffer.exact(&text[unit.clone()]),
            line_number: label.line,
            absolute_offset: label.offset,
            submatches: Streamed::new(submatches),
        };
        let r#type = match label.role {
            Role::Selected => "match",
            Role::Context => "context",
        };
        write_line(out, &Message { r#type, data })?;
        outcome
    }

    pub fn write_end(self, out: &mut impl Write, name: &[u8], statistics: &Statistics) -> io::Result<()> {
        let buffer = TextBuffer::default();
        let data = End { path: buffer.exact(name), binary_offset: None, stats: statistics.into() };
        write_line(out, &Message { r#type: "end", data })
    }

    pub fn write_summary(self, out: &mut impl Write, statistics: &Statistics) -> io::Result<()> {
        let data = Summary { elapsed_total: statistics.elapsed.into(), stats: statistics.into() };
        write_line(out, &Message { r#type: "summary", data })
    }
}
