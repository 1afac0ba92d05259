//! `mtgrep automaton`: builds one of the automata of a pattern, and shows it.
//!
//! [`subject`] parses the pattern, [`construction`] builds its automaton, and [`explain`] adds the working.

mod construction;
mod explain;
mod subject;

use std::io::Write;

pub(crate) use construction::Construction;
pub(crate) use subject::{Letters, Source};

use super::Status;
use crate::drawing::{self, Diagram, Flow, Format};
use crate::error::Result;
use crate::output::Screen;
use crate::pattern::Expr;
use construction::Builder;
use subject::Subject;

/// With several tapes, `ab|ba` may match just what `ab` does, and yet its minimal automaton is larger.
pub(super) const MINIMAL_AS_WRITTEN: &str = "Minimal for the words as written, not for their commutation classes.";

pub(crate) struct Request {
    pub source: Source,
    pub kind: Kind,
    pub format: Format,
    /// Whether to add the working. A picture cannot hold it.
    pub explains: bool,
}

/// What is shown of the pattern.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Automaton(Construction),
    /// The pattern itself.
    Flow,
}

pub(crate) fn run(request: Request) -> Result<Status> {
    let Request { source, kind, format, explains } = request;
    let subject = Subject::parse(source, format)?;
    let mut screen = Screen::new()?;
    match kind {
        Kind::Automaton(construction) => {
            drawing::automaton::write(&diagram(&subject, construction, explains)?, format, &mut screen)?;
        }
        Kind::Flow => drawing::flow::write(&flow(&subject, explains), format, &mut screen)?,
    }
    screen.flush()?;
    Ok(Status::Yes)
}

fn flow(subject: &Subject, explains: bool) -> Flow {
    let mut flow = Flow::new(&subject.expr, &subject.alphabet, &subject.spelling);
    flow.notes.extend_from_slice(&subject.notes);
    if explains {
        flow.notes.push("A flow has no working to add.".to_owned());
    }
    flow
}

/// The automaton, with a note on each way in which it could mislead.
fn diagram(subject: &Subject, construction: Construction, explains: bool) -> Result<Diagram> {
    let mut diagram = Builder { subject, construction, explains }.build()?;
    let notes = &mut diagram.notes;
    notes.extend_from_slice(&subject.notes);

    let is_minimal = matches!(construction, Construction::Minimal | Construction::MinimalNfa);
    if is_minimal && subject.alphabet.tapes().are_several() {
        notes.push(MINIMAL_AS_WRITTEN.to_owned());
    }
    let is_thompson = construction == Construction::Thompson;
    if !is_thompson && subject.expr.any(|part| matches!(part, Expr::Assert(_))) {
        let unit = if subject.is_of_events() { "sequence" } else { "line" };
        notes.push(format!("Assertions are settled as if each word were a whole {unit}."));
    }
    if is_thompson && explains {
        notes.push("Thompson's construction has no working to add.".to_owned());
    }
    if diagram.states.is_empty() {
        notes.push("The pattern accepts no word.".to_owned());
    }
    Ok(diagram)
}
