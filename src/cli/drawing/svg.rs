//! The picture. It uses only paths, circles and text, so that every viewer shows the same.

use std::io::Write;

use ::layout::core::geometry::Point;
use unicode_width::UnicodeWidthStr;

use super::labels::{Label, Reads, Tape};
use super::layout::{Link, Node, Room, Route, lay_out};
use super::{Drawing, Edge, State, colour, shortened};
use crate::error::Result;

const MARGIN: f64 = 16.0;
const LINE_HEIGHT: f64 = 17.0;
/// The advance of a monospaced letter at the size of the text.
const LETTER_WIDTH: f64 = 7.9;
const LOOP_HEIGHT: f64 = 20.0;
/// The loops of one state, one for each tape, lie inside each other under a stack of their labels.
const LOOP_SPACING: f64 = 5.0;
pub(super) const ARROW_LENGTH: f64 = 9.0;
pub(super) const INK: &str = "#222222";

pub(super) fn write(drawing: &Drawing, out: &mut impl Write) -> Result<()> {
    let radius = drawing.states.iter().map(|state| width(&state.name) / 2.0 + 9.0).fold(17.0, f64::max);
    let (loops, edges): (Vec<&Edge>, Vec<&Edge>) = drawing.edges.iter().partition(|edge| edge.from == edge.to);
    let mut looping = vec![Vec::new(); drawing.states.len()];
    loops.iter().for_each(|edge| looping[edge.from].push(&drawing.labels[edge.label]));
    let node = |(state, loops): (&State, &Vec<&Label>)| Node {
        room: room(state, loops, radius),
        is_initial: state.is_initial,
    };
    let nodes: Vec<Node> = drawing.states.iter().zip(&looping).map(node).collect();
    let link = |edge: &&Edge| {
        let width = width(&shortened(&drawing.labels[edge.label].text));
        Link { from: edge.from, to: edge.to, label: Room { width, above: LINE_HEIGHT, below: 2.0 } }
    };
    let layout = lay_out(&nodes, &edges.iter().map(link).collect::<Vec<_>>())?;

    let page = Page::new(drawing.title(), &drawing.tapes, &drawing.notes, layout.size);
    page.open(out)?;
    let mut canvas = Canvas { out, radius };
    for (edge, route) in edges.iter().zip(&layout.routes) {
        canvas.edge(layout.nodes[edge.from], route, layout.nodes[edge.to], &drawing.labels[edge.label])?;
    }
    for &(state, entry) in &layout.entries {
        canvas.entry(entry, layout.nodes[state])?;
    }
    for ((state, loops), &centre) in drawing.states.iter().zip(&looping).zip(&layout.nodes) {
        canvas.loops(centre, loops)?;
        canvas.state(centre, state)?;
    }
    page.close(out)
}

/// Loops stand above a state, and its action below.
fn room(state: &State, loops: &[&Label], radius: f64) -> Room {
    let texts = loops.iter().map(|label| shortened(&label.text)).chain(state.action.clone());
    Room {
        width: texts.map(|text| width(&text)).fold(2.0 * radius, f64::max),
        above: radius
            + if loops.is_empty() { 0.0 } else { LOOP_HEIGHT + (LOOP_SPACING + LINE_HEIGHT) * loops.len() as f64 },
        below: radius + if state.action.is_some() { LINE_HEIGHT } else { 0.0 },
    }
}

/// What lies around a picture: its caption, and a white ground that keeps it legible on a dark page.
pub(super) struct Page {
    /// The title comes first. Each line has its colour.
    caption: Vec<(String, &'static str)>,
    /// The width and the height of the picture.
    size: (f64, f64),
}

impl Page {
    pub fn new(title: String, tapes: &[Tape], notes: &[String], size: (f64, f64)) -> Self {
        let legend = tapes.iter().map(|tape| (tape.legend(), colour(Some(tape.number))));
        let notes = notes.iter().map(|note| (note.clone(), colour(None)));
        Self { caption: [(title, INK)].into_iter().chain(legend).chain(notes).collect(), size }
    }

    pub fn open(&self, out: &mut impl Write) -> Result<()> {
        let Self { caption, size } = self;
        let full_width = caption.iter().map(|(line, _)| width(line)).fold(size.0, f64::max) + 2.0 * MARGIN;
        let full_height = size.1 + (caption.len() + 1) as f64 * LINE_HEIGHT + 2.0 * MARGIN;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{full_width:.0}" height="{full_height:.0}" viewBox="0 0 {full_width:.0} {full_height:.0}">"#
        )?;
        writeln!(out, "<title>{}</title>", escaped(&caption[0].0))?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        writeln!(
            out,
            r#"<g transform="translate({MARGIN} {MARGIN})" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13" text-anchor="middle" stroke-width="1.4">"#
        )?;
        Ok(())
    }

    pub fn close(&self, out: &mut impl Write) -> Result<()> {
        writeln!(out, r#"<g text-anchor="start">"#)?;
        for (place, (line, colour)) in self.caption.iter().enumerate() {
            text(out, Point::new(0.0, self.size.1 + (place as f64 + 1.8) * LINE_HEIGHT), line, colour)?;
        }
        Ok(writeln!(out, "</g>\n</g>\n</svg>")?)
    }
}

struct Canvas<'a, W> {
    out: &'a mut W,
    radius: f64,
}

impl<W: Write> Canvas<'_, W> {
    fn state(&mut self, centre: Point, state: &State) -> Result<()> {
        let Point { x, y } = centre;
        for radius in [self.radius].into_iter().chain(state.is_final.then_some(self.radius - 3.5)) {
            writeln!(self.out, r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="#f6f6f6" stroke="{INK}"/>"##)?;
        }
        text(self.out, Point::new(x, y + 4.5), &state.name, INK)?;
        let Some(action) = &state.action else { return Ok(()) };
        // Lines that come from below pass behind the action.
        let (left, top, width) = (x - width(action) / 2.0, y + self.radius + 3.0, width(action));
        writeln!(self.out, r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="13" fill="white"/>"#)?;
        text(self.out, Point::new(x, top + 11.0), action, INK)
    }

    fn entry(&mut self, from: Point, centre: Point) -> Result<()> {
        let (tip, base) = (toward(centre, from, self.radius), toward(centre, from, self.radius + ARROW_LENGTH));
        writeln!(self.out, r#"<circle cx="{:.1}" cy="{:.1}" r="3" fill="{INK}"/>"#, from.x, from.y)?;
        self.arrow(&format!("M{} L{}", pair(from), pair(base)), base, tip, INK, false)
    }

    /// The line is level through each slot, and bends only in the spaces between columns.
    fn edge(&mut self, from: Point, route: &Route, to: Point, label: &Label) -> Result<()> {
        let ahead = |distance: f64| Point::new(distance.copysign(to.x - from.x), 0.0);
        let ends =
            route.slots.iter().map(|slot| [-0.5, 0.5].map(|side| slot.centre.add(ahead(slot.width).scale(side))));
        let ends: Vec<[Point; 2]> = ends.collect();
        // At a circle the line aims a little short of its slot, which spreads the lines and keeps the bend gentle.
        let (first, last) = (ends[0][0].sub(ahead(8.0)), ends[ends.len() - 1][1].add(ahead(8.0)));
        let mut path = format!("M{} Q{} {}", pair(toward(from, first, self.radius)), pair(first), pair(ends[0][0]));
        for (place, &[enter, leave]) in ends.iter().enumerate() {
            if let Some(before) = place.checked_sub(1).map(|place| ends[place][1]) {
                let half = ahead((enter.x - before.x).abs() / 2.0);
                path += &format!(" C{} {} {}", pair(before.add(half)), pair(enter.sub(half)), pair(enter));
            }
            path += &format!(" L{}", pair(leave));
        }
        let (tip, base) = (toward(to, last, self.radius), toward(to, last, self.radius + ARROW_LENGTH));
        path += &format!(" Q{} {}", pair(last), pair(base));
        self.labelled_arrow(&path, base, tip, route.label, label)
    }

    fn loops(&mut self, centre: Point, labels: &[&Label]) -> Result<()> {
        let at = |x: f64, up: f64| centre.add(Point::new(x, -up));
        let height = |tier: usize| self.radius + LOOP_HEIGHT + LOOP_SPACING * tier as f64;
        let (heights, radius): (Vec<f64>, f64) = ((0..labels.len()).map(height).collect(), self.radius);
        for (tier, (label, &height)) in labels.iter().zip(&heights).enumerate() {
            let spread = 14.0 + 12.0 * (tier as f64).sqrt();
            let (top, left, right) = (at(0.0, height), at(-spread, height), at(spread, height));
            let (start, tip) = (toward(centre, left, radius), toward(centre, right, radius));
            let base = toward(centre, right, radius + ARROW_LENGTH);
            let path = format!("M{} Q{} {} Q{} {}", pair(start), pair(left), pair(top), pair(right), pair(base));
            let under_label = at(0.0, heights[labels.len() - 1] + LINE_HEIGHT * tier as f64);
            self.labelled_arrow(&path, base, tip, under_label, label)?;
        }
        Ok(())
    }

    fn labelled_arrow(&mut self, path: &str, base: Point, tip: Point, under_label: Point, label: &Label) -> Result<()> {
        self.arrow(path, base, tip, colour(label.tape), label.reads != Reads::Letter)?;
        text(self.out, under_label.sub(Point::new(0.0, 5.0)), &shortened(&label.text), colour(label.tape))
    }

    /// `path` ends at the `base` of the arrow's head.
    fn arrow(&mut self, path: &str, base: Point, tip: Point, colour: &str, is_dashed: bool) -> Result<()> {
        let dashes = if is_dashed { r#" stroke-dasharray="4 3""# } else { "" };
        writeln!(self.out, r#"<path d="{path}" fill="none" stroke="{colour}"{dashes}/>"#)?;
        arrow_head(self.out, base, tip, colour)
    }
}

pub(super) fn arrow_head(out: &mut impl Write, base: Point, tip: Point, colour: &str) -> Result<()> {
    let across = Point::new(base.y - tip.y, tip.x - base.x).scale(0.4);
    let corners = [tip, base.add(across), base.sub(across)].map(pair).join(" ");
    Ok(writeln!(out, r#"<polygon points="{corners}" fill="{colour}"/>"#)?)
}

pub(super) fn text(out: &mut impl Write, Point { x, y }: Point, text: &str, colour: &str) -> Result<()> {
    Ok(writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" fill="{colour}">{}</text>"#, escaped(text))?)
}

/// The point at `distance` from `from` on the way to `to`.
pub(super) fn toward(from: Point, to: Point, distance: f64) -> Point {
    from.add(to.sub(from).scale(distance / from.distance_to(to)))
}

pub(super) fn pair(Point { x, y }: Point) -> String {
    format!("{x:.1},{y:.1}")
}

pub(super) fn width(text: &str) -> f64 {
    text.width() as f64 * LETTER_WIDTH
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
