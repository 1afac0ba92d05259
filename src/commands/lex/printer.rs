//! A word with its result, as a line of text or of JSON.

use std::fmt;
use std::io::{self, IsTerminal, Write};

use serde::Serialize;

use crate::lex::{Action, Rule};
use crate::output::{Paint, Painter};
use crate::text;

#[derive(Clone, Copy)]
pub(crate) enum Style {
    /// The word, a tab, and its result.
    Text,
    Json,
}

pub(super) struct Printer<'a> {
    rules: &'a [Rule],
    style: Style,
    /// Escapes control characters on a terminal.
    painter: Painter,
}

#[derive(Serialize)]
struct JsonWord<'a> {
    word: &'a str,
    exact: Option<&'a str>,
    near: Vec<&'a str>,
}

impl<'a> Printer<'a> {
    pub fn new(rules: &'a [Rule], style: Style) -> Self {
        Self { rules, style, painter: Painter { has_colours: false, escapes: io::stdout().is_terminal() } }
    }

    pub fn write(&self, out: &mut impl Write, word: &[u8], action: &Action) -> io::Result<()> {
        match self.style {
            Style::Text => self.write_text(out, word, action),
            Style::Json => self.write_json(out, word, action),
        }
    }

    fn write_text(&self, out: &mut impl Write, word: &[u8], action: &Action) -> io::Result<()> {
        self.painter.write(out, Paint::Plain, word)?;
        writeln!(out, "\t{}", ActionText { action, rules: self.rules })
    }

    fn write_json(&self, out: &mut impl Write, word: &[u8], action: &Action) -> io::Result<()> {
        let word = text::decode(word);
        let mut object = JsonWord { word: &word, exact: None, near: Vec::new() };
        match action {
            Action::Unknown => {}
            Action::Exact(rule) => object.exact = Some(name(self.rules, *rule)),
            Action::Near(near) => object.near.extend(near.iter().map(|&rule| name(self.rules, rule))),
        }
        serde_json::to_writer(&mut *out, &object)?;
        out.write_all(b"\n")
    }
}

/// An action as it is printed: `NAME`, `~NAME ~OTHER` or `?`.
pub(super) struct ActionText<'a> {
    pub action: &'a Action,
    pub rules: &'a [Rule],
}

impl fmt::Display for ActionText<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.action {
            Action::Unknown => out.write_str("?"),
            Action::Exact(rule) => out.write_str(name(self.rules, *rule)),
            Action::Near(near) => {
                for (index, &rule) in near.iter().enumerate() {
                    out.write_str(if index == 0 { "~" } else { " ~" })?;
                    out.write_str(name(self.rules, rule))?;
                }
                Ok(())
            }
        }
    }
}

fn name(rules: &[Rule], number: u32) -> &str {
    &rules[number as usize].name
}
