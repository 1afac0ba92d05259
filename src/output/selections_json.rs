//! A selection of events, or a line of `--top`, as one line of JSON.
//!
//! The fields of each type are written in the order in which they are declared.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Write};

use jiff::Timestamp;
use serde::Serialize;
use serde_json::value::RawValue;

use super::batch::Batch;
use super::json_values::{AsString, Decoded, Streamed, TextBuffer, write_line};
use super::lines::Layout;
use super::style::SelectionFormat;
use crate::events::{Reason, SelectedEvent, Selection, printed_key};
use crate::text::without_ending;
use crate::time::{in_seconds, to_duration, to_seconds};

#[derive(Serialize)]
struct SelectionLine<'a, List> {
    key: Option<Decoded<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    events: Option<List>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<AsString<Timestamp>>,
    /// In seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<f64>,
}

#[derive(Serialize)]
struct Event<'a> {
    name: &'a str,
    line_number: u64,
    text: Decoded<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Cow<'a, str>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum RankLine<'a> {
    Count {
        key: Decoded<'a>,
        count: i64,
    },
    /// The seconds have three decimals, as in the text form. An `f64` would lose the zeros of `1.500`.
    Duration {
        key: Decoded<'a>,
        duration: Box<RawValue>,
    },
}

pub(super) struct SelectionJson<'a> {
    format: &'a SelectionFormat,
    layout: &'a Layout,
    buffer: TextBuffer,
}

impl<'a> SelectionJson<'a> {
    pub fn new(format: &'a SelectionFormat, layout: &'a Layout) -> Self {
        Self { format, layout, buffer: TextBuffer::default() }
    }

    pub fn write(&self, out: &mut Batch, selection: &Selection, why: Option<&str>) -> io::Result<()> {
        let format = self.format;
        // The batch has to learn of each event's file just before its text is written, while the serialiser has it.
        let out = RefCell::new(out);
        let events = selection.events().map(|event| {
            if let Some(chunk) = event.mapped {
                out.borrow_mut().depend_on(chunk, Some(event.source));
            }
            self.event(&event)
        });
        let key = selection.key.map(printed_key);
        let lists_expected = selection.fault.is_some() || format.shows_fault;
        let start = selection.start.filter(|_| format.shows_start);
        let line = SelectionLine {
            key: key.as_ref().map(|key| self.buffer.decoded(key)),
            events: format.shows_lines.then(|| Streamed::new(events)),
            cost: selection.cost.filter(|_| format.shows_costs),
            why,
            expected: selection.reason.as_ref().and_then(Reason::expected).filter(|_| lists_expected),
            start: start.and_then(|start| Timestamp::from_microsecond(start).ok()).map(AsString),
            duration: selection.duration.map(|duration| to_seconds(to_duration(duration))),
        };
        write_line(&mut Shared(&out), &line)
    }

    /// `figure` is a count, or a duration in microseconds.
    pub fn write_rank(&self, out: &mut Batch, figure: i64, key: &[u8]) -> io::Result<()> {
        let key = self.buffer.decoded(key);
        let line = if self.format.lists_durations {
            RankLine::Duration { key, duration: RawValue::from_string(in_seconds(figure))? }
        } else {
            RankLine::Count { key, count: figure }
        };
        write_line(out, &line)
    }

    fn event<'e>(&'e self, event: &SelectedEvent<'e>) -> Event<'e> {
        let shows_path = self.layout.names(event.source.member_path().is_some());
        Event {
            name: event.name,
            line_number: event.line,
            text: self.buffer.decoded(without_ending(event.text)),
            path: shows_path.then(|| event.source.name.to_string_lossy()),
        }
    }
}

/// A writer that others can use between two writes.
struct Shared<'a, W>(&'a RefCell<W>);

impl<W: Write> Write for Shared<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}
