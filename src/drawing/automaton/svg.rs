//! The picture of an automaton. A state is a circle, with its loops above it and its action below.

use std::io::{self, Write};

use super::diagram::{Diagram, Edge, State};
use super::layout::{Link, Node, Room, Route, lay_out};
use crate::drawing::labels::Label;
use crate::drawing::style::INK;
use crate::drawing::svg::{
    ARROW_LENGTH, BASELINE_DROP, LINE_HEIGHT, Page, Point, dashes, text_width, toward, write_arrow_head, write_text, xy,
};
use crate::error::Result;

const LEAST_RADIUS: f64 = 17.0;
/// The space between a state's name and its circle.
const NAME_PADDING: f64 = 9.0;
/// The space between the two circles of a final state.
const RING_SPACING: f64 = 3.5;

/// The space between a state's circle and the white box behind its action.
const ACTION_GAP: f64 = 3.0;
const ACTION_HEIGHT: f64 = 13.0;
/// How far below the top of that box the baseline is.
const ACTION_BASELINE: f64 = 11.0;

/// How far above its line the baseline of a label is.
const LABEL_LIFT: f64 = 5.0;
/// The room that a label keeps under its line.
const LABEL_CLEARANCE: f64 = 2.0;
/// At a circle, a line aims this far short of its slot. That spreads the lines of one state and keeps the bend gentle.
const AIM_SHORT: f64 = 8.0;

/// How far the innermost loop rises above its state.
const LOOP_HEIGHT: f64 = 20.0;
/// A state has a loop for each tape. Each rises this much higher than the one inside it.
const LOOP_SPACING: f64 = 5.0;
/// How far to each side the innermost loop reaches.
const LOOP_REACH: f64 = 14.0;
/// How much further the second loop reaches. Later ones add less and less, so that many stay above their state.
const LOOP_WIDENING: f64 = 12.0;

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    // All circles have one size, which fits the longest name.
    let needed_radius = |state: &State| text_width(&state.name) / 2.0 + NAME_PADDING;
    let radius = diagram.states.iter().map(needed_radius).fold(LEAST_RADIUS, f64::max);

    // The layout sees a loop only as room above its state.
    let mut loops_by_state: Vec<Vec<&Label>> = vec![Vec::new(); diagram.states.len()];
    let mut edges: Vec<&Edge> = Vec::new();
    for edge in &diagram.edges {
        if edge.from == edge.to {
            loops_by_state[edge.from].push(&diagram.labels[edge.label]);
        } else {
            edges.push(edge);
        }
    }
    let states = || diagram.states.iter().zip(&loops_by_state);
    let nodes: Vec<Node> = states().map(|(state, loops)| node(state, loops, radius)).collect();
    let links: Vec<Link> = edges.iter().map(|edge| link(edge, &diagram.labels[edge.label])).collect();
    let layout = lay_out(&nodes, &links)?;

    let page = Page::new(diagram.title(), &diagram.tapes, &diagram.notes, layout.size);
    page.open(out)?;
    let mut canvas = Canvas { out, radius };
    for (edge, route) in edges.iter().zip(&layout.routes) {
        canvas.edge(layout.nodes[edge.from], route, layout.nodes[edge.to], &diagram.labels[edge.label])?;
    }
    for entry in &layout.entries {
        canvas.entry(entry.start, layout.nodes[entry.node])?;
    }
    for ((state, loops), &centre) in states().zip(&layout.nodes) {
        canvas.loops(centre, loops)?;
        canvas.state(centre, state)?;
    }
    Ok(page.close(out)?)
}

fn node(state: &State, loops: &[&Label], radius: f64) -> Node {
    let mut room = Room { width: 2.0 * radius, above: radius, below: radius };
    for label in loops {
        room.width = room.width.max(text_width(&label.short_text()));
    }
    if !loops.is_empty() {
        room.above += LOOP_HEIGHT + (LOOP_SPACING + LINE_HEIGHT) * loops.len() as f64;
    }
    if let Some(action) = &state.action {
        room.width = room.width.max(text_width(action));
        room.below += LINE_HEIGHT;
    }
    Node { room, is_initial: state.is_initial }
}

fn link(edge: &Edge, label: &Label) -> Link {
    let room = Room { width: text_width(&label.short_text()), above: LINE_HEIGHT, below: LABEL_CLEARANCE };
    Link { from: edge.from, to: edge.to, label: room }
}

struct Canvas<'a, W> {
    out: &'a mut W,
    /// Of every state.
    radius: f64,
}

/// The head of an arrow. Its line ends at the base.
#[derive(Clone, Copy)]
struct Head {
    base: Point,
    tip: Point,
}

/// Where a line comes into a slot, and where it goes out.
struct Stretch {
    start: Point,
    end: Point,
}

impl<W: Write> Canvas<'_, W> {
    fn state(&mut self, centre: Point, state: &State) -> io::Result<()> {
        self.circle(centre, self.radius)?;
        if state.is_final {
            self.circle(centre, self.radius - RING_SPACING)?;
        }
        write_text(self.out, Point::new(centre.x, centre.y + BASELINE_DROP), &state.name, INK)?;
        if let Some(action) = &state.action {
            self.action(centre, action)?;
        }
        Ok(())
    }

    fn circle(&mut self, Point { x, y }: Point, radius: f64) -> io::Result<()> {
        writeln!(self.out, r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="#f6f6f6" stroke="{INK}"/>"##)
    }

    /// It stands on a white box, so that lines which come from below do not cross it out.
    fn action(&mut self, centre: Point, action: &str) -> io::Result<()> {
        let width = text_width(action);
        let left = centre.x - width / 2.0;
        let top = centre.y + self.radius + ACTION_GAP;
        writeln!(
            self.out,
            r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{ACTION_HEIGHT}" fill="white"/>"#
        )?;
        write_text(self.out, Point::new(centre.x, top + ACTION_BASELINE), action, INK)
    }

    /// The arrow from a dot at `start` into the initial state at `centre`.
    fn entry(&mut self, start: Point, centre: Point) -> io::Result<()> {
        let head = self.head(centre, start);
        writeln!(self.out, r#"<circle cx="{:.1}" cy="{:.1}" r="3" fill="{INK}"/>"#, start.x, start.y)?;
        writeln!(self.out, r#"<path d="M{} L{}" fill="none" stroke="{INK}"/>"#, xy(start), xy(head.base))?;
        write_arrow_head(self.out, head.base, head.tip, INK)
    }

    /// The line is level through each slot, and bends only in the spaces between columns.
    fn edge(&mut self, from: Point, route: &Route, to: Point, label: &Label) -> io::Result<()> {
        // A step along the edge, which may run to the left.
        let ahead = |distance: f64| Point::new(distance.copysign(to.x - from.x), 0.0);
        let mut stretches = Vec::new();
        for slot in &route.slots {
            let half = ahead(slot.width / 2.0);
            stretches.push(Stretch { start: slot.centre.sub(half), end: slot.centre.add(half) });
        }
        let first = &stretches[0];
        let last = &stretches[stretches.len() - 1];

        let first_aim = first.start.sub(ahead(AIM_SHORT));
        let on_circle = toward(from, first_aim, self.radius);
        let mut path = format!("M{} Q{} {} L{}", xy(on_circle), xy(first_aim), xy(first.start), xy(first.end));
        for [before, next] in stretches.array_windows() {
            // An S that is level at both its ends.
            let half = ahead((next.start.x - before.end.x).abs() / 2.0);
            path += &format!(" C{} {} {}", xy(before.end.add(half)), xy(next.start.sub(half)), xy(next.start));
            path += &format!(" L{}", xy(next.end));
        }
        let last_aim = last.end.add(ahead(AIM_SHORT));
        let head = self.head(to, last_aim);
        path += &format!(" Q{} {}", xy(last_aim), xy(head.base));
        self.arrow(&path, head, route.label, label)
    }

    /// The loops lie inside each other, the first innermost. Their labels are stacked above them all, in that order.
    fn loops(&mut self, centre: Point, labels: &[&Label]) -> io::Result<()> {
        let radius = self.radius;
        let height_of = |index: usize| radius + LOOP_HEIGHT + LOOP_SPACING * index as f64;
        let from_centre = |right: f64, up: f64| centre.add(Point::new(right, -up));
        for (index, label) in labels.iter().enumerate() {
            let height = height_of(index);
            let reach = LOOP_REACH + LOOP_WIDENING * (index as f64).sqrt();
            let left = from_centre(-reach, height);
            let top = from_centre(0.0, height);
            let right = from_centre(reach, height);
            let start = toward(centre, left, radius);
            let head = self.head(centre, right);
            let path = format!("M{} Q{} {} Q{} {}", xy(start), xy(left), xy(top), xy(right), xy(head.base));
            let under_label = from_centre(0.0, height_of(labels.len() - 1) + LINE_HEIGHT * index as f64);
            self.arrow(&path, head, under_label, label)?;
        }
        Ok(())
    }

    /// The head of an arrow that comes from the direction of `origin`, and touches the state at `centre`.
    fn head(&self, centre: Point, origin: Point) -> Head {
        Head { base: toward(centre, origin, self.radius + ARROW_LENGTH), tip: toward(centre, origin, self.radius) }
    }

    fn arrow(&mut self, path: &str, head: Head, under_label: Point, label: &Label) -> io::Result<()> {
        let colour = label.colour();
        writeln!(self.out, r#"<path d="{path}" fill="none" stroke="{colour}"{}/>"#, dashes(label))?;
        write_arrow_head(self.out, head.base, head.tip, colour)?;
        write_text(self.out, under_label.sub(Point::new(0.0, LABEL_LIFT)), &label.short_text(), colour)
    }
}
