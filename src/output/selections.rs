//! A selection of events: its lines, its key, or JSON.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use super::{Batch, Label, Layout, Paint, Role};
use crate::error::Result;
use crate::events::{Reason, SelectedEvent, Selection, printed_key};
use crate::pattern::Alphabet;
use crate::search::Hit;
use crate::text::{decode, lines, without_ending};
use crate::time::{in_seconds, to_duration};

#[derive(Clone, Debug)]
pub(crate) struct SelectionFormat {
    /// Else only keys are shown.
    pub shows_lines: bool,
    pub separator: Option<String>,
    pub is_json: bool,
    pub shows_costs: bool,
    /// Whether JSON says when a selection began.
    pub shows_start: bool,
    /// Whether a key comes behind its duration, and `--top` lists those.
    pub lists_durations: bool,
    /// `--why=full`.
    pub shows_fault: bool,
    /// The event whose lines are shown as context.
    pub context: Option<char>,
}

pub(crate) struct SelectionPrinter<'a> {
    format: &'a SelectionFormat,
    layout: &'a Layout,
    /// That of the pattern of events, whose tapes have colours.
    alphabet: &'a Alphabet,
    has_groups: bool,
}

impl<'a> SelectionPrinter<'a> {
    pub fn new(format: &'a SelectionFormat, layout: &'a Layout, alphabet: &'a Alphabet) -> Self {
        Self { format, layout, alphabet, has_groups: false }
    }

    /// `remark` goes behind its reason.
    pub fn write(&mut self, out: &mut Batch, selection: &Selection, remark: Option<&str>) -> Result<()> {
        let at_fault = selection.fault.and_then(|at| selection.events().nth(at));
        let at_fault = at_fault.filter(|event| self.layout.names(event.source.member_path().is_some()));
        let reason = selection.reason.as_ref().map(|reason| reason.describe(at_fault.map(|event| &*event.source.name)));
        let reason = reason.map(|reason| remark.map(|remark| format!("{reason} ({remark})")).unwrap_or(reason));
        if self.format.is_json {
            self.write_json(out, selection, reason)
        } else {
            self.write_text(out, selection, reason)
        }?;
        Ok(out.pause()?)
    }

    fn write_text(&mut self, out: &mut Batch, selection: &Selection, reason: Option<String>) -> Result<()> {
        let (SelectionFormat { shows_lines, separator, .. }, layout) = (self.format, self.layout);
        if *shows_lines {
            if let Some(separator) = separator.as_ref().filter(|_| std::mem::replace(&mut self.has_groups, true)) {
                layout.write_separator(out, separator)?;
            }
            let fault = selection.fault.filter(|_| self.format.shows_fault);
            for (place, event) in selection.events().enumerate() {
                self.write_event(out, layout, &event, fault == Some(place))?;
            }
        }
        if reason.is_some() || !shows_lines {
            if let Some(duration) = selection.duration.filter(|_| self.format.lists_durations) {
                write!(
                    out,
                    "{}{}",
                    in_seconds(duration),
                    if selection.key.is_some() || reason.is_some() { "\t" } else { "" }
                )?;
            }
            self.write_key(out, &printed_key(selection.key.unwrap_or_default()))?;
            if let Some(reason) = reason {
                out.write_all(if selection.key.is_some() { b": " } else { b"" })?;
                layout.painter.write(out, Paint::Plain, reason.as_bytes())?;
            }
            out.write_all(if layout.ends_name_with_nul && !shows_lines { b"\0" } else { b"\n" })?;
        }
        if self.format.shows_fault { self.write_fault(out, selection) } else { Ok(()) }
    }

    /// A key stays on one line, unless a NUL ends it.
    fn write_key(&self, out: &mut Batch, key: &[u8]) -> Result<()> {
        for (place, line) in key.split(|&byte| byte == b'\n' && !self.layout.ends_name_with_nul).enumerate() {
            out.write_all(if place == 0 { b"" } else { br"\n" })?;
            self.layout.painter.write(out, Paint::Name, line)?;
        }
        Ok(())
    }

    /// The line at fault, or else the last one, and what could have come.
    fn write_fault(&self, out: &mut Batch, selection: &Selection) -> Result<()> {
        const INDENT: &str = "    ";
        let event = selection.fault.map_or_else(|| selection.events().last(), |at| selection.events().nth(at));
        let (Some(reason), Some(event)) = (&selection.reason, event) else { return Ok(()) };
        let numbered = Layout { shows_line: true, ..self.layout.clone() };
        for (passed, line) in lines(event.text, 0..event.text.len()).enumerate() {
            let (line, offset, text) =
                (event.line + passed as u64, event.offset + line.start as u64, &event.text[line]);
            out.write_all(INDENT.as_bytes())?;
            self.write_event(
                out,
                &numbered,
                &SelectedEvent { line, offset, text, ..event },
                selection.fault.is_some(),
            )?;
        }
        let lead = if selection.fault.is_some() { "expected" } else { "expected next" };
        Ok(match reason.expected() {
            None => Ok(()),
            Some([]) => writeln!(out, "{INDENT}{lead}: no further event"),
            Some(names) => writeln!(out, "{INDENT}{lead}: {}", names.join(", ")),
        }?)
    }

    /// One line of `--top`.
    pub fn write_rank(&self, out: &mut Batch, figure: i64, key: &[u8]) -> Result<()> {
        let (name, figure) =
            if self.format.lists_durations { ("duration", in_seconds(figure)) } else { ("count", figure.to_string()) };
        if self.format.is_json {
            writeln!(out, r#"{{"key":{},"{name}":{figure}}}"#, json!(decode(key)))?;
        } else {
            write!(out, "{figure}\t")?;
            self.write_key(out, key)?;
            out.write_all(if self.layout.ends_name_with_nul { b"\0" } else { b"\n" })?;
        }
        Ok(out.pause()?)
    }

    fn write_event(&self, out: &mut Batch, layout: &Layout, event: &SelectedEvent, is_at_fault: bool) -> Result<()> {
        let SelectedEvent { letter, source, line, offset, text, .. } = *event;
        event.mapped.inspect(|chunk| out.depend_on(chunk, Some(source)));
        let (role, paint) = match () {
            () if self.format.context == Some(letter) => (Role::Context, Paint::Plain),
            () if is_at_fault => (Role::Selected, Paint::Fault),
            () => (Role::Selected, Paint::of_tape(self.alphabet, self.alphabet.tape(self.alphabet.class_of(letter)))),
        };
        let label =
            Label { name: source.name.as_bytes(), is_member: source.member_path().is_some(), line, offset, role };
        let whole = std::iter::once(Ok(Hit { range: 0..text.len(), cost: 0 }));
        let mark = |out: &mut Batch, part: &[u8]| layout.painter.write(out, paint, part);
        layout.write_unit(out, label, text, 0..text.len(), whole, mark)?;
        Ok(out.pause()?)
    }

    fn write_json(&self, out: &mut Batch, selection: &Selection, reason: Option<String>) -> Result<()> {
        write!(out, r#"{{"key":{}"#, json!(selection.key.map(|key| decode(&printed_key(key)).into_owned())))?;
        if self.format.shows_lines {
            out.write_all(br#","events":["#)?;
            for (place, event) in selection.events().enumerate() {
                event.mapped.inspect(|chunk| out.depend_on(chunk, Some(event.source)));
                let (name, text) = (json!(event.name), json!(decode(without_ending(event.text))));
                let comma = if place == 0 { "" } else { "," };
                write!(out, r#"{comma}{{"name":{name},"line_number":{},"text":{text}"#, event.line)?;
                if self.layout.names(event.source.member_path().is_some()) {
                    write!(out, r#","path":{}"#, json!(event.source.name.to_string_lossy()))?;
                }
                out.write_all(b"}")?;
            }
            out.write_all(b"]")?;
        }
        if let Some(cost) = selection.cost.filter(|_| self.format.shows_costs) {
            write!(out, r#","cost":{cost}"#)?;
        }
        if let Some(reason) = reason {
            write!(out, r#","why":{}"#, json!(reason))?;
        }
        let lists_expected = selection.fault.is_some() || self.format.shows_fault;
        if let Some(expected) = selection.reason.as_ref().and_then(Reason::expected).filter(|_| lists_expected) {
            write!(out, r#","expected":{}"#, json!(expected))?;
        }
        let start = selection.start.filter(|_| self.format.shows_start);
        if let Some(start) = start.and_then(|start| jiff::Timestamp::from_microsecond(start).ok()) {
            write!(out, r#","start":"{start}""#)?;
        }
        if let Some(duration) = selection.duration {
            write!(out, r#","duration":{}"#, json!(to_duration(duration).as_secs_f64()))?;
        }
        Ok(out.write_all(b"}\n")?)
    }
}
