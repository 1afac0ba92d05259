//! JSON Lines in ripgrep's shapes: `begin`, `match`, `context`, `end` and `summary`.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use base64::display::Base64Display;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use super::{Label, Role, Statistics};
use crate::error::Result;
use crate::search::Hit;

#[derive(Clone, Copy, Debug)]
pub(crate) struct JsonPrinter {
    /// Whether each match is given its cost.
    pub shows_costs: bool,
}

/// `{"text": …}`, or `{"bytes": …}` in base 64 for what is not UTF-8.
fn write_json_text(out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    match str::from_utf8(bytes) {
        Ok(text) => {
            out.write_all(br#"{"text":"#)?;
            serde_json::to_writer(&mut *out, text)?;
            out.write_all(b"}")
        }
        Err(_) => write!(out, r#"{{"bytes":"{}"}}"#, Base64Display::new(bytes, &BASE64_STANDARD)),
    }
}

fn open(out: &mut impl Write, kind: &str, name: &[u8]) -> io::Result<()> {
    write!(out, r#"{{"type":"{kind}","data":{{"path":"#)?;
    write_json_text(out, name)
}

fn elapsed(time: Duration) -> Value {
    json!({"secs": time.as_secs(), "nanos": time.subsec_nanos(), "human": format!("{:.6}s", time.as_secs_f64())})
}

fn stats(statistics: &Statistics) -> Value {
    json!({
        "elapsed": elapsed(statistics.elapsed),
        "searches": statistics.inputs,
        "searches_with_match": statistics.inputs_with_match,
        "bytes_searched": statistics.bytes_searched,
        "bytes_printed": statistics.bytes_printed,
        "matched_lines": statistics.tally.lines(),
        "matches": statistics.tally.matches,
    })
}

impl JsonPrinter {
    pub fn write_begin(self, out: &mut impl Write, name: &[u8]) -> io::Result<()> {
        open(out, "begin", name)?;
        out.write_all(b"}}\n")
    }

    pub fn write_unit(
        self,
        out: &mut impl Write,
        label: Label,
        text: &[u8],
        unit: Range<usize>,
        hits: impl Iterator<Item = Result<Hit>>,
    ) -> Result<()> {
        open(out, if label.role == Role::Selected { "match" } else { "context" }, label.name)?;
        out.write_all(br#","lines":"#)?;
        write_json_text(out, &text[unit.clone()])?;
        write!(out, r#","line_number":{},"absolute_offset":{},"submatches":["#, label.line, label.offset)?;
        let listed = hits.enumerate().try_for_each(|(place, hit)| -> Result<()> {
            let Hit { range, cost } = hit?;
            write!(out, r#"{}{{"match":"#, if place == 0 { "" } else { "," })?;
            write_json_text(out, &text[range.clone()])?;
            write!(out, r#","start":{},"end":{}"#, range.start - unit.start, range.end - unit.start)?;
            if self.shows_costs {
                write!(out, r#","cost":{cost}"#)?;
            }
            Ok(out.write_all(b"}")?)
        });
        // The matches that were found before a limit was met still stand.
        out.write_all(b"]}}\n")?;
        listed
    }

    pub fn write_end(self, out: &mut impl Write, name: &[u8], statistics: &Statistics) -> io::Result<()> {
        open(out, "end", name)?;
        writeln!(out, r#","binary_offset":null,"stats":{}}}}}"#, stats(statistics))
    }

    pub fn write_summary(self, out: &mut impl Write, statistics: &Statistics) -> io::Result<()> {
        let data = json!({"elapsed_total": elapsed(statistics.elapsed), "stats": stats(statistics)});
        writeln!(out, r#"{{"type":"summary","data":{data}}}"#)
    }
}
