//! The picture of a flow.

use std::io::Write;

use ::layout::core::geometry::Point;

use super::Flow;
use super::railroad::{STEP_HEIGHT, Shape, lay_out};
use crate::cli::drawing::labels::{Label, Reads};
use crate::cli::drawing::svg::{ARROW_LENGTH, INK, Page, arrow_head, pair, text, toward};
use crate::cli::drawing::{colour, shortened};
use crate::error::Result;
use crate::limits;

const TRACK: &str = "#555555";
const BEND: f64 = 8.0;

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    limits::PICTURE_PARTS.check(flow.whole.count(&|_| true))?;
    let mut block = lay_out(flow);
    let page = Page::new(flow.title(), &flow.tapes, &flow.picture_notes(), (block.width, block.height));
    page.open(out)?;
    // Everything else lies on top of the tracks.
    block.shapes.sort_by_key(|(_, shape)| !matches!(shape, Shape::Track(_)));
    for (at, shape) in block.shapes {
        let (Point { x, y }, beside) = (at, |distance: f64| at.add(Point::new(distance, 0.0)));
        match shape {
            Shape::Track(points) => {
                writeln!(out, r#"<path d="{}" fill="none" stroke="{TRACK}"/>"#, rounded(at, &points))?
            }
            Shape::BackArrow => arrow_head(out, beside(ARROW_LENGTH / 2.0), beside(-ARROW_LENGTH / 2.0), TRACK)?,
            Shape::Step { label, width } => step(out, at, width, &flow.labels[label])?,
            Shape::Bar { height } => {
                writeln!(
                    out,
                    r#"<rect x="{:.1}" y="{y:.1}" width="6" height="{height:.1}" rx="2" fill="{INK}"/>"#,
                    x - 3.0
                )?;
            }
            Shape::Diamond => {
                writeln!(out, r#"<path d="M{} l8,-8 8,8 -8,8z" fill="white" stroke="{INK}"/>"#, pair(beside(-8.0)))?
            }
            Shape::Caption(words) => text(out, at, &words, colour(None))?,
            Shape::Start => writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="6" fill="{INK}"/>"#)?,
            Shape::End => {
                arrow_head(out, beside(-8.0 - ARROW_LENGTH), beside(-8.0), TRACK)?;
                writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="7.5" fill="white" stroke="{INK}"/>"#)?;
                writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{INK}"/>"#)?;
            }
        }
    }
    page.close(out)
}

fn step(out: &mut impl Write, entry: Point, width: f64, label: &Label) -> Result<()> {
    let (left, top, colour) = (entry.x, entry.y - STEP_HEIGHT / 2.0, colour(label.tape));
    let dashes = if label.reads == Reads::Letter { "" } else { r#" stroke-dasharray="4 3""# };
    arrow_head(out, entry.sub(Point::new(ARROW_LENGTH, 0.0)), entry, TRACK)?;
    writeln!(
        out,
        r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{STEP_HEIGHT}" rx="6" fill="{colour}" fill-opacity="0.1" stroke="{colour}"{dashes}/>"#
    )?;
    text(out, entry.add(Point::new(width / 2.0, 4.5)), &shortened(&label.text), INK)
}

/// The path from `start` through `further`, with its corners rounded.
fn rounded(start: Point, further: &[Point]) -> String {
    let points: Vec<Point> = std::iter::once(start).chain(further.iter().map(|point| start.add(*point))).collect();
    let mut path = format!("M{}", pair(start));
    for (place, &[before, corner, after]) in points.array_windows().enumerate() {
        // A stretch between two corners is shared by them.
        let share = |other: Point, is_end: bool| corner.distance_to(other) / if is_end { 1.0 } else { 2.0 };
        let radius = BEND.min(share(before, place == 0)).min(share(after, place + 3 == points.len()));
        let [enter, leave] = [before, after].map(|other| pair(toward(corner, other, radius)));
        path += &format!(" L{enter} Q{} {leave}", pair(corner));
    }
    format!("{path} L{}", pair(points[points.len() - 1]))
}
