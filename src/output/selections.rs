//! A selection of events: its lines, its key, or JSON.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use super::{Batch, Label, Layout, Paint, Role};
use crate::error::Result;
use crate::events::{SelectedEvent, Selection};
use crate::pattern::Alphabet;
use crate::search::Hit;
use crate::text::{decode, without_ending};

#[derive(Clone, Debug)]
pub(crate) struct SelectionFormat {
    /// Else only keys are shown.
    pub shows_lines: bool,
    pub separator: Option<String>,
    pub is_json: bool,
    pub shows_costs: bool,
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

    pub fn write(&mut self, out: &mut Batch, selection: &Selection) -> Result<()> {
        let at_fault = selection.fault.filter(|_| self.layout.shows_name).and_then(|at| selection.events().nth(at));
        let reason = selection.reason.as_ref().map(|reason| reason.describe(at_fault.map(|event| &*event.source.name)));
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
            selection.events().try_for_each(|event| self.write_event(out, &event))?;
        }
        if reason.is_some() || !shows_lines {
            layout.painter.write(out, Paint::Name, selection.key.unwrap_or_default())?;
            if let Some(reason) = reason {
                out.write_all(if selection.key.is_some() { b": " } else { b"" })?;
                layout.painter.write(out, Paint::Plain, reason.as_bytes())?;
            }
            out.write_all(if layout.ends_name_with_nul && !shows_lines { b"\0" } else { b"\n" })?;
        }
        Ok(())
    }

    fn write_event(&self, out: &mut Batch, event: &SelectedEvent) -> Result<()> {
        let SelectedEvent { letter, source, line, offset, text, .. } = *event;
        event.mapped.inspect(|chunk| out.depend_on(chunk, Some(source)));
        let label = Label { name: source.name.as_bytes(), line, offset, role: Role::Selected };
        let paint = Paint::of_tape(self.alphabet, self.alphabet.tape(self.alphabet.class_of(letter)));
        let whole = std::iter::once(Ok(Hit { range: 0..text.len(), cost: 0 }));
        let mark = |out: &mut Batch, part: &[u8]| self.layout.painter.write(out, paint, part);
        self.layout.write_unit(out, label, text, 0..text.len(), whole, mark)?;
        Ok(out.pause()?)
    }

    fn write_json(&self, out: &mut Batch, selection: &Selection, reason: Option<String>) -> Result<()> {
        write!(out, r#"{{"key":{}"#, json!(selection.key.map(decode)))?;
        if self.format.shows_lines {
            out.write_all(br#","events":["#)?;
            for (place, event) in selection.events().enumerate() {
                event.mapped.inspect(|chunk| out.depend_on(chunk, Some(event.source)));
                let (name, text) = (json!(event.name), json!(decode(without_ending(event.text))));
                let comma = if place == 0 { "" } else { "," };
                write!(out, r#"{comma}{{"name":{name},"line_number":{},"text":{text}"#, event.line)?;
                if self.layout.shows_name {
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
        Ok(out.write_all(b"}\n")?)
    }
}
