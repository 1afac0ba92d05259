//! A flow for programs: one object on one line. `docs/automata.md` describes its members.

use std::io::{Result, Write};

use serde::Serialize;

use super::tree::{Flow, Group, Part};
use crate::drawing::labels::{Reads, Tape};

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    let object = Object { flow: Node::new(&flow.root), kind: "flow", notes: &flow.notes, tapes: &flow.tapes };
    serde_json::to_writer(&mut *out, &object)?;
    writeln!(out)
}

#[derive(Serialize)]
struct Object<'a> {
    flow: Node<'a>,
    kind: &'static str,
    notes: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    tapes: &'a [Tape],
}

/// A reader tells the variants apart by the names of their members.
#[derive(Serialize)]
#[serde(untagged)]
enum Node<'a> {
    Step { on: &'a str, tape: Option<usize> },
    Assertion { assertion: &'a str },
    Sequence { sequence: Vec<Node<'a>> },
    Fork { fork: Vec<Node<'a>> },
    Choice { choice: Vec<Node<'a>> },
    Repeat { least: u32, most: Option<u32>, repeat: Box<Node<'a>> },
}

impl<'a> Node<'a> {
    fn new(part: &'a Part) -> Self {
        match part {
            Part::Step(label) => match label.reads {
                Reads::Letter => Self::Step { on: &label.text, tape: label.tape },
                Reads::Assertion => Self::Assertion { assertion: &label.text },
                // ε is the sequence of no steps.
                Reads::Nothing | Reads::ChoiceOfTape(_) => Self::Sequence { sequence: Vec::new() },
            },
            Part::Group(group, members) => {
                let members = members.iter().map(Self::new).collect();
                match group {
                    Group::Sequence => Self::Sequence { sequence: members },
                    Group::Fork => Self::Fork { fork: members },
                    Group::Choice => Self::Choice { choice: members },
                }
            }
            Part::Repeat(body, times) => {
                Self::Repeat { least: times.least, most: times.most, repeat: Box::new(Self::new(body)) }
            }
        }
    }
}
