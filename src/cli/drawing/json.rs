//! The format for programs: one object on one line.

use std::io::{Result, Write};

use serde_json::{Value, json};

use super::labels::{Label, Reads, Tape};
use super::{Drawing, State};

pub(super) fn write(drawing: &Drawing, out: &mut impl Write) -> Result<()> {
    let states = &drawing.states;
    let numbers = |wanted: fn(&State) -> bool| Value::from_iter((0..states.len()).filter(|&at| wanted(&states[at])));
    let (kind, initial, accepting) = (json!(drawing.kind), numbers(|s| s.is_initial), numbers(|s| s.is_final));
    write!(out, r#"{{"kind":{kind},"states":{},"initial":{initial},"final":{accepting}"#, states.len())?;

    // There may be millions of transitions, so they are written one by one.
    write!(out, r#","transitions":["#)?;
    let labels: Vec<_> = drawing.labels.iter().map(members).collect();
    for (place, edge) in drawing.edges.iter().enumerate() {
        let (comma, (on, rest)) = (if place == 0 { "" } else { "," }, &labels[edge.label]);
        write!(out, r#"{comma}{{"from":{},"on":{on},"to":{},{rest}}}"#, edge.from, edge.to)?;
    }
    write!(out, "]")?;

    further_members(drawing).iter().try_for_each(|(name, value)| write!(out, r#","{name}":{value}"#))?;
    writeln!(out, "}}")
}

/// The value of `on`, and the members that follow `to`.
fn members(label: &Label) -> (Value, String) {
    let (text, tape) = (json!(label.text), json!(label.tape));
    match label.reads {
        Reads::Letter => (text, format!(r#""tape":{tape}"#)),
        Reads::Nothing => (Value::Null, format!(r#""tape":{tape}"#)),
        Reads::Assertion => (Value::Null, format!(r#""tape":{tape},"assertion":{text}"#)),
        Reads::Choice(chosen) => (Value::Null, format!(r#""tape":{tape},"chooses":{chosen}"#)),
    }
}

fn further_members(drawing: &Drawing) -> Vec<(&'static str, Value)> {
    let Drawing { states, tapes, explanation, .. } = drawing;
    let mut members = drawing.fields.clone();
    if states.iter().enumerate().any(|(number, state)| state.name != number.to_string()) {
        members.push(("names", states.iter().map(|state| state.name.as_str()).collect()));
    }
    if states.iter().any(|state| state.action.is_some()) {
        members.push(("actions", states.iter().map(|state| state.action.as_deref()).collect()));
    }
    if !tapes.is_empty() {
        members.push(("tapes", tapes.iter().map(Tape::json).collect()));
    }
    if !explanation.is_empty() {
        let tables = explanation.iter().map(|table| json!({"title": table.title, "rows": table.rows}));
        members.push(("explanation", tables.collect()));
    }
    members.push(("notes", json!(drawing.notes)));
    members
}
