//! An automaton for Graphviz.

use std::io::{Result, Write};

use super::diagram::{Diagram, Edge};
use crate::drawing::dot::{escaped, write_graph_attributes};

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    writeln!(out, "digraph automaton {{")?;
    write_graph_attributes("rankdir=LR", &diagram.title(), &diagram.tapes, &diagram.notes, out)?;
    writeln!(out, r#"  node [shape=circle, fontname="sans-serif"];"#)?;
    writeln!(out, r#"  edge [fontname="monospace"];"#)?;
    for (number, state) in diagram.states.iter().enumerate() {
        let text = match &state.action {
            Some(action) => format!(r"{}\n{}", escaped(&state.name), escaped(action)),
            None => escaped(&state.name),
        };
        let shape = if state.is_final { ", shape=doublecircle" } else { "" };
        writeln!(out, r#"  {number} [label="{text}"{shape}];"#)?;
        if state.is_initial {
            writeln!(out, "  start{number} [shape=point];")?;
            writeln!(out, "  start{number} -> {number};")?;
        }
    }
    for &Edge { from, to, label } in &diagram.edges {
        let label = &diagram.labels[label];
        let text = escaped(&label.short_text());
        let colour = label.colour();
        let style = if label.is_dashed() { ", style=dashed" } else { "" };
        writeln!(out, r#"  {from} -> {to} [label="{text}", color="{colour}", fontcolor="{colour}"{style}];"#)?;
    }
    writeln!(out, "}}")
}
