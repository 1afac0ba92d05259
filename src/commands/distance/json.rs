//! `--json`: the answer as one object. `docs/distance.md` describes its members.
//!
//! An infinite value becomes `null`, as JSON has no other way to write it.

use std::io::{self, Write};

use serde::Serialize;

use crate::distance::{Distance, Metric, Relation, TapeBreakdown};

/// `breakdown` is there with `--explain`.
pub(super) fn write(out: &mut impl Write, answer: &Distance, breakdown: Option<&[TapeBreakdown]>) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Answer::new(answer, breakdown))?;
    writeln!(out)
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    by_depth: Option<Vec<Change>>,
    depth: usize,
    distance: f64,
    /// `None` if that is undecided.
    equal: Option<bool>,
    exact: bool,
    metric: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tapes: Option<Vec<Tape<'a>>>,
    witness: Vec<Witness<'a>>,
}

/// A depth at which the value changed.
#[derive(Serialize)]
struct Change {
    depth: usize,
    distance: f64,
}

#[derive(Serialize)]
struct Witness<'a> {
    in_first: bool,
    in_second: bool,
    word: &'a str,
}

#[derive(Serialize)]
struct Tape<'a> {
    letters: Vec<Letter<'a>>,
    other_letters: usize,
    projections: &'a [String],
    tape: &'a str,
}

#[derive(Serialize)]
struct Letter<'a> {
    /// The vector C_y of each witness.
    c: &'a [Vec<usize>],
    /// The coding K of each witness.
    k: &'a [String],
    letter: char,
}

impl<'a> Answer<'a> {
    fn new(answer: &'a Distance, breakdown: Option<&'a [TapeBreakdown]>) -> Self {
        let mut object = Self {
            by_depth: None,
            depth: answer.depth(),
            distance: answer.value(),
            equal: match answer.outcome.relation {
                Relation::Equal => Some(true),
                Relation::Different => Some(false),
                Relation::Undecided => None,
            },
            exact: answer.is_exact(),
            metric: metric_name(answer.metric()),
            tapes: None,
            witness: answer.witnesses().iter().map(Witness::new).collect(),
        };
        if let Some(tapes) = breakdown {
            let changes = answer.outcome.by_depth.iter().map(|&(depth, distance)| Change { depth, distance });
            object.by_depth = Some(changes.collect());
            object.tapes = Some(tapes.iter().map(Tape::new).collect());
        }
        object
    }
}

impl<'a> Witness<'a> {
    fn new(witness: &'a crate::distance::Witness) -> Self {
        Self { in_first: witness.in_first(), in_second: witness.in_second(), word: witness.word() }
    }
}

impl<'a> Tape<'a> {
    fn new(tape: &'a TapeBreakdown) -> Self {
        let letters = tape.letters.iter().map(|y| Letter { c: &y.vectors, k: &y.codes, letter: y.letter });
        Self {
            letters: letters.collect(),
            other_letters: tape.absent,
            projections: &tape.projections,
            tape: &tape.name,
        }
    }
}

/// As `--metric` takes it.
fn metric_name(metric: Metric) -> &'static str {
    match metric {
        Metric::Hausdorff => "hausdorff",
        Metric::HausdorffPaper => "hausdorff-paper",
        Metric::Edit => "edit",
        Metric::Bodnarchuk => "bodnarchuk",
    }
}
