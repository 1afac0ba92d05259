//! What the pictures share: the page around them, text, and the heads of arrows.
//!
//! A picture uses only plain shapes and text, with no ids, styles or scripts. So every viewer shows the same, and it
//! can stand inside another document. All text goes through [`write_text`] or [`Page`], which escape it.

use std::io::{Result, Write};

pub(super) use layout::core::geometry::Point;
use unicode_width::UnicodeWidthStr;

use super::labels::{Label, Tape};
use super::style::{GREY, INK, tape_colour};

const MARGIN: f64 = 16.0;
pub(super) const LINE_HEIGHT: f64 = 17.0;
/// The advance of a monospaced letter at the size of the text.
const LETTER_WIDTH: f64 = 7.9;
/// Text looks centred on a point when its baseline is this far below it.
pub(super) const BASELINE_DROP: f64 = 4.5;
/// How many lines below the picture the baseline of the title is.
const TITLE_DROP_LINES: f64 = 1.8;
pub(super) const ARROW_LENGTH: f64 = 9.0;
/// Half the width of an arrow's head, as a share of its length.
const ARROW_SPREAD: f64 = 0.4;

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub width: f64,
    pub height: f64,
}

/// What lies around a picture: a caption under it, and a white ground that keeps it legible on a dark page.
pub(super) struct Page {
    /// The title comes first.
    caption: Vec<CaptionLine>,
    picture: Size,
}

struct CaptionLine {
    text: String,
    colour: &'static str,
}

impl Page {
    pub fn new(title: String, tapes: &[Tape], notes: &[String], picture: Size) -> Self {
        let mut caption = vec![CaptionLine { text: title, colour: INK }];
        for tape in tapes {
            caption.push(CaptionLine { text: tape.legend(), colour: tape_colour(tape.number) });
        }
        for note in notes {
            caption.push(CaptionLine { text: note.clone(), colour: GREY });
        }
        Self { caption, picture }
    }

    /// Writes all that comes before the shapes. Their origin is then the top left corner of the picture.
    pub fn open(&self, out: &mut impl Write) -> Result<()> {
        let caption_width = self.caption.iter().map(|line| text_width(&line.text)).fold(0.0, f64::max);
        // A blank line parts the caption from the picture.
        let caption_height = (self.caption.len() + 1) as f64 * LINE_HEIGHT;
        let width = self.picture.width.max(caption_width) + 2.0 * MARGIN;
        let height = self.picture.height + caption_height + 2.0 * MARGIN;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">"#
        )?;
        writeln!(out, "<title>{}</title>", escaped(&self.caption[0].text))?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        writeln!(
            out,
            r#"<g transform="translate({MARGIN} {MARGIN})" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13" text-anchor="middle" stroke-width="1.4">"#
        )
    }

    /// Writes the caption, and ends the picture.
    pub fn close(&self, out: &mut impl Write) -> Result<()> {
        writeln!(out, r#"<g text-anchor="start">"#)?;
        for (index, line) in self.caption.iter().enumerate() {
            let baseline = self.picture.height + (index as f64 + TITLE_DROP_LINES) * LINE_HEIGHT;
            write_text(out, Point::new(0.0, baseline), &line.text, line.colour)?;
        }
        writeln!(out, "</g>\n</g>\n</svg>")
    }
}

pub(super) fn write_arrow_head(out: &mut impl Write, base: Point, tip: Point, colour: &str) -> Result<()> {
    // The way from base to tip, turned by a right angle.
    let across = Point::new(base.y - tip.y, tip.x - base.x).scale(ARROW_SPREAD);
    let corners = [tip, base.add(across), base.sub(across)].map(xy).join(" ");
    writeln!(out, r#"<polygon points="{corners}" fill="{colour}"/>"#)
}

/// `anchor` is on the baseline: in the middle of the text within the picture, and at its start in the caption.
pub(super) fn write_text(out: &mut impl Write, anchor: Point, text: &str, colour: &str) -> Result<()> {
    writeln!(out, r#"<text x="{:.1}" y="{:.1}" fill="{colour}">{}</text>"#, anchor.x, anchor.y, escaped(text))
}

/// The attribute that dashes the line of `label`, with a space before it; or nothing.
pub(super) fn dashes(label: &Label) -> &'static str {
    if label.is_dashed() { r#" stroke-dasharray="4 3""# } else { "" }
}

/// The point at `distance` from `from` on the way to `to`.
pub(super) fn toward(from: Point, to: Point, distance: f64) -> Point {
    from.add(to.sub(from).scale(distance / from.distance_to(to)))
}

/// A point as a path or a polygon writes it.
pub(super) fn xy(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}

pub(super) fn text_width(text: &str) -> f64 {
    text.width() as f64 * LETTER_WIDTH
}

/// `text` for the inside of an element. XML has no way to write U+FFFE and U+FFFF, so they are replaced.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
