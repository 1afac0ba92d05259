//! A flow for Graphviz. What is repeated or optional stands in a frame that says how often.

use std::io::{Result, Write};

use super::{Flow, Group, Part};
use crate::cli::drawing::dot::{caption, escaped};
use crate::cli::drawing::labels::Reads;
use crate::cli::drawing::{colour, shortened};

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    // Names are wide and low, so whichever way the flow is larger goes down the page.
    let (length, breadth) = extent(&flow.whole);
    let (direction, bar) = if length > breadth {
        ("rankdir=TB, ranksep=0.3", "width=1.2, height=0.06")
    } else {
        ("rankdir=LR, ranksep=0.9", "width=0.06, height=1.2")
    };
    let caption = caption(flow.title(), &flow.tapes, &flow.picture_notes());
    writeln!(out, "digraph flow {{")?;
    writeln!(out, r#"  graph [{direction}, fontname="sans-serif", fontsize=11, labeljust=l, label="{caption}"];"#)?;
    writeln!(out, r#"  node [shape=box, style=rounded, height=0.35, fontname="monospace"];"#)?;
    writeln!(out, "  edge [arrowsize=0.7];")?;
    let mut graph = Graph { flow, out, bar, count: 0, edges: Vec::new() };
    let start = graph.node_after(&[], "shape=point, width=0.12, height=0.12")?;
    let last = graph.part(&flow.whole, start)?;
    graph.node_after(&[last], "shape=point, width=0.12, height=0.12, peripheries=2")?;
    for (from, to) in graph.edges {
        writeln!(out, "  {from} -> {to};")?;
    }
    writeln!(out, "}}")
}

/// The most steps one after another, and the most beside each other.
fn extent(part: &Part) -> (usize, usize) {
    match part {
        Part::Step(_) => (1, 1),
        Part::Repeat(body, _) => extent(body),
        Part::Group(group, members) => members.iter().map(extent).fold((0, 0), |sum, member| match group {
            Group::Sequence => (sum.0 + member.0, sum.1.max(member.1)),
            Group::Fork | Group::Choice => (sum.0.max(member.0), sum.1 + member.1),
        }),
    }
}

struct Graph<'a, W> {
    flow: &'a Flow,
    out: &'a mut W,
    /// The size of a fork's bar.
    bar: &'static str,
    count: usize,
    /// Written last, since an edge inside a frame would draw both its ends into it.
    edges: Vec<(usize, usize)>,
}

impl<W: Write> Graph<'_, W> {
    /// Writes the nodes of a part that follows the node `before`, and returns its last.
    fn part(&mut self, part: &Part, before: usize) -> Result<usize> {
        match part {
            Part::Step(label) => {
                let label = &self.flow.labels[*label];
                let (text, colour) = (escaped(&shortened(&label.text)), colour(label.tape));
                let style = if label.reads == Reads::Letter { "" } else { r#", style="rounded,dashed""# };
                self.node_after(&[before], &format!(r#"label="{text}", color="{colour}"{style}"#))
            }
            Part::Group(Group::Sequence, members) => {
                members.iter().try_fold(before, |before, member| self.part(member, before))
            }
            Part::Group(group, branches) => {
                let sign = match group {
                    Group::Fork => format!(r#"label="", style=filled, fillcolor=black, {}"#, self.bar),
                    _ => r#"label="", shape=diamond, style=solid, width=0.25, height=0.25"#.to_owned(),
                };
                let split = self.node_after(&[before], &sign)?;
                let ends: Vec<usize> = branches.iter().map(|branch| self.part(branch, split)).collect::<Result<_>>()?;
                self.node_after(&ends, &sign)
            }
            Part::Repeat(body, times) => {
                let style = if times.least == 0 { "rounded,dashed" } else { "rounded" };
                self.count += 1;
                writeln!(self.out, "  subgraph cluster{} {{", self.count)?;
                writeln!(
                    self.out,
                    r#"  graph [label="{}", style="{style}", color="{}"];"#,
                    times.text(),
                    colour(None)
                )?;
                let last = self.part(body, before)?;
                writeln!(self.out, "  }}")?;
                Ok(last)
            }
        }
    }

    fn node_after(&mut self, before: &[usize], attributes: &str) -> Result<usize> {
        self.count += 1;
        self.edges.extend(before.iter().map(|&from| (from, self.count)));
        writeln!(self.out, "  {} [{attributes}];", self.count)?;
        Ok(self.count)
    }
}
