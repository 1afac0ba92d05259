//! Printing a selection of events: its lines or its key, and why it is a stray.

use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;

use super::batch::Batch;
use super::lines::{Label, Layout, Role};
use super::paint::Paint;
use super::selections_json::SelectionJson;
use super::style::SelectionFormat;
use crate::error::Result;
use crate::events::{SelectedEvent, Selection, printed_key};
use crate::pattern::Alphabet;
use crate::search::Hit;
use crate::text::lines;
use crate::time::in_seconds;

/// Of the lines that `--why=full` adds.
const INDENT: &str = "    ";

pub(crate) struct SelectionPrinter<'a> {
    format: &'a SelectionFormat,
    layout: &'a Layout,
    /// That of the pattern of events, whose tapes have colours.
    alphabet: &'a Alphabet,
    json: SelectionJson<'a>,
    /// Whether any selection's lines have been written, so that the next need a separator.
    has_groups: bool,
}

impl<'a> SelectionPrinter<'a> {
    pub fn new(format: &'a SelectionFormat, layout: &'a Layout, alphabet: &'a Alphabet) -> Self {
        Self { format, layout, alphabet, json: SelectionJson::new(format, layout), has_groups: false }
    }

    /// `remark` goes behind the selection's reason, if it has one.
    pub fn write(&mut self, out: &mut Batch, selection: &Selection, remark: Option<&str>) -> Result<()> {
        let why = self.reason_in_words(selection, remark);
        if self.format.is_json {
            self.json.write(out, selection, why.as_deref())?;
        } else {
            self.write_text(out, selection, why.as_deref())?;
        }
        Ok(out.end_unit()?)
    }

    /// One line of `--top`. `figure` is a count, or a duration in microseconds.
    pub fn write_rank(&self, out: &mut Batch, figure: i64, key: &[u8]) -> Result<()> {
        if self.format.is_json {
            self.json.write_rank(out, figure, key)?;
        } else {
            let figure = if self.format.lists_durations { in_seconds(figure) } else { figure.to_string() };
            write!(out, "{figure}\t")?;
            self.write_key(out, key)?;
            out.write_all(if self.layout.ends_name_with_nul { b"\0" } else { b"\n" })?;
        }
        Ok(out.end_unit()?)
    }

    fn reason_in_words(&self, selection: &Selection, remark: Option<&str>) -> Option<String> {
        let reason = selection.reason.as_ref()?;
        let at_fault = selection.fault.and_then(|place| selection.events().nth(place));
        let source =
            at_fault.map(|event| event.source).filter(|source| self.layout.names(source.member_path().is_some()));
        let words = reason.describe(source.map(|source| &*source.name));
        Some(match remark {
            Some(remark) => format!("{words} ({remark})"),
            None => words,
        })
    }

    fn write_text(&mut self, out: &mut Batch, selection: &Selection, why: Option<&str>) -> Result<()> {
        if self.format.shows_lines {
            self.write_lines(out, selection)?;
        }
        if why.is_some() || !self.format.shows_lines {
            self.write_verdict(out, selection, why)?;
        }
        if self.format.shows_fault {
            self.write_fault(out, selection)?;
        }
        Ok(())
    }

    fn write_lines(&mut self, out: &mut Batch, selection: &Selection) -> Result<()> {
        if self.has_groups
            && let Some(separator) = &self.format.separator
        {
            self.layout.write_separator(out, separator)?;
        }
        self.has_groups = true;
        for (place, event) in selection.events().enumerate() {
            let is_marked = self.format.shows_fault && selection.fault == Some(place);
            let paint = if is_marked { Paint::Fault } else { self.paint_of(&event) };
            self.write_event(out, self.layout, &event, paint)?;
        }
        Ok(())
    }

    /// `DURATION<TAB>KEY: REASON`, or as many of those as there are.
    fn write_verdict(&self, out: &mut Batch, selection: &Selection, why: Option<&str>) -> io::Result<()> {
        if self.format.lists_durations
            && let Some(duration) = selection.duration
        {
            out.write_all(in_seconds(duration).as_bytes())?;
            if selection.key.is_some() || why.is_some() {
                out.write_all(b"\t")?;
            }
        }
        self.write_key(out, &printed_key(selection.key.unwrap_or_default()))?;
        if let Some(why) = why {
            if selection.key.is_some() {
                out.write_all(b": ")?;
            }
            self.layout.painter.write(out, Paint::Plain, why.as_bytes())?;
        }
        let ends_with_nul = self.layout.ends_name_with_nul && !self.format.shows_lines;
        out.write_all(if ends_with_nul { b"\0" } else { b"\n" })
    }

    /// A key stays on one line, with `\n` written for each line break in it, unless a NUL ends it.
    fn write_key(&self, out: &mut Batch, key: &[u8]) -> io::Result<()> {
        let painter = self.layout.painter;
        if self.layout.ends_name_with_nul {
            return painter.write(out, Paint::Name, key);
        }
        for (place, line) in key.split(|&byte| byte == b'\n').enumerate() {
            if place > 0 {
                out.write_all(br"\n")?;
            }
            painter.write(out, Paint::Name, line)?;
        }
        Ok(())
    }

    /// The event at fault, or else the last one, and what could have come.
    fn write_fault(&self, out: &mut Batch, selection: &Selection) -> Result<()> {
        let Some(reason) = &selection.reason else { return Ok(()) };
        let event = match selection.fault {
            Some(place) => selection.events().nth(place),
            None => selection.events().last(),
        };
        let Some(event) = event else { return Ok(()) };

        let paint = if selection.fault.is_some() { Paint::Fault } else { self.paint_of(&event) };
        let numbered = Layout { shows_line: true, ..self.layout.clone() };
        // Each line of a record is indented.
        for (line, range) in (event.line..).zip(lines(event.text, 0..event.text.len())) {
            let offset = event.offset + range.start as u64;
            out.write_all(INDENT.as_bytes())?;
            self.write_event(
                out,
                &numbered,
                &SelectedEvent { line, offset, text: &event.text[range], ..event },
                paint,
            )?;
        }

        let lead = if selection.fault.is_some() { "expected" } else { "expected next" };
        match reason.expected() {
            None => {}
            Some([]) => writeln!(out, "{INDENT}{lead}: no further event")?,
            Some(names) => writeln!(out, "{INDENT}{lead}: {}", names.join(", "))?,
        }
        Ok(())
    }

    fn paint_of(&self, event: &SelectedEvent) -> Paint {
        Paint::of_tape(self.alphabet, self.alphabet.tape(self.alphabet.class_of(event.letter)))
    }

    /// Writes an event's lines, all in `paint` unless they are context.
    fn write_event(&self, out: &mut Batch, layout: &Layout, event: &SelectedEvent, paint: Paint) -> Result<()> {
        let SelectedEvent { letter, source, line, offset, text, mapped, .. } = *event;
        if let Some(chunk) = mapped {
            out.depend_on(chunk, Some(source));
        }
        let role = if self.format.context == Some(letter) { Role::Context } else { Role::Selected };
        let paint = if role == Role::Context { Paint::Plain } else { paint };
        let label =
            Label { name: source.name.as_bytes(), is_member: source.member_path().is_some(), line, offset, role };
        let whole = std::iter::once(Ok(Hit { range: 0..text.len(), cost: 0 }));
        let mark = |out: &mut Batch, part: &[u8]| layout.painter.write(out, paint, part);
        layout.write_unit(out, label, text, 0..text.len(), whole, mark)?;
        Ok(out.end_unit()?)
    }
}
