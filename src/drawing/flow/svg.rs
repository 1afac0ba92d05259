//! The picture of a flow: writes the shapes that [`railroad`] has placed.

use std::io::{self, Write};

use super::block::{PlacedShape, Shape};
use super::railroad;
use super::tree::Flow;
use crate::drawing::labels::Label;
use crate::drawing::style::{GREY, INK};
use crate::drawing::svg::{
    ARROW_LENGTH, BASELINE_DROP, Page, Point, Size, dashes, toward, write_arrow_head, write_text, xy,
};
use crate::error::Result;
use crate::limits;

const TRACK_COLOUR: &str = "#555555";
/// The radius of a track's corners, where there is room for it.
const CORNER_RADIUS: f64 = 8.0;
const BAR_WIDTH: f64 = 6.0;
/// From the centre of a diamond to each of its corners.
const DIAMOND_RADIUS: f64 = 8.0;
/// From the centre of the ring at the end to the outside of its line.
const END_RADIUS: f64 = 8.0;

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    limits::PICTURE_PARTS.check(flow.root.count(&|_| true))?;
    let block = railroad::lay_out(&flow.root);
    let size = Size { width: block.width, height: block.height };
    let page = Page::new(flow.title(), &flow.tapes, &flow.picture_notes(), size);
    page.open(out)?;
    // The tracks come first, so that everything else lies on top of them.
    let (tracks, others): (Vec<_>, Vec<_>) =
        block.shapes.iter().partition(|placed| matches!(placed.shape, Shape::Track(_)));
    for PlacedShape { at, shape } in tracks.into_iter().chain(others) {
        write_shape(out, *at, shape)?;
    }
    Ok(page.close(out)?)
}

fn write_shape(out: &mut impl Write, at: Point, shape: &Shape) -> io::Result<()> {
    let Point { x, y } = at;
    let left_by = |distance: f64| Point::new(x - distance, y);
    let right_by = |distance: f64| Point::new(x + distance, y);
    match shape {
        Shape::Track(further) => {
            writeln!(out, r#"<path d="{}" fill="none" stroke="{TRACK_COLOUR}"/>"#, rounded_path(at, further))
        }
        Shape::BackArrow => {
            write_arrow_head(out, right_by(ARROW_LENGTH / 2.0), left_by(ARROW_LENGTH / 2.0), TRACK_COLOUR)
        }
        Shape::Step { label, width, height } => write_step(out, at, Size { width: *width, height: *height }, label),
        Shape::Bar { height } => {
            let left = x - BAR_WIDTH / 2.0;
            writeln!(
                out,
                r#"<rect x="{left:.1}" y="{y:.1}" width="{BAR_WIDTH}" height="{height:.1}" rx="2" fill="{INK}"/>"#
            )
        }
        Shape::Diamond => {
            let r = DIAMOND_RADIUS;
            let left_corner = xy(left_by(r));
            writeln!(out, r#"<path d="M{left_corner} l{r},-{r} {r},{r} -{r},{r}z" fill="white" stroke="{INK}"/>"#)
        }
        Shape::Caption(words) => write_text(out, at, words, GREY),
        Shape::Start => writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="6" fill="{INK}"/>"#),
        Shape::End => {
            write_arrow_head(out, left_by(END_RADIUS + ARROW_LENGTH), left_by(END_RADIUS), TRACK_COLOUR)?;
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="7.5" fill="white" stroke="{INK}"/>"#)?;
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{INK}"/>"#)
        }
    }
}

/// A box in the colour of its tape, with the head of the arrow that comes in at `entry`.
fn write_step(out: &mut impl Write, entry: Point, Size { width, height }: Size, label: &Label) -> io::Result<()> {
    let left = entry.x;
    let top = entry.y - height / 2.0;
    let colour = label.colour();
    let dashes = dashes(label);
    write_arrow_head(out, Point::new(left - ARROW_LENGTH, entry.y), entry, TRACK_COLOUR)?;
    writeln!(
        out,
        r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height}" rx="6" fill="{colour}" fill-opacity="0.1" stroke="{colour}"{dashes}/>"#
    )?;
    write_text(out, entry.add(Point::new(width / 2.0, BASELINE_DROP)), &label.short_text(), INK)
}

/// The path from `start` through `further`, which are measured from it, with its corners rounded.
fn rounded_path(start: Point, further: &[Point]) -> String {
    let mut points = vec![start];
    points.extend(further.iter().map(|&point| start.add(point)));
    let last = points.len() - 1;

    let mut path = format!("M{}", xy(start));
    for index in 1..last {
        let corner = points[index];
        // A corner may use all of the stretch to an end of the path, but only half of that to another corner.
        let room_toward = |neighbour: usize| {
            let length = corner.distance_to(points[neighbour]);
            if neighbour == 0 || neighbour == last { length } else { length / 2.0 }
        };
        let radius = CORNER_RADIUS.min(room_toward(index - 1)).min(room_toward(index + 1));
        let curve_start = toward(corner, points[index - 1], radius);
        let curve_end = toward(corner, points[index + 1], radius);
        path += &format!(" L{} Q{} {}", xy(curve_start), xy(corner), xy(curve_end));
    }
    format!("{path} L{}", xy(points[last]))
}
