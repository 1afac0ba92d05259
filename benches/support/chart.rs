//! A report as SVG. As in the OpenResty regex benchmark, each row gets a small bar chart with a scale of its own.

use std::fmt::{self, Write};

use super::report::Report;
use super::{Quantity, Row, Section};

const MARGIN: usize = 20;
const COLUMNS: usize = 3;
const PANEL_WIDTH: usize = 330;
const WIDTH: usize = 2 * MARGIN + COLUMNS * PANEL_WIDTH;
const NAME_WIDTH: usize = 84;
const LONGEST_BAR: f64 = 150.0;
const LINE: usize = 17;
const LETTERS_IN_A_LABEL: usize = 47;

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(super) const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

const STYLE: &str = "text { font: 11px sans-serif; fill: #222 } .faint { fill: #666 } \
    .title { font-size: 19px; font-weight: bold } .section { font-size: 14px; font-weight: bold } \
    .label { font-family: monospace; font-weight: bold } .name { text-anchor: end }";

pub(super) fn render(report: &Report) -> Result<String, fmt::Error> {
    let mut canvas = Canvas { body: String::new(), y: MARGIN };
    canvas.line("title", &report.title)?;
    canvas.y += 4;
    canvas.line("faint", &format!("{}  ·  {}", report.command, report.machine))?;
    for section in &report.sections {
        canvas.section(section)?;
    }
    if report.sections.iter().flat_map(|section| &section.rows).flat_map(|row| &row.measurements).any(|job| job.differs)
    {
        canvas.line("faint", "† Its output differs from that of the first bar.")?;
    }
    let (Canvas { body, y }, title) = (canvas, escaped(&report.title));
    let height = y + MARGIN;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\" role=\"img\">\n<title>{title}</title>\n<style>{STYLE}</style>\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n"
    ))
}

struct Canvas {
    body: String,
    /// The bottom of what has been drawn.
    y: usize,
}

impl Canvas {
    fn section(&mut self, section: &Section) -> fmt::Result {
        self.y += LINE;
        self.line("section", &section.title)?;
        let mut legend = String::from(match section.quantity {
            Quantity::Throughput => "Throughput: longer is better.",
            Quantity::Time => "Time: shorter is better.",
            Quantity::Memory => "Peak memory: shorter is better.",
        });
        for (name, fact) in &section.summary {
            write!(legend, " {name}: {fact}.")?;
        }
        self.line("faint", &legend)?;
        for rows in section.rows.chunks(COLUMNS) {
            for (column, row) in rows.iter().enumerate() {
                self.panel(MARGIN + column * PANEL_WIDTH, row, section.quantity)?;
            }
            self.y += LINE * (2 + rows.iter().map(|row| row.measurements.len()).max().unwrap_or(0));
        }
        Ok(())
    }

    fn panel(&mut self, left: usize, row: &Row, quantity: Quantity) -> fmt::Result {
        let top = self.y + LINE + LINE / 2;
        self.text(left, top, "label", &shortened(&row.label))?;
        let largest = row.measurements.iter().filter_map(|job| quantity.of(job)).fold(f64::MIN_POSITIVE, f64::max);
        for (index, job) in row.measurements.iter().enumerate() {
            let (x, y, colour) = (left + NAME_WIDTH, top + (index + 1) * LINE, COLOURS[index % COLOURS.len()]);
            let length = quantity.of(job).map(|value| (value / largest * LONGEST_BAR).max(1.0));
            self.text(x - 6, y, "name", &job.name)?;
            if let Some(length) = length {
                let top = y - 10;
                writeln!(self.body, r#"<rect x="{x}" y="{top}" width="{length:.1}" height="12" fill="{colour}"/>"#)?;
            }
            let figure = quantity.describe(job) + if job.differs { " †" } else { "" };
            self.text(x + length.map_or(0, |length| length as usize + 5), y, "faint", &figure)?;
        }
        Ok(())
    }

    fn line(&mut self, class: &str, text: &str) -> fmt::Result {
        self.y += LINE;
        self.text(MARGIN, self.y, class, text)
    }

    fn text(&mut self, x: usize, y: usize, class: &str, text: &str) -> fmt::Result {
        writeln!(self.body, r#"<text x="{x}" y="{y}" class="{class}">{}</text>"#, escaped(text))
    }
}

fn shortened(label: &str) -> String {
    if label.chars().count() <= LETTERS_IN_A_LABEL {
        return label.to_owned();
    }
    label.chars().take(LETTERS_IN_A_LABEL - 1).chain(['…']).collect()
}

pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ")
}
