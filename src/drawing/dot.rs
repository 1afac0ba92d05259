//! What the writers for Graphviz share.

use std::io::{Result, Write};

use super::labels::Tape;

/// Writes the attributes of the whole graph: those of its `layout`, and a caption of title, tapes and notes.
pub(super) fn write_graph_attributes(
    layout: &str,
    title: &str,
    tapes: &[Tape],
    notes: &[String],
    out: &mut impl Write,
) -> Result<()> {
    let mut lines = vec![title.to_owned()];
    lines.extend(tapes.iter().map(Tape::legend));
    lines.extend_from_slice(notes);
    // `\l` ends a line that is set flush left.
    let caption: String = lines.iter().map(|line| escaped(line) + r"\l").collect();
    writeln!(out, r#"  graph [{layout}, fontname="sans-serif", fontsize=11, labeljust=l, label="{caption}"];"#)
}

/// `text` for a label in quotes. Graphviz reads entities such as `&lt;` even there, so `&` is escaped too.
pub(super) fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
