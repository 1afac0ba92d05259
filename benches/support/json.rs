//! A report as JSON, with nothing rounded. Times are in seconds and sizes in bytes.

use serde_json::{Map, Value, json};

use super::report::Report;
use super::{Fact, Measurement, Outcome, Row, Section};

pub(super) fn render(report: &Report) -> serde_json::Result<String> {
    let report = json!({
        "title": report.title,
        "command": report.command,
        "machine": report.machine,
        "programs": report.programs,
        "notes": report.notes,
        "faults": report.faults,
        "sections": report.sections.iter().map(section).collect::<Value>(),
    });
    Ok(serde_json::to_string_pretty(&report)? + "\n")
}

fn section(section: &Section) -> Value {
    json!({
        "title": section.title,
        "summary": facts(&section.summary),
        "rows": section.rows.iter().map(row).collect::<Value>(),
    })
}

fn row(row: &Row) -> Value {
    json!({
        "label": row.label,
        "facts": facts(&row.facts),
        "measurements": row.measurements.iter().map(measurement).collect::<Value>(),
    })
}

fn measurement(measurement: &Measurement) -> Value {
    let mut value = match &measurement.outcome {
        Outcome::Finished(runs) => json!({
            "outcome": "finished",
            "seconds": runs.seconds,
            "median_seconds": runs.median(),
            "peak_memory": runs.peak_memory,
            "output": {
                "bytes": runs.output.bytes,
                "crc32": runs.output.crc32,
                "count": runs.output.count(),
                "differs": measurement.differs,
            },
        }),
        Outcome::Capped(cap) => json!({ "outcome": "capped", "cap_seconds": cap.as_secs_f64() }),
        Outcome::Failed(reason) => json!({ "outcome": "failed", "reason": reason }),
        Outcome::Missing => json!({ "outcome": "missing" }),
    };
    value["name"] = json!(measurement.name);
    value["command"] = json!(measurement.command);
    value["input_bytes"] = json!(measurement.input_bytes);
    value
}

fn facts(facts: &[(&str, Fact)]) -> Map<String, Value> {
    let value = |fact: &Fact| match fact {
        Fact::Count(count) => json!(count),
        Fact::Number(number) | Fact::Ratio(number) | Fact::Seconds(number) | Fact::Bytes(number) => json!(number),
        Fact::RatioAbove(ratio) => json!({ "above": ratio }),
        Fact::Text(text) => json!(text),
    };
    facts.iter().map(|(name, fact)| ((*name).to_owned(), value(fact))).collect()
}
