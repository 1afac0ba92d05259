//! The format for Graphviz.

use std::io::{Result, Write};

use super::labels::{Reads, Tape};
use super::{Drawing, colour, shortened};

pub(super) fn write(drawing: &Drawing, out: &mut impl Write) -> Result<()> {
    let caption = caption(drawing.title(), &drawing.tapes, &drawing.notes);
    writeln!(out, "digraph automaton {{")?;
    writeln!(out, r#"  graph [rankdir=LR, fontname="sans-serif", fontsize=11, labeljust=l, label="{caption}"];"#)?;
    writeln!(out, r#"  node [shape=circle, fontname="sans-serif"];"#)?;
    writeln!(out, r#"  edge [fontname="monospace"];"#)?;
    for (number, state) in drawing.states.iter().enumerate() {
        let action = state.action.as_ref().map_or(String::new(), |action| format!(r"\n{}", escaped(action)));
        let shape = if state.is_final { ", shape=doublecircle" } else { "" };
        writeln!(out, r#"  {number} [label="{}{action}"{shape}];"#, escaped(&state.name))?;
        if state.is_initial {
            writeln!(out, "  start{number} [shape=point];\n  start{number} -> {number};")?;
        }
    }
    for edge in &drawing.edges {
        let label = &drawing.labels[edge.label];
        let (from, to, text, colour) = (edge.from, edge.to, escaped(&shortened(&label.text)), colour(label.tape));
        let style = if label.reads == Reads::Letter { "" } else { ", style=dashed" };
        writeln!(out, r#"  {from} -> {to} [label="{text}", color="{colour}", fontcolor="{colour}"{style}];"#)?;
    }
    writeln!(out, "}}")
}

pub(super) fn caption(title: String, tapes: &[Tape], notes: &[String]) -> String {
    let lines = [title].into_iter().chain(tapes.iter().map(Tape::legend)).chain(notes.iter().cloned());
    lines.map(|line| escaped(&line) + r"\l").collect()
}

/// Graphviz reads entities such as `&lt;` even in plain labels.
pub(super) fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
