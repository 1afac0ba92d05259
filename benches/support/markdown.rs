//! A report as a page with a table for each section.

use std::fmt::{self, Write};

use super::report::Report;
use super::{Measurement, Outcome, Quantity, Row, Section};

pub(super) fn render(report: &Report) -> Result<String, fmt::Error> {
    let mut page = String::new();
    writeln!(page, "# {}\n", escaped(&report.title))?;
    writeln!(page, "- Command: {}", code(&report.command))?;
    writeln!(page, "- Machine: {}", escaped(&report.machine))?;
    writeln!(page, "- Programs: {}\n", escaped(&report.programs.join("; ")))?;
    for fault in &report.faults {
        writeln!(page, "**Fault:** {}\n", escaped(fault))?;
    }
    for note in &report.notes {
        writeln!(page, "{note}\n")?;
    }
    writeln!(
        page,
        "A time is the median of whole-process runs, ± half their range. One with no ± is from a single run. \
         [The JSON report](<{}.json>) has every command and every run.",
        escaped(&report.name)
    )?;
    for section in &report.sections {
        write_section(&mut page, section)?;
    }
    writeln!(page, "\n## Chart\n\n![The tables above as bar charts](<{}.svg>)", escaped(&report.name))?;
    Ok(page)
}

fn write_section(page: &mut String, section: &Section) -> fmt::Result {
    writeln!(page, "\n## {}\n\n{}\n", escaped(&section.title), section.text)?;
    let measurements = || section.rows.iter().flat_map(|row| &row.measurements);
    let jobs = distinct(measurements().map(|measurement| measurement.name.as_str()));
    let facts = distinct(section.rows.iter().flat_map(|row| &row.facts).map(|fact| fact.0));

    let headings: Vec<_> = jobs.iter().chain(&facts).map(|name| escaped(name)).collect();
    writeln!(page, "| Row | {} |\n| --- |{}", headings.join(" | "), " ---: |".repeat(headings.len()))?;
    for row in &section.rows {
        let cells = cells(row, section.quantity, &jobs, &facts);
        writeln!(page, "| {} | {} |", code(&row.label).replace('|', r"\|"), cells.join(" | "))?;
    }

    if measurements().any(|measurement| measurement.differs) {
        writeln!(page, "\n† Its output differs from that of the first column.")?;
    }
    for measurement in measurements() {
        if let Outcome::Failed(reason) = &measurement.outcome {
            writeln!(page, "\nNo answer from {}: {}", code(&measurement.command), escaped(reason))?;
        }
    }
    for (name, fact) in &section.summary {
        writeln!(page, "\n{name}: **{}**", escaped(&fact.to_string()))?;
    }
    Ok(())
}

fn cells(row: &Row, quantity: Quantity, jobs: &[&str], facts: &[&str]) -> Vec<String> {
    let jobs = jobs.iter().map(|name| Some(cell(row.measurements.iter().find(|job| job.name == *name)?, quantity)));
    let facts = facts.iter().map(|name| Some(escaped(&row.facts.iter().find(|fact| fact.0 == *name)?.1.to_string())));
    jobs.chain(facts).map(Option::unwrap_or_default).collect()
}

fn cell(measurement: &Measurement, quantity: Quantity) -> String {
    let Some(runs) = measurement.runs().filter(|_| quantity != Quantity::Memory) else {
        return quantity.describe(measurement);
    };
    let mut cell = Quantity::Time.describe(measurement);
    cell.extend(runs.spread().map(|spread| format!(" ±{:.0}%", spread * 100.0)));
    cell.extend((quantity == Quantity::Throughput).then(|| format!(", {}", quantity.describe(measurement))));
    cell.extend(measurement.differs.then_some(" †"));
    cell
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

pub fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        escaped.extend(r"\`*_[]<>|&~".contains(letter).then_some('\\'));
        escaped.push(if letter.is_control() { ' ' } else { letter });
    }
    escaped
}

/// A code span needs more backticks around it than it has in a row inside.
fn code(text: &str) -> String {
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let (fence, padding) = ("`".repeat(longest_run + 1), if longest_run == 0 { "" } else { " " });
    format!("{fence}{padding}{}{padding}{fence}", text.replace(char::is_control, " "))
}
