//! An automaton for programs: one object on one line. `docs/automata.md` describes its members.

use std::io::{Result, Write};

use serde::{Serialize, Serializer};

use super::diagram::{Diagram, Edge, Minimality, State, Table};
use crate::drawing::labels::{Label, Reads, Tape};

pub(super) fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    serde_json::to_writer(&mut *out, &Automaton::new(diagram))?;
    writeln!(out)
}

#[derive(Serialize)]
struct Automaton<'a> {
    kind: &'a str,
    states: usize,
    initial: Vec<usize>,
    r#final: Vec<usize>,
    #[serde(serialize_with = "serialize_transitions")]
    transitions: &'a Diagram,
    #[serde(flatten)]
    minimality: Option<Minimality>,
    /// Empty if the states are called by their numbers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    names: Vec<&'a str>,
    /// Empty if no state has an action.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    actions: Vec<Option<&'a str>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    tapes: &'a [Tape],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    explanation: &'a [Table],
    notes: &'a [String],
}

impl<'a> Automaton<'a> {
    fn new(diagram: &'a Diagram) -> Self {
        let states = &diagram.states;
        let numbers_where =
            |is_wanted: fn(&State) -> bool| (0..states.len()).filter(|&number| is_wanted(&states[number])).collect();
        let mut names = Vec::new();
        if states.iter().enumerate().any(|(number, state)| state.name != number.to_string()) {
            names.extend(states.iter().map(|state| state.name.as_str()));
        }
        let mut actions = Vec::new();
        if diagram.has_actions() {
            actions.extend(states.iter().map(|state| state.action.as_deref()));
        }
        Self {
            kind: diagram.kind,
            states: states.len(),
            initial: numbers_where(|state| state.is_initial),
            r#final: numbers_where(|state| state.is_final),
            transitions: diagram,
            minimality: diagram.minimality,
            names,
            actions,
            tapes: &diagram.tapes,
            explanation: &diagram.explanation,
            notes: &diagram.notes,
        }
    }
}

/// There may be millions of transitions, so each is made only as it is written.
fn serialize_transitions<S: Serializer>(diagram: &Diagram, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(diagram.edges.iter().map(|edge| Transition::new(edge, &diagram.labels[edge.label])))
}

#[derive(Serialize)]
struct Transition<'a> {
    from: usize,
    /// `None` if the move reads no text.
    on: Option<&'a str>,
    to: usize,
    tape: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assertion: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chooses: Option<usize>,
}

impl<'a> Transition<'a> {
    fn new(edge: &Edge, label: &'a Label) -> Self {
        let epsilon = Self { from: edge.from, on: None, to: edge.to, tape: label.tape, assertion: None, chooses: None };
        match label.reads {
            Reads::Letter => Self { on: Some(&label.text), ..epsilon },
            Reads::Nothing => epsilon,
            Reads::Assertion => Self { assertion: Some(&label.text), ..epsilon },
            Reads::ChoiceOfTape(tape) => Self { chooses: Some(tape), ..epsilon },
        }
    }
}
