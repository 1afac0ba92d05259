//! A flow for Graphviz. What is repeated or optional stands in a frame that says how often.

use std::io::{Result, Write};

use super::tree::{Flow, Group, Part, Times};
use crate::drawing::dot::{escaped, write_graph_attributes};
use crate::drawing::labels::Label;
use crate::drawing::style::GREY;

// The attributes of the nodes that are not steps.
const START: &str = "shape=point, width=0.12, height=0.12";
const END: &str = "shape=point, width=0.12, height=0.12, peripheries=2";
const DIAMOND: &str = r#"label="", shape=diamond, style=solid, width=0.25, height=0.25"#;

/// The way that sequences run on the page.
struct Direction {
    /// Attributes of the graph.
    layout: &'static str,
    /// Attributes of a fork's bar, which lies across that way.
    bar: &'static str,
}

const DOWNWARDS: Direction = Direction {
    layout: "rankdir=TB, ranksep=0.3",
    bar: r#"label="", style=filled, fillcolor=black, width=1.2, height=0.06"#,
};
const RIGHTWARDS: Direction = Direction {
    layout: "rankdir=LR, ranksep=0.9",
    bar: r#"label="", style=filled, fillcolor=black, width=0.06, height=1.2"#,
};

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    // Names are wide and low, so whichever way the flow has more steps goes down the page.
    let extent = Extent::of(&flow.root);
    let direction = if extent.length > extent.breadth { DOWNWARDS } else { RIGHTWARDS };
    writeln!(out, "digraph flow {{")?;
    write_graph_attributes(direction.layout, &flow.title(), &flow.tapes, &flow.picture_notes(), out)?;
    writeln!(out, r#"  node [shape=box, style=rounded, height=0.35, fontname="monospace"];"#)?;
    writeln!(out, "  edge [arrowsize=0.7];")?;

    let mut graph = Graph { out, bar: direction.bar, last_number: 0, edges: Vec::new() };
    let start = graph.node(&[], START)?;
    let last = graph.part(&flow.root, start)?;
    graph.node(&[last], END)?;
    for Edge { from, to } in graph.edges {
        writeln!(out, "  {from} -> {to};")?;
    }
    writeln!(out, "}}")
}

struct Extent {
    /// The most steps one after another.
    length: usize,
    /// The most steps beside each other.
    breadth: usize,
}

impl Extent {
    fn of(part: &Part) -> Self {
        match part {
            Part::Step(_) => Self { length: 1, breadth: 1 },
            Part::Repeat(body, _) => Self::of(body),
            Part::Group(group, members) => {
                let mut whole = Self { length: 0, breadth: 0 };
                for member in members.iter().map(Self::of) {
                    if *group == Group::Sequence {
                        whole.length += member.length;
                        whole.breadth = whole.breadth.max(member.breadth);
                    } else {
                        whole.length = whole.length.max(member.length);
                        whole.breadth += member.breadth;
                    }
                }
                whole
            }
        }
    }
}

/// Writes nodes as it goes. Each method takes the node that a part follows, and returns the part's last node.
struct Graph<'a, W> {
    out: &'a mut W,
    bar: &'static str,
    /// Nodes and frames are numbered together, from 1.
    last_number: usize,
    /// They are written last, since an edge inside a frame would draw both its ends into it.
    edges: Vec<Edge>,
}

struct Edge {
    from: usize,
    to: usize,
}

impl<W: Write> Graph<'_, W> {
    fn part(&mut self, part: &Part, before: usize) -> Result<usize> {
        match part {
            Part::Step(label) => self.step(label, before),
            Part::Group(Group::Sequence, members) => self.sequence(members, before),
            Part::Group(Group::Fork, branches) => self.branches(branches, self.bar, before),
            Part::Group(Group::Choice, branches) => self.branches(branches, DIAMOND, before),
            Part::Repeat(body, times) => self.frame(body, *times, before),
        }
    }

    fn step(&mut self, label: &Label, before: usize) -> Result<usize> {
        let text = escaped(&label.short_text());
        let style = if label.is_dashed() { r#", style="rounded,dashed""# } else { "" };
        self.node(&[before], &format!(r#"label="{text}", color="{}"{style}"#, label.colour()))
    }

    fn sequence(&mut self, members: &[Part], before: usize) -> Result<usize> {
        let mut last = before;
        for member in members {
            last = self.part(member, last)?;
        }
        Ok(last)
    }

    /// `sign` has the attributes of the nodes at which the branches part and meet again.
    fn branches(&mut self, branches: &[Part], sign: &str, before: usize) -> Result<usize> {
        let split = self.node(&[before], sign)?;
        let mut ends = Vec::new();
        for branch in branches {
            ends.push(self.part(branch, split)?);
        }
        self.node(&ends, sign)
    }

    fn frame(&mut self, body: &Part, times: Times, before: usize) -> Result<usize> {
        let number = self.next_number();
        let style = if times.may_be_skipped() { "rounded,dashed" } else { "rounded" };
        writeln!(self.out, "  subgraph cluster{number} {{")?;
        writeln!(self.out, r#"  graph [label="{}", style="{style}", color="{GREY}"];"#, times.text())?;
        let last = self.part(body, before)?;
        writeln!(self.out, "  }}")?;
        Ok(last)
    }

    /// Writes a node that has an edge from each of `before`.
    fn node(&mut self, before: &[usize], attributes: &str) -> Result<usize> {
        let number = self.next_number();
        self.edges.extend(before.iter().map(|&from| Edge { from, to: number }));
        writeln!(self.out, "  {number} [{attributes}];")?;
        Ok(number)
    }

    fn next_number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }
}
